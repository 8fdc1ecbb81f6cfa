"""Numbers as people write them: ``1.200,5``, ``120+`` or ``120 h``."""

import re
from contextlib import suppress
from datetime import timedelta

import numpy as np

from lifecore._checks import Array

from .names import UNITS

ABSENT = frozenset(["", "na", "n/a", "nan", "null", "none", "-", "–", "—", ".", "*"])
UNREADABLE = -np.inf  # stands for a cell that is neither a number nor absent
CENSORING_MARKS = "<>+ "
WITH_UNIT = re.compile(rf"(?i)^(.*[0-9])\s?({'|'.join(UNITS)})( ?\+)?$")
SPREADSHEET_ERROR = re.compile(r"(?i)#[a-z/0]+[!?]?|err:\d+")

_ENDLESS = frozenset(["inf", "+inf", "infinity", "∞"])
_SEPARATORS = " \u00a0\u202f\u2009'’"  # of thousands, whatever the decimal mark
_OTHER_MARK = {".": ",", ",": "."}
_LONGEST_NUMBER = 100  # characters; the patterns are slow on long text


class Stored(str):
    """A number that a workbook stores as one, so that its point is surely a decimal point."""


class Merged(Stored):
    """A stored number that a merged cell lends to another row."""


def as_cell(value: object) -> str:
    """A value from a workbook or from memory, as the text that a file would hold."""
    if isinstance(value, float | int | np.floating | np.integer) and not isinstance(value, bool):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.16e} hours"
    return str(value).strip()


def _pattern(decimal: str) -> re.Pattern[str]:
    point = re.escape(decimal)
    separator = f"[{_SEPARATORS}{_OTHER_MARK[decimal]}]"
    # Groups of two before the last three digits are Indian: 12,34,567.
    grouped = rf"[1-9][0-9]{{0,2}}(?:(?:,[0-9]{{2}})*{separator}[0-9]{{3}})+"
    digits = rf"(?:(?:[0-9]+|{grouped})(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    return re.compile(rf"[-+]?{digits}(?: ?\+)?|[<>] ?{digits}")


NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}  # by decimal mark


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark, perhaps with a unit of time."""
    bare = WITH_UNIT.sub(r"\1", cell.strip()[: _LONGEST_NUMBER + 1])
    if len(bare) > _LONGEST_NUMBER:
        return False
    return bool(NUMBER["."].fullmatch(bare) or NUMBER[","].fullmatch(bare))


def parse(cells: list[str], decimal: str) -> Array:
    """The numbers without their marks: NaN for an absent one, and ``UNREADABLE`` for other text.

    >>> parse(["1.200,5", "120+", "NA", "soon"], ",").tolist()
    [1200.5, 120.0, nan, -inf]
    """
    text = "".join(cells).encode(errors="replace")
    if not text.translate(None, f"0123456789{decimal}".encode()):
        with suppress(ValueError):  # the usual case, of digits alone, needs no pattern
            values = np.array([float(cell.replace(",", ".") or "nan") for cell in cells])
            return np.where(values == np.inf, UNREADABLE, values)

    pattern = NUMBER[decimal]
    as_python_writes = str.maketrans(decimal, ".", _SEPARATORS + _OTHER_MARK[decimal])

    def value(cell: str) -> float:
        if isinstance(cell, Stored):
            return float(cell)
        if pattern.fullmatch(cell):
            number = float(cell.strip(CENSORING_MARKS).translate(as_python_writes))
            return number if number < np.inf else UNREADABLE
        word = cell.casefold()
        if word in ABSENT:
            return np.nan
        return np.inf if word in _ENDLESS else UNREADABLE

    return np.fromiter(map(value, cells), float, len(cells))


def parse_leniently(cells: list[str]) -> Array:
    """The numbers in the decimal mark that reads the most of them, and NaN where there is none."""
    bare = [WITH_UNIT.sub(r"\1", cell) if cell[-1:].isalpha() else cell for cell in cells]
    values = parse(bare, ".")
    if (values == UNREADABLE).any():
        values = min(values, parse(bare, ","), key=lambda each: np.sum(each == UNREADABLE))
    return np.where(values == UNREADABLE, np.nan, values)
