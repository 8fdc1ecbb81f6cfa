"""Every column and row is accounted for, and following the advice gives the right data."""

import warnings

import numpy as np
import pytest

from lifecore import Lifetimes, ReadWarning, read_lifetimes, read_with_description
from lifecore.extras.reading.errors import ReadError

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

INF = np.inf
TIMES = [95, 310, 585, 640, 1020, 1275, 1480, 1730, 2000, 2000]
ENDED = [1, 1, 0, 1, 1, 0, 1, 1, 0, 0]
UPPER = np.where(ENDED, TIMES, INF)
COUNTS = [3, 12, 1, 7, 2, 30, 4, 9, 18, 5]
ENTRY = [0, 120, 0, 400, 250, 1000, 0, 900, 50, 1500]
AGES = [61, 47, 55, 72, 39, 66, 58, 44, 70, 51]
SAMPLE, EXACT = Lifetimes(TIMES, UPPER), Lifetimes(TIMES, TIMES)
COUNTED, LATE = Lifetimes(TIMES, UPPER, COUNTS), Lifetimes(TIMES, UPPER, entry=ENTRY)


def coded(failed, running):
    return [failed if ended else running for ended in ENDED]


def text(*footer, **columns):
    rows = [[name.replace("_", " ") for name in columns], *zip(*columns.values(), strict=True)]
    return "\n".join([*(";".join(map(str, row)) for row in rows), *footer])


def known(*footer, **others):
    return text(*footer, Hours=TIMES, Status=coded("F", "S"), **others)


def doubts(path, **options):
    """The data, if any, and what the reader said against them."""
    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            return read_lifetimes(path, **options), [each.message for each in caught]
    except ReadError as error:
        return None, [error]


def follow(advice, *names, **typed):
    """The one suggestion that sets these options, with the values that only the user knows."""
    fix = next(fix for fix in advice.args[1:] if fix.keys() - {"if"} == {*names})
    return {name: typed[name] if fix[name] is ... else fix[name] for name in names}


@pytest.mark.parametrize(
    ("time", "name", "failed", "running"),
    [
        ("Durée", "Situation", "Défaillance", "En marche"),
        ("Laufzeit", "Zustand", "Ausfall", "läuft noch ohne jeden Befund"),
        ("Наработка", "Состояние", "отказ", "работает"),
        ("時間", "状態", "故障", "稼働中"),
        ("Cycles", "Result", "Cracked", "Intact"),
        ("Hours", "Code", "A", "B"),
        ("time", "type", "E", "R"),
        ("time", "Failure mode", "wear", ""),
        ("Hours", "Code", 7, 9),
        ("Hours", "Code", 2, 1),
        ("Hours", "Code", -1, 1),
        ("Hours", "Marker", "", "*"),
        ("Hours", "Mark", "x", ""),
        ("Hours", "Mark", "", "+"),
        ("Hours", "Comment", "Replaced", "Untouched"),
        ("Hours", "Relapse", 1, 0),
        ("Tiempo", "Fallo", "sí", "no"),
    ],
)
def test_a_status_in_any_words(save, time, name, failed, running):
    path = save(text(**{time: TIMES, name: coded(failed, running)}))
    _, [advice] = doubts(path)
    assert repr(name) in str(advice)
    side = "running" if "" in (failed, running) else "failed"
    options = follow(advice, "status", side, failed=failed, running=running)
    assert read_lifetimes(path, **options) == SAMPLE


@pytest.mark.parametrize(
    ("cells", "running"),
    [
        (["fuite", "usure", "", "choc", "gel", "", "rouille", "surchauffe", "", ""], ""),
        ([f"2023-05-{day:02}" if ended else "" for day, ended in enumerate(ENDED, 1)], ""),
    ],
)
def test_a_status_that_shows_only_by_its_gaps(save, cells, running):
    path = save(text(Heures=TIMES, Panne=cells))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "status", "running", running=running)) == SAMPLE


def test_one_running_unit_among_failures(save):
    path = save(text(Hours=TIMES, Flag=[""] * 9 + ["läuft"]))
    _, [advice] = doubts(path)
    data = read_lifetimes(path, **follow(advice, "status", "running", running="läuft"))
    assert data == Lifetimes(TIMES, [*TIMES[:-1], INF])


def test_a_rare_status_in_the_middle_of_a_long_file(save):
    rows = [f"{t + 10},{'Marche' if t == 2500 else 'Panne'}" for t in range(5000)]
    _, [advice] = doubts(save("\n".join(["Heures,État", *rows])))
    assert "'Marche'" in str(advice)


