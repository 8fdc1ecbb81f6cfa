"""Censoring by name, late entry, dates, and what other programs export."""

from datetime import date

import numpy as np
import pytest

from lifecore import Lifetimes, read_lifetimes, read_with_description

pytestmark = pytest.mark.filterwarnings("error::lifecore.ReadWarning")

INF = np.inf
KINDS = Lifetimes([0, 5, 7, 9], [4, 5, 8, INF])
MIXED = Lifetimes([10, 25, 30, 47], [10, INF, 30, INF])
LATE = Lifetimes([10, 25, 30, 47], [10, INF, 30, INF], entry=[0, 5, 12, 0])
INSPECTED = Lifetimes([0, 10, 20, 40], [10, 20, 40, INF], [4, 7, 2, 9])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("lower,upper,censoring\n0,4,Left\n5,5,Failed\n7,8,Interval\n9,9,Right", KINDS),
        ("lower,upper,type\n4,4,left\n5,5,exact\n7,8,interval\n9,,right", KINDS),
        ("lower,upper,kind\n4,,Left\n5,,Exact\n7,8,Interval\n9,,Right", KINDS),
        ("from,to,status\n,4,left\n5,5,failed\n7,8,interval\n,9,right", KINDS),
        ("End,Start\n4,*\n5,5\n8,7\n*,9", KINDS),
        ("Start,End\n*,4\n5,5\n7,8\n9,*", KINDS),
        ("Start\tEnd\tFreq\n*\t10\t4\n10\t20\t7\n20\t40\t2\n40\t*\t9", INSPECTED),
        ("Hours,Status\n4,Left\n9,Right", Lifetimes([0, 9], [4, INF])),
        ("Hours,Result\n4,Left\n5,Failed\n9,Right", Lifetimes([0, 5, 9], [4, 5, INF])),
        ("x,how,unit\n10,failed,hours\n25,running,hours\n30,failed,hours\n47,running,hours", MIXED),
        ("time,status\n0,0\n10,1\n25,0\n30,1\n47,0", MIXED),
        ("0+, 10, 25+, 30, 47+", MIXED),
        ("lower,upper\n0,\n0,4\n5,5\n7,8\n9,", KINDS),
        ("entry,time,status\n0,10,1\n5,25,0\n12,30,1\n0,47,0", LATE),
        ("Entry age,Exit age,event\n,10,1\n5,25,0\n12,30,1\n,47,0", LATE),
        ("time,event,Left truncation\n10,1,0\n25,0,5\n30,1,12\n47,0,0", LATE),
        ("tstart,tstop,death\n0,10,1\n5,25,0\n12,30,1\n0,47,0", LATE),
        ("T,E,entry\n10,1,0\n25,0,5\n30,1,12\n47,0,0", LATE),
        (",T,E\n0,10.0,True\n1,25.0,False\n2,30.0,True\n3,47.0,False", MIXED),
        ("duration,observed\n10,1\n25,0\n30,1\n47,0", MIXED),
        ('"","time","status"\n"1",10,1\n"2",25,0\n"3",30,1\n"4",47,0', MIXED),
        ('"time","status"\n"a",10,1\n"b",25,0\n"c",30,1\n"d",47,0', MIXED),
        ("time\tstatus\n1\t10\t1\n2\t25\t0\n3\t30\t1\n4\t47\t0", MIXED),
        ('"time" "state"\n"2" 10 "F"\n"5" 25 "in service"\n"6" 30 "F"\n"9" 47 "in service"', MIXED),
        ('"x"\n"1" 10\n"2" 25\n"3" 30', Lifetimes([10, 25, 30], [10, 25, 30])),
        (",0\n0,10.5\n1,25.0\n2,30.0", Lifetimes([10.5, 25, 30], [10.5, 25, 30])),
        (",0\n7,10\n2,25\n40,30", Lifetimes([10, 25, 30], [10, 25, 30])),
        (",hours\n7,10\n2,25\n40,30", Lifetimes([10, 25, 30], [10, 25, 30])),
    ],
)
def test_read_with_no_option(save, text, expected):
    assert read_lifetimes(save(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("years,status\n2,Left\n5,Censored", "'Left'.*no sure meaning"),
        ("lower,upper,status\n5,5,interval", "contradicts"),
        ("lower,upper,status\n2,5,left censored", "contradicts"),
        ("lower,upper,status\n2,,failed", "contradicts"),
        ("from,to,status\n0,9,1\n2,5,0\n3,7,0", r"entry=... with time=..."),
        ("Before,After\n10,12\n25,31\n30,*", "no name says"),
        ("time,status\n0,0\n0,0", "no units"),
    ],
)
def test_refused(save, text, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(text))


def test_an_entry_must_precede_its_time(save):
    with pytest.raises(ValueError, match=r"row 3: '30'.*before the time"):
        read_lifetimes(save("a,time\n0,10\n30,25"), entry="a")


def test_sides_are_not_censoring(save):
    with pytest.raises(ValueError, match=r"no status was found.*'Side'"):
        read_lifetimes(save("km,Side\n5,Left\n6,Right\n8,Left\n9,Left"))


