"""A doubtful file is refused, and following the refusal ends in the right data.

The files in tests/data/files are invented, each after a kind that occurs in public data.
"""

import argparse
import re
import shlex
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from lifecore import Lifetimes, read_lifetimes
from lifecore.extras import cli
from lifecore.extras.reading.errors import ReadError
from lifecore.extras.reading.flags import add_flags, as_flag

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

FILES = Path(__file__).parents[2] / "data" / "files"
INF = np.inf
TIMES = [120, 340, 560, 780, 910, 1250, 1500, 1500]
ENDED = [1, 1, 0, 1, 1, 0, 0, 0]
COUNTS = [2, 1, 5, 3, 1, 12, 4, 30]
ENTRY = [0, 100, 0, 500, 250, 1000, 0, 700]
UPPER = [170, 390, INF, 830, 960, INF, INF, INF]
AGES = [61, 47, 55, 72, 39, 66, 58, 44]
CYCLES = [61000, 88000, 120000, 210000, 340000, 410000, 520000, 760000]
ROUNDED = np.array([0, 2, 3, 3, 5, 6, 8, 9, 12, 15])


def lives(times, ended=True, **more):
    return Lifetimes(times, np.where(ended, times, INF), **more)


def table(*footer, **columns):
    rows = [columns, *zip(*columns.values(), strict=True)]
    return "\n".join([*(",".join(map(str, row)) for row in rows), *footer])


def sample(*footer, **others):
    return table(*footer, hours=TIMES, status=ENDED, **others)


def coded(*failures, running):
    """The causes in turn for the failures of the sample, and one word for the others."""
    causes = iter(failures * 4)
    return [next(causes) if ended else running for ended in ENDED]


SAMPLE, EXACT = lives(TIMES, ENDED), lives(TIMES)
COUNTED, LATE = lives(TIMES, ENDED, count=COUNTS), lives(TIMES, ENDED, entry=ENTRY)

STARTS = [date(2020, 1, 6) + (date(2020, 1, 15) - date(2020, 1, 6)) * n for n in range(8)]
ENDS = [date(2020, 5, 5), date(2020, 12, 20), None, date(2022, 3, 23), date(2022, 8, 9)]
ENDS += [None] * 3
AS_OF = {"as_of": "2024-12-31"}
DATED = lives(
    [((end or date(2024, 12, 31)) - at).days for at, end in zip(STARTS, ENDS, strict=True)], ENDED
)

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


def repairs(name, rows):
    units, times, ended = zip(*rows, strict=True)
    return table(**{name: [f"M-{unit}" for unit in units]}, days=times, status=ended)


