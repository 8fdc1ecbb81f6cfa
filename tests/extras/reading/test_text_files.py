"""Text files: every spelling gives the stated rows, or a message that says what settles it."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifecore.extras.reading import ReadWarning, read_lifetimes, read_with_description, table
from lifecore.extras.reading.errors import ReadError
from lifecore.lifetimes import Lifetimes

pytestmark = pytest.mark.filterwarnings("ignore::lifecore.ReadWarning")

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
            "Repair times, depot 3\n\nhours\n0,2\n1,5\n30\n",
            "Life test of fans\nx\n0.2\n1.5\n30\n",
            "Life test;\nSample size;3\nid;TIME [h]\n7;0,2\n8;1,5\n9;30\n",
            "sep=;\nserial;x\n1007;0,2\n1002;1,5\n1009;30\n",
            "id,time,temp\n,h,C\na,0.2,20\nb,1.5,25\nc,30,20\n",
            ",x\n0,0.2\n1,1.5\n2,30\n",
            'hours,note\n0.2,"two\nlines; a, b"\n1.5\n30,5" pipe\n',
            "Start time,Hours,Batch\n2024-01-02,0.2,1\n2024-01-03,1.5,2\n2024-01-04,30,1\n",
            "Part life,temp\n0.2,20\n1.5,25\n30,20\n",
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
    ("1, 2, 3,\n4, 5, 6,\n7", exact(1, 2, 3, 4, 5, 6, 7)),
    ("9 2.5 3 8\n4 5", exact(9, 2.5, 3, 8, 4, 5)),
    ("hours\n100 200 300", exact(100, 200, 300)),
    ("hours\n100,200,300", exact(100, 200, 300)),
    ("hours\n950\n1 200\n12\u00a0500", exact(950, 1200, 12500)),
    ('hours\n"1,200"\n"2,000.5"', exact(1200, 2000.5)),
    ("id;hours\na;1.200\nb;2.000,5", exact(1200, 2000.5)),
    ("hours\n1.234\n5.678", exact(1.234, 5.678)),
    ("hours\n1,234\n0,678", exact(1.234, 0.678)),
    *[
        (text, MIXED)
        for text in [
            "10, 25+, 30, 47+",
            "hours\n10\n25 +\n30\n>47",
            "10,1\n25,0\n30,1\n47,0",
            "10\tF\n25\tS\n30\tF\n47\tS",
            "10;10\n25;\n30;30\n47;",
            "time censored\n10   0\n25   1\n30   0\n47   1",
            "Failure time  Status\n10   F\n25   S\n30   F\n47   S",
            "Time (h) Status\n10 F\n25 S\n30 F\n47 S",
            '"time" , "event"\n"10" , "1"\n25, 0\n30, 1\n47, 0',
            "time,status\n10,F\n25+,S\n30,F\n47,S",
            "time,status\n10,1,\n25,0,\n30,1,\n47,0,",
            "Number in State,State F or S,State End Time\n1,F,10\n1,S,25\n1,F,30\n1,S,47",
            "0 = failed\n" + coded("status", 0, 1),
            coded("status", 1, 0),
            coded("status", "1.0", "0.0"),
            coded("status", 2, 1),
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
    (coded("sex", 1, 2), ALL_FAILED),
    ("lower,upper\n,4\n5,5\n7,8\n9,", BOUNDS),
    ("Upper (h);Lower (hours)\n4;0\n5;5\n8;7\nInf;9", BOUNDS),
    ("left,right\nNA,4\n5,5\n7,8\n9,NA", BOUNDS),
    ("hours\n<4\n5", Lifetimes([0, 5], [4, 5])),
    ("Cycle count,Qty\n5,2\n6,0\n7+,3", Lifetimes([5, 7], [5, INF], [2, 3])),
]


@pytest.mark.parametrize(("text", "expected"), ORDINARY)
def test_an_ordinary_file_needs_no_option(save, text, expected):
    assert read_lifetimes(save(text)) == expected


# The file, the row named, the option named, and the result with that option.
AMBIGUOUS = [
    ("hours\n1,234\n950", 2, {"decimal": "."}, exact(1234, 950)),
    ("hours\n1,234\n950", 2, {"decimal": ","}, exact(1.234, 950)),
    ("hours\n950\n1.234", 3, {"decimal": ","}, exact(950, 1234)),
    ("hours\n1.200\n3.450", 2, {"decimal": ","}, exact(1200, 3450)),
    ("id;hours\na;1.234\nb;2.345", 2, {"decimal": "."}, exact(1.234, 2.345)),
    ("0,2\n1,5\n30", 1, {"delimiter": "none"}, TIMES),
    ("0,2, 1,5, 30", 1, {"decimal": ","}, TIMES),
    ("1,200, 1,500, 900", 1, {"decimal": "."}, exact(1200, 1500, 900)),
    ("5\t2\n7\t3", 1, {"time": 1, "count": 2}, Lifetimes([5, 7], [5, 7], [2, 3])),
    ("1\t10\n10\t100", 1, {"lower": 1, "upper": 2}, Lifetimes([1, 10], [10, 100])),
    ("1\t0.2\n2\t1.5\n3\t30", 1, {"time": 2}, TIMES),
    ("9 4 7\n3 8 5", 1, {"time": "all"}, exact(9, 4, 7, 3, 8, 5)),
    ("time,time\n0.2,4\n1.5,5\n30,6", 2, {"time": 1}, TIMES),
    ("hours,cycles\n0.2,4\n1.5,5\n30,6", 2, {"time": "HOURS"}, TIMES),
    (coded("cens", 1, 0), 2, {"failed": 1}, MIXED),
    (coded("censor", 1, 0), 2, {"failed": 0}, FLIPPED),
    (coded("censoring status", 1, 0), 2, {"running": 1}, FLIPPED),
    (coded("not failed", 1, 0), 2, {"failed": 0}, FLIPPED),
    (coded("censored", 1, 2), 2, {"failed": 1}, MIXED),
    (coded("failed", 1, 2), 2, {"failed": 1}, MIXED),
    (coded("failed", "x", ""), 2, {"failed": "x"}, MIXED),
    (coded("failed", "F", "F"), 2, {"failed": "F"}, ALL_FAILED),
    (coded("status", "replaced", "running"), 2, {"failed": "Replaced"}, MIXED),
    ("time,status\n10,1\n25,0\n30,2\n47,0", 4, {"failed": [1, 2]}, MIXED),
    (coded("status", 1, 0) + "50,", 6, {"skip": 6}, MIXED),
    (coded("status", 1, 0) + ",1", 6, {"skip": 6}, MIXED),
    (coded("status", 1, 0) + "50+,1", 6, {"skip": 6}, MIXED),
    (coded("status", 1, 0) + "1,050,1", 6, {"skip": 6}, MIXED),
    (coded("status", 1, 0) + "Source: depot", 6, {"skip": 6}, MIXED),
    ("lower,upper\n,4\n5,5\n7,8\n9,\n1,200,", 6, {"skip": 6}, BOUNDS),
    ("lower,upper\n,4\n5,5\n7,8\n9,\n3,2", 6, {"skip": 6}, BOUNDS),
    ("lower,upper\n,4\n5,5\n7,8\n9,\nNA,", 6, {"skip": 6}, BOUNDS),
    ("lower upper count\n5 5 2\n9 1", 3, {"skip": 3}, Lifetimes([5], [5], [2])),
    ("0.2\nno time\n1.5\n30", 2, {"skip": 2}, TIMES),
    (coded("status", "", ""), 2, {"ignore": "status"}, ALL_FAILED),
    (",F\n10,F\n25,S\n30,F\n47,S", 1, {"skip": 1}, MIXED),
    ("id,hours,state\na,n/a,dead\nb,0.2,F\nc,1.5,F\nd,30,F", 2, {"skip": 2}, TIMES),
    ("12O\n0.2\n1.5\n30", 1, {"skip": 1}, TIMES),
    ('hours,note\n0.2,a\n7,"\n8,"\n1.5,b\n30,c', 3, {"skip": [3, 4]}, TIMES),
    *[
        (f"hours\n{cell}\n0.2\n1.5\n30", 2, {"skip": 2}, TIMES)
        for cell in [
            '""',
            "NA",
            "abc",
            "0",
            "-3",
            "inf",
            "1e999",
            "1_0",
            "12:30",
            "2024-01-02",
            "5 min",
        ]
    ],
]


@pytest.mark.parametrize(("text", "row", "options", "expected"), AMBIGUOUS)
def test_an_ambiguous_file_names_the_row_and_the_option(save, text, row, options, expected):
    path = save(text)
    with pytest.raises(ValueError, match=rf"^row {row}\b.*; use .*{next(iter(options))}="):
        read_lifetimes(path)
    assert read_lifetimes(path, **options) == expected


# The file, the option that its warning names, and the result with that option.
DOUBTFUL = [
    ("n,time\n1,0.2\n2,1.5\n3,30", {"ignore": "n"}, TIMES),
    ("time,failures\n5,1\n7,2", {"count": "failures"}, Lifetimes([5, 7], [5, 7], [1, 2])),
    (coded("flag", 1, 0), {"status": "flag", "failed": 1}, MIXED),
    (coded("flag", 1, 0), {"ignore": "flag"}, ALL_FAILED),
    (coded("note", "leak", "suspended"), {"status": 2, "failed": "leak"}, MIXED),
    ("id,hours\na,0.2\nb,1.5\nc,30\nTotal,31.7", {"skip": 5}, TIMES),
    ("id,hours\na,0.2\nb,1.5\nc,30\nMean,10.6", {"skip": 5}, TIMES),
    ("hours\n10\n25\n30\n47\n112", {"skip": 6}, ALL_FAILED),
    ("hours\n10\n25\n30\n47\n112", {"skip": []}, exact(10, 25, 30, 47, 112)),
    ("3\n\n0.2\n1.5\n30", {"skip": 1}, TIMES),
]


@pytest.mark.filterwarnings("error::lifecore.ReadWarning")
@pytest.mark.parametrize(("text", "options", "expected"), DOUBTFUL)
def test_a_doubtful_file_is_read_with_a_warning_that_its_option_silences(
    save, text, options, expected
):
    path = save(text)
    with pytest.warns(ReadWarning, match=rf"\b{next(iter(options))}="):
        read_lifetimes(path)
    assert read_lifetimes(path, **options) == expected


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "no data"),
        ("time,status\n", {}, "no data"),
        ("serial\n1001\n1002", {}, "neither one column of times"),
        ("hours\n1.5\n2,5", {}, "row 3.*decimal mark"),
        ("time,unit\n5,hours\n2,days", {}, "different units"),
        ("lower (h),upper (days)\n5,7", {}, "disagree"),
        ("time,count\n5,1.5\n6,1", {}, "row 2.*not a count"),
        ("time,count\n5,0\n6,0", {}, "every count is 0"),
        ("id,time,\na,1,\nb,2,\nid,time,status\nc,3,1\nd,4,0", {}, "^row [24]"),
        ("time,count\n5,\n6,", {}, "row 2.*not a count"),
        ("time,count\n5,\n6,1", {}, "row 2.*not a count"),
        ("lower,upper,status\n5,7,running", {}, "row 2.*contradicts"),
        ('time,note\n5,"open\n6,b', {}, "row 2.*quotation mark"),
        ("time,status\n5,a\n6,b\n7,c", {"failed": "a"}, "row 3.*running="),
        (coded("status", "a", "b"), {"failed": "typo"}, "row 2"),
        ("time\n5", {"failed": 1}, "status="),
        ("time\n5", {"time": "age"}, "no column 'age'"),
        ("time\n5", {"time": 1, "count": 1}, "two roles"),
        ("time\n5", {"decimal": ";"}, "decimal mark"),
        ("time\n5", {"encoding": "nonsense"}, "not an encoding"),
        ("time\n5", {"header": True}, "whole number"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), {}, "damaged"),
        (bytes(range(256)) * 4, {}, "not CSV"),
        ("<html><td>5</td></html>", {}, "not CSV"),
    ],
)
def test_refusals(save, content, options, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(content), **options)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(save, encoding, end):
    text = end.join(["Pièce;Durée (µs)", "a;0,2", "b;1,5", "c;30"])
    data, description = read_with_description(save(text.encode(encoding)))
    assert (data, description.unit) == (TIMES, "µs")


def test_a_cyrillic_code_page(save):
    text = "Испытания вентиляторов на надёжность\nНаработка;Температура\n0,2;5\n1,5;6\n30;5"
    assert read_lifetimes(save(text.encode("cp1251")), time="наработка") == TIMES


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
        "Note: the decimal mark is taken to be ','",
        "Note: rows with a count of 0, which add no unit: 1",
    ]


def test_the_size_limit(save, monkeypatch):
    with pytest.raises(ValueError, match="limit of 5,000,000 rows"):
        read_lifetimes(save(b"1\n" * 5_001_000))
    monkeypatch.setattr(table, "MAX_ROWS", 10)
    with pytest.raises(ValueError, match="limit of 10 rows"):
        read_lifetimes(save("1.5, " * 200))


def test_an_error_survives_a_worker_process():
    error = pickle.loads(pickle.dumps(ReadError("row 2: odd", {"skip": [2]}, {"time": ...})))
    assert str(error) == "row 2: odd; use skip=[2] or time=..."


PIECES = [*'0125,,;\t\n\n\n ."+<-eF²', "time", "status", "lower", "upper", "count", "1.5", " h"]


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join))
def test_any_text_is_read_or_refused_in_one_line(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text, encoding="utf-8")
    try:
        assert read_lifetimes(path).n > 0
    except ReadError as error:
        assert str(error).isprintable()
