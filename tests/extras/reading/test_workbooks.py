import re
import zipfile
from datetime import date, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pytest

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
    with pytest.raises(ValueError, match=r"row 2.*not a number"):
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
    with pytest.warns(ReadWarning, match="left out: 4"):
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


def test_a_merged_time_goes_to_each_row_that_is_not_blank(save):
    assert read_lifetimes(save(merge("A2:A3"), A=[["time"], [4], [], [6]])).n == 2
    path = save(merge("A2:A3"), A=[["time", "id"], [4, "a"], [None, "b"], [6, "c"]])
    assert read_lifetimes(path).lower.tolist() == [4, 4, 6]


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
    "cell",
    [
        'table:formula="of:=1/0" office:value-type="float" office:value="0">'
        "<text:p>#DIV/0!</text:p></table:table-cell>",
        'table:formula="of:=1/0" office:value-type="string" office:string-value="">'
        "<text:p>Err:502</text:p></table:table-cell>",
        'table:formula="of:=2*3"/>',
        'table:formula="of:=2*3"></table:table-cell>',
    ],
)
def test_an_error_or_an_unsaved_formula_in_ods_is_no_data(tmp_path, cell):
    def ods(last):
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        rows = [
            text.format("lower") + text.format("upper"),
            f"{text.format(1)}<table:table-cell {last}",
        ]
        body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
        with (
            zipfile.ZipFile(Path(__file__).parents[2] / "data" / "inspections.ods") as model,
            zipfile.ZipFile(tmp_path / "data.ods", "w") as archive,
        ):
            for name in model.namelist():
                table = f'<table:table table:name="A">{body}</table:table>'
                part = re.sub(
                    rb"(?s)<table:table .*</table:table>", table.encode(), model.read(name)
                )
                archive.writestr(name, part)
        return tmp_path / "data.ods"

    with pytest.raises(ValueError, match="limit of 30,000,000 cells"):
        read_lifetimes(ods('table:number-columns-repeated="90000000" office:value-type="float"/>'))
    saved = 'table:formula="of:=2*3" office:value-type="float" office:value="6"/>'
    assert read_lifetimes(ods(saved)) == Lifetimes([1], [6])
    with pytest.raises(ValueError, match="row 2: '#ERROR"):
        read_lifetimes(ods(cell))


@pytest.mark.parametrize("value", [-1e20, 1e20])
def test_an_absurd_duration_is_refused(tmp_path, value):
    book = openpyxl.Workbook()
    for row in [["time"], [5], [value]]:
        book.active.append(row)
    book.active["A3"].number_format = "[h]:mm"
    book.save(tmp_path / "data.xlsx")
    with pytest.raises(ValueError, match="impossible date"):
        read_lifetimes(tmp_path / "data.xlsx")


def test_a_panic_in_calamine_is_a_refusal(save, monkeypatch):
    class Panic(BaseException):
        pass

    def panic(raw, key):
        raise Panic

    monkeypatch.setattr(workbook, "_sheet", panic)
    with pytest.raises(ValueError, match="damaged"):
        read_lifetimes(save(A=[["time"], [1]]))
