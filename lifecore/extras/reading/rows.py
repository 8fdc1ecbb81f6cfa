"""The rule for rows: warn of any that may be a total, a statistic or a title, and no unit."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lifecore._checks import Array

from .ages import Ages
from .column import SAMPLE, Column, Roles
from .errors import Fix, ReadWarning, quoted
from .numbers import ABSENT, Merged

# A workbook's formula over a stretch of one column, such as SUM(A2:A47).
SUMMARY_FORMULA = (
    r"(SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV\S*?|COUNTA?|MIN|MAX)\((\d+,)?"
    r"\$?(?P<column>[A-Z]+)\$?\d+:\$?(?P=column)\$?\d+\)"
)
_TOTAL = r"(grand |sub-?)?(totals?|sum|summe|gesamt)( \w+)?:?"
_STATISTIC = r"(mean|average|avg|median|std ?dev|sd|min|max|count|mt[tb]f|n ?=):?"
_IS_TOTAL = re.compile(f"(?i){_TOTAL}")
_IS_SUMMARY = re.compile(f"(?i){_TOTAL}|{_STATISTIC}|={SUMMARY_FORMULA}")

_LONGEST_SUMMARY = 8  # rows: one for each statistic that is recognised
_LONGEST_APART = 2  # rows; more than this after a blank row are a second batch of units
_FEWEST_UNITS = 3  # that anyone would sum up
# With fewer other rows than these, chance gives a sum, a mean or an order too often.
_FEWEST_FOR_A_SUM = 4
_FEWEST_FOR_A_MEAN = 5
_FEWEST_FOR_AN_ORDER = 5
_FINE = 20  # a standard deviation, in roundings; below this many a unit equals the mean by chance
_ARITHMETIC_ERROR = 1e-9  # relative, in a statistic that a spreadsheet worked out
_LARGEST_SQUARABLE = 1e150
_MOST_CAUSES = 5  # in one warning

Labelled = dict[int, Column]  # the indexes of rows, with the column whose cell labels each


class _Doubt(NamedTuple):
    indexes: Sequence[int]
    cause: str  # why those rows may be no units


def labelled_summaries(columns: list[Column]) -> Labelled:
    """The rows that a cell calls a total or a statistic."""
    found: Labelled = {}
    for column in columns:
        labels = set(filter(_IS_SUMMARY.fullmatch, column.tally))
        # A word that comes back may be a level, such as "max", or "total" beside "partial".
        has_subtotals = len(column.tally) > 2
        labels = {
            label
            for label in labels
            if column.tally[label] == 1 or (has_subtotals and _IS_TOTAL.match(label))
        }
        if labels:
            found |= {index: column for index, cell in enumerate(column.cells) if cell in labels}
    return found


def sure_summaries(labelled: Labelled, columns: list[Column]) -> Labelled:
    """The formulas, and the labels that open their rows. "Max" among the units may be a name."""
    sure = {}
    for index, column in labelled.items():
        cell = column.cells[index]
        opens_row = column is next(other for other in columns if other.cells[index])
        from_here = range(index, len(column.cells))
        at_foot = len(from_here) <= _LONGEST_SUMMARY and labelled.keys() >= set(from_here)
        if cell.startswith("=") or (opens_row and (at_foot or _IS_TOTAL.match(cell))):
            sure[index] = column
    return sure


def odd_rows(
    roles: Roles, ages: Ages, unused: list[Column], left_out: Labelled, skip: set[int] | None
) -> Iterator[ReadWarning]:
    """One warning for all rows, as any ``skip`` vouches for the rest that were kept."""
    causes = [f"{c.at(i)} marks a summary, so its row was left out" for i, c in left_out.items()]
    sure = sorted([*(skip or []), *(column.rows[index] for index, column in left_out.items())])
    fixes: list[Fix] = [{"if": "all other rows are units", "skip": sure}]

    column = roles.get("time") or roles.get("lower")
    doubts = list(_doubts(column, roles, ages, unused)) if column and skip is None else []
    if column and doubts:
        causes += {doubt.indexes[0]: doubt.cause for doubt in doubts}.values()  # one for each row
        doubted = {column.rows[index] for doubt in doubts for index in doubt.indexes}
        fixes = [
            {"if": "it is no unit", "skip": sorted({*sure, *doubted})},
            {"if": "it is a unit", "skip": sure},
        ]
    for key in dict.fromkeys(column.key for column in left_out.values()):
        fixes.append({"if": "the row left out is a unit", "ignore": key})
    if causes:
        yield ReadWarning("; ".join(causes[:_MOST_CAUSES]), *fixes)


def _doubts(column: Column, roles: Roles, ages: Ages, unused: list[Column]) -> Iterator[_Doubt]:
    times = ages.times if "time" in roles else ages.lower
    if times.max() < _LARGEST_SQUARABLE:
        yield from _End(column, roles, times, unused, at_foot=True).summary()
        yield from _End(column, roles, times, unused, at_foot=False).summary()
    for index, label in labelled_summaries(unused).items():
        cause = f"{label.at(index)} may mark a summary, but its row was taken as a unit"
        yield _Doubt([index], cause)
    if not column.name and len(column.rows) > 2:
        first_gap, second_gap = np.diff(column.rows[:3]).tolist()
        if first_gap > max(1, second_gap):
            yield _Doubt([0], f"{column.at(0)} stands apart like a title, but was taken as a unit")
    merged = [index for index, cell in enumerate(column.cells) if type(cell) is Merged]
    if merged and "time" in roles:
        yield _Doubt(merged, f"{column.at(merged[0])} is merged, and was taken as another unit")


class _End:
    """The foot of a table, or its head turned upside down, where a summary may stand."""

    def __init__(
        self, column: Column, roles: Roles, times: Array, unused: list[Column], at_foot: bool
    ) -> None:
        turn = slice(None, None, 1 if at_foot else -1)
        self.column = column
        self.at_foot = at_foot
        self.indexes = range(times.size)[turn]
        self.times = times[turn]
        self.rows = column.rows[turn]
        self.beside = [other.cells[turn] for other in unused]
        # A summary has no status and no upper bound.
        last_cells = [roles[r].cells[self.indexes[-1]] for r in ("status", "upper") if r in roles]
        self.is_bare = not any(last_cells)

    def summary(self) -> Iterator[_Doubt]:
        """The longest run of last rows that stands out from the others, if there is one."""
        for size in range(min(_LONGEST_SUMMARY, self.times.size - _FEWEST_UNITS), 0, -1):
            if self.rows[-size] == self.rows[-size - 1]:  # in a pasted list, times share a row
                continue
            cells = [self.column.cells[index] for index in self.indexes[-size:]]
            shown = _statistics(cells, self.times[-size:], self.times[:-size])
            labels = [other for other in self.beside if _end_in_words(other, size)]
            if self._stands_out(size, shown, labels):
                where = self.column.at(self.indexes[-size])
                if labels:
                    where += f", beside {quoted(labels[0][-size])},"
                what = next(iter(shown), "summary")
                cause = f"{where} may be the {what} of the other rows, but was taken as a unit"
                yield _Doubt(self.indexes[-size:], cause)
                return

    def _stands_out(self, size: int, shown: dict[str, bool], labels: list[list[str]]) -> bool:
        # The first of sorted times is their minimum, so a head needs a sum or a mean.
        placed = self.at_foot or bool(shown.keys() & {"sum", "mean"})
        if self.is_bare and placed and any(shown.values()):
            return True
        # A statistic that chance could give needs a second sign.
        central = shown.keys() & {"sum", "mean", "median"}
        if central and (labels or (self.is_bare and self._breaks_a_pattern(size))):
            return True
        # With no statistic, a word in the column of the units' own codes is enough.
        if labels and labels[0] is self.beside[0]:
            first_codes = labels[0][:_FEWEST_UNITS]
            if len(set(first_codes)) == _FEWEST_UNITS:
                return True
        return self.is_bare and size <= _LONGEST_APART and self._follows_only_blank_row(size)

    def _breaks_a_pattern(self, size: int) -> bool:
        """Whether the last rows are the first to leave a column empty, or to break an order."""
        if any(all(cells[:-size]) and not any(cells[-size:]) for cells in self.beside):
            return True
        steps = np.diff(self.times[: self.times.size - size + 1])
        if steps.size < _FEWEST_FOR_AN_ORDER:
            return False
        return any((each[:-1] >= 0).all() and each[-1] < 0 for each in (steps, -steps))

    def _follows_only_blank_row(self, size: int) -> bool:
        gap = abs(self.rows[-size] - self.rows[-size - 1])
        rows_spanned = abs(self.rows[-size - 1] - self.rows[0]) + 1
        return gap > 1 and rows_spanned == self.times.size - size


def _statistics(cells: list[str], values: Array, others: Array) -> dict[str, bool]:
    """Which statistic of ``others`` each cell shows, and whether chance could hardly give it.

    The result is empty unless every cell shows a different one.
    """
    deviation = others.std()
    statistics = {
        "sum": others.sum(),
        "mean": others.mean(),
        "median": np.median(others),
        "standard deviation": deviation * np.sqrt(others.size / (others.size - 1)),
        "population standard deviation": deviation,
        "minimum": others.min(),
        "maximum": others.max(),
        "number": others.size,
    }
    found = {}
    for cell, value in zip(cells, values, strict=True):
        decimals = re.search(r"[.,](\d+)$", cell)
        last_digit = 0.1 ** len(decimals[1]) if decimals else 1
        rounding = last_digit / 2 + _ARITHMETIC_ERROR * value
        matches = [name for name, exact in statistics.items() if abs(value - exact) <= rounding]
        if not matches:
            return {}
        name = matches[0]
        del statistics[name]

        fine = deviation > _FINE * rounding
        ties = np.count_nonzero(others == value)
        beyond_chance = {
            "sum": others.size >= _FEWEST_FOR_A_SUM,
            "mean": fine or (ties == 0 and others.size >= _FEWEST_FOR_A_MEAN),
            "median": fine and ties in (0, others.size % 2),  # that of an odd number is one of them
            "standard deviation": fine and ties == 0,
        }
        found[name] = bool(beyond_chance.get(name))
    return found


def _end_in_words(cells: list[str], size: int) -> bool:
    """Whether the last ``size`` cells are words, where those before have codes or nothing."""
    before = cells[-SAMPLE:-size]
    last = cells[-size:]
    if not all(re.search(r"[^\W\d]{3}|^\D+$", cell) for cell in last):
        return False
    coded = all(re.search(r"\d", cell) for cell in before) or len(set(before)) == 1
    return coded and not _shapes(last) & (_shapes(before) | ABSENT)


def _shapes(cells: list[str]) -> set[str]:
    """The cells with every number made 0, so that P11 and P7 have one shape."""
    return {re.sub(r"\d+", "0", cell) for cell in cells}
