"""How the rows of a file are told apart: title, header, units of time, and data.

The header is chosen in three steps. ``_data_rows`` marks the rows that look like data.
``_Top.may_be_header`` puts aside each row that cannot be the header. Of the others, the one with
the highest ``_Merit`` is the header, and the rows above it are the title.
"""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from .column import Column
from .errors import ONLY_NON_UNITS, ReadError, quoted
from .names import UNITS, WORDS, hint_of, words
from .numbers import ABSENT, is_number
from .options import Options
from .table import TOP, Row, Table, as_columns, check_size

SPACES = (" ", "  ")  # delimiters between which an empty cell leaves no trace
_CLOCK = r"(?:[t ]\d+:[\d:.]+(?:z| ?[ap]m)?(?: ?utc| ?gmt)?(?: ?[-+]\d[\d:]*)?)?"
_JOINED_DATE = r"\b\d{1,4}([-/.])(?:\d\d?|[a-z]{3})\1\d{1,4}(?!\d)"
_ENGLISH_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_SPACED_DATE = (
    rf"\b(?:\d\d?\.? {_ENGLISH_MONTH},?|{_ENGLISH_MONTH} \d\d?,?) (?:\d{{4}}|\d\d)\b"
    r"|\b\d\d?\.? [^\W\d]{3,9}\.? (?:19|20)\d\d\b"
)
# A date inside a line of text. One with spaces must touch a mark that ends its cell, because spaces
# may also part a day, a month and a year that are three cells.
DATE_IN_TEXT = re.compile(
    rf"(?i){_JOINED_DATE}{_CLOCK}"
    rf"|(?:(?<=[,;|\t\"])|(?<=[,; ] ))(?:{_SPACED_DATE}){_CLOCK}"
    rf"|(?:{_SPACED_DATE}){_CLOCK}(?=[,;|\t]|  )"
)
_STARTS_AS_DATE = re.compile(rf"(?i){_JOINED_DATE}|{_SPACED_DATE}")
_MISSING_NUMBER = ("na", "n/a", "nan", "null")
# What may stand in place of a number: one with a typing error, a formula, an error, or a query.
_DAMAGED = re.compile(r"[-+<>~≥≤]?\s?\.?\d\S*( \S+)?|=.*|#[A-Z/0]+[!?]?|\?+|(?i:unknown|missing)")

_MOST_COLUMNS = 16_384  # as in a spreadsheet; a longer row is a list of times
_CELLS_SEARCHED = 1000  # in each row, for the header
_LONGEST_LONE_NAME = 2  # words; a longer text alone in its row is a sentence
_NUMBERS_IN_A_TITLE = 2  # rows with a number that any title may have, such as "Sample size, 3"
_WIDEST_BARE_TABLE = 3  # columns: a time, a status and a count


def lay_out(filled: dict[int, Row], source: str, delimiter: str | None, options: Options) -> Table:
    """A table from the rows that are not blank, each under its number as an editor shows it."""
    if not filled:
        raise ReadError("the file has no data")
    rows = list(filled.values())
    numbers = list(filled)
    asked = [str(key).casefold() for key in options.asked.values()]

    if options.header is None:
        header, start = _find_header(rows, delimiter, asked)
    else:
        header, start = _given_header(numbers, options.header)
    above = islice(filled.items(), start if header is None else header)
    title = {number: " ".join(_filled(row)) for number, row in above}
    names = [] if header is None else [" ".join(cell.split()) for cell in rows[header]]
    if names and start < len(rows) and _is_row_of_units(rows[start]):
        names = _with_units(names, rows[start])
        start += 1
    body = rows[start:]
    numbers = numbers[start:]
    if not body:
        raise ReadError(f"the file has no data below {quoted(' '.join(names))}")

    if "all" in asked and "all" not in map(str.casefold, names):
        if len(asked) > 1:
            raise ReadError("a list of times has no other columns", {"time": ...})
        columns = [_as_list(body, numbers)]
    elif not names and not asked and _is_list(body):
        if len(body) == 1 and _has_gap(body[0]):
            raise ReadError(f"row {numbers[0]}: the list has a gap", {"time": "all"})
        columns = [_as_list(body, numbers)]
    else:
        columns = _as_columns(names, body, numbers, delimiter)
    return Table(columns, source, delimiter, title)


def _filled(row: Row) -> list[str]:
    return list(filter(None, row))


def _has_gap(row: Row) -> bool:
    return "" in row[: len(_filled(row))]


