import zipfile
from datetime import date, time, timedelta

import numpy as np
import openpyxl
import pytest

from lifecore.lifetimes import Lifetimes
from lifecore.reading import read_lifetimes, read_with_description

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
    with pytest.raises(ValueError, match=r"row 4.*total.*skip=\[4\]"):
        read_lifetimes(path)


def test_a_wrong_stated_size_loses_no_row(save):
    assert read_lifetimes(save((b'"A1:A3"', b'"A1:A2"'), A=[["time"], [1], [3]])).n == 2


def test_damaged_and_inflated_workbooks_are_refused(save):
    path = save((b"<sheetData>", b"<sheetData>" + b" " * 20_000_000), A=[["time"], [1]])
    with pytest.raises(ValueError, match="100 times its size"):
        read_lifetimes(path)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(ValueError, match="damaged"):
        read_lifetimes(path)
