"""A column of cells, and what can be seen in it before it has a role."""

import re
from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lifecore._checks import Array, Mask

from .errors import ONLY_NON_UNITS, Fix, ReadError, listed, quoted
from .evidence import are_whole, in_order, may_be_entry
from .names import TIMELIKE, code, hint_of, may_say_entry, says
from .numbers import (
    ABSENT,
    CENSORING_MARKS,
    NUMBER,
    UNREADABLE,
    WITH_UNIT,
    Stored,
    is_number,
    parse,
    parse_leniently,
)

Key = str | int  # a column's name, or its number from 1
SAMPLE = 1000  # rows at each end, by which a long column is judged

_MONTH = r"[^\W\d][^\d,;]{2,15}?"
_DAY = rf"(?:\d{{1,4}}|[^\W\d]{{3,9}})[-/.年 ]{{1,2}}(?:\d\d?|{_MONTH})[-/.,月 ]{{1,2}}\d{{1,4}}"
_COMPACT_DAY = r"(?:19\d\d|20\d\d|\d999)(?:0[1-9]|1[0-2])[0-3]\d"
DATE = re.compile(rf"(?i)(?P<day>{_DAY}[.日]?|{_COMPACT_DAY})(?:[t, ]+(?P<clock>\d\d?:\d\d.*))?")
_CELLS_TRIED_AS_DATES = 100
# A spreadsheet's numbers for the last day of 1989, and for a day in 2036.
_FIRST_DAY_NUMBER = 32_873
_LAST_DAY_NUMBER = 50_000

_FEWEST_IN_A_SERIES = 3  # fewer distinct numbers form no pattern
_FEWEST_SHUFFLED = 6  # fewer small numbers may be a shuffled 1, 2, 3 by chance
_CLOSE = 1.25  # a spread that lifetimes seldom fall below, but serial numbers often do
_SHORT_SERIAL = 3  # digits
_LONG_SERIAL = 5  # digits; a lifetime this long is usually rounded, or has shorter ones beside it
_MOST_VALUES_SHOWN = 6


def sample_of(values: list[str] | Array | Mask) -> list:
    """The first and last of many values."""
    return [*values[:SAMPLE], *values[SAMPLE:][-SAMPLE:]]