def test_left_censoring_in_other_words_is_not_made_exact(save):
    path = save("Heures;Censure\n10;Gauche\n10;Droite\n20;Gauche\n20;Droite\n15;Exacte\n9;Exacte")
    _, [advice] = doubts(path, status="Censure", running="Droite")
    assert "left=..." in str(advice)
    data = read_lifetimes(path, status="Censure", running="Droite", left="Gauche", failed="Exacte")
    assert data == Lifetimes([0, 10, 0, 20, 15, 9], [10, INF, 20, INF, 15, 9])


@pytest.mark.parametrize(
    "name", ["Stück", "Effectif", "Adet", "数量", "No_of_pieces", "w", "Weight"]
)
def test_a_count_under_any_name(save, name):
    path = save(known(**{name: COUNTS}))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "count")) == COUNTED


@pytest.mark.parametrize("name", ["Eintritt", "Début_du_suivi", "t0", "Hours_at_purchase"])
def test_entry_ages_under_any_name(save, name):
    path = save(known(**{name: ENTRY}))
    _, [advice] = doubts(path, time="Hours")
    assert read_lifetimes(path, time="Hours", **follow(advice, "entry")) == LATE


@pytest.mark.parametrize(
    ("decoy", "name"),
    [("age", "rfstime"), ("Age", "Überleben"), ("age_at_diagnosis", "os"), ("age", "dfs")],
)
def test_times_beside_the_ages_of_patients(save, decoy, name):
    path = save(text(**{decoy: AGES, name: TIMES}, status=ENDED))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "time")) == SAMPLE


def test_an_age_at_entry_that_is_on_another_clock(save):
    data, [advice] = doubts(save(text(time=TIMES, status=ENDED, entry_age=AGES)))
    assert (data, "'entry age'" in str(advice)) == (SAMPLE, True)


@pytest.mark.parametrize(
    "footer",
    [
        ["Durée moyenne;1113,5"],
        ["Mittelwert;1114"],
        ["平均;1113.5"],
        [";1113.5"],
        ["Médiane;1147.5"],
        ["Längste;2000"],
        ["B10 life;290"],
        ["Toplam;11135"],
        ["Moyenne;1113.5", "Écart type;691.81", "Plus petit;95"],
    ],
)
@pytest.mark.parametrize("units", [[f"U{n}" for n in range(10)], range(1, 11), range(4711, 4721)])
def test_a_footer_in_any_words(save, footer, units):
    path = save(text(*footer, Unit=units, Hours=TIMES))
    _, [advice] = doubts(path)
    assert "row 12" in str(advice)
    assert read_lifetimes(path, **follow(advice, "skip")) == EXACT


@pytest.mark.parametrize("last", [[1113.5], [1114], [1147.5], [1113.5, 691.81], [11135]])
def test_a_bare_statistic(save, last):
    path = save("\n".join(map(str, TIMES + last)))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "skip")) == EXACT
    assert read_lifetimes(path, skip=[]).n == 10 + len(last)


def test_chance_seldom_makes_a_last_row_look_like_a_statistic(save):
    rng = np.random.default_rng(0)
    samples = [np.ceil(scale * rng.weibull(2, 20)) for scale in (5, 50, 500) for _ in range(100)]
    alarms = [doubts(save("\n".join(f"{t:.0f}" for t in times)))[1] for times in samples]
    assert sum(map(bool, alarms)) <= 9


@pytest.mark.parametrize("groups", [[*"ABABBAABAB"], [40, 80] * 5, ["Nord", "Süd"] * 5, [0, 1] * 5])
def test_groups(save, groups):
    path = save(known(Werk=groups))
    data, [advice] = doubts(path)
    assert data == read_lifetimes(path, **follow(advice, "ignore")) == SAMPLE
    parts = read_lifetimes(path, **follow(advice, "by"))
    assert list(parts) == [str(groups[0]), str(groups[1])]
    first = np.array(groups) == groups[0]
    assert parts[str(groups[0])] == Lifetimes(np.array(TIMES)[first], UPPER[first])
    assert parts[str(groups[1])].n == 5


@pytest.mark.parametrize("name", ["Truncated_at", "Troncature", "right_trunc"])
def test_right_truncation(save, name):
    path = save(text(Hours=TIMES, **{name: [2500] * 10}))
    _, [advice] = doubts(path)
    assert "right truncation" in str(advice)
    assert read_lifetimes(path, **follow(advice, "ignore")) == EXACT


