"""No guess changes the numbers in silence, and following a message ends in the right data.

The files in tests/data/files are invented, each after a kind that occurs in public data.
"""

import re
import shlex
import warnings
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from lifecore import Lifetimes, read_lifetimes, read_with_description
from lifecore.extras import cli
from lifecore.extras.cli import fit as command
from lifecore.extras.reading.errors import ReadError

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

FILES = Path(__file__).parents[2] / "data" / "files"
INF = np.inf
TIMES = [120, 340, 560, 780, 910, 1250, 1500, 1500]
ENDED = [1, 1, 0, 1, 1, 0, 0, 0]


def lives(times, ended=True, **more):
    return Lifetimes(times, np.where(ended, times, INF), **more)


def table(**columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join(",".join(map(str, row)) for row in rows)


def sample(**others):
    return table(hours=TIMES, status=ENDED, **others)


def coded(*failures, running):
    """The causes in turn for the failures of the sample, and one word for the others."""
    causes = iter(failures * 4)
    return [next(causes) if ended else running for ended in ENDED]


SAMPLE = lives(TIMES, ENDED)
CYCLES = [61000, 88000, 120000, 210000, 340000, 410000, 520000, 760000]
LOW_CYCLES = [12, 25, 31, 48, 70, 95, 130, 160]
STRESSES = [340, 320, 300, 280, 260, 240, 220, 200]
AGES = [61, 47, 55, 72, 39, 66, 58, 44]
WEEKS = [4, 11, 18, 26, 30, 41, 50, 50]
COUNTS = [2, 1, 5, 3, 1, 12, 4, 30]

LOWER = [120, 340, 560, 780, 910, 1250, 1500, 1500]
UPPER = [170, 390, INF, 830, 960, INF, INF, INF]
ENTRY = [0, 100, 0, 500, 250, 1000, 0, 700]
LATER = [age + 20 for age in ENTRY]

INSTALLED = [date(2020, 1, 6), date(2020, 1, 15), date(2020, 1, 24), date(2020, 2, 2)]
INSTALLED += [date(2020, 2, 11), date(2020, 2, 20), date(2020, 2, 29), date(2020, 3, 9)]
FAILED_ON = [date(2020, 5, 5), date(2020, 12, 20), None, date(2022, 3, 23), date(2022, 8, 9)]
FAILED_ON += [None] * 3
AS_OF = {"as_of": "2024-12-31"}
DATED = lives(
    [((end or date(2024, 12, 31)) - at).days for at, end in zip(INSTALLED, FAILED_ON, strict=True)],
    ENDED,
)


def dated(form="%Y-%m-%d", none="", **others):
    ends = [format(day, form) if day else none for day in FAILED_ON]
    return table(Installed=[format(day, form) for day in INSTALLED], Failed=ends, **others)


# Sixteen pumps, each with up to two repairs and then a last row still running.
FIRST_ROWS = [343 + 23 * pump for pump in range(16)]
REPAIRS = [2, 0, 1] * 5 + [2]
FIRST_LIVES = lives(FIRST_ROWS, np.array(REPAIRS) > 0)
HISTORY = [
    (pump, first + 270 * row, int(row < repairs))
    for pump, (first, repairs) in enumerate(zip(FIRST_ROWS, REPAIRS, strict=True))
    for row in range(repairs + 1)
]
# The same, with the time since the last repair in place of the age.
GAPS = [(pump, t if t == FIRST_ROWS[pump] else 90 + t % 97, e) for pump, t, e in HISTORY]


def repairs(name, rows, form="M-{}"):
    units, times, ended = zip(*rows, strict=True)
    return table(**{name: [form.format(unit + 1) for unit in units]}, days=times, status=ended)


ROUNDED = np.array([0, 2, 3, 3, 5, 6, 8, 9, 12, 15])
SEALS = lives(TIMES, [1, 0] * 4)
THREE_CAUSES = ["wear", "fracture", "leak", "wear", "leak", "fracture", "wear", "leak"]
WEAR = lives(TIMES, np.array(THREE_CAUSES) == "wear")
ONE_CAUSE = ("status", "failed", "running")

# By name: the file, what the message must name, the options of the advice that is to be followed,
# the values that only the user knows, and the right data.
TOLD = {
    "N is the life": ("fatigue_stress_N.csv", "'N'", ["time"], {}, lives(CYCLES)),
    "a short life N": (table(Load=STRESSES, N=LOW_CYCLES), "'N'", ["time"], {}, lives(LOW_CYCLES)),
    "N beside a temperature T": (table(T=STRESSES, N=CYCLES), "'N'", ["time"], {}, lives(CYCLES)),
    "N beside a hold time": (
        table(hold_time=[5, 15, 25, 35, 45, 55, 65, 75], N=CYCLES),
        *("'N'", ["time"], {}, lives(CYCLES)),
    ),
    "N with runouts": (
        table(S=STRESSES, N=[*CYCLES[:-1], ">760000"]),
        *("'N'", ["time"], {}, lives(CYCLES, [1] * 7 + [0])),
    ),
    "N in millions": (
        table(S=STRESSES, N=np.array(CYCLES) / 1e6),
        *("'N'", ["time"], {}, lives(np.array(CYCLES) / 1e6)),
    ),
    "N from a few cycles up": (
        table(strain=[0.06, 0.05, 0.04, 0.03, 0.02, 0.01], N=[4, 9, 40, 420, 1900, 12000]),
        *("'N'", ["time"], {}, lives([4, 9, 40, 420, 1900, 12000])),
    ),
    "irregular frequencies": (sample(Frequency=AGES), "'Frequency'", ["ignore"], {}, SAMPLE),
    "year beside age": (
        table(year=WEEKS, event=ENDED, age=AGES),
        *("'year'", ["time"], {}, lives(WEEKS, ENDED)),
    ),
    "one code twice": (
        sample(vehicle=[f"V{n}" for n in (1, 7, 2, 9, 4, 7, 5, 8)]),
        *("'vehicle'", ["first_per"], {}, lives(np.delete(TIMES, 5), np.delete(ENDED, 5))),
    ),
    "two pumps": (
        "pump,days,status\nA,100,1\nA,250,1\nA,700,0\nB,90,1\nB,400,0",
        *("'pump'", ["first_per"], {}, lives([100, 90])),
    ),
    "a constant beside its side": (
        sample(L=[48] * 8, side=["Left"] * 8),
        *("'L'", ["entry"], {}, lives(TIMES, ENDED, entry=48)),
    ),
    **{
        f"closed bounds and an entry from {entry[0]}": (
            table(L=LOWER, U=np.add(LOWER, 50), T=entry),
            *(
                "'T'",
                ["lower", "upper", "entry"],
                {},
                Lifetimes(LOWER, np.add(LOWER, 50), entry=entry),
            ),
        )
        for entry in (ENTRY, LATER)
    },
    "hertz": ("frequency_in_hertz.csv", "'Frequency'", ["ignore"], {}, SAMPLE),
    "one frequency": (sample(freq=[20] * 8), "'freq'", ["ignore"], {}, SAMPLE),
    "frequencies from 1": (sample(freq=[1, 10] * 4), "'freq'", ["ignore"], {}, SAMPLE),
    "measured speeds": (
        sample(n=[1487 + 3 * i**2 for i in range(8)]),
        "'n'",
        ["ignore"],
        {},
        SAMPLE,
    ),
    "fractions of a hertz": (sample(Frequency=[0.5, 2] * 4), "'Frequency'", ["ignore"], {}, SAMPLE),
    "an empty n": (sample(n=["NA"] * 8), "'n'", ["ignore"], {}, SAMPLE),
    "repairs": ("repeated_repairs.csv", "'pump'", ["first_per"], {}, FIRST_LIVES),
    "numbered units": (repairs("Gerät", HISTORY, "{}"), "'Gerät'", ["first_per"], {}, FIRST_LIVES),
    "times between repairs": (repairs("truck", GAPS), "'truck'", ["first_per"], {}, FIRST_LIVES),
    "repairs, newest first": (
        repairs("truck", sorted(GAPS, key=lambda row: -row[0])[::-1]),
        *("'truck'", ["first_per"], {}, FIRST_LIVES),
    ),
    "repairs in no order": (
        repairs("truck", sorted(HISTORY, key=lambda row: (row[0], row[1] % 7))),
        *("'truck'", ["first_per"], {}, FIRST_LIVES),
    ),
    "repairs with no status": (
        table(plane=[f"A{row[0]}" for row in GAPS], hours=[row[1] for row in GAPS]),
        *("'plane'", ["first_per"], {}, lives(FIRST_ROWS)),
    ),
    "one serial number twice": (
        table(Serial=[*"ABCDEFGA"], hours=TIMES, status=ENDED),
        *("'Serial'", ["first_per"], {}, lives(TIMES[:-1], ENDED[:-1])),
    ),
    "repairs with ages at entry": (
        "id,start,stop,event\n1,0,5,0\n1,5,9,1\n1,9,20,1\n2,0,7,0\n2,7,12,0",
        *("'id'", ["first_per"], {}, lives([5, 9, 7, 12], [0, 1, 0, 0], entry=[0, 5, 0, 7])),
    ),
    "a burn-in": ("burn_in.csv", "'trunage'", ["entry"], {}, lives(TIMES, ENDED, entry=48)),
    **{
        name: (sample(**{name: [48] * 8}), name, ["entry"], {}, lives(TIMES, ENDED, entry=48))
        for name in ["burn_in", "t0", "initial_age", "Eintrittsalter"]
    },
    "a burn-in in hours": (
        sample(burn_in_hours=[48] * 8),
        *("burn_in_hours", ["entry", "time"], {}, lives(TIMES, ENDED, entry=48)),
    ),
    "an open end": ("open_end.csv", "row 4", ["as_of"], AS_OF, DATED),
    **{
        f"an open end of {none}": (dated(none=none), "row 4", ["as_of"], AS_OF, DATED)
        for none in [
            "2199-12-31",
            "2150-06-06",
            "1900-01-01",
            "1970-01-01",
            "0000-00-00",
        ]
    },
    "a compact open end": (dated("%Y%m%d", "99991231"), "row 4", ["as_of"], AS_OF, DATED),
    "an open end beside a status": (
        dated(none="9999-12-31", status=ENDED),
        *("row 4", ["as_of"], AS_OF, DATED),
    ),
    "an open end beside hours": (
        dated(none="9999-12-31", hours=TIMES),
        *("'Failed'", ["status", "running", "failed"], {}, SAMPLE),
    ),
    "named months": ("month_names.csv", "row 4", ["as_of"], AS_OF, DATED),
    **{
        f"dates like {form}": (dated(form), "row 4", ["as_of"], AS_OF, DATED)
        for form in ["%d %B %Y", "%b %d %Y", '"%B %d, %Y"', "%d %b %y", " %d %b %Y 00:00"]
    },
    "an error": ("error_row.xls", "row 4", ["skip"], {"skip": 4}, lives([10, 20, 40, 55])),
    "two causes": ("two_causes.csv", "'cause'", ONE_CAUSE, {"failed": "seal"}, SEALS),
    "three causes": (
        table(hours=TIMES, Schaden=THREE_CAUSES),
        *("'Schaden'", ONE_CAUSE, {"failed": "wear"}, WEAR),
    ),
    "causes as the status": (
        table(hours=TIMES, outcome=THREE_CAUSES),
        *("'outcome'", ["failed", "running"], {"failed": "wear"}, WEAR),
    ),
    "causes beside a status": (
        sample(cause=coded(1, 2, running=0)),
        *("'cause'", ONE_CAUSE, {"failed": 1}, lives(TIMES, [1, 0, 0, 1, 0, 0, 0, 0])),
    ),
    "causes in another language": (
        table(hours=TIMES, Befund=coded("Leck", "Riss", running="läuft")),
        *("'Befund'", ["status", "running", "failed"], {"running": "läuft"}, SAMPLE),
    ),
    "unexplained words beside a suspension": (
        table(hours=TIMES, Result=coded("Leak", "Crack", running="Suspended")),
        *("'Result'", ["status", "running", "failed"], {}, SAMPLE),
    ),
    "bounds and an entry T": (
        "lower_upper_entry.csv",
        *("'T'", ["lower", "upper", "entry"], {}, Lifetimes(LOWER, UPPER, entry=ENTRY)),
    ),
    "bounds with gaps, after their entry": (
        table(T=ENTRY, a=LOWER, b=UPPER).replace("inf", ""),
        *("'T'", ["lower", "upper", "entry"], {}, Lifetimes(LOWER, UPPER, entry=ENTRY)),
    ),
    "bounds and an entry that is never 0": (
        table(L=LOWER, R=UPPER, T=LATER),
        *("'T'", ["lower", "upper", "entry"], {}, Lifetimes(LOWER, UPPER, entry=LATER)),
    ),
    "named bounds and an entry T": (
        table(lower=LOWER, upper=UPPER, T=ENTRY),
        *("'T'", ["entry"], {}, Lifetimes(LOWER, UPPER, entry=ENTRY)),
    ),
    "entry, exit and their difference": (
        table(ageentry=np.add(TIMES, 700), exit=np.add(TIMES, 700) + WEEKS, time=WEEKS, dead=ENDED),
        *("'ageentry'", ["entry", "time"], {}),
        lives(np.add(TIMES, 700) + WEEKS, ENDED, entry=np.add(TIMES, 700)),
    ),
    "whole days": ("zero_days.csv", "row 2", ["rounded_down"], {}, Lifetimes(ROUNDED, ROUNDED + 1)),
    "hours read daily": (
        table(hours=[0, 0, 24, 72, 96, 240, 240], status=[1, 1, 1, 0, 1, 1, 0]),
        *("row 2", ["rounded_down"], {}),
        Lifetimes([0, 0, 24, 72, 96, 240, 240], [24, 24, 48, INF, 120, 264, INF]),
    ),
}

READ = {
    "week beside age": ("week_beside_age.csv", lives(WEEKS, ENDED)),
    "month beside age": (table(age=AGES, month=WEEKS, dead=ENDED), lives(WEEKS, ENDED)),
    "hours beside T": (sample(T=[61.5, 70.2, 66, 59.1, 64, 68.8, 63.3, 60]), SAMPLE),
    "modes": ("mode_with_suspended.csv", SAMPLE),
    "modes with letters": (table(hours=TIMES, Mode=coded(*"ABC", running="censored")), SAMPLE),
    "types of failure": (
        table(hours=TIMES, Failure_type=coded("Fracture", "Wear", running="In service")),
        SAMPLE,
    ),
    "numbers of events": (
        "n_events.csv",
        lives([90, 90, 180, 180, 270, 270], [0, 1] * 3, count=[3, 2, 7, 4, 9, 6]),
    ),
    "numbers of anything in a cross table": (
        "time,status,num_obs\n5,F,2\n5,S,0\n8,F,1\n8,S,7",
        lives([5, 8, 8], [1, 1, 0], count=[2, 1, 7]),
    ),
    "numbers of failures": ("hours,n_failures\n5,2\n9,1\n14,6", lives([5, 9, 14], count=[2, 1, 6])),
    "an empty rival": ("empty_rival_column.csv", SAMPLE),
    "an empty status beside words": (
        table(status=["NA"] * 8, hours=TIMES, Result=coded("failed", running="running")),
        SAMPLE,
    ),
    "an empty n beside counts": (
        sample(n=["NA"] * 8, qty=COUNTS),
        lives(TIMES, ENDED, count=COUNTS),
    ),
    "an error on another sheet": (
        "error_on_other_sheet.xls",
        Lifetimes([10, 20, 30, 40, 5], [20, INF, 45, INF, 15]),
    ),
    "real counts": (sample(N=COUNTS), lives(TIMES, ENDED, count=COUNTS)),
    "planned withdrawals": (
        sample(n=coded(1, running=50)),
        lives(TIMES, ENDED, count=coded(1, running=50)),
    ),
    "a large life table": (
        table(months=range(3, 27, 3), Frequency=STRESSES),
        lives(range(3, 27, 3), count=STRESSES),
    ),
    "a histogram": (table(x=STRESSES, n=COUNTS), lives(STRESSES, count=COUNTS)),
    "a quantity beside a speed": (
        sample(Qty=COUNTS, n=[1487.5 + i for i in range(8)]),
        lives(TIMES, ENDED, count=COUNTS),
    ),
    "constant settings": (
        sample(start_voltage=[12] * 8, burn_in_temp=[85] * 8, Rig=[1] * 8),
        SAMPLE,
    ),
    "one life in several rows": (
        "id,start,stop,event\n1,0,5,0\n1,5,9,1\n2,0,7,0\n3,0,4,1\n4,0,8,1",
        lives([5, 9, 7, 4, 8], [0, 1, 0, 1, 1], entry=[0, 5, 0, 0, 0]),
    ),
}


@pytest.fixture
def place(save):
    return lambda content: save(content) if "\n" in content else FILES / content


@pytest.fixture
def run(capsys, monkeypatch):
    """Run the command. It gives the data that were fitted, if any, and its standard error."""

    def run(path, *flags):
        fitted = []

        def analyse(data, *rest, **more):
            fitted.append(data)
            return real(data, *rest, **more)

        monkeypatch.setattr(command, "analyse", analyse)
        cli.main(["fit", str(path), "--models=Exponential", "--format=csv", *flags])
        return fitted[0] if fitted else None, capsys.readouterr().err

    real = command.analyse
    return run


def messages(path, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            return read_with_description(path, **options)[1].warnings
    except ReadError as error:
        return [error]


@pytest.mark.parametrize(("content", "named", "names", "known", "right"), TOLD.values(), ids=TOLD)
def test_the_advice_in_python(place, content, named, names, known, right):
    path = place(content)
    fixes = [fix for each in messages(path) if named in str(each) for fix in each.args[1:]]
    fix = next(fix for fix in fixes if [name for name in fix if name != "if"] == list(names))
    options = {name: known[name] if fix[name] is ... else fix[name] for name in names}
    assert read_lifetimes(path, **options) == right


@pytest.mark.parametrize(("content", "named", "names", "known", "right"), TOLD.values(), ids=TOLD)
def test_the_advice_at_the_command_line(place, run, content, named, names, known, right):
    path = place(content)
    lines = [line for line in run(path)[1].splitlines() if named in line]
    ways = re.findall(r"(?:use|or) (--.*?)(?=; | or --|$)", "\n".join(lines), re.MULTILINE)
    ways = [[word for word in shlex.split(way) if word != "with"] for way in ways]
    flags = ["--" + name.replace("_", "-") for name in names]
    way = next(way for way in ways if way[::2] == flags)
    for name, value in known.items():
        way[2 * names.index(name) + 1] = str(value)
    data, err = run(path, *way)
    assert data == right
    assert "WARNING" not in err


@pytest.mark.parametrize(("content", "right"), READ.values(), ids=READ)
def test_read_with_no_option(place, run, content, right):
    assert read_lifetimes(place(content)) == right
    data, err = run(place(content))
    assert data == right
    assert "WARNING" not in err


def test_naming_the_times_does_not_vouch_for_the_counts():
    path = FILES / "frequency_in_hertz.csv"
    [warning] = messages(path, time="Cycles", status="status")
    assert "'Frequency'" in str(warning)
    assert read_lifetimes(path, count="Frequency").n == 440


def test_n_is_offered_as_the_life_beside_several_settings(save):
    path = save(table(Stress=STRESSES, R=[0.1, 0.5, 0.3, 0.7] * 2, N=CYCLES))
    [refusal] = messages(path)
    assert read_lifetimes(path, **refusal.args[1], ignore="others") == lives(CYCLES)


@pytest.mark.parametrize(
    "others",
    [
        {"n_failures": [0, 2, 1, 0, 3, 1, 0, 2]},
        {"n_failures": [1, 2, 4, 5, 7, 10, 11, 15]},
        {"n_repairs": [1, 2, 1, 4, 3, 1, 5, 2]},
        {"Serial": [*"ABCDEFGH"], "n_events": [1, 2, 1, 4, 3, 1, 5, 2]},
    ],
)
def test_a_number_that_describes_each_unit_is_no_count(save, others):
    times = [*TIMES[:-1], 1600]
    path = save(table(hours=times, status=ENDED, **others))
    assert read_lifetimes(path, ignore="others") == lives(times, ENDED)


def test_a_week_of_the_calendar_does_not_outrank_an_age(save):
    ages = [18, 25, 40, 33, 51, 62, 70, 70]
    path = save(table(week=[50, 3, 17, 41, 8, 29, 12, 35], age=ages, status=ENDED))
    assert read_lifetimes(path, ignore="others") == lives(ages, ENDED)


def test_causes_are_never_offered_as_groups():
    path = FILES / "two_causes.csv"
    [warning] = messages(path)
    assert "by=" not in str(warning)
    [warning] = messages(path, by="cause")
    assert "biased" in str(warning)


def test_naming_only_the_running_units():
    assert read_lifetimes(FILES / "mode_with_suspended.csv", running="Suspended") == SAMPLE


def test_the_account_says_that_the_causes_were_pooled():
    [note] = read_with_description(FILES / "mode_with_suspended.csv")[1].notes
    assert "every cause in 'mode'" in note


@pytest.mark.parametrize(
    ("cells", "options", "message"),
    [
        (coded("Leak", "Crack", running="Suspended"), {"failed": "Leak"}, "'Crack'.*'others'"),
        (coded("Leak", "#N/A", running="Suspended"), {"running": "Suspended"}, "may mean"),
        (coded("Leak", "#N/A", running="x"), {"failed": "Leak", "running": "others"}, "'#N/A'"),
        (coded("Leak", "Crack", running="x"), {"running": "y", "failed": "others"}, "has no 'y'"),
        (coded("Leak", "Left", running="Censored"), {}, "may mean"),
    ],
)
def test_no_status_is_given_by_accident(save, cells, options, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(table(hours=TIMES, mode=cells)), status="mode", **options)


def test_groups_and_measurements_are_seldom_taken_for_units(save):
    rng = np.random.default_rng(0)
    alarms = 0
    for size in [20, 60, 200] * 20:
        times = np.ceil(1000 * rng.weibull(2, size))
        columns = {
            "Dealer": [f"D{n}" for n in rng.integers(size // 3, size=size)],
            "Batch": np.sort(rng.integers(size // 3, size=size)),
            "Supplier": [f"S{n // 4}" for n in range(size)],
            "Height": rng.integers(150, 190, size),
        }
        path = save(table(hours=times, status=1 * (rng.random(size) < 0.6), **columns))
        alarms += any("first_per" in str(each) for each in messages(path))
    assert alarms <= 1


def test_real_counts_are_seldom_doubted(save):
    rng = np.random.default_rng(0)
    alarms = 0
    for units in [15, 50, 300, 3000] * 25:
        times, counts = np.unique(np.ceil(5 * rng.weibull(2, units)), return_counts=True)
        alarms += len(messages(save(table(days=7 * times, n=counts)), skip=[]))
    assert alarms <= 2


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (dated().replace("2022-08-09", "2202-08-09"), "row 6.*far in the future"),
        (dated().replace("2020-01-15", "1900-01-01"), "row 3.*unknown start"),
    ],
)
def test_an_impossible_date_is_refused(save, content, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(content))


def test_the_last_day_number_is_an_open_end(save):
    assert read_lifetimes(save(dated(none="2958465")), start=1, end=2, **AS_OF) == DATED


def test_a_misprinted_year_is_no_open_end(save):
    with pytest.raises(ValueError, match=r"row 6.*after the as-of date"):
        read_lifetimes(save(dated().replace("2022-08-09", "2202-08-09")), **AS_OF)


def test_nines_may_stand_for_none(save):
    path = save(table(lower=LOWER, upper=UPPER).replace("inf", "9999"))
    [warning] = messages(path)
    assert re.match("row 4: '9999'.*leave such cells empty", str(warning))
    assert read_lifetimes(path, skip=[]).upper.max() == 9999


@pytest.mark.parametrize(("zone", "hours"), [("UTC+2", 16), ("GMT-05:30", 8.5), ("+02:00", 16)])
def test_an_offset_from_utc_has_its_usual_sign(save, zone, hours):
    path = save(f"Installed,Failed\n2020-01-01 10:00 {zone},2020-01-02 00:00 UTC")
    assert read_lifetimes(path).lower == pytest.approx([hours / 24])
