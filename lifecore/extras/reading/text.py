"""A table from a text file."""

import csv
import re
import unicodedata
from itertools import islice
from types import SimpleNamespace

import chardet

from .cells import DATE, NUMBER
from .errors import NO_UNIT, ReadError, quoted
from .header import find_header, lay_out
from .names import hint_of
from .table import FEWEST_ROW_NUMBERS, TOP, Rows, Table, check_size

_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": ""}
_OTHER_FORMAT = re.compile(r'\s*+(<[?!a-zA-Z]|%PDF|\[?\s*\{\s*["\\])')  # markup, PDF or JSON
# Three or more numbers on one line, or in the brackets of R or Python, perhaps under a name.
_PASTED_LIST = re.compile(
    r"(?P<name>[^\W\d][^\n,;\t]*\n|)\s*+"
    r"(?:(?:c?\(|\[)(?P<items>[-+.,\deE\s]+)[)\]]|(?P<line>[-+<>.,;\deE \t]+))"
)
_SNIFFED = 20_000  # characters, so that a vast line is refused as quickly
_FEWEST_IN_A_LIST = 3  # two numbers may be one row of a table, or one number with a comma


def text_table(raw: bytes, options: SimpleNamespace) -> Table:
    check_size(max(raw.count(b"\n"), raw.count(b"\r")), "rows")
    text, encoding = _decoded(raw, options.encoding)
    delimiter = _NAMED_DELIMITERS.get(options.delimiter, options.delimiter)
    if delimiter is not None and (len(delimiter) > 1 or delimiter in ('"', "\n", "\r")):
        raise ReadError("the delimiter must be one character, 'tab', 'space' or 'none'")

    lines = text.split("\n")
    if delimiter is None and options.header is None and (items := _pasted_list(text)):
        lines, delimiter = items, ""
    lines = ["" if number in options.skip else line for number, line in enumerate(lines, 1)]
    if delimiter is None:
        delimiter = _delimiter(lines)
    rows = _split(lines, delimiter)
    header = find_header(rows) if options.header is None else options.header
    rows_are_quoted = text.rstrip().rpartition("\n")[2].startswith('"')
    may_be_one_column = delimiter in (",", " ") and not (options.delimiter or rows_are_quoted)
    if may_be_one_column and _is_one_column(rows, header):
        delimiter = ""
        rows = _split(lines, delimiter)

    if header in rows:
        _check_widths(rows, header, delimiter, rows_are_quoted)
    table = lay_out(rows, f"{encoding} text, one column", header)
    if len(table.names) > 1:
        table.source = f"{encoding} text, split at {delimiter!r}"
        table.has_decimal_points = delimiter == ","
    return table


