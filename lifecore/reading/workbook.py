"""Cells from an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Collection
from datetime import timedelta
from itertools import islice
from typing import Any

from .errors import ReadError, quoted
from .numbers import Stored, is_number
from .table import TOP, Table, check_size

# A summary of a stretch of one column, such as =SUM(A2:A47).
_SUMMARY = re.compile(r"=(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV\S*?|COUNTA?|MIN|MAX)\((?:\d+,)?"
                      r"\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)")  # fmt: skip


def _text(value: object) -> str:
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.16e} hours"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(value)
    return "" if value is None else str(value).strip()


def _choose_sheet(book: Any, sheet: str | int | None) -> Any:
    sheets = book.worksheets
    for each in sheets:
        each.reset_dimensions()  # a wrong stated size would cut rows off
    if sheet is None:
        sheets = [each for each in sheets if each.sheet_state == "visible"] or sheets
        found = [
            each
            for each in sheets
            for top in [islice(each.values, 2 * TOP)]
            if any(is_number(cell) or cell[:1] == "=" for row in top for cell in map(_text, row))
        ] or sheets[:1]
        cause = "several sheets hold numbers"
    else:
        found = [each for each in sheets if each.title.casefold() == str(sheet).casefold()]
        found = found or [each for place, each in enumerate(sheets, 1) if str(place) == str(sheet)]
        cause = f"there is no sheet {quoted(str(sheet))} among"
    if len(found) != 1:
        titles = ", ".join(quoted(each.title) for each in found or sheets)
        raise ReadError(f"{cause}: {titles}", {"sheet": ...})
    return found[0]


def _read(raw: bytes, skip: Collection[int], sheet: str | int | None) -> Table:
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    check_size(size=unpacked)
    if unpacked > max(10_000_000, 100 * len(raw)):
        raise ReadError("the workbook unpacks to over 100 times its size; save the sheet as CSV")
    chosen = _choose_sheet(load_workbook(io.BytesIO(raw), read_only=True), sheet)
    rows: dict[int, list[str]] = {}
    formulas: dict[int, list[int]] = {}
    cells = 0
    for number, row in enumerate(chosen.iter_rows(), 1):
        cells += len(row)
        check_size(rows=number, cells=cells)
        if number not in skip and any(texts := [_text(cell.value) for cell in row]):
            rows[number] = texts
            for place, cell in enumerate(row):
                if cell.data_type == "f":
                    texts[place] = texts[place] if texts[place][:1] == "=" else "=..."
                    summary = _SUMMARY.fullmatch(texts[place])
                    if not (summary and summary[1] == cell.column_letter):
                        formulas.setdefault(number, []).append(place)
    if formulas:
        # A formula with no saved value keeps its text: as an empty cell it would mean "running".
        saved = load_workbook(io.BytesIO(raw), read_only=True, data_only=True)[chosen.title]
        saved.reset_dimensions()
        for number, row in enumerate(saved.iter_rows(), 1):
            for place in formulas.get(number, ()):
                if row[place].value is not None or row[place].data_type == "str":
                    rows[number][place] = _text(row[place].value)
    rows = {number: row for number, row in rows.items() if any(row)}
    return Table(list(rows.values()), list(rows), f"workbook, sheet {quoted(chosen.title)}", None)


def workbook_table(raw: bytes, skip: Collection[int], sheet: str | int | None) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _read(raw, skip, sheet)
    except ReadError:
        raise
    except Exception as error:  # openpyxl reports damage with almost any type of exception
        raise ReadError("the file is damaged or not xlsx; save it again as xlsx or CSV") from error
