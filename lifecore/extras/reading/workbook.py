"""A table from an xlsx, xls or ods workbook.

Calamine gives an error, or a formula with no saved value, as an empty cell or as 0, which could
then mean "still running". So those cells become text in a copy of the file, before it reads them.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from itertools import repeat
from types import SimpleNamespace
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .cells import Stored, as_cell
from .errors import ReadError, listed, quoted
from .header import lay_out
from .table import TOP, Rows, Table, check_size
from .totals import SUMMARY_FORMULA

Span = tuple[tuple[int, int], tuple[int, int]]  # the (row, column) of two corners, from 0

# Honest workbooks unpack to about ten times their size. A small one may do so by any factor.
_MOST_INFLATION = 100
_SMALL_BYTES = 10_000_000
_ROWS_SEARCHED = 2 * TOP  # of each sheet, for numbers or dates
_UNSAVED = b"=formula with no saved value"

# In the XML of an xlsx file, where a tag may have its namespace as a prefix.
_XLSX_FORMULA = re.compile(
    rb"<(?P<ns>\w+:|)c\b(?P<attributes>[^>]*)(?<!/)>"
    rb"\s*<(?P=ns)f\b[^>]*?(?:/>|>(?P<text>[^<]*)<[^>]*>)"
    rb"\s*(?:<(?P=ns)v\b[^>]*?(?:/>|>(?P<saved>[^<]*)<[^>]*>))?(?!\s*<(?P=ns)(?:v|is)\b)"
)
_OWN_COLUMN_SUMMED = re.compile(
    rb'r="([A-Z]+)\d+"(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV[.A-Z]*|COUNTA?|MIN|MAX)'
    rb"\((?:\d+,)?\$?\1\$?\d+:\$?\1\$?\d+\)"
)
_FILLED_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')

# In an ods file: a formula that shows nothing or an error, and what it says of its value.
_ODS_FORMULA = re.compile(
    rb"<table:table-cell\b(?=[^>]*table:formula)"
    rb"(?:(?![^>]*office:value-type)[^>]*(?:/>|>(?=\s*</))|[^>]*>(?=\s*<text:p>(?:#|Err:)))"
)
_ODS_VALUE = re.compile(rb' (?:office|calcext):[-\w]+="[^"]*"')
_ODS_ROWS = re.compile(rb'rows-repeated="(\d+)')
_ODS_COLUMNS = re.compile(rb'columns-repeated="(\d+)')
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

# Records of an xls file ([MS-XLS]): two bytes each for the type and the length, and then the data.
# Those of a cell start with six bytes for its row, column and format.
_XLS_ERROR = re.compile(rb"(?s)(\x05\x02\x08\0.{7})\x01")  # BoolErr, whose last byte says "error"
_XLS_FORMULA_ERROR = re.compile(rb"(?s)(\x06\0.[\0\1].{6})\x02(?=\0.\0\0\0\xff\xff)")


def workbook_table(raw: bytes, options: SimpleNamespace) -> Table:
    read = _read_xlsx_or_ods if raw.startswith(b"PK") else _read_xls
    try:
        name, rows, spans = read(raw, options.sheet)
    except (ReadError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any type, and a panic in Rust is no Exception
        cause = "the workbook is damaged or too large, or has a password or an impossible date"
        raise ReadError(f"{cause}; save it again as xlsx or CSV") from error
    for span in spans:
        _fill_merged_cell(rows, span)
    rows = {number: row for number, row in rows.items() if number not in options.skip}
    return lay_out(rows, f"workbook, sheet {quoted(name)}", options.header)


def _sheet(raw: bytes, key: str | int | None) -> Any:
    """The sheet with this name or number, or else the one visible sheet with numbers or dates."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    names = [each.name for each in sheets]
    if key is None:
        shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
        found = [name for name in shown if _holds_data(book.get_sheet_by_name(name))] or names[:1]
        cause = "several sheets hold numbers"
    else:
        found = [name for name in names if name.casefold() == str(key).casefold()]
        found = found or [name for place, name in enumerate(names, 1) if str(place) == str(key)]
        cause = f"there is no sheet {quoted(str(key))} among"
    if len(found) != 1:
        raise ReadError(f"{cause}: {listed(found or names, spell=quoted)}", {"sheet": ...})
    return book.get_sheet_by_name(found[0])


def _holds_data(sheet: Any) -> bool:
    cells = (as_cell(value) for row in sheet.to_python(nrows=_ROWS_SEARCHED) for value in row)
    return any(re.fullmatch(r"=.*|[<>]?\d[-+\d.,:/e ]*(hours)?(?<!\.)", cell) for cell in cells)


def _rows(sheet: Any) -> Rows:
    last_row, last_column = sheet.end or (0, 0)
    check_size((last_row + 1) * (last_column + 1), "cells")
    grid = enumerate(sheet.to_python(skip_empty_area=False), 1)
    rows = {number: tuple(map(as_cell, row)) for number, row in grid if row.count("") < len(row)}
    return {number: row for number, row in rows.items() if any(row)}