def _decoded(raw: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, with one kind of line end and no invisible marks, and its encoding."""
    era = chardet.EncodingEra.MODERN_WEB
    encoding = encoding or chardet.detect(raw, encoding_era=era, max_bytes=len(raw) + 1)["encoding"]
    if encoding == "ascii":
        encoding = "utf-8"
    cause = "the file is not CSV, plain text or a workbook; save it as one of these"
    not_text = ReadError(cause, {"if": "it is text after all", "encoding": ...})
    if encoding is None:
        raise not_text
    try:
        text = raw.decode(encoding)
    except (LookupError, UnicodeError):
        raise ReadError(f"the file is not text in {quoted(encoding)}", {"encoding": ...}) from None
    if "\0" in text or _OTHER_FORMAT.match(text):
        raise not_text
    text = re.sub("[\ufeff\u200b\x1a]", "", re.sub("\r\r?\n?", "\n", text))
    # NumPy writes "# " before its header.
    return unicodedata.normalize("NFC", text).removeprefix("# "), encoding


def _pasted_list(text: str) -> list[str] | None:
    """The name and the numbers of a list, each as a line."""
    if found := _PASTED_LIST.fullmatch(text.strip()):
        body = " ".join((found["items"] or found["line"]).split()).strip(",; ")
        check_size(max(map(body.count, ",; ")), "rows")
        for separator in (";", ", ", " ", ","):
            items = body.split(separator)
            # With as many names as numbers, the line is one row of a table.
            if _FEWEST_IN_A_LIST <= len(items) != len(found["name"].split()):
                return [*found["name"].splitlines(), *items]
    return None


def _delimiter(lines: list[str]) -> str:
    """The delimiter of the opening lines, or a comma if there is one column.

    A mark cannot be it if it stands only in a title, or only within numbers such as 1 200. But
    where every row is like 100 200, those may be two numbers.
    """
    top = [line.strip(" ") for line in islice(filter(str.strip, lines), TOP)]
    data = top[len(top) // 2 :]
    if not all(re.search(r"\d \d", line) for line in data):
        data = [line for line in data if not NUMBER.fullmatch(line)]
    marks = [mark for mark in "\t;|, " if mark in "".join(data)]
    if marks in ([], [","]):
        return ","
    import clevercsv  # slow to import

    dialect = clevercsv.Sniffer().sniff("\n".join(top)[:_SNIFFED], delimiters=marks)
    return getattr(dialect, "delimiter", "") or ","


def _split(lines: list[str], delimiter: str) -> Rows:
    """The rows that are not blank, each under the number of its first line."""
    delimiter = delimiter or "\0"  # which no text has
    check_size(len(lines) + "".join(lines).count(delimiter), "cells")
    ended = (line.strip(" ") + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True)
    rows = {}
    number = 1
    try:
        for row in reader:
            if reader.line_num > number and _has_swallowed_a_row(row, delimiter):
                raise csv.Error("a quotation mark is out of place")
            cells = tuple(map(str.strip, row))
            if any(cells):
                rows[number] = cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise ReadError(f"row {number}: {error}", NO_UNIT) from None
    return rows


def _has_swallowed_a_row(row: list[str], delimiter: str) -> bool:
    """A stray quotation mark takes the rows below it into one cell."""
    later_lines = (line for cell in row for line in cell.split("\n")[1:])
    cells = (cell.strip() for line in later_lines for cell in line.split(delimiter))
    return any(NUMBER.fullmatch(cell) or DATE.fullmatch(cell) for cell in cells)


def _is_one_column(rows: Rows, header: int) -> bool:
    """Under a lone time name, 1,5 and 1 200 are numbers. But 15,1 and 18,0 may be flagged times."""
    names = rows.get(header, ())
    last_cells = {row[-1] for number, row in rows.items() if number > header and len(row) > 1}
    is_time = len(names) == 1 and hint_of(names[0]) in ("time", "t", "age", "some time")
    return is_time and not last_cells <= {"0", "1", ""}


def _check_widths(rows: Rows, header: int, delimiter: str, rows_are_quoted: bool) -> None:
    """Refuse a row whose cells may have slipped from under their names."""
    body = {number: row for number, row in rows.items() if number > header}
    width = len(rows[header])
    lengths = set(map(len, body.values()))
    # R writes a name before each row, in quotes or counting from 1, and none above these names.
    if lengths == {width + 1}:
        counted = all(row[0] == str(count) for count, row in enumerate(body.values(), 1))
        if rows_are_quoted or (counted and width > 1 and len(body) >= FEWEST_ROW_NUMBERS):
            rows[header] = ("", *rows[header])
            return
    for number, row in body.items():
        # Every row may end in a spare delimiter. Spaces cannot show which cell is missing.
        too_long = len(row) > width and (len(lengths) > 1 or any(row[width:]))
        if too_long or (delimiter == " " and len(row) < width):
            raise ReadError(
                f"row {number} has {len(row)} cells when split at {delimiter!r}, but the header in"
                f" row {header} has {width}",
                {"if": "another character parts the cells, or 'none'", "delimiter": ...},
                {"if": "the header is another row, or 0 for none", "header": ...},
                NO_UNIT,
            )