# The file, what its refusal must name, what the user knows, and the right data.
REFUSED = [
    # Where the lifetimes are
    ("fatigue_stress_N.csv", "'N'", {"time": "N", "ignore": "Stress"}, lives(CYCLES)),
    (table(T=AGES, N=CYCLES), "'N'", {"ignore": "T", "time": "N"}, lives(CYCLES)),
    (
        "week_beside_age.csv",
        "'age'",
        {"time": "week"},
        lives([4, 11, 18, 26, 30, 41, 50, 50], ENDED),
    ),
    (table(age=AGES, rfstime=TIMES, status=ENDED), "'rfstime'", {"time": "rfstime"}, SAMPLE),
    (sample(cycles=CYCLES), "'cycles'", {"time": "hours"}, SAMPLE),
    (table(Von=TIMES, Bis=UPPER), "'Bis'", {"lower": 1, "upper": 2}, Lifetimes(TIMES, UPPER)),
    (
        "lower_upper_entry.csv",
        "'L'",
        {"lower": "L", "upper": "U", "entry": "T"},
        Lifetimes(TIMES, UPPER, entry=ENTRY),
    ),
    ("9 4 7\n3 8 5", "'all'", {"time": "all"}, lives([9, 4, 7, 3, 8, 5])),
    ("10,1\n25,0", "no name", {"time": 1, "status": 2, "failed": 1}, lives([10, 25], [1, 0])),
    (
        table(a=STARTS, b=[end or "" for end in ENDS]),
        "'b'",
        {"start": "a", "end": "b", **AS_OF},
        DATED,
    ),
    # Which units failed
    (
        "foreign_flag.csv",
        "'corte'",
        {"time": "horas_de_uso", "status": "corte", "failed": 0},
        lives([410, 655, 900, 720, 900, 305, 840, 900], [1, 1, 0, 1, 0, 1, 1, 0]),
    ),
    (
        "unnamed_event.csv",
        "'relapse'",
        {"time": "week", "status": "relapse", "failed": 1},
        lives([9, 26, 14, 26, 21, 5, 26, 17], [1, 0, 1, 0, 1, 1, 0, 1]),
    ),
    (
        "empty_failure_date.csv",
        "'failed_on'",
        {"status": "failed_on", "failed": "others", "running": ""},
        lives([3100, 7400, 4650, 3900, 6800, 5900], [1, 0, 1, 1, 0, 1]),
    ),
    *[
        (
            table(hours=TIMES, **{name: coded(failed, running=running)}),
            repr(name),
            {"status": name, "failed": failed, "running": running},
            SAMPLE,
        )
        for name, failed, running in [
            ("Состояние", "отказ", "работает"),
            ("Result", "Cracked", "Suspended"),
            ("Marker", "", "*"),
            ("Code", 7, 9),
            ("Kind", "K", "F"),
            ("Relapse", 1, 0),
            ("cens", 1, 0),
            ("censor", 0, 1),
            ("status", 2, 1),
            ("status", 1, 2),
            ("not failed", 0, 1),
            ("Pump status", 0, 1),
            ("No failure", 0, 1),
            ("status (1: censored)", 0, 1),
            ("status (failed = 0)", 0, 1),
            ("status", "no", "yes"),
            ("Inspection", "Fail", "Pass"),
            ("failed", "x", ""),
            ("status (0 = kaputt)", 0, 1),
        ]
    ],
    (
        "two_causes.csv",
        "'cause'",
        {"status": "cause", "failed": "seal"},
        lives(TIMES, [1, 0] * 4),
    ),
    (
        "mode_with_suspended.csv",
        "'mode'",
        {"status": "mode", "failed": "others", "running": "Suspended"},
        SAMPLE,
    ),
    (sample(**{"Hours when first seen": ENTRY}), "first seen", {"entry": 3}, LATE),
    (table(hours=TIMES, status=[""] * 8), "'status'", {"ignore": "status"}, EXACT),
    (sample(censored=[1 - e for e in ENDED]), "'censored'", {"status": "status"}, SAMPLE),
    (table(hours=TIMES, Plant=[*"AB"] * 4), "'Plant'", {"ignore": "Plant"}, EXACT),
    (
        table(hours=TIMES, Plant=[*"AB"] * 4),
        "'Plant'",
        {"by": "Plant"},
        {"A": lives(TIMES[::2]), "B": lives(TIMES[1::2])},
    ),
    (
        "lower,upper,observed\n0,4,False\n5,5,True",
        "contradicts",
        {"ignore": "observed"},
        Lifetimes([0, 5], [4, 5]),
    ),
    (table(lower=ENTRY, to=TIMES, status=ENDED), "contradicts", {"entry": 1, "time": 2}, LATE),
    # Counts, entries and truncation
    *[
        (sample(**{n: COUNTS}), n, {"count": n}, COUNTED)
        for n in ["Stück", "Weight", "Group size", "Units"]
    ],
    (table(hours=TIMES, w=COUNTS), "'w'", {"count": "w"}, lives(TIMES, count=COUNTS)),
    (
        "n_events.csv",
        "'n_events'",
        {"count": "n_events"},
        lives([90, 90, 180, 180, 270, 270], [0, 1] * 3, count=[3, 2, 7, 4, 9, 6]),
    ),
    ("frequency_in_hertz.csv", "'Frequency'", {"ignore": "Frequency"}, SAMPLE),
    (sample(freq=[1, 10] * 4), "'freq'", {"ignore": "freq"}, SAMPLE),
    (sample(count=[0.5] * 8), "'count'", {"ignore": "count"}, SAMPLE),
    *[(sample(**{n: ENTRY}), n, {"entry": n}, LATE) for n in ["Zugang", "t0", "Hours at purchase"]],
    (sample(entry_age=AGES), "'entry_age'", {"ignore": "entry_age"}, SAMPLE),
    (
        "burn_in.csv",
        "'trunage'",
        {"entry": "trunage", "ignore": "trunkind"},
        lives(TIMES, ENDED, entry=48),
    ),
    # Repairs
    ("repeated_repairs.csv", "'pump'", {"first_per": "pump"}, FIRST_LIVES),
    *[
        (repairs("Gerät", rows), "'Gerät'", {"first_per": "Gerät"}, FIRST_LIVES)
        for rows in [
            GAPS,
            sorted(GAPS, key=lambda row: -row[0])[::-1],
            sorted(HISTORY, key=lambda row: (row[0], row[1] % 7)),
        ]
    ],
    ("plane,hours\nA,5\nA,9\nB,7", "'plane'", {"first_per": "plane"}, lives([5, 7])),
    (sample(Serial=[*"ABCDEFGA"]), "'Serial'", {"first_per": 3}, lives(TIMES[:-1], ENDED[:-1])),
    (
        "id,start,stop,event\n1,0,5,0\n1,5,9,1\n1,9,20,1\n2,0,7,0\n2,7,12,0",
        "'id'",
        {"first_per": "id"},
        lives([5, 9, 7, 12], [0, 1, 0, 0], entry=[0, 5, 0, 7]),
    ),
    # Dates and numbers
    ("open_end.csv", "row 4", AS_OF, DATED),
    ("month_names.csv", "row 4", AS_OF, DATED),
    ("Sold,Failed\n01/02/2020,01/03/2020", "dmy or mdy", {"date_order": "dmy"}, lives([29])),
    ("Sold,Failed\n2120-01-01,2120-01-31", "today", {"as_of": "2121-01-01"}, lives([30])),
    ("Sold,Warranty end\n2020-01-01,2020-01-31", "no name", {"start": 1, "end": 2}, lives([30])),
    ("End,In\n2020-01-01,2020-01-31", "before the start", {"start": 1, "end": 2}, lives([30])),
    ("hours\n1,234\n950", "'1,234'", {"decimal": "."}, lives([1234, 950])),
    ("hours\n950\n1.234", "'1.234'", {"decimal": ","}, lives([950, 1234])),
    ("x\n0,2\n1,5\n30", "row 2", {"delimiter": "none"}, lives([0.2, 1.5, 30])),
    ("Life test of fans\nx\n4\n7", "row 2", {"skip": 2}, lives([4, 7])),
    ("Life\nx;2nd\n4;F\n7;S", "row 2", {"header": 2}, lives([4, 7], [1, 0])),
    ("zero_days.csv", "row 2", {"rounded_down": 1}, Lifetimes(ROUNDED, ROUNDED + 1)),
    # Rows that are no units
    ("error_row.xls", "row 4", {"skip": 4}, lives([10, 20, 40, 55])),
    *[
        (sample(footer), "row 10", {"skip": 10}, SAMPLE)
        for footer in ["Source: depot", "1,050,1", ",1", "NA,1", "-3,1", "inf,0", "9999,1"]
    ],
    *[(table(last, hours=TIMES), "row 10", {"skip": 10}, EXACT) for last in ["870", "6960"]],
    (table("870", hours=TIMES), "row 10", {"skip": []}, lives([*TIMES, 870])),
    (table(hours=[870, *TIMES]), "row 2", {"skip": 2}, EXACT),
    (
        table(Maker=["Total", "Shell"] * 4, hours=TIMES, status=ENDED),
        "'Total'",
        {"skip": []},
        SAMPLE,
    ),
    ('hours,status\n5,F\n7,"\n8,"\n9,S', "row 3", {"skip": [3, 4]}, lives([5, 9], [1, 0])),
]

