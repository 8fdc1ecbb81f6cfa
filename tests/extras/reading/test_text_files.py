"""Text files: every spelling gives the stated rows, or a message that says what settles it."""

import csv
import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifecore.extras.reading import read_lifetimes, read_with_description, table
from lifecore.extras.reading.errors import ReadError
from lifecore.lifetimes import Lifetimes

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

INF = np.inf


def exact(*times):
    return Lifetimes(times, times)


TIMES = exact(0.2, 1.5, 30)
MIXED = Lifetimes([10, 25, 30, 47], [10, INF, 30, INF])
FLIPPED = Lifetimes([10, 25, 30, 47], [INF, 25, INF, 47])
ALL_FAILED = exact(10, 25, 30, 47)
BOUNDS = Lifetimes([0, 5, 7, 9], [4, 5, 8, INF])


def coded(name, a, b):
    return f"time,{name}\n10,{a}\n25,{b}\n30,{a}\n47,{b}\n"


ORDINARY = [
    *[
        (text, TIMES)
        for text in [
            "hours\n0.2\n1.5\n30",
            "0.2\n1.5\n30\n",
            "x\n\n0.2\n\n1.5\n\n30\n\n",
            "hours\n0,2\n1,5\n30\n",
            'hours\n"0,2"\n"1,5"\n30\n',
            "Test 5\nhours\n0.2\n1.5\n30\n",
            "2024\nhours\n0.2\n1.5\n30\n",
            "Life test;\nSample size;3\nid;TIME [h]\n7;0,2\n8;1,5\n9;30\n",
            "sep=;\nserial;x\n1007;0,2\n1002;1,5\n1009;30\n",
            ",x\n0,0.2\n1,1.5\n2,30\n",
            'Report\n""\nhours\n0.2\n1.5\n30\n',
            "A1,0.2\nA2,1.5\nA3,30\n",
            "0.2 h\n1.5 h\n30 h\n",
            "2e-1\n+1.5\n3E1\n",
            "0.2, 1.5, 30",
            "0.2,1.5,30,\n",
            "Repair times\n0.2 1.5 30\n",
            "0,2; 1,5; 30",
            "0,2 1,5 30",
            "c(0.2, 1.5, 30)\n",
            "[0.2, 1.5, 30]",
        ]
    ],
    ("hours\n100 200 300", exact(100, 200, 300)),
    ("lower upper count\n5 7 2", Lifetimes([5], [7], [2])),
    ('"hours"\n"1",10\n"2",25', exact(10, 25)),
    ("hours,status\n-,-\n10,F", exact(10)),
    pytest.param(" " * 50_000 + "\n" * 50_000 + "5", exact(5), id="much white space"),
    ("hours\n100,200,300", exact(100, 200, 300)),
    ("hours\n950\n1 200\n12\u00a0500", exact(950, 1200, 12500)),
    ('hours\n"1,200"\n"2,000.5"', exact(1200, 2000.5)),
    ("id;hours\na;1.200\nb;2.000,5", exact(1200, 2000.5)),
    ("hours\n1,234\n0,678", exact(1.234, 0.678)),
    *[
        (text, MIXED)
        for text in [
            "10, 25+, 30, 47+",
            "hours\n10\n25 +\n30\n>47",
            "10\tF\n25\tS\n30\tF\n47\tS",
            "time censored\n10   0\n25   1\n30   0\n47   1",
            '"time" , "event"\n"10" , "1"\n25, 0\n30, 1\n47, 0',
            "time,status\n10,F\n25+,S\n30,F\n47,S",
            "time,status\n10,1,\n25,0,\n30,1,\n47,0,",
            "Number in State,State F or S,State End Time\n1,F,10\n1,S,25\n1,F,30\n1,S,47",
            "0 = failed\n" + coded("status", 0, 1),
            coded("status", 1, 0),
            coded("status", "1.0", "0.0"),
            coded("Status (0 = failed)", 0, 1),
            coded("EVENT", "TRUE", "false"),
            coded("failed", "T", "F"),
            coded("Failed? (Y/N)", "yes", "no"),
            coded("censored", 0, 1),
            coded("isCensored", "F", "T"),
            coded("right_censored", "no", "yes"),
            coded("censored", "F", "S"),
            coded("alive", 0, 1),
            coded("Part failed", "F", "S"),
            coded("censored (1 = yes)", 0, 1),
            "# time censored\n10 0\n25 1\n30 0\n47 1",
            coded("cens", "dead", "alive"),
            coded("result", "Failed", "Still running"),
        ]
    ],
    (coded("status", 1, 1), ALL_FAILED),
    (coded("status", "F", "F"), ALL_FAILED),
    (coded("censored", 0, 0), ALL_FAILED),
    ("lower,upper\n,4\n5,5\n7,8\n9,", BOUNDS),
    ("Upper (h);Lower (hours)\n4;0\n5;5\n8;7\nInf;9", BOUNDS),
    ("left,right\nNA,4\n5,5\n7,8\n9,NA", BOUNDS),
    ("hours\n<4\n5", Lifetimes([0, 5], [4, 5])),
    ("Cycle count,Qty\n5,2\n6,0\n7+,3", Lifetimes([5, 7], [5, INF], [2, 3])),
]