STARTS = [date(2020, 1, 6), date(2020, 2, 15), date(2021, 11, 30), date(2022, 3, 1)]
ENDS = [date(2020, 3, 6), None, date(2022, 1, 29), None]
DAYS = Lifetimes([60, 1050, 60, 305], [60, INF, 60, INF])  # up to 31 December 2022


def dated(header, form, starts=STARTS, ends=ENDS):
    cells = [[format(day, form) if day else "" for day in days] for days in (starts, ends)]
    rows = zip(["4711", "4720", "4733", "4741"], *cells, strict=False)
    return "\n".join([header, *map(";".join, rows)])


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d-%b-%y",
        "%d/%m/%y",
        "%B %d, %Y",
        "%Y/%m/%d 00:00",
        "%Y%m%d",
    ],
)
@pytest.mark.parametrize(
    "header", ["Unit;Installed;Failed on", "Gerät;Einbau;Ausfall", "id;from;to"]
)
def test_dates_give_ages_in_days(save, form, header):
    path = save(dated(header, form))
    with pytest.raises(ValueError, match=r"row 3.*still running.*as_of=\.\.\.$"):
        read_lifetimes(path)
    data, description = read_with_description(path, as_of="2022-12-31")
    assert (data, description.unit) == (DAYS, "days")
    assert read_lifetimes(path, as_of=date(2022, 12, 31)) == DAYS


def test_the_order_of_day_and_month_is_never_guessed(save):
    path = save("Installed,Failed\n01/02/2020,01/03/2020\n03/04/2020,03/06/2020")
    with pytest.raises(ValueError, match=r"dmy or mdy; use date_order=...$"):
        read_lifetimes(path)
    assert read_lifetimes(path, date_order="dmy").lower.tolist() == [29, 61]
    assert read_lifetimes(path, date_order="mdy").lower.tolist() == [1, 2]
    with pytest.raises(ValueError, match="date_order="):
        read_lifetimes(save(dated("id;in;out", "%Y-%m-%d")), as_of="01/02/2023")


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("2020-01-01,2020-01-11,F\n2020-01-01,2020-01-21,S", Lifetimes([10, 20], [10, INF])),
        ("2020-01-01,2020-01-01,F\n2020-12-31,,S", Lifetimes([0], [1])),
        ("2020-01-01 6:00 AM,2020-01-02 6:00 PM,F", Lifetimes([1.5], [1.5])),
        ("2020-01-01T00:00+06:00,2020-01-02T00:00Z,F", Lifetimes([1.25], [1.25])),
    ],
)
def test_dates_with_a_status_or_a_clock(save, rows, expected):
    assert read_lifetimes(save(f"in,out,status\n{rows}"), as_of="2020-12-31") == expected


@pytest.mark.parametrize(
    ("text", "as_of", "message"),
    [
        ("in,out\n2020-01-01,2021-01-01", "2020-06-01", "after the as-of date"),
        ("in,out\n2020-01-01,2020-02-01", "soon", "as-of date is not a date"),
        ("in,out\n2020-01-01,2020-02-30", None, "row 2.*not a date"),
        ("in,out\n13/01/2020,01/14/2020", None, "row 2.*not a date"),
        ("in,out\n2020-01-01,2020-02-01\n2020-05-01,2020-04-01", None, "row 3.*before the start"),
        ("in,out,status\n2020-01-01,2020-02-01,F\n2020-01-01,,F", "2021-01-01", "row 3.*no date"),
        ("a,b,c\n2020-01-01,2020-02-01,2020-03-01", None, "start=... with end=..."),
        ("hours\n5\n7", "2020-01-01", "start=... with end=..."),
    ],
)
def test_dates_refused(save, text, as_of, message):
    with pytest.raises(ValueError, match=message):
        read_lifetimes(save(text), as_of=as_of)


def test_named_times_win_over_dates(save):
    text = "Installed,Failed on,Hours,Status\n2020-01-06,2020-05-05,12,F\n2020-01-24,,56,S"
    assert read_lifetimes(save(text)) == Lifetimes([12, 56], [12, INF])


def test_placeholders_are_no_ends(save):
    for none in ["9999-12-31", "1900-01-01", "1970-01-01", "0000-00-00", "NA"]:
        text = dated("id;Installed;Failed", "%Y-%m-%d").replace(";\n", f";{none}\n") + none
        assert read_lifetimes(save(text), as_of="2022-12-31") == DAYS
    with pytest.raises(ValueError, match=r"row 2.*no start"):
        read_lifetimes(save("Installed,Failed\n1900-01-01,2020-01-01"))
    with pytest.raises(ValueError, match=r"row 2.*after today"):
        read_lifetimes(save("Installed,Failed\n2020-01-01,2202-01-01"))


def test_a_status_in_a_turkish_code_page(save):
    path = save("Süre;Durum\n10;Arızalı\n25;Çalışıyor\n30;Arızalı\n47;Çalışıyor".encode("cp1254"))
    assert read_lifetimes(path, status="Durum", failed="Arızalı") == MIXED
