"""Which mark parts the cells of a text file.

Each mark is scored on the first lines, and the best one wins. A comma or a space may also stand
inside a number, so a win by one of those is then looked at again.
"""

import re
from itertools import islice
from typing import NamedTuple

from .errors import ReadError, quoted
from .layout import DATE_IN_TEXT, SPACES
from .names import hint_of
from .numbers import is_number
from .table import TOP

ONE_COLUMN = ""
# Delimiters that the csv module cannot take. A unit in brackets stays with the name before it.
PATTERNS = {
    " ": r"[ \t]+(?![ \t(\[+])",
    "  ": r"[ \t]{2,}|\t",
    ", ": r",(?: +|$)",
    ONE_COLUMN: "\n",
}

_MARKS = ("\t", ";", "|", ",")  # of equals the first wins, as it is the least likely inside a cell
_LINES_SCORED = 2 * TOP  # enough to reach the data below the longest title
_LONGEST_LINE = 2000  # characters that are scored
_FEWEST_FLAGS = 4  # lines; fewer may all end in ",0" or ",1" by chance
_A_NUMBER = "<1"  # takes a date's place, and cannot merge with its neighbours as "1" could


class _Score(NamedTuple):
    """The fields are compared in turn, and higher is better."""

    likely: bool
    lines_split: int  # into several cells, of which one is a number
    header_lines_up: bool
    numbers: int


def find_delimiter(lines: list[str], decimal: str | None) -> str:
    filled = ((number, line) for number, line in enumerate(lines, 1) if line.strip())
    top = {
        number: line.strip(" ")[:_LONGEST_LINE] for number, line in islice(filled, _LINES_SCORED)
    }
    plain = _with_cells_made_plain(list(top.values()))

    scores = {mark: _score(plain, mark) for mark in (*_MARKS, *SPACES)}
    best = max(_MARKS, key=scores.__getitem__)
    spaces = max(reversed(SPACES), key=scores.__getitem__)
    if scores[spaces].likely:
        # A title may hold a comma. Spaces win if they split over twice as many lines.
        far_more = scores[spaces].lines_split > 2 * scores[best].lines_split
        if far_more or not scores[best].likely:
            best = spaces
    elif not scores[best].likely:
        best = ONE_COLUMN

    data = [line for line in plain if re.match(r"\W*\d", line)]
    if best not in (",", *SPACES) or not data or plain[0] == ",0":  # as pandas heads a series
        return best
    first = plain.index(data[0])
    header = plain[first - 1] if first else ""
    has_quotes = '"' in "".join(list(top.values())[first:])
    if has_quotes or _header_has_commas(header, data):
        return best

    where = f"row {list(top)[first]}: {quoted(data[0])}"
    if all(map(is_number, data)) and not all(line.endswith(",") for line in data):
        return _if_each_line_is_one_number(best, header, data, decimal, where)
    if best == "," and any(re.search(r"\d,\d", line) for line in data):
        return _if_commas_join_digits(spaces, data, decimal, where)
    return best


def _with_cells_made_plain(lines: list[str]) -> list[str]:
    """The lines with no delimiter inside a quoted cell, or inside a date if most lines have one."""
    dated = [line for line in lines if DATE_IN_TEXT.search(line)]
    if 2 * len(dated) >= len(lines):
        lines = [DATE_IN_TEXT.sub(_A_NUMBER, line) for line in lines]
    return [re.sub(r'"([^"]*)"', _without_delimiters, line) for line in lines]


def _without_delimiters(quoted_cell: re.Match[str]) -> str:
    text = quoted_cell[1]
    return "0" if is_number(text) else re.sub(r"[\s,;|]", "_", text)


def _score(lines: list[str], delimiter: str) -> _Score:
    pattern = PATTERNS.get(delimiter, re.escape(delimiter))
    rows = [re.split(pattern, line) for line in lines]
    numbers = [sum(map(is_number, row)) for row in rows]
    split = [index for index, row in enumerate(rows) if len(row) > 1 and numbers[index]]
    if not split:
        return _Score(likely=False, lines_split=0, header_lines_up=False, numbers=sum(numbers))
    first = split[0]
    lone_numbers = sum(len(row) == 1 and is_number(row[0]) for row in rows)
    splits_a_header = any(len(set(map(hint_of, row)) - {None}) > 1 for row in rows[:first])
    return _Score(
        likely=len(split) >= lone_numbers or (splits_a_header and not delimiter.isspace()),
        lines_split=len(split),
        header_lines_up=delimiter in SPACES and len(rows[first - 1]) == len(rows[first]),
        numbers=sum(numbers),
    )


def _header_has_commas(header: str, data: list[str]) -> bool:
    """A comma at the end of the header counts only if every line has just one."""
    one_in_each = all(line.count(",") == 1 for line in (header, *data))
    return one_in_each or "," in header.rstrip(",")


def _if_each_line_is_one_number(
    best: str, header: str, data: list[str], decimal: str | None, where: str
) -> str:
    """Lines such as ``12,5`` or ``1 200`` may be one number each, or two."""
    names_more = re.search(r"(?i)stat|cens|event|count", header)
    names_one_time = hint_of(header) == "time" and not names_more
    is_list = len(data) == 1 or any(re.fullmatch(r"\d{3}([ ,]\d{3})+", line) for line in data)
    has_flags = len(data) >= _FEWEST_FLAGS and {line[-2:] for line in data} == {",0", ",1"}
    if best == decimal or (names_one_time and not is_list and not has_flags):
        return ONE_COLUMN
    if best == "," and data[0].count(",") <= 1 and (names_one_time or not has_flags):
        cause = f"{where} may start one column with commas in its numbers, or two columns"
        raise ReadError(cause, {"delimiter": "none"}, {"delimiter": ","})
    return best


def _if_commas_join_digits(spaces: str, data: list[str], decimal: str | None, where: str) -> str:
    """Lists such as ``0,2 1,5`` or ``0,2, 1,5`` have commas inside their numbers."""
    pieces = [piece for line in data for piece in line.split() if "," in piece]
    if not all(is_number(piece.rstrip(",")) for piece in pieces):
        return ","
    if not any(piece.endswith(",") for piece in pieces):
        full_lines = data[:-1] or data  # the last line of a list may hold one number
        return spaces if all(" " in line for line in full_lines) else ","
    if not any(", " in line for line in data):
        return ","
    if decimal is None:
        cause = f"{where} starts data with commas both between and inside numbers"
        raise ReadError(cause, {"decimal": ","}, {"decimal": "."}, {"delimiter": ","})
    return ", "
