import zipfile
from datetime import date, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from lifecore.extras.reading import ReadWarning, read_lifetimes, read_with_description, workbook
from lifecore.lifetimes import Lifetimes

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def save(tmp_path):
    def save(edit=None, **sheets):
        """Write a workbook; ``edit`` is a replacement in the XML of its first sheet."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        path = tmp_path / "data.xlsx"
        book.save(path)
        if edit:
            with zipfile.ZipFile(path) as archive:
                parts = {name: archive.read(name) for name in archive.namelist()}
            parts[SHEET] = parts[SHEET].replace(b"<v />", b"<v></v>").replace(b"<v/>", b"<v></v>")
            assert edit[0] in parts[SHEET]
            parts[SHEET] = parts[SHEET].replace(*edit)
            with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
                for name, part in parts.items():
                    archive.writestr(name, part)
        return path

    return save


def test_stored_numbers_keep_their_point_beside_text_with_a_comma(save):
    rows = [["Fans"], [], [None, "Hours", "Failed"], [None, 1.234, True], [None, "2,5", False]]
    path = save(notes=[["Read me"]], data=rows, empty=[])
    assert read_lifetimes(path) == Lifetimes([1.234, 2.5], [1.234, np.inf])


def test_several_sheets_need_a_choice(save):
    path = save(A=[["time"], [1]], B=[["time"], [2]])
    with pytest.raises(ValueError, match="'A', 'B'; use sheet="):
        read_lifetimes(path)
    assert read_lifetimes(path, sheet="b") == read_lifetimes(path, sheet=2) == Lifetimes([2], [2])
    with pytest.raises(ValueError, match="no sheet 'C'"):
        read_lifetimes(path, sheet="C")


def test_durations_are_hours(save):
    path = save(A=[["time"], [timedelta(hours=30, minutes=15)], [timedelta(minutes=90)]])
    data, description = read_with_description(path)
    assert (data, description.unit) == (Lifetimes([30.25, 1.5], [30.25, 1.5]), "hours")


@pytest.mark.parametrize("value", [date(2024, 1, 2), time(12, 30)])
def test_dates_are_not_lifetimes(save, value):
    with pytest.raises(ValueError, match=r"row 2.*date or a clock time"):
        read_lifetimes(save(A=[["time"], [value], [5]]))


def test_a_formula_needs_its_saved_value(save):
    rows = [["lower", "upper"], [1, 2], [3, "=A3*2"]]
    with pytest.raises(ValueError, match=r"row 3.*no saved value"):
        read_lifetimes(save(A=rows))
    assert read_lifetimes(save((b"<v></v>", b"<v>6</v>"), A=rows)) == Lifetimes([1, 3], [2, 6])
    empty_text = (b'<c r="B3">', b'<c r="B3" t="str">')
    assert read_lifetimes(save(empty_text, A=rows)) == Lifetimes([1, 3], [2, np.inf])


def test_a_summary_formula_is_not_a_lifetime(save):
    path = save((b"<v></v>", b"<v>2</v>"), A=[["time"], [1], [3], ["=AVERAGE(A2:A3)"]])
    with pytest.warns(ReadWarning, match=r"row 4.*left out.*skip=\[4\]"):
        assert read_lifetimes(path) == Lifetimes([1, 3], [1, 3])


def test_a_wrong_stated_size_loses_no_row(save):
    assert read_lifetimes(save((b'"A1:A3"', b'"A1:A2"'), A=[["time"], [1], [3]])).n == 2


def test_damaged_and_inflated_workbooks_are_refused(save):
    path = save((b"<sheetData>", b"<sheetData>" + b" " * 20_000_000), A=[["time"], [1]])
    with pytest.raises(ValueError, match="100 times its size"):
        read_lifetimes(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ValueError, match="damaged"):
        read_lifetimes(path)


def test_an_error_is_not_an_open_end(save):
    with pytest.raises(ValueError, match=r"row 3: '#N/A'"):
        read_lifetimes(save(A=[["lower", "upper"], [1, 2], [3, "#N/A"]]))


def test_strict_open_xml(save):
    strict = b"purl.oclc.org/ooxml/spreadsheetml/main"
    path = save((b"schemas.openxmlformats.org/spreadsheetml/2006/main", strict), A=[["t"], [4]])
    assert read_lifetimes(path) == Lifetimes([4], [4])


def merge(*spans):
    cells = "".join(f'<mergeCell ref="{span}"/>' for span in spans)
    return b"</sheetData>", f"</sheetData><mergeCells>{cells}</mergeCells>".encode()


def test_a_merged_cell_belongs_to_each_of_its_rows(save):
    rows = [["Inspections"], ["Lower", "Upper", "Lot"], [1, 4, "a"], [2], [5, None, "b"], [8]]
    path = save(merge("A1:C1", "B3:B4", "C3:C4", "A5:B5", "C5:C6"), A=rows)
    expected = {"a": Lifetimes([1, 2], [4, 4]), "b": Lifetimes([5, 8], [5, np.inf])}
    assert read_lifetimes(path, by="Lot") == expected


def test_a_merged_time_may_be_one_unit_or_two(save):
    assert read_lifetimes(save(merge("A2:A3"), A=[["time"], [4], [], [6]])).n == 2
    path = save(merge("A2:A3"), A=[["time", "id"], [4, "a"], [None, "b"], [6, "c"]])
    with pytest.warns(ReadWarning, match="row 3.*merged"):
        assert read_lifetimes(path).n == 3


def test_formatted_empty_cells_take_no_room_but_filled_ones_do(save):
    def far(cell):
        rows = "".join(f'<row r="{n}">{cell.format(n)}</row>' for n in range(3, 3000))
        return save((b"</sheetData>", f"{rows}</sheetData>".encode()), A=[["time"], [4]])

    assert read_lifetimes(far('<c r="XFD{}" s="0"/>')).n == 1
    with pytest.raises(ValueError, match="limit of 30,000,000 cells"):
        read_lifetimes(far('<c r="XFD{}"><v>1</v></c>'))


def test_a_sheet_of_dates(save):
    rows = [["Installed", "Failed"], [date(2020, 1, 2), date(2020, 1, 12)], [date(2020, 1, 2)]]
    path = save(notes=[["Read me"]], data=rows)
    assert read_lifetimes(path, as_of="2020-02-01") == Lifetimes([10, 30], [10, np.inf])


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_kinds_of_workbook(suffix):
    """Each file has a merged upper bound on its first sheet, and an error on its second."""
    path = Path(__file__).parents[2] / "data" / f"inspections.{suffix}"
    assert read_lifetimes(path, sheet="Merged") == Lifetimes([1.5, 2, 8], [4, 4, np.inf])
    with pytest.raises(ValueError, match=r"row 5: '#"):
        read_lifetimes(path, sheet="Error")


@pytest.mark.parametrize(
    ("epoch", "days"), [(CALENDAR_WINDOWS_1900, 43831), (CALENDAR_MAC_1904, 42369)]
)
def test_bare_day_numbers_count_from_the_workbooks_own_day(tmp_path, epoch, days):
    """Both numbers stand for 1 January 2020."""
    book = openpyxl.Workbook()
    book.epoch = epoch
    for row in [["Installed", "Failed"], [days, date(2020, 1, 11)], [days]]:
        book.active.append(row)
    book.save(tmp_path / "data.xlsx")
    data = read_lifetimes(tmp_path / "data.xlsx", start=1, end=2, as_of="2020-01-31")
    assert data == Lifetimes([10, 30], [10, np.inf])


def test_an_xls_file_says_from_which_day_it_counts():
    raw = (Path(__file__).parents[2] / "data" / "inspections.xls").read_bytes()
    record = b"\x22\x00\x02\x00"
    assert not workbook._xls_counts_days_from_1904(raw)
    assert workbook._xls_counts_days_from_1904(raw.replace(record + b"\0", record + b"\1", 1))


@pytest.mark.parametrize(("value", "message"), [(-1e20, "row 3"), (1e20, "far too large")])
def test_an_absurd_duration_is_refused_quietly(tmp_path, capfd, value, message):
    book = openpyxl.Workbook()
    for row in [["time"], [5], [value]]:
        book.active.append(row)
    book.active["A3"].number_format = "[h]:mm"
    book.save(tmp_path / "data.xlsx")
    with pytest.raises(ValueError, match=message):
        read_lifetimes(tmp_path / "data.xlsx")
    assert capfd.readouterr().err == ""


def test_a_panic_in_calamine_is_a_refusal(save, monkeypatch):
    class Panic(BaseException):
        pass

    def panic(raw):
        raise Panic

    monkeypatch.setattr(workbook, "_open", panic)
    with pytest.raises(ValueError, match="damaged"):
        read_lifetimes(save(A=[["time"], [1]]))