def _fill_merged_cell(rows: Rows, span: Span) -> None:
    """Give its value to each of its rows that is not blank, and a number to each column too."""
    (top, left), (bottom, right) = span
    value = "".join(rows.get(top + 1, ())[left : left + 1]) and rows[top + 1][left]
    end = 1 + (right if isinstance(value, Stored) else left)  # text across columns is a heading
    for number in range(top + 1, min(bottom + 1, next(reversed(rows), 0)) + 1):
        if row := rows.get(number):
            rows[number] = (*row[:left], *(cell or value for cell in row[left:end]), *row[end:])


def _read_xlsx_or_ods(raw: bytes, key: str | int | None) -> tuple[str, Rows, list[Span]]:
    copy = io.BytesIO()
    content = b""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive, zipfile.ZipFile(copy, "w") as mended:
        unpacked = sum(member.file_size for member in archive.infolist())
        check_size(unpacked, "bytes")
        if unpacked > max(_SMALL_BYTES, _MOST_INFLATION * len(raw)):
            raise ReadError(f"the workbook unpacks to over {_MOST_INFLATION} times its size")
        for name in archive.namelist():
            part = archive.read(name)
            if name == "xl/workbook.bin":
                raise ReadError("the file is a binary workbook (xlsb); save it as xlsx or CSV")
            if name == "content.xml":
                _check_ods_size(part)
                part = content = _ODS_FORMULA.sub(_shown_in_ods, part)
            elif b"sheetData" in part:
                _check_xlsx_size(part)
                part = part.replace(b' t="e"', b' t="str"')
                if b"<f" in part or b":f" in part:
                    part = _XLSX_FORMULA.sub(_shown_in_xlsx, part)
            mended.writestr(name, part)
    sheet = _sheet(copy.getvalue(), key)
    spans = sheet.merged_cell_ranges or list(_ods_spans(content, sheet.name))
    return sheet.name, _rows(sheet), spans


def _check_xlsx_size(part: bytes) -> None:
    """Calamine makes room for every cell up to the last filled column."""
    width = 0
    for letter in max(set(_FILLED_FAR_CELL.findall(part)), key=lambda a: a.rjust(3), default=b""):
        width = 26 * width + letter - ord("A") + 1
    check_size(max(part.count(b"</c>"), width * part.count(b"</row>")), "cells")


def _check_ods_size(content: bytes) -> None:
    """A few bytes may repeat a row or a cell a million times."""
    for sheet in content.split(b"</table:table>"):
        height = width = 0
        for row in sheet.split(b"<table:table-row")[1:]:
            height += max(map(int, _ODS_ROWS.findall(row)), default=1)
            if filled := row.rpartition(b"value-type")[0]:
                width = max(width, sum(map(int, _ODS_COLUMNS.findall(filled))))
                check_size(height * width, "cells")


def _shown_in_xlsx(cell: re.Match[bytes]) -> bytes:
    found = re.search(rb'r="\w+"', cell["attributes"])
    address = found[0] if found else b""
    if _OWN_COLUMN_SUMMED.fullmatch(address + (cell["text"] or b"")):
        text = SUMMARY_FORMULA.encode()
    elif cell["saved"] or b't="str"' in cell["attributes"]:  # the value may be empty text
        return cell[0]
    else:
        text = _UNSAVED
    return b'<%sc %s t="str"><%sv>%s</%sv>' % (cell["ns"], address, cell["ns"], text, cell["ns"])


def _shown_in_ods(cell: re.Match[bytes]) -> bytes:
    as_text = b' office:value-type="string" office:string-value="#ERROR, or no saved value" '
    return _ODS_VALUE.sub(b"", cell[0]).replace(b" ", as_text, 1)


def _ods_spans(content: bytes, title: str) -> Iterator[Span]:
    """The merged cells of an OpenDocument sheet, which calamine does not report."""
    if b"-spanned" not in content:
        return

    def number(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS}number-{what}", 1))

    sheets = ElementTree.fromstring(content).iter(f"{_ODS}table")
    sheet = next(each for each in sheets if each.get(f"{_ODS}name") == title)
    top = 0
    for row in sheet.iter(f"{_ODS}table-row"):
        left = 0
        for cell in row:
            height, width = number(cell, "rows-spanned"), number(cell, "columns-spanned")
            if height * width > 1:
                yield (top, left), (top + height - 1, left + width - 1)
            left += number(cell, "columns-repeated")
        top += number(row, "rows-repeated")


def _read_xls(raw: bytes, key: str | int | None) -> tuple[str, Rows, list[Span]]:
    """In a copy of the file, errors become truth values. The cells that then appear were errors."""
    sheet = _sheet(raw, key)
    rows = _rows(sheet)
    copy = _XLS_FORMULA_ERROR.sub(b"\\1\x01", _XLS_ERROR.sub(b"\\1\x00", raw))
    if copy != raw:
        for number, row in _rows(_sheet(copy, sheet.name)).items():
            rows[number] = tuple(map(_or_error, rows.get(number, repeat("")), row))
    return sheet.name, dict(sorted(rows.items())), sheet.merged_cell_ranges or []


def _or_error(cell: str, in_copy: str) -> str:
    return "#ERROR" if in_copy and not cell else cell
