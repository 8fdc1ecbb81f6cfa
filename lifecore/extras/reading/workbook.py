"""A table from an xlsx, xls or ods workbook.

Calamine gives an error, or a formula with no saved value, as an empty cell, which could then mean
"still running". So those cells are made visible in a copy of the file, before it reads them.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from .column import Key
from .errors import ReadError, listed, quoted
from .layout import lay_out
from .numbers import Merged, Stored, as_cell, is_number
from .options import Options
from .rows import SUMMARY_FORMULA
from .table import TOP, Row, Table, check_size

Span = tuple[tuple[int, int], tuple[int, int]]  # the (row, column) of two corners, from 0

# Honest workbooks unpack to about ten times their size. A small one may do so by any factor.
_MOST_INFLATION = 100
_SMALL_BYTES = 10_000_000
_ROWS_SEARCHED = 2 * TOP  # of each sheet, for numbers

# Patterns in the XML of an xlsx file. A tag may have a prefix, its namespace.
_FORMULA_CELL = re.compile(
    rb"<(?P<ns>\w+:|)c\b(?P<attributes>[^>]*)(?<!/)>"
    rb"\s*<(?P=ns)f\b[^>]*?(?:/>|>(?P<text>[^<]*)<[^>]*>)"
    rb"\s*(?:<(?P=ns)v\b[^>]*?(?:/>|>(?P<saved>[^<]*)<[^>]*>))?(?!\s*<(?P=ns)(?:v|is)\b)"
)
_FILLED_FAR_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
# Calamine crashes on a hugely negative number that has the style of a date or a duration.
_STYLE_OF_HUGE_NEGATIVE = re.compile(
    rb' s="\d+"(?=[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>-(?:\d{10}|[\d.]+[eE]\+?\d))'
)
# In an xlsx file, and in an OpenDocument one.
_DAYS_FROM_1904 = re.compile(rb"""date1904=["'](?:1|true)|null-date[^>]*date-value=["']1904""")

# Records of an xls file ([MS-XLS]): two bytes each for the type and the length, and then the data.
# Those of a cell start with six bytes for its row, column and format.
_XLS_ERROR = re.compile(rb"(?s)(\x05\x02\x08\0.{7})\x01")  # BoolErr, whose last byte says "error"
_XLS_FORMULA_ERROR = re.compile(rb"(?s)(\x06\0.[\0\1].{6})\x02(?=\0.\0\0\0\xff\xff)")
_XLS_FIRST_RECORD = re.compile(rb"(?s)\x09\x08.\0\0[\x05\x06]\x05\0")  # BOF of the workbook
_XLS_DATE_1904 = 0x0022
_XLS_END = 0x000A

_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class _Sheet(NamedTuple):
    name: str
    rows: list[Row]
    counts_days_from_1904: bool


def workbook_table(raw: bytes, options: Options) -> Table:
    read = _read_xlsx_or_ods if raw.startswith(b"PK") else _read_xls
    try:
        sheet = read(raw, options.sheet)
    except (ReadError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage shows as any type, and a panic in Rust is no Exception
        raise ReadError(_why_unreadable(error)) from error
    skip = options.skip or ()
    numbered = enumerate(sheet.rows, 1)
    filled = {number: row for number, row in numbered if any(row) and number not in skip}
    table = lay_out(filled, f"workbook, sheet {quoted(sheet.name)}", None, options)
    table.counts_days_from_1904 = sheet.counts_days_from_1904
    return table


def _why_unreadable(error: BaseException) -> str:
    if isinstance(error, PasswordError):
        return "the workbook has a password; save it without one"
    if isinstance(error, OverflowError) or "TimeDelta" in str(error):
        return "a date or a duration in the workbook is far too large; correct it, or save as CSV"
    return "the file is damaged, too large or not a workbook; save it again as xlsx or CSV"


# Any workbook


def _open(raw: bytes) -> CalamineWorkbook:
    return CalamineWorkbook.from_filelike(io.BytesIO(raw))


def _choose_sheet(book: CalamineWorkbook, key: Key | None) -> Any:
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if key is None:
        shown = [each for each in sheets if each.visible == SheetVisibleEnum.Visible] or sheets
        loaded = [book.get_sheet_by_name(each.name) for each in shown]
        found = [each for each in loaded if _holds_data(each)] or loaded[:1]
        cause = "several sheets hold numbers"
    else:
        named = [each for each in sheets if each.name.casefold() == str(key).casefold()]
        numbered = [each for place, each in enumerate(sheets, 1) if str(place) == str(key)]
        found = [book.get_sheet_by_name(each.name) for each in named or numbered]
        cause = f"there is no sheet {quoted(str(key))} among"
    if len(found) != 1:
        titles = listed([quoted(each.name) for each in found or sheets])
        raise ReadError(f"{cause}: {titles}", {"sheet": ...})
    return found[0]


def _holds_data(sheet: Any) -> bool:
    """Whether a sheet has a number, a formula or a date near its top."""
    cells = (as_cell(value) for row in sheet.to_python(nrows=_ROWS_SEARCHED) for value in row)
    return any(is_number(cell) or re.match(r"=|\d{4}-\d\d-", cell) for cell in cells)


def _rows(sheet: Any) -> list[Row]:
    last_row, last_column = sheet.end or (0, 0)
    check_size(rows=last_row + 1, cells=(last_row + 1) * (last_column + 1))
    return [tuple(map(as_cell, row)) for row in sheet.to_python(skip_empty_area=False)]


def _fill_merged_cells(rows: list[Row], spans: Iterable[Span]) -> None:
    """Give a merged cell's value to each of its rows, and a number to each of its columns too."""
    for (top, left), (bottom, right) in spans:
        if top >= len(rows) or left >= len(rows[top]):
            continue
        value = rows[top][left]
        numeric = isinstance(value, Stored)  # text that is merged across columns is a heading
        last = right if numeric else left
        for index in range(top, min(bottom + 1, len(rows))):
            row = rows[index]
            if not any(row):  # it only adds height to the row above
                continue
            lent = Merged(value) if numeric and index > top else value
            covered = [cell or lent for cell in row[left : last + 1]]
            rows[index] = (*row[:left], *covered, *row[last + 1 :])


# xlsx and ods, which are archives of XML


def _read_xlsx_or_ods(raw: bytes, key: Key | None) -> _Sheet:
    copy = io.BytesIO()
    ods_content = b""
    from_1904 = False
    with zipfile.ZipFile(io.BytesIO(raw)) as archive, zipfile.ZipFile(copy, "w") as mended:
        _check_archive(archive, len(raw))
        for name in archive.namelist():
            part = archive.read(name)
            if name == "content.xml" or name.endswith("workbook.xml"):
                from_1904 = bool(_DAYS_FROM_1904.search(part))
            if name == "content.xml":
                part = part.replace(b' office:string-value=""', b"")  # it hides an error's text
                ods_content = part
            elif b"sheetData" in part:
                _check_sheet_size(part)
                part = _with_errors_and_formulas_shown(part)
            mended.writestr(name, part)
    sheet = _choose_sheet(_open(copy.getvalue()), key)
    rows = _rows(sheet)
    _fill_merged_cells(rows, sheet.merged_cell_ranges or _ods_spans(ods_content, sheet.name))
    return _Sheet(sheet.name, rows, from_1904)


def _check_archive(archive: zipfile.ZipFile, packed: int) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    check_size(size=unpacked)
    if unpacked > max(_SMALL_BYTES, _MOST_INFLATION * packed):
        cause = f"the workbook unpacks to over {_MOST_INFLATION} times its size; save it as CSV"
        raise ReadError(cause)
    if "xl/workbook.bin" in archive.namelist():
        raise ReadError("the file is a binary workbook (xlsb); save it as xlsx or CSV")


def _check_sheet_size(part: bytes) -> None:
    """Calamine makes room for every cell up to the last filled column."""
    check_size(cells=part.count(b"</c>"))
    width = max(map(_column_number, set(_FILLED_FAR_CELL.findall(part))), default=0)
    check_size(cells=width * part.count(b"</row>"))


def _column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def _with_errors_and_formulas_shown(part: bytes) -> bytes:
    part = part.replace(b' t="e"', b' t="str"')
    if b"<v>-" in part:
        part = _STYLE_OF_HUGE_NEGATIVE.sub(b"", part)
    if b"<f" in part or b":f" in part:
        part = _FORMULA_CELL.sub(_show_formula, part)
    return part


def _show_formula(cell: re.Match[bytes]) -> bytes:
    """The formula as text, if it has no saved value or sums up its own column."""
    address = re.search(rb'r="([A-Z]+)\d+"', cell["attributes"])
    summary = re.fullmatch(SUMMARY_FORMULA.encode(), cell["text"] or b"")
    sums_own_column = summary and address and summary["column"] == address[1]
    saved = cell["saved"] or b't="str"' in cell["attributes"]  # the value may be empty text
    if saved and not sums_own_column:
        return cell[0]
    ns = cell["ns"]
    place = address[0] if address else b""
    return b'<%sc %s t="str"><%sv>=%s</%sv>' % (ns, place, ns, cell["text"] or b"...", ns)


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
            height = number(cell, "rows-spanned")
            width = number(cell, "columns-spanned")
            if height * width > 1:
                yield (top, left), (top + height - 1, left + width - 1)
            left += number(cell, "columns-repeated")
        top += number(row, "rows-repeated")


# xls, which is a stream of binary records


def _read_xls(raw: bytes, key: Key | None) -> _Sheet:
    """In a copy of the file, errors become truth values. The cells that then appear were errors."""
    sheet = _choose_sheet(_open(raw), key)
    rows = _rows(sheet)
    copy = _XLS_ERROR.sub(lambda record: record[1] + b"\x00", raw)
    copy = _XLS_FORMULA_ERROR.sub(lambda record: record[1] + b"\x01", copy)
    if copy != raw:
        shown = _rows(_open(copy).get_sheet_by_name(sheet.name))
        rows = [tuple(map(_or_error, *pair)) for pair in zip(rows, shown, strict=True)]
    _fill_merged_cells(rows, sheet.merged_cell_ranges or ())
    return _Sheet(sheet.name, rows, _xls_counts_days_from_1904(raw))


def _or_error(cell: str, in_copy: str) -> str:
    return "#ERROR!" if in_copy and not cell else cell


def _xls_counts_days_from_1904(raw: bytes) -> bool:
    """Walk the workbook's first records, among which is that of its dates."""
    first = _XLS_FIRST_RECORD.search(raw)
    place = first.start() if first else len(raw)
    record = struct.Struct("<HHB")  # its type, its length, and the first byte of its data
    while place + record.size <= len(raw):
        kind, length, value = record.unpack_from(raw, place)
        if kind in (_XLS_DATE_1904, _XLS_END):
            return kind == _XLS_DATE_1904 and value == 1
        place += struct.calcsize("<HH") + length
    return False