# The header


class _Merit(NamedTuple):
    """A row's claim to be the header. The fields are compared in turn, and higher is better."""

    names_times: bool
    heads_first_table: bool  # so that the first of two tables is not passed over as a title
    number_of_roles: int
    minus_data_rows_above: int
    columns_named: int


class _Top:
    """The first rows of a file, among which the header is sought."""

    def __init__(self, rows: list[Row], delimiter: str | None, asked: list[str]) -> None:
        self.rows = rows[:TOP]
        self.delimiter = delimiter
        self.asked_names = {key for key in asked if not key.isdecimal()}
        self.cells = [_filled(row[:_CELLS_SEARCHED]) for row in self.rows]
        self.data = _data_rows(self.cells)
        # The filled cells of a typical row of data.
        self.width = len(self.cells[self.data[len(self.data) // 2]]) if self.data else 1

    def may_be_header(self, index: int) -> bool:
        if index in self.data and not self._is_header_with_a_number(index):
            return False
        if self._data_above(index) and not self._follows_title_with_numbers(index):
            return False
        return not self._is_narrower_than_data(index)

    def merit(self, index: int) -> _Merit:
        above = len(self._data_above(index))
        return _Merit(
            names_times=self._names_times(index),
            heads_first_table=above < _NUMBERS_IN_A_TITLE,
            number_of_roles=len(self._roles(index)),
            minus_data_rows_above=-above,
            columns_named=min(len(self.cells[index]), self.width),
        )

    def _roles(self, index: int) -> set[str | None]:
        """The hints in a row. A name that an option gives counts as that of the times."""
        cells = self.cells[index]
        sentence = len(cells) == 1 and len(words(cells[0])) > _LONGEST_LONE_NAME
        roles = set() if sentence else set(map(hint_of, cells)) - {None, "label"}
        if any(cell.casefold() in self.asked_names for cell in cells):
            roles.add("time")
        return roles

    def _names_times(self, index: int) -> bool:
        return bool(self._roles(index) & {"time", "lower"})

    def _row_below(self, index: int) -> Row:
        return self.rows[min(index + 1, len(self.rows) - 1)]

    def _data_above(self, index: int) -> list[list[str]]:
        return [self.cells[other] for other in self.data if other < index and self.cells[other]]

    def _is_header_with_a_number(self, index: int) -> bool:
        """Such a header names the times and another role, and no name comes back below it."""
        below = self._row_below(index)
        comes_back = any(hint_of(cell) and cell in below for cell in self.cells[index])
        return self._names_times(index) and len(self._roles(index)) > 1 and not comes_back

    def _follows_title_with_numbers(self, index: int) -> bool:
        """Such a title is shorter than the data, and has no bare number but one year."""
        above = self._data_above(index)
        short = len(above) <= len(self.data) / 2 + _NUMBERS_IN_A_TITLE
        bare = [cell for cells in above if all(map(is_number, cells)) for cell in cells]
        at_most_a_year = re.fullmatch(r"|(19|20)\d\d", " ".join(bare))
        return self._names_times(index) and short and bool(at_most_a_year)

    def _is_narrower_than_data(self, index: int) -> bool:
        """A title is. So is the header ",x", but that leaves a column of row names free."""
        row = self.rows[index]
        over_row_names = not row[0] and self._row_below(index)[0]
        if len(self.cells[index]) == 1 and self.width > 1 and not over_row_names:
            return True
        if len(row) >= self.width or not self.delimiter:
            return False
        return self.delimiter in SPACES or self._roles(index) <= {"time"}


def _looks_like_data(cells: list[str]) -> bool:
    """Whether a row has a number or a missing one, or has nothing but damaged ones."""
    if any(is_number(cell) or cell.casefold() in _MISSING_NUMBER for cell in cells):
        return True
    return all(cell.casefold() in ABSENT or _DAMAGED.fullmatch(cell) for cell in cells)


def _data_rows(top: list[list[str]]) -> list[int]:
    """The indexes of the rows that look like data, or that share a status with one that does."""
    data = [index for index, cells in enumerate(top) if _looks_like_data(cells)]
    dated = [index for index, cells in enumerate(top) if any(map(_STARTS_AS_DATE.match, cells))]
    if len(dated) > 2 * len(data):  # a table of dates; elsewhere a date belongs to the title
        data = dated
    statuses = {cell for index in data for cell in top[index] if cell.casefold() in WORDS}
    return [index for index, cells in enumerate(top) if index in data or statuses & set(cells)]


def _find_header(
    rows: list[Row], delimiter: str | None, asked: list[str]
) -> tuple[int | None, int]:
    """The index of the header, if there is one, and that of the first row of data."""
    top = _Top(rows, delimiter, asked)
    first = top.cells[0]
    if not rows[0][0] and first and first == [str(place) for place in range(len(first))]:
        return 0, 1  # pandas numbers the columns that have no name
    end = top.data[-1] if top.data else 1  # a header has data below it
    candidates = [index for index in range(end) if top.may_be_header(index)]
    if not candidates:
        return None, top.data[0] if top.data else 0
    header = max(reversed(candidates), key=top.merit)  # of equals, the one nearest to the data
    return header, header + 1


def _given_header(numbers: list[int], number: int) -> tuple[int | None, int]:
    if number == 0:
        return None, 0
    if number not in numbers:
        raise ReadError(f"row {number} is empty or skipped", {"header": ...})
    header = numbers.index(number)
    return header, header + 1


def _is_row_of_units(row: Row) -> bool:
    has_digit = re.search(r"\d", "".join(row))
    return not has_digit and any(" ".join(words(cell)) in UNITS for cell in row)


def _with_units(names: list[str], row: Row) -> list[str]:
    names = names.copy()
    for place, cell in enumerate(row[: len(names)]):
        unit = " ".join(words(cell))
        if unit in UNITS:
            names[place] += f" ({unit})"
    return names


# The data


def _is_list(rows: list[Row]) -> bool:
    """Whether rows with no header are one list of times, wrapped over lines."""
    top = [_filled(row) for row in rows[:TOP]]
    cells = [cell for row in top for cell in row]
    if len(rows) == 1:  # two cells may be a time and its status
        return len(cells) > 2 or all(map(is_number, cells))
    width = len(top[0])
    if width < _WIDEST_BARE_TABLE or any(map(_has_gap, rows[:TOP])):
        return False
    if not all(map(is_number, cells)):
        return False
    full_rows = top[:-1]  # the last line of a list may be short
    columns = zip(*full_rows, strict=False)
    if len(full_rows) > 1 and any(set(column) <= {"0", "1", "2"} for column in columns):
        return False  # that column is a status
    times = Column("", 1, cells, []).finite
    ascending = all(earlier <= later for earlier, later in pairwise(times))
    ends_short = len(_filled(rows[-1])) < width
    return ascending or (width > _WIDEST_BARE_TABLE and ends_short)


def _as_list(body: list[Row], numbers: list[int]) -> Column:
    check_size(rows=sum(map(len, body)))
    cells = [cell for row in body for cell in row if cell]
    rows = [number for number, row in zip(numbers, body, strict=True) for _ in _filled(row)]
    return Column("all", "all", cells, rows)


def _as_columns(
    names: list[str], body: list[Row], numbers: list[int], delimiter: str | None
) -> list[Column]:
    width = max(len(names), max(map(len, body)))
    check_size(cells=width * len(body))
    if width > _MOST_COLUMNS:
        raise ReadError(f"the file has over {_MOST_COLUMNS:,} columns", {"time": "all"})
    if names and delimiter:
        _check_widths(body, numbers, len(names), delimiter)
    cells = ([row[place] if place < len(row) else "" for row in body] for place in range(width))
    columns = as_columns(names + [""] * (width - len(names)), cells, numbers)

    # Pandas and R write the names of rows first, under no name. Pandas calls a lone series 0.
    times_follow = names[1:] == ["0"] or "time" in map(hint_of, names[1:])
    if times_follow and not names[0] and len(columns[0].tally) == len(body):
        columns[0].name = "index"
    return columns


def _check_widths(body: list[Row], numbers: list[int], width: int, delimiter: str) -> None:
    """Refuse a row whose cells may have moved to other columns."""
    lengths = set(map(len, body))
    if lengths == {width}:
        return
    # In "1,200," the empty last cell is the only sign of a thousands separator.
    empty_cells_count = delimiter == "," and len(lengths) > 1
    for number, row in zip(numbers, body, strict=True):
        too_long = len(row) > width and (any(row[width:]) or empty_cells_count)
        if too_long or (len(row) != width and delimiter in SPACES):
            cause = f"row {number} has {len(row)} cells at {delimiter!r} where {width} are expected"
            raise ReadError(f"{cause}. {ONLY_NON_UNITS}", {"delimiter": ...}, {"skip": ...})