READ = [
    ("empty_rival_column.csv", SAMPLE),
    ("error_on_other_sheet.xls", Lifetimes([10, 20, 30, 40, 5], [20, INF, 45, INF, 15])),
    ("minus_infinity.csv", Lifetimes([0, 0, 2, 3, 4, 6], [2, 3, 4, 5, 7, INF])),
    (sample(T=AGES), SAMPLE),
    (table(hours=TIMES, status=coded(0, running=1), Key=["1 = still running"] + [""] * 7), SAMPLE),
    (sample(N=COUNTS), COUNTED),
    (table(**{"Age at entry": ENTRY, "Age at exit": TIMES}, died=ENDED), LATE),
]


@pytest.fixture
def place(save):
    return lambda content: save(content) if "\n" in content else FILES / content


def as_options(flags):
    parser = argparse.ArgumentParser(exit_on_error=False)
    add_flags(parser)
    return {name: x for name, x in vars(parser.parse_args(flags)).items() if x is not None}


def follow(path, knows, options):
    """Take the first advice whose blanks the user can fill in, until the file is read.

    On the way, each piece of advice is also pasted as it stands, and must then give no data.
    """
    try:
        return read_lifetimes(path, **options)
    except ReadError as refusal:
        fixes = [{k: v for k, v in fix.items() if k != "if"} for fix in refusal.args[1:]]
    for fix in fixes:
        with pytest.raises(ValueError, match="replace the dots"):
            read_lifetimes(path, **options | fix)
        flags = shlex.split(" ".join(as_flag(*option) for option in fix.items()))
        with pytest.raises((ValueError, argparse.ArgumentError)):
            read_lifetimes(path, **options | as_options(flags))
    for fix in fixes:
        blanks = {name for name, value in fix.items() if value is ...}
        if blanks <= knows.keys() and not blanks <= options.keys():
            return follow(path, knows, options | fix | {name: knows[name] for name in blanks})
    pytest.fail(f"no advice fits: {fixes}")


