"""Columns of numbers: their decimal mark, their values and their unit of time."""

import re
from collections.abc import Iterable

import numpy as np

from lifecore._checks import Array

from .cells import ABSENT, NUMBERS, SPACES, Stored
from .errors import ReadError, listed, quoted
from .names import UNITS, unit_of
from .table import Column

_NO_NUMBER = dict.fromkeys(ABSENT, np.nan) | {"-inf": -np.inf}
_NO_NUMBER |= dict.fromkeys(["inf", "+inf", "infinity", "∞"], np.inf)


def decimal_mark(columns: Iterable[Column], points_are_decimal: bool) -> str:
    """The mark that some number proves. A file in which both marks fit, and differ, is refused."""
    doubt = None
    for column in columns:
        for cell in column.cells:
            if ("." in cell or "," in cell) and not isinstance(cell, Stored):
                fitting = [mark for mark, number in NUMBERS.items() if number.fullmatch(cell)]
                if len(fitting) == 1:
                    return fitting[0]
                if fitting and not doubt and ("," in cell or not points_are_decimal):
                    doubt = f"{quoted(cell)} in column {column}"
    if doubt:
        raise ReadError(f"{doubt} leaves open if the decimal mark is '.' or ','", {"decimal": ...})
    return "."


def read_numbers(column: Column, decimal: str) -> tuple[Array, list[str]]:
    """The numbers without their marks, with NaN for none, and the units of time that they have."""
    units = set()

    def value(cell: str) -> float:
        if cell.replace(decimal, "", 1).isdecimal() or isinstance(cell, Stored):
            units.add("")
            return float(cell.replace(",", "."))
        if found := NUMBERS[decimal].fullmatch(cell):
            units.add(found[2] or "")
            return float(re.sub(f"(?!\\{decimal})[{SPACES}.,]", "", found[1]).replace(",", "."))
        if cell.casefold() not in _NO_NUMBER:
            cause = f"is not a number (with the decimal mark {decimal!r})"
            column.refuse(column.map(cell.__eq__), cause)
        return _NO_NUMBER[cell.casefold()]

    values = np.fromiter(map(value, column.cells), float)
    named = unit_of(column.name)
    if "" in units and len(units) > 1 and not named:
        raise ReadError(f"only some numbers in column {column} have a unit of time")
    return values, list(filter(None, [named, *sorted(units)]))


def shared_unit(units: list[str]) -> str | None:
    if len({UNITS.get(unit.casefold()) for unit in units} - {None}) > 1:
        raise ReadError(f"the units {listed(units, spell=quoted)} disagree; convert them to one")
    return units[0] if units else None