@dataclass(eq=False)
class Column:
    name: str
    key: Key  # what an option calls it: its name, or its number if the name will not do
    cells: list[str]
    rows: Sequence[int]  # the number of each cell's row, as an editor shows it

    def __str__(self) -> str:
        return quoted(self.key) if isinstance(self.key, str) else str(self.key)

    def without(self, indexes: Container[int]) -> "Column":
        kept = [index for index in range(len(self.cells)) if index not in indexes]
        cells = [self.cells[index] for index in kept]
        rows = [self.rows[index] for index in kept]
        return Column(self.name, self.key, cells, rows)

    # What it holds

    @cached_property
    def tally(self) -> Counter[str]:
        """How often each cell occurs, in the whole column."""
        return Counter(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        return sample_of(self.cells)

    @cached_property
    def codes(self) -> set[str]:
        """The distinct codes; of very many, only those in the sample."""
        return set(map(code, self.tally if len(self.tally) < SAMPLE else self.sample))

    @cached_property
    def numbers(self) -> Array:
        """The sample as numbers, with NaN where there is none."""
        return parse_leniently(self.sample)

    @cached_property
    def finite(self) -> Array:
        """The finite numbers in the sample."""
        return self.numbers[np.isfinite(self.numbers)]

    # What it looks like

    @cached_property
    def hint(self) -> str | None:
        """The hint is "date" if most cells are dates, and otherwise that of the name."""
        filled = [cell for cell in self.sample if cell.casefold() not in ABSENT]
        tried = filled[:_CELLS_TRIED_AS_DATES]
        dates = [cell for cell in tried if DATE.fullmatch(cell)]
        return "date" if 2 * len(dates) > len(tried) else hint_of(self.name)

    @property
    def is_absent(self) -> bool:
        """Whether every cell is empty, or a word such as NA."""
        return self.codes <= ABSENT

    @property
    def may_be_day_numbers(self) -> bool:
        """Whether the numbers could be a spreadsheet's dates."""
        inside = (self.finite > _FIRST_DAY_NUMBER) & (self.finite < _LAST_DAY_NUMBER)
        return bool(inside.size and inside.all())

    @cached_property
    def is_index(self) -> bool:
        """Whether the column numbers its rows, perhaps with gaps or in another order."""
        values = self.finite
        distinct = np.unique(values).size == values.size
        enough = values.size >= max(_FEWEST_IN_A_SERIES, len(self.sample) / 2)
        if not (distinct and enough and are_whole(values) and values.min() >= 0):
            return False
        rows = len(self.cells)
        span = np.ptp(values) + 1
        if (np.diff(values) > 0).all():
            # A filter may have taken out the first row or two, and up to half of them all.
            filtered = values.min() <= 2 and span <= 2 * rows
            return bool(span == rows or filtered)
        return bool(span == rows and rows >= _FEWEST_SHUFFLED and values.min() <= 1)

    @cached_property
    def is_label(self) -> bool:
        """Whether the cells surely name the rows, by the column's name or by leading zeros."""
        filled = [cell for cell in self.sample if cell]
        # "No." and "#" may also head counts, and "Time index" times.
        named = self.hint == "label" and not says(self.name, f"^(no)?$|{TIMELIKE}")
        named_serial = says(self.name, r"\bseri(?!es\b)|^s n$")
        padded = any(re.fullmatch(r"0\d+", cell) for cell in filled)
        distinct = len(set(filled)) == len(filled)
        return (named or named_serial or padded) and distinct and 2 * len(filled) > len(self.sample)

    @cached_property
    def is_serial(self) -> bool:
        """Whether the column seems to name its rows, as distinct numbers of one width may."""
        if self.is_index or self.is_label:
            return True
        cells = [cell for cell in self.sample if cell.isdecimal()]
        distinct = len(set(cells)) == len(cells)
        if len(cells) < _FEWEST_IN_A_SERIES or not distinct or len(set(map(len, cells))) > 1:
            return False
        digits = len(cells[0])
        close_together = float(max(cells)) < _CLOSE * float(min(cells))
        rounded = all(cell.endswith("0") for cell in cells)
        return (digits >= _SHORT_SERIAL and close_together) or (
            digits >= _LONG_SERIAL and not rounded
        )

    def may_be_entry_for(self, times: Array) -> bool:
        """Whether these could be ages at entry, beside a sample of the times.

        Values that vary little need a name that speaks of entry. For a constant, which could be any
        setting, a name that speaks of time will do too.
        """
        if not (in_order(self.numbers, times) and (self.finite > 0).any()):
            return False
        if may_say_entry(self.name):
            return True
        if np.unique(self.finite).size > 1 or np.isnan(self.numbers).any():
            return may_be_entry(self.numbers, times)
        of_calendar = says(self.name, r"\b(day|week|month)\b")
        return self.hint in ("time", "lower") or (says(self.name, TIMELIKE) and not of_calendar)

    # Messages

    def held(self) -> str:
        """The first few distinct cells."""
        cells = list(self.tally)[: _MOST_VALUES_SHOWN + 1]
        return listed([quoted(cell) for cell in cells], _MOST_VALUES_SHOWN)

    def at(self, index: int) -> str:
        cell = quoted(self.cells[index]) if self.cells[index] else "an empty cell"
        return f"row {self.rows[index]}: {cell} in column {self}"

    def refuse(self, bad: Mask, cause: str, *fixes: Fix) -> None:
        """Raise for the first bad row, if there is one.

        With no other fix, the message offers to skip rows. It does not if there are several and
        they hold a number, because those are surely units.
        """
        rows = [self.rows[index] for index in np.flatnonzero(bad).tolist()]
        if not rows:
            return
        first = int(np.argmax(bad))
        where = self.at(first)
        if len(rows) > 1:
            where += f" (one of {len(rows)} rows: {listed(rows)})"
        surely_units = len(rows) > 1 and re.search(r"\d", self.cells[first])
        if fixes or surely_units:
            raise ReadError(f"{where} {cause}", *fixes)
        raise ReadError(f"{where} {cause}. {ONLY_NON_UNITS}", {"skip": ...})

    # Reading every cell

    def marked(self, marks: str) -> Mask:
        """Which cells carry one of the marks ``<``, ``>`` (in front) and ``+`` (behind)."""
        text = "".join(self.cells)
        if not any(mark in text for mark in marks):
            return np.zeros(len(self.cells), bool)
        front = tuple(mark for mark in marks if mark != "+")
        behind = tuple(mark for mark in marks if mark == "+")
        return np.array([cell.startswith(front) or cell.endswith(behind) for cell in self.cells])

    def strip_unit(self) -> str | None:
        """Remove a unit of time that follows every number. Mixed ones stay, to be refused."""
        units = set()
        for cell in self.cells:
            if cell.casefold() in ABSENT:
                continue
            match = WITH_UNIT.fullmatch(cell)
            if not match:
                return None
            units.add(match[2].casefold())
        if len(units) != 1:
            return None
        self.cells = [WITH_UNIT.sub(r"\1\3", cell) for cell in self.cells]
        return units.pop()

    def values(self, decimal: str) -> Array:
        """All the numbers without their marks, with NaN where one is absent."""
        values = parse(self.cells, decimal)
        bad = values == UNREADABLE
        self.refuse(bad, _why_no_number(self.cells[bad.argmax()], decimal))
        return values


Roles = dict[str, Column]  # the column in each role


def _why_no_number(cell: str, decimal: str) -> str:
    if cell.startswith("="):
        return "is a formula with no saved value (save it from a spreadsheet)"
    if cell.startswith("#"):
        return "is a spreadsheet's error, not a number"
    if DATE.fullmatch(cell) or re.match(r"\d+:\d\d", cell):
        return "is a date or a clock time, not an elapsed time written as one number"
    if WITH_UNIT.fullmatch(cell):
        return "has a unit that other rows do not share"
    if is_number(cell):
        return f"is not a number with the decimal mark {decimal!r}"
    return "is not a number (write a unit still running at 120 as 120+)"


def decimal_mark(columns: list[Column], delimiter: str | None) -> tuple[str, bool]:
    """The decimal mark, and whether the numbers prove it."""
    unclear = []  # the places of numbers such as 1,234, which both marks can read
    for column in columns:
        for index, cell in enumerate(column.cells):
            if ("." in cell or "," in cell) and not isinstance(cell, Stored):
                marks = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(cell)]
                if len(marks) == 1:
                    return marks[0], True
                if marks:
                    unclear.append((column, index))
    if not unclear:
        return ".", True

    cells = [column.cells[index] for column, index in unclear]
    with_comma = [place for place, cell in zip(unclear, cells, strict=True) if "," in cell]
    if with_comma or _points_may_group_thousands(cells, columns, delimiter):
        column, index = (with_comma or unclear)[0]
        cause = "may have a decimal mark or a thousands separator"
        raise ReadError(f"{column.at(index)} {cause}", {"decimal": "."}, {"decimal": ","})
    return ".", False


def _points_may_group_thousands(
    unclear: list[str], columns: list[Column], delimiter: str | None
) -> bool:
    """Three decimals in every row are common, so ``1.234`` is doubted only on a further sign."""
    if delimiter == ",":  # where points group thousands, commas do not part cells
        return False
    all_end_in_zero = all(cell.rstrip(CENSORING_MARKS).endswith("0") for cell in unclear)
    numbers = sum(cell[:1].isdigit() for column in columns for cell in column.cells)
    beside_whole_numbers = numbers > len(unclear)
    return delimiter == ";" or beside_whole_numbers or all_end_in_zero
