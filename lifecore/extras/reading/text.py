"""A table from a text file: its encoding, its lines and their cells."""

import csv
import re
from itertools import islice

from .delimiter import ONE_COLUMN, PATTERNS, find_delimiter
from .errors import ONLY_NON_UNITS, ReadError, quoted
from .layout import lay_out
from .numbers import is_number
from .options import Options
from .table import TOP, Row, Table, check_size

_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_USUAL_CODE_PAGE = "cp1252"
# Enough of a file to show its kind or its encoding, however long it is.
_OPENING_BYTES = 4096
_SAMPLE_BYTES = 100_000
_SAMPLE_LINES = 200
# Three bytes in a row above ASCII, or one that cp1252 lacks. Lone accents suit any code page.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]")
_OTHER_FORMAT = re.compile(r'\s*(<[?!a-zA-Z]|%PDF|\[?\s*\{\s*["\\])')  # markup, PDF or JSON
_PASTED_LIST = re.compile(r"\s*(?:c?\(|\[)([-+.,\deE\s]+)[)\]]\s*")  # from R or Python
_DECLARED_DELIMITER = re.compile(r'(?i)"?sep=(.)"?[,;\t ]*')
_NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "none": ONE_COLUMN}
_FEWEST_ROW_NAMES = 4  # fewer rows may start with 1, 2, 3 by chance