@pytest.mark.parametrize(("content", "named", "knows", "right"), REFUSED, ids=range(len(REFUSED)))
def test_a_refusal_names_its_cause_and_leads_to_the_right_data(place, content, named, knows, right):
    path = place(content)
    with pytest.raises(ValueError, match=re.escape(named)):
        read_lifetimes(path)
    assert follow(path, knows, {}) == right


@pytest.mark.parametrize(("content", "right"), READ, ids=range(len(READ)))
def test_read_with_no_option(place, content, right):
    assert read_lifetimes(place(content)) == right


def test_every_file_is_a_case():
    cases = {content for content, *_ in REFUSED + READ} | {"right_truncated.csv"}
    assert {path.name for path in FILES.iterdir()} <= cases


@pytest.mark.parametrize(
    ("content", "given", "knows", "right"),
    [
        (sample(), {"time": "age"}, {"time": "hours"}, SAMPLE),
        (sample(), {"header": 50}, {"header": 1}, SAMPLE),
        (sample(), {"encoding": "utf-32"}, {"encoding": "ascii"}, SAMPLE),
        (sample(), {"failed": "yes"}, {"failed": 1, "running": 0}, SAMPLE),
        (sample(), {"horizon": 500}, {"horizon": 2000}, SAMPLE),
        ("open_end.csv", {"as_of": "soon"}, AS_OF, DATED),
    ],
)
def test_advice_mends_a_wrong_option(place, content, given, knows, right):
    path = place(content)
    with pytest.raises(ReadError) as refusal:
        read_lifetimes(path, **given)
    assert knows.keys() == refusal.value.args[1].keys() - {"if"}
    assert read_lifetimes(path, **knows) == right


@pytest.mark.parametrize("options", [{}, {"time": "hours"}, {"time": 1, "count": 2}])
def test_right_truncation_is_refused(options):
    with pytest.raises(ValueError, match=r"'truntime'.*not on the right"):
        read_lifetimes(FILES / "right_truncated.csv", **options)


@pytest.mark.parametrize("ignore", [(), "others"])
@pytest.mark.parametrize(
    ("name", "running"),
    [
        ("Failure mode", ""),
        ("Failure mode", "seal"),
        ("Failed part", "seal"),
        ("Mode", "none"),
        ("Befund", "läuft"),
    ],
)
def test_causes_are_never_groups(save, name, running, ignore):
    path = save(sample(**{name: coded("seal", "shaft", running=running)}))
    with pytest.raises(ReadError, match="causes of failure, which are no groups") as refusal:
        read_lifetimes(path, by=name, ignore=ignore)
    if running != "seal":
        advice = {k: v for k, v in refusal.value.args[1].items() if k != "if"} | {"failed": "seal"}
        assert read_lifetimes(path, **advice) == lives(TIMES, [1, 0, 0, 1, 0, 0, 0, 0])


def test_modes_of_operation_are_groups(save):
    groups = read_lifetimes(save(sample(Mode=["idle", "full"] * 4)), by="Mode")
    assert groups == {
        "idle": lives(TIMES[::2], ENDED[::2]),
        "full": lives(TIMES[1::2], ENDED[1::2]),
    }


def test_the_command_gives_the_advice_as_flags(capsys):
    assert cli.main(["fit", str(FILES / "two_causes.csv"), "--by", "cause", "--ignore=others"]) == 1
    assert "--status cause with --failed VALUE with --running others" in capsys.readouterr().err


def test_chance_seldom_makes_a_row_look_like_a_summary():
    rng = np.random.default_rng(0)
    refused = 0
    for scale in [5, 50, 500] * 50:
        try:
            read_lifetimes({"hours": np.ceil(scale * rng.weibull(2, 20))})
        except ReadError:
            refused += 1
    assert refused <= 4
