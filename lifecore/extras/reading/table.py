"""The table that every source gives: its columns, and the limits on its size."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lifecore._checks import Mask

from .cells import ABSENT, DATE, NUMBER, code
from .errors import NO_UNIT, Fix, ReadError, listed, quoted
from .names import hint_of

Row = tuple[str, ...]  # unlike lists, millions of tuples do not slow the garbage collector
Rows = dict[int, Row]  # those that are not blank, by number

# A larger file would take minutes and gigabytes to read.
LIMITS = {"rows": 5_000_000, "cells": 30_000_000, "bytes": 500_000_000}
TOP = 100  # the rows that are searched for the header, and the cells by which a column is judged

_SERIAL_CODE = re.compile(r"[^\W\d]{1,5}[-_ #]?\d[-\w]*")  # such as P-017
FEWEST_ROW_NUMBERS = 4  # fewer rows may count up by chance


def check_size(amount: int, kind: str) -> None:
    if amount > LIMITS[kind] + TOP:  # a title and a header may come on top
        raise ReadError(f"the file is over the limit of {LIMITS[kind]:,} {kind}")


@dataclass(eq=False)
class Column:
    name: str
    place: int  # from 1
    cells: list[str]
    rows: list[int]  # the number of each cell's row

    def __str__(self) -> str:
        return quoted(self.name) if self.name else str(self.place)

    @property
    def key(self) -> str | int:
        """How an option can name the column."""
        return self.name if self.name and self.name.isprintable() else self.place

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @cached_property
    def sample(self) -> set[str]:
        """The codes of the first distinct cells that hold something."""
        return set(islice((each for each in map(code, self.distinct) if each not in ABSENT), TOP))

    @cached_property
    def is_numeric(self) -> bool:
        return self._mostly(NUMBER) and self.hint not in ("date", "serial")

    @cached_property
    def hint(self) -> str | None:
        """What the name suggests, unless the cells show "empty", "date" or "serial"."""
        named = hint_of(self.name)
        if not self.sample and len(self.distinct) == 1 and named not in ("upper", "status"):
            return "empty"
        if self._mostly(DATE):
            return "date"
        if len(self.distinct) == len(self.cells) and named in ("id", "unit", "n", "entry", None):
            first = int(self.cells[0] == "1")
            counts_up = all(cell == str(number) for number, cell in enumerate(self.cells, first))
            is_index = counts_up and len(self.cells) >= FEWEST_ROW_NUMBERS
            # A last name that is unlike the first, as "Moyenne" is unlike "P1", may be a summary's.
            alike = self.cells[0][-1:].isdecimal() <= self.cells[-1][-1:].isdecimal()
            if alike and (named in ("id", "unit") or is_index or self._mostly(_SERIAL_CODE)):
                return "serial"
        return named

    def _mostly(self, form: re.Pattern[str]) -> bool:
        """A few misprints do not change the kind of a column."""
        return 2 * sum(bool(form.fullmatch(cell)) for cell in self.sample) > len(self.sample)

    def map(self, function: Callable[[str], Any]) -> np.ndarray:
        """The function of each cell, worked out once for each distinct one."""
        results = {cell: function(cell) for cell in self.distinct}
        return np.array([results[cell] for cell in self.cells])

    def refuse(self, faulty: Mask, cause: str, *fixes: Fix) -> None:
        """Refuse the first faulty row, if there is one."""
        if faulty.any():
            first = faulty.argmax()
            place = f"row {self.rows[first]}: {quoted(self.cells[first])} in column {self}"
            raise ReadError(f"{place} {cause}", *(fixes or [NO_UNIT]))


Roles = dict[str, Column]


def shown(columns: Iterable[Column]) -> str:
    """The columns, each with its first values."""
    return listed([f"{column} ({listed(column.distinct, 5, quoted)})" for column in columns])


@dataclass
class Table:
    names: list[str]
    rows: Rows
    source: str  # the encoding and delimiter, or the sheet
    title: Rows = field(default_factory=dict)
    has_decimal_points: bool = False  # as where commas part the cells

    def opening(self) -> str:
        """The text of the title and of the first rows."""
        rows = [*self.title.values(), *islice(self.rows.values(), TOP)]
        return "; ".join(map("; ".join, rows))

    def columns(self, as_one: bool) -> list[Column]:
        """The columns, or every filled cell in one."""
        if not self.rows:
            raise ReadError("there are no data")
        check_size(len(self.rows) * len(self.names), "cells")
        if as_one:
            numbers = [number for number, row in self.rows.items() for cell in row if cell]
            return [Column("all", 1, [c for row in self.rows.values() for c in row if c], numbers)]
        numbers = list(self.rows)
        columns = []
        for index, name in enumerate(self.names):
            cells = [row[index] if index < len(row) else "" for row in self.rows.values()]
            columns.append(Column(" ".join(name.split()), index + 1, cells, numbers))
        return columns


def find(columns: list[Column], key: object, option: str) -> Column:
    """The column with this name (in any case, with or without its unit), or this number."""
    named = [column for column in columns if isinstance(key, str)]
    found = (
        [column for column in named if code(column.name) == code(key)]
        or [column for column in named if code(re.split(r"[(\[]", column.name)[0]) == code(key)]
        or [column for column in columns if str(column.place) == str(key)]
    )
    if len(found) != 1:
        cause = "several columns are named" if found else "there is no column"
        raise ReadError(f"{cause} {quoted(str(key))} among {listed(columns)}", {option: ...})
    return found[0]