@pytest.mark.parametrize(("text", "expected"), ORDINARY)
def test_an_ordinary_file_needs_no_option(save, text, expected):
    assert read_lifetimes(save(text)) == expected


@pytest.mark.parametrize("delimiter", ",;\t|")
@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("title", ["", "Life test, rig 3\n\n", "Exported by: A; B\nRows,4\n"])
def test_how_a_sheet_was_saved_does_not_matter(tmp_path, delimiter, decimal, title):
    rows = [
        ["Serial", "Hours", "Status", "Notes"],
        ["A 1", f"10{decimal}5", "Failed", "leak; seal, worn\nsent back"],
        ["A 2", "25", "RUNNING", ""],
        [],
        ["A 3", f"30{decimal}25", "failed", '5" pipe'],
    ]
    with open(tmp_path / "data.csv", "w", newline="") as file:
        file.write(title)
        csv.writer(file, delimiter=delimiter).writerows(rows)
    assert read_lifetimes(tmp_path / "data.csv") == Lifetimes([10.5, 25, 30.25], [10.5, INF, 30.25])


TIMES_AND_STATUS = {"Hours": [95, 310, 585, 640, 1020, 1275], "Status": [*"FFSFFS"]}


@pytest.mark.parametrize(
    "others",
    [
        {"Serial no": [17, 4, 230, 9, 88, 51], "Supplier": [*"ABABBA"], "Age": [3, 1, 2, 7, 4, 4]},
        {"k": range(1, 7), "Notes": ["", "total loss", "", "", "recheck", ""]},
        {"n": range(1, 7), "Entry": range(1, 7)},
        {"Gerät": [4711, 4720, 4733, 4741, 4752, 4768], "Werk": ["Nord", "Süd"] * 3},
        {"Owner": ["Ada", "Bea", "Max", "Di", "Ed", "Flo"], "Logged": ["2023-01-05"] * 6},
        {"Temp (C)": [40, 60, 80] * 2, "start voltage": [12] * 6, "Repair time": [2, 4, 0] * 2},
        {"Failure mode": ["wear", "leak", "", "wear", "leak", ""], "Count": [""] * 6},
        {"State": ["TX", "CA"] * 3, "Warranty status": ["yes", "no"] * 3},
        {"Unit": range(101, 107), "Spindel": [3, 12, 1, 7, 2, 30]},
    ],
)
def test_other_columns_beside_a_status_are_left_out_and_listed(save, others):
    columns = TIMES_AND_STATUS | others
    rows = [columns, *zip(*columns.values(), strict=True)]
    data, description = read_with_description(save("\n".join(";".join(map(str, r)) for r in rows)))
    assert data == Lifetimes(columns["Hours"], [95, 310, INF, 640, 1020, INF])
    assert description.ignored_columns == [repr(name) for name in others if name != "Count"]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("id,hours\na,10\nb,25\nc,30\nd,47\nTotal,112", "6"),
        (coded("status", 1, 1) + "Total,", "6"),
        ("Unit,Hours\na,10\nb,25\nSubtotal,35\nc,30\nd,47\nSubtotal,77\nMean,28", "4, 7, 8"),
    ],
)
def test_labelled_totals_are_left_out_with_a_warning(save, text, rows):
    with pytest.warns(UserWarning, match=f"left out: {rows}$") as caught:
        assert read_lifetimes(save(text)) == ALL_FAILED
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no data"),
        ("time,status\n", {}, "no data"),
        ("serial\n1001\n1002", {}, "no name says"),
        ("hours\n1.5\n2,5", {}, "row 3.*decimal mark"),
        ("time,status,unit\n5,F,hours\n2,F,days", {}, "different units"),
        ("lower (h),upper (days)\n5,7", {}, "disagree"),
        ("time,count\n5,1.5\n6,1", {}, "row 2.*not a count"),
        ("time,count\n5,0\n6,0", {}, "every count is 0"),
        ("id,time,\na,1,\nb,2,\nid,time,status\nc,3,1\nd,4,0", {}, "no status was found"),
        ("time,count\n5,\n6,1", {}, "row 2.*not a count"),
        ("lower,upper,status\n5,7,running", {}, "row 2.*contradicts"),
        ('time,note\n5,"open\n6,b', {}, "row 2.*quotation mark"),
        ("time,status\n5,a\n6,b\n7,c", {"failed": "a"}, "row 3.*running="),
        (coded("status", "a", "b"), {"failed": "typo"}, "has no 'typo'"),
        ("time\n5\n7 min", {}, "only some numbers"),
        ("hours\n5\n7 min", {}, "disagree"),
        ("time,status\n5+,F", {}, "row 2.*contradicts"),
        (
            "time,mode\n5,leak\n6,#N/A",
            {"status": 2, "failed": "leak", "running": "others"},
            "row 3",
        ),
        ("time,mode\n5,leak\n6,\n7,x", {"status": 2, "failed": "others", "running": "x"}, "row 3"),
        ("time,status\n5,a", {"failed": "a", "running": "A"}, "two meanings"),
        ("lower,upper\n5,7", {"rounded_down": 1}, "single column"),
        ("lower,upper\n5,7+", {}, "not an upper bound"),
        ("lower,upper\n<5,7", {}, "not a lower bound"),
        ("time\n5", {"sheet": 1}, "no sheets"),
        ("time\n5", {"delimiter": "ab"}, "one character"),
        ("time\n5", {"failed": 1}, "status="),
        ("time\n5", {"time": "age"}, "no column 'age'"),
        ("time\n5", {"time": 1, "count": 1}, "two roles"),
        ("time\n5", {"decimal": ";"}, "decimal mark"),
        ("time\n5", {"encoding": "nonsense"}, "not text in"),
        ("time\n5", {"header": True}, "whole number"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), {}, "damaged"),
        (bytes(range(256)) * 4, {}, "not CSV"),
        ("<html><td>5</td></html>", {}, "not CSV"),
    ],
)
def test_refusals(save, content, options, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(content), **options)