def text_table(raw: bytes, options: Options) -> Table:
    check_size(rows=max(raw.count(b"\n"), raw.count(b"\r")))
    typed = [*options.stated, *map(str, options.asked.values())]
    encoding = options.encoding or _find_encoding(raw, typed)
    text = _decoded(raw, encoding, guessed=not options.encoding)

    pasted = _PASTED_LIST.fullmatch(text)
    lines = (pasted[1] if pasted else text).split("\n")
    delimiter = options.delimiter
    if declared := _DECLARED_DELIMITER.fullmatch(lines[0]):
        lines[0] = ""
        delimiter = delimiter or declared[1]
    for number in options.skip or ():
        if number <= len(lines):
            lines[number - 1] = ""
    if delimiter is None:
        delimiter = find_delimiter(lines, options.decimal)
    delimiter = _NAMED_DELIMITERS.get(delimiter, delimiter)
    if (len(delimiter) > 1 and delimiter not in PATTERNS) or delimiter in ('"', "\n", "\r"):
        raise ReadError("the delimiter must be one character, 'tab', 'space' or 'none'")
    if delimiter != ONE_COLUMN:
        check_size(cells=text.count(delimiter) + len(lines) - 1)

    if delimiter in PATTERNS:
        rows = _split_by_pattern(lines, delimiter)
    else:
        if '" ' in text:  # the csv module refuses a space after a closing quote
            lines = [re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', line) for line in lines]
        rows = _split_as_csv(lines, delimiter)
    if _has_row_names_of_r(rows, lines):
        header = next(iter(rows))
        rows[header] = ("", *rows[header])
    parted = "one column" if delimiter == ONE_COLUMN else f"split at {delimiter!r}"
    return lay_out(rows, f"{encoding} text, {parted}", delimiter, options)


def _find_encoding(raw: bytes, typed: list[str]) -> str:
    """``typed`` holds the words of the options, which show the code page if they have accents."""
    for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8"):
        if raw.startswith("\ufeff".encode(name)):
            return name
    opening = raw[:_OPENING_BYTES]
    for name, high_bytes in (("utf-16-le", opening[1::2]), ("utf-16-be", opening[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return name
    try:
        raw.decode()
    except UnicodeDecodeError as error:
        return _find_code_page(raw, typed, error.start)
    return "utf-8"


def _find_code_page(raw: bytes, typed: list[str], first_odd_byte: int) -> str:
    """Code pages agree on digits, so a wrong one can garble a name but not a number."""
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    accented = [word.casefold() for word in typed if not word.isascii()]
    if accented:
        for page in _CODE_PAGES:
            text = raw[:_SAMPLE_BYTES].decode(page, "replace").casefold()
            if all(word in text for word in accented):
                return page
    start = raw.rfind(b"\n", 0, first_odd_byte) + 1
    sample = b"\n".join(raw[start : start + _SAMPLE_BYTES].split(b"\n")[:_SAMPLE_LINES])
    if not _NOT_WESTERN.search(sample):
        return _USUAL_CODE_PAGE
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _USUAL_CODE_PAGE


def _decoded(raw: bytes, encoding: str, guessed: bool) -> str:
    """The text, with one kind of line end, and without invisible marks."""
    not_text = "the file is not CSV, plain text or a workbook; save it as one of these"
    if guessed and b"\0" in raw and not encoding.startswith(("utf-16", "utf-32")):
        raise ReadError(not_text)
    try:
        text = raw.decode(encoding).rstrip("\x1a")  # the end-of-file mark of DOS
    except LookupError:
        raise ReadError(f"{quoted(encoding)} is not an encoding", {"encoding": ...}) from None
    except UnicodeError:
        raise ReadError(f"the file is not text in {encoding}", {"encoding": ...}) from None
    text = re.sub("\r\r?\n?", "\n", text).replace("\u200b", "").replace("\ufeff", "")
    if "\0" in text or _OTHER_FORMAT.match(text[:_OPENING_BYTES]):
        raise ReadError(not_text)
    return text


def _split_by_pattern(lines: list[str], delimiter: str) -> dict[int, Row]:
    """The lines that are not blank, by number."""
    gap = PATTERNS[delimiter]
    cell = re.compile(rf'(?:^|{gap})("[^"]*"|(?:(?!{gap}).)*)')
    rows: dict[int, Row] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        if not line:
            continue
        if line.startswith("# "):
            line = re.sub(r"^# (?=[^\W\d])", "", line)  # NumPy's header
        if delimiter == ONE_COLUMN:
            rows[number] = (line.strip('"').strip(),)
        else:
            rows[number] = tuple(text.strip('"').strip() for text in cell.findall(line))
    return rows


def _split_as_csv(lines: list[str], delimiter: str) -> dict[int, Row]:
    """The records that are not blank, each under the number of its first line."""
    ended = (line + "\n" for line in lines)
    reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows = {}
    number = 1
    try:
        for row in reader:
            spans_lines = reader.line_num > number
            if spans_lines and _has_swallowed_rows(row, delimiter):
                raise csv.Error("the quoted cell runs on into rows of data")
            cells = tuple(map(str.strip, row))
            if any(cells):
                rows[number] = cells
            number = reader.line_num + 1
    except csv.Error as error:
        cause = f"row {number}: a quotation mark is out of place, or a cell too long ({error})"
        raise ReadError(f"{cause}. {ONLY_NON_UNITS}", {"skip": ...}) from None
    return rows


def _has_swallowed_rows(row: list[str], delimiter: str) -> bool:
    """Two stray quotes take the rows of data between them into one cell."""
    inner = [line.split(delimiter) for cell in row for line in cell.split("\n")[1:]]
    holds_data = any(len(cells) > 1 and any(map(is_number, cells)) for cells in inner)
    return holds_data and any(map(is_number, row))


def _has_row_names_of_r(rows: dict[int, Row], lines: list[str]) -> bool:
    """R writes a name before each row, in quotes or counting from 1, and none above these names."""
    header, *body = rows.values() or [()]
    if len(body) < 2 or set(map(len, body)) != {len(header) + 1} or any(map(is_number, header)):
        return False
    in_quotes = all(lines[number - 1].startswith('"') for number in islice(rows, TOP))
    counted = all(row[0] == str(number) for number, row in enumerate(body[:TOP], 1))
    return in_quotes or (counted and len(header) > 1 and len(body) >= _FEWEST_ROW_NAMES)