NOTES = ["", "seal leaked at the flange", "", "", "sent back to the maker", "", "", "", "", ""]
HARMLESS = {
    "an index": {"k": range(1, 11)},
    "an index from 0": {"Zeile": range(10)},
    "an index called n": {"n": range(1, 11)},
    "an index called entry": {"Entry": range(1, 11)},
    "a shuffled index": {"Prüfling": [3, 1, 4, 10, 5, 9, 2, 6, 8, 7]},
    "a filtered index": {"Unnamed:_0": [0, 1, 3, 4, 7, 8, 9, 12, 13, 15]},
    "a later page of an index": {"Rang": range(11, 21)},
    "serial numbers": {"Gerät": [4711, 4720, 4733, 4741, 4752, 4768, 4770, 4785, 4790, 4799]},
    "short serial numbers": {"Pompe": range(101, 111)},
    "scattered serial numbers": {"Matricule": [t * 7919 % 900_000 + 100_001 for t in range(10)]},
    "named serial numbers": {"Serial_no": [17, 4, 230, 9, 88, 51, 3, 140, 26, 72]},
    "padded serial numbers": {"Kod": [f"{n * 7:04}" for n in range(10)]},
    "codes": {"Asset": [f"P-{n * 37}" for n in range(10)]},
    "names": {"Ship": ["Ada", "Bea", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo"]},
    "constants": {"Site": ["Lyon"] * 10, "Volts": [230] * 10, "Rig": [1] * 10},
    "sparse remarks": {"Uwagi": NOTES},
    "one remark": {"Notes": ["", "", "recheck", *[""] * 7]},
    "a last remark": {"Notes": [*[""] * 9, "checked by the night shift"]},
    "free text": {"Text": [f"checked on round {n} by the crew" for n in range(10)]},
    "dates": {"Logged": [f"2023-01-{n:02}" for n in range(1, 11)]},
    "patients' ages": {"age": AGES},
    "a measurement": {"Temp": [20.4, 21.3, 19.8, 22.1, 20.9, 23.4, 18.7, 21.8, 20.1, 22.6]},
    "an empty column": {"Remark": [""] * 10},
}


@pytest.mark.parametrize("others", HARMLESS.values(), ids=HARMLESS)
def test_harmless_columns_raise_no_warning(save, others):
    assert read_lifetimes(save(known(**others))) == SAMPLE
    assert read_lifetimes(save(text(**others, Hours=TIMES))) == EXACT


def test_failure_modes_beside_a_status_are_no_groups(save):
    modes = [mode * ended for mode, ended in zip(["wear", "leak"] * 5, ENDED, strict=True)]
    assert read_lifetimes(save(known(Mode=modes))) == SAMPLE


def test_each_column_has_its_warning_and_one_option_silences_them_all(save):
    path = save(known(sex=[*"MF"] * 5, arm=[*"xxyyxxyyxy"], Stück=COUNTS))
    with pytest.warns(ReadWarning) as caught:
        _, description = read_with_description(path)
    assert (len(caught), len(description.warnings), caught[0].filename) == (3, 3, __file__)
    assert str(caught[1].message) == (
        "'data.csv': column 'sex' ('M', 'F') was not used, so the rows were pooled. If it holds"
        " groups, use by='sex'; if it has no bearing on the fit, use ignore='sex'"
    )
    assert read_lifetimes(path, count="Stück", ignore="others") == COUNTED


@pytest.mark.parametrize(
    "content",
    [
        "Hours,Status\n10,F\n,S\n30,F",
        "Unit,Failure time\na,10\nb,\nc,30\nd,",
        "Hours\n10\n25*\n30\n47*",
        "Hours\n10\nrunning\n30",
        "Hours\n10\nen marche\n30\nen marche",
        "Hours\n10\n5 min\n30",
        "Hours,Status\n10,F\n25,\n30,F",
        "Hours,Status\n10,F\n1,250,S\n30,F",
        "Hours,Count\n10,2\n25,\n30,1",
        "Hours,Status\n10,Interval\n25,Right",
        "Hours,Failures,Suspensions\n10,2,0\n25,1,3\n30,4,9",
        "Failure times,Censored times\n10,25\n30,47\n35,",
        "Défaillances;Survivants\n10;\n;25\n30;",
        "Von;Bis\n0;10\n10;20\n20;40",
        "Start time,End time\n0,10\n10,20\n20,40",
        "Hours,Status\n0,F\n25,S\n30,F",
    ],
)
def test_no_advice_drops_a_unit_or_makes_it_exact(save, content):
    path = save(content)
    data, [advice] = doubts(path)
    assert data is None
    for fix in advice.args[1:]:
        if ... not in fix.values():
            data = read_lifetimes(path, **fix)
            assert (data.n, data.exact.any()) == (content.count("\n"), False)


NARROW = [1010 + 17 * n for n in range(10)]


@pytest.mark.parametrize(
    ("content", "role", "expected"),
    [
        (text(Years=AGES, rfs=TIMES, status=ENDED), "time", SAMPLE),
        (text(Wert=NARROW, Temp=[t + 0.5 for t in AGES]), "time", Lifetimes(NARROW, NARROW)),
        (
            known(Stück=[n * 9 + 35 for n in COUNTS]),
            "count",
            Lifetimes(TIMES, UPPER, np.array(COUNTS) * 9 + 35),
        ),
        (
            known(Zugang=[n * 2.5 for n in COUNTS]),
            "entry",
            Lifetimes(TIMES, UPPER, entry=np.array(COUNTS) * 2.5),
        ),
        (text("1113.5;", lower=TIMES, upper=UPPER), "skip", SAMPLE),
        (text("", "2000", Hours=TIMES), "skip", EXACT),
    ],
    ids=["wider", "like serials", "large counts", "early entry", "under bounds", "set apart"],
)
def test_less_obvious_doubts(save, content, role, expected):
    path = save(content)
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, role)) == expected


