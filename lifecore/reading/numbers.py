"""Numbers as people write them: decimal commas, thousands separators, ``120+`` and ``120 h``."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from .._checks import Array, Mask
from .errors import ReadError, quoted
from .names import UNITS

ABSENT = frozenset(["", "na", "n/a", "nan", "null", "none", "-", "–", "—", "."])
_ENDLESS = frozenset(["inf", "+inf", "infinity", "∞"])
_GAPS = " \u00a0\u202f\u2009'’"
_MARKS = "<>+ "


class Stored(str):
    """A number that a workbook stores as one, so that its point is surely a decimal point."""


def _number(decimal: str) -> str:
    point, gap = re.escape(decimal), f"[{_GAPS}{',' if decimal == '.' else '.'}]"
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:,[0-9]{{2}})*{gap}[0-9]{{3}})+)"
    digits = rf"(?:{whole}(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    return rf"(?:[-+]?{digits}(?: ?\+)?|[<>] ?{digits})"


_NUMBER = {decimal: re.compile(_number(decimal)) for decimal in ".,"}
_WITH_UNIT = re.compile(rf"^(.*[0-9])\s?({'|'.join(UNITS)})( ?\+)?$", re.IGNORECASE)


def is_number(cell: str) -> bool:
    cell = cell.strip()
    if len(cell) > 100:
        return False
    if match := _WITH_UNIT.fullmatch(cell):
        cell = match[1]
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


@dataclass
class Column:
    label: str
    cells: list[str]
    rows: list[int]

    def fault(self, index: int, cause: str, *fixes: dict[str, object]) -> ReadError:
        cell = quoted(self.cells[index]) if self.cells[index] else "an empty cell"
        return ReadError(f"row {self.rows[index]}: {cell} in column {self.label} {cause}", *fixes)

    def refuse(self, bad: Mask, cause: str) -> None:
        """Raise for the first bad row, and offer to skip the bad rows."""
        if (indices := np.flatnonzero(bad)).size:
            more = f" ({indices.size} rows in all)" if indices.size > 1 else ""
            rows = [self.rows[index] for index in indices] if indices.size <= 20 else ...
            raise self.fault(int(indices[0]), cause + more, {"skip": rows})

    def marked(self, marks: str) -> Mask:
        """Which cells carry one of the marks ``<``, ``>`` (in front) and ``+`` (behind)."""
        if not any(map("".join(self.cells).__contains__, marks)):
            return np.zeros(len(self.cells), bool)
        front, behind = tuple(marks.replace("+", "")), ("+",) * ("+" in marks)
        return np.array([cell.startswith(front) or cell.endswith(behind) for cell in self.cells])

    def strip_unit(self) -> str | None:
        """Remove a unit that follows every number; mixed units stay, to be refused."""
        filled = (cell for cell in self.cells if cell.casefold() not in ABSENT)
        units = set()
        for cell in filled:
            if not (match := _WITH_UNIT.fullmatch(cell)):
                return None
            units.add(match[2].casefold())
        if len(units) != 1:
            return None
        self.cells = [_WITH_UNIT.sub(r"\1\3", cell) for cell in self.cells]
        return units.pop()

    def values(self, decimal: str) -> Array:
        """The numbers without their marks, with NaN where there is none."""
        if not re.search(f"[^0-9{decimal} ]|[0-9]{{300}}", " ".join(self.cells)):
            with suppress(ValueError):  # the usual case, done quickly
                return np.array([float(cell.replace(",", ".") or "nan") for cell in self.cells])
        valid = _NUMBER[decimal].fullmatch
        plain = str.maketrans(decimal, ".", _GAPS + ("," if decimal == "." else "."))

        def value(cell: str) -> float:
            if type(cell) is Stored:
                return float(cell)
            if valid(cell):
                number = float(cell.strip(_MARKS).translate(plain))
                return number if number < np.inf else -np.inf
            word = cell.casefold()
            return np.nan if word in ABSENT else np.inf if word in _ENDLESS else -np.inf

        values = np.fromiter(map(value, self.cells), float, len(self.cells))
        if (bad := values == -np.inf).any():
            cell, cause = self.cells[int(bad.argmax())], "is not a number"
            if cell.startswith("="):
                cause = "is a total, or a formula with no saved value (save it from a spreadsheet)"
            elif re.match(r"\d+:\d\d|\d+([-/.])\w+\1\d\d", cell):
                cause = "is a date or a clock time, not an elapsed time written as one number"
            elif _WITH_UNIT.fullmatch(cell):
                cause = "has a unit that other rows do not share"
            elif is_number(cell):
                cause += f" with the decimal mark {decimal!r}"
            self.refuse(bad, cause)
        return values


def decimal_mark(columns: list[Column], delimiter: str | None) -> tuple[str, bool]:
    """The decimal mark, and whether the numbers prove it."""
    doubt: tuple[Column, int, str] | None = None
    bare, round_ = False, True
    if not any(re.search("[.,]", "".join(column.cells)) for column in columns):
        return ".", True
    for column in columns:
        for index, cell in enumerate(column.cells):
            if type(cell) is Stored or not ("." in cell or "," in cell):
                bare = bare or cell[:1].isdigit()
                continue
            marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
            if len(marks) == 1:
                return marks[0], True
            if marks:
                round_ = round_ and cell.rstrip(_MARKS).endswith("0")
                if doubt is None or ("," in cell and "," not in doubt[2]):
                    doubt = (column, index, cell)
    if doubt is None:
        return ".", True
    column, index, cell = doubt
    # Three decimals in every row are common, and points group thousands in no comma-separated file.
    if "," in cell or (delimiter != "," and (delimiter == ";" or bare or round_)):
        cause = "may have a decimal mark or a thousands separator"
        raise column.fault(index, cause, {"decimal": "."}, {"decimal": ","})
    return ".", False