@pytest.mark.parametrize("end", ["\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(save, encoding, end):
    text = end.join(["Pièce;Durée (µs)", "P1;0,2", "P2;1,5", "P3;30"])
    data, description = read_with_description(save(text.encode(encoding)))
    assert (data, description.unit) == (TIMES, "µs")


def test_a_cyrillic_code_page(save):
    text = "Испытания вентиляторов на надёжность\nНаработка;Температура\n0,2;5\n1,5;6\n30;5"
    assert read_lifetimes(save(text.encode("cp1251")), time="наработка", ignore=2) == TIMES


def test_the_generator_fans():
    data = read_lifetimes(Path(__file__).parents[3] / "data" / "generator_fans.csv")
    assert str(data) == "70 units: 12 failures, 58 right censored"


def test_the_description(save):
    text = "Fans\n\nid;Time (h);Censored;qty\na;1,5;no;2\nb;3;yes;0\nc;4;yes;1"
    assert str(read_with_description(save(text))[1]).splitlines() == [
        "File: utf-8 text, split at ';'",
        "Columns: time from 'Time (h)', status from 'Censored', count from 'qty'",
        "Status: 'no' is failed, 'yes' is running",
        "Unit: 'h'",
        "Rows taken as a title: 1",
        "Columns ignored: 'id'",
        "Note: the decimal mark is ','",
        "Note: rows with a count of 0 or running at age 0, which add nothing: 1",
    ]


def test_the_size_limit(save, monkeypatch):
    with pytest.raises(ValueError, match="limit of 5,000,000 rows"):
        read_lifetimes(save(b"1\n" * 5_001_000))
    monkeypatch.setitem(table.LIMITS, "rows", 10)
    with pytest.raises(ValueError, match="limit of 10 rows"):
        read_lifetimes(save("1.5, " * 200))


def test_an_error_survives_a_worker_process():
    error = pickle.loads(pickle.dumps(ReadError("row 2: odd", {"if": "so", "skip": ...})))
    assert str(error) == "row 2: odd. If so, use skip=..."


PIECES = [*'0125,,;\t\n\n\n ."+<-eF²', "time", "status", "lower", "upper", "qty", "1.5", " h"]


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_is_read_or_refused_in_one_line(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text, encoding="utf-8")
    try:
        assert read_lifetimes(path).n > 0
    except ReadError as error:
        assert str(error).isprintable()


@pytest.mark.parametrize("delimiter", ",;\t| ")
@pytest.mark.parametrize("point", ".,")
@pytest.mark.parametrize("title", ["", "Pump test, 2024\n\n"])
def test_notes_that_hold_other_delimiters_change_nothing(tmp_path, delimiter, point, title):
    path = tmp_path / "pumps.csv"
    with path.open("w", newline="") as file:
        file.write(title)
        csv.writer(file, delimiter=delimiter).writerows(
            [
                ["hours", "status", "notes"],
                [f"12{point}5", "F", "seal, worn"],
                [f"40{point}2", "S", "it's ok"],
                [f"31{point}7", "F", "leak"],
                [f"55{point}1", "F", "seal, worn"],
            ]
        )
    assert read_lifetimes(path).upper.tolist() == [12.5, float("inf"), 31.7, 55.1]


def test_two_columns_are_not_taken_for_thousands(tmp_path):
    path = tmp_path / "gaps.txt"
    path.write_text("lower upper\n100 200\n200 300\n300 400\n")
    assert read_lifetimes(path) == Lifetimes([100, 200, 300], [200, 300, 400])
    path.write_text("hours\n1 200\n2 300\n3 400\n")
    assert read_lifetimes(path).upper.tolist() == [1200, 2300, 3400]
    path.write_text("100 200\n200 300\n300 400\n")
    with pytest.raises(ValueError, match="no name says where the lifetimes are"):
        read_lifetimes(path)