def test_the_likeliest_times_come_first_among_many_doubted_columns(save):
    measures = {f"x{n}": [age + n / 7 for age in COUNTS] for n in range(1, 15)}
    _, advice = doubts(save(text(age=AGES, **measures, rectime=TIMES, status=ENDED)))
    assert follow(advice[0], "time") == {"time": "rectime"}
    assert len(advice) == 11 and "'x14'" in str(advice[-1])


@pytest.mark.parametrize("first", [1113.5, 11135])
def test_a_bare_statistic_above_the_data(save, first):
    path = save(text(Hours=[first, *TIMES]))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "skip")) == EXACT


def test_a_coarse_mean_shows_by_breaking_the_order(save):
    times = [1, 2, 2, 3, 3, 3, 4, 4, 5]
    path = save(text(Years=[*times, 3]))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "skip")) == Lifetimes(times, times)


def test_counts_that_look_like_an_index(save):
    path = save("Hours;Adet\n10;1\n25;2\n40;3")
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "count")).count.tolist() == [1, 2, 3]


def test_a_file_that_speaks_of_left_censoring_beside_a_flag(save):
    path = save("T,E,Detection limit\n1,0,1\n4,1,1\n2,0,1\n9,1,1")
    _, [advice] = doubts(path)
    data = read_lifetimes(path, **follow(advice, "left", "failed", failed=1))
    assert data == Lifetimes([0, 4, 0, 9], [1, 4, 2, 9])


def test_several_rows_for_each_unit(save):
    spells = [(unit, t, int(t == 2 + unit)) for unit in (1, 2, 3) for t in range(1, 3 + unit)]
    _, [advice] = doubts(save("\n".join(["id,t,E", *(",".join(map(str, x)) for x in spells)])))
    assert "'id'" in str(advice) and "each row was taken as another unit" in str(advice)


def test_one_failure_mode_among_empty_cells(save):
    path = save(text(Hours=TIMES, Mode=["crack", *[""] * 9]))
    _, [advice] = doubts(path)
    data = read_lifetimes(path, **follow(advice, "status", "running", running=""))
    assert data == Lifetimes(TIMES, [TIMES[0], *[INF] * 9])


def test_entry_ages_with_the_only_known_name(save):
    path = save(text(Наработка=TIMES, status=ENDED, Start_age=ENTRY))
    _, [advice] = doubts(path)
    assert read_lifetimes(path, **follow(advice, "entry", "time")) == LATE


@pytest.mark.parametrize(
    "others",
    [
        {"Owner": ["Ada", "Bea", "Max", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo"]},
        {"Unit": range(1, 11), "Notes": ["", "", "total loss", *NOTES[3:]]},
    ],
)
def test_a_unit_with_a_word_like_a_summary_is_kept(save, others):
    path = save(text(**others, Hours=TIMES, Status=coded("F", "S")))
    data, [advice] = doubts(path)
    assert data == read_lifetimes(path, skip=[]) == SAMPLE
    assert "row 4" in str(advice)


def test_subtotals_among_the_units_are_left_out(save):
    path = save("Unit,Hours\na,10\nb,25\nSubtotal,35\nc,30\nd,47\nSubtotal,77\nMean,28")
    data, [advice] = doubts(path)
    assert data == read_lifetimes(path, **follow(advice, "skip"))
    assert data.lower.tolist() == [10, 25, 30, 47]
