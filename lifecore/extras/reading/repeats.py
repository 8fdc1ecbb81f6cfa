"""Units that have several rows, as a pump has that is repaired after each failure.

Such rows are not independent lifetimes. Only the life up to the first failure is one. A column is
taken to name such units if its values come back, and one of these holds:

- its name says that it identifies the units;
- its cells are codes that are nearly all distinct, and only the last row of each is still running;
- the rows of each value read as one history: failures that end in one row still running, or rows
  still running at ever greater ages;
- it has many values, each on a few neighbouring rows, and its name does not speak of groups.
"""

import re
from dataclasses import dataclass, replace

import numpy as np

from lifecore._checks import Index, Mask

from .ages import Ages
from .column import Column, Roles
from .evidence import are_whole
from .names import TIMELIKE, says, says_group, says_identifier
from .numbers import ABSENT

# A pattern needs this many units with several rows (more if their rows are scattered), and this
# share of repeats among all the rows. With less, the ties in a measurement show one by chance.
_FEWEST_UNITS = 2
_FEWEST_SCATTERED = 3
_SHARE_OF_REPEATS = 1 / 4
_NEARLY_DISTINCT = 3 / 4  # distinct values for each row; groups have far fewer
_CODE = re.compile(r"\S*\d\S*")
_MOST = 3 / 4  # of the units, or of the steps between their numbers
_FEW_ROWS = 5  # of one unit, on average; a batch usually has more
_MOST_ROWS = 200  # of one unit, on average; with more, the column holds groups or a measurement
_ONLY_IDENTIFIER = r"^(id|sn|s n|(unit|serial)( id| no| nr| number)?)$"
_FEWEST_FALLS = 5  # times that all fall from row to row are then hardly chance


@dataclass
class _Histories:
    """The rows sorted by unit, and within a unit in the order in which they happened."""

    rows: Index
    is_last: Mask  # in that order: whether a row is its unit's last
    running: Mask  # in that order

    @classmethod
    def of(cls, units: Index, running: Mask, order: np.ndarray) -> "_Histories":
        rows = np.lexsort((running, order, units))  # at equal ages, the failure comes first
        is_last = np.append(np.diff(units[rows]) != 0, True)
        return cls(rows, is_last, running[rows])

    @property
    def is_first(self) -> Mask:
        return np.append(True, self.is_last[:-1])

    def run_only_at_the_end(self) -> bool:
        return not self.running[~self.is_last].any()

    def are_repairs(self) -> bool:
        """Whether each unit fails again and again, and most are then last seen running."""
        endings = self.running[self.is_last & ~self.is_first]
        return bool(endings.size and endings.mean() >= _MOST and self.run_only_at_the_end())


def names_repeated_units(column: Column, unused: list[Column], roles: Roles, ages: Ages) -> bool:
    """Whether the column seems to give several rows to one unit."""
    if "count" in roles or column.hint in ("date", "time") or says(column.name, TIMELIKE):
        return False
    if _is_distinct(column) or not are_whole(column.finite):
        return False
    # Beside a distinct "Serial", a "Customer id" names the owners.
    outranked = any(says(other.name, _ONLY_IDENTIFIER) and _is_distinct(other) for other in unused)
    by_name = says(column.name, _ONLY_IDENTIFIER) if outranked else says_identifier(column.name)
    by_form = _is_nearly_an_identifier(column) and not outranked
    if not (by_name or by_form or _has_many_repeats(column)):
        return False

    units = _units(column, roles)
    sizes = np.bincount(units)
    if sizes.max() == 1:
        return False
    if "entry" in roles and _first_lives(units, ages, joined=True)[0].all():
        return False  # the rows of each unit join up into one life
    if by_name:
        return True
    if by_form and _Histories.of(units, ages.running, ages.lower).run_only_at_the_end():
        return True
    repeated_units = np.count_nonzero(sizes > 1)
    if not _has_many_repeats(column) or repeated_units < _FEWEST_UNITS:
        return False
    if _are_spells(units, ages):
        return True
    if says_group(column.name):
        return False
    return _are_repairs(units, ages, sizes) or _stand_together(column, units, sizes)


def keep_first_lives(ages: Ages, roles: Roles, notes: list[str]) -> Ages:
    """Give a count of 0 to each row that is not its unit's life up to the first failure."""
    column = roles["first_per"]
    column.refuse(np.array([cell.casefold() in ABSENT for cell in column.cells]), "names no unit")
    kept, order = _first_lives(_units(column, roles), ages, joined="entry" in roles)
    left_out = np.count_nonzero(~kept)
    notes.append(f"rows left out, to keep each unit's first life in the order {order}: {left_out}")
    return replace(ages, counts=np.where(kept, ages.counts, 0))


def _is_distinct(column: Column) -> bool:
    return len(column.tally) == len(column.cells)


def _has_many_repeats(column: Column) -> bool:
    filled = len(column.cells) - column.tally[""]
    kinds = len(column.tally)
    return filled - kinds >= _SHARE_OF_REPEATS * len(column.cells) and filled <= _MOST_ROWS * kinds


def _is_nearly_an_identifier(column: Column) -> bool:
    """Whether the cells are codes such as P11, or running numbers, and most are distinct."""
    if says_group(column.name) or len(column.tally) < _NEARLY_DISTINCT * len(column.cells):
        return False
    if column.finite.size:
        return len(column.tally) > _FEW_ROWS and _run_on(column)
    return all(_CODE.fullmatch(cell) for cell in column.sample)


def _run_on(column: Column) -> bool:
    """Whether most numbers are followed by the next, whereas a measurement has gaps."""
    steps = np.diff(np.unique(column.finite))
    return bool(steps.size and np.mean(steps == 1) >= _MOST)


def _units(column: Column, roles: Roles) -> Index:
    """A number for each row's unit. Each group has its own names, and absent names all differ."""
    names: list = column.cells
    if "by" in roles:
        names = list(zip(column.cells, roles["by"].cells, strict=True))
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    units = np.fromiter(map(numbers.__getitem__, names), np.intp, len(names))
    absent = {cell for cell in column.tally if cell.casefold() in ABSENT}
    if absent:
        unnamed = np.flatnonzero([cell in absent for cell in column.cells])
        units[unnamed] = len(numbers) + np.arange(unnamed.size)
    return units


def _orders(ages: Ages) -> dict[str, np.ndarray]:
    """The orders in which a unit's rows may have happened, the likeliest first."""
    places = np.arange(ages.lower.size)
    return {"of the file": places, "of their ages": ages.lower, "from the file's end": -places}


def _are_repairs(units: Index, ages: Ages, sizes: Index) -> bool:
    if np.count_nonzero(ages.running) > sizes.size:  # at most one for each unit; this spares a sort
        return False
    if np.count_nonzero(sizes > 1) < _FEWEST_SCATTERED and not _are_neighbours(units, sizes):
        return False
    orders = _orders(ages).values()
    return any(_Histories.of(units, ages.running, order).are_repairs() for order in orders)


def _are_neighbours(units: Index, sizes: Index) -> bool:
    return np.count_nonzero(np.diff(units)) + 1 == np.count_nonzero(sizes)


def _are_spells(units: Index, ages: Ages) -> bool:
    """Whether each row with the same unit as the next is still running, and earlier."""
    goes_on = np.diff(units) == 0
    grows = ages.running[:-1] & (np.diff(ages.lower) > 0)
    return bool(goes_on.sum() >= _SHARE_OF_REPEATS * units.size and grows[goes_on].all())


def _stand_together(column: Column, units: Index, sizes: Index) -> bool:
    """Whether each value has a few neighbouring rows. A design gives each group equally many."""
    designed = len(set(sizes[:-1])) == 1 and sizes[0] > 2  # but pairs are never independent
    if designed or sizes.size < _FEWEST_SCATTERED or sizes.mean() > _FEW_ROWS:
        return False
    return _are_neighbours(units, sizes) and (not column.finite.size or _run_on(column))


def _first_lives(units: Index, ages: Ages, joined: bool) -> tuple[Mask, str]:
    """Which rows give each unit's life up to its first failure, and the order that was used.

    That is the first failure, or for a unit with none its greatest age. If ages at entry have
    ``joined`` a unit's rows into one life, it is all of them up to the first failure.
    """
    order = "of their ages" if joined else _order_of_events(units, ages)
    histories = _Histories.of(units, ages.running, _orders(ages)[order])
    failed = ~histories.running
    failures_before: Index = np.cumsum(failed) - failed
    of_earlier_units = np.maximum.accumulate(np.where(histories.is_first, failures_before, 0))
    up_to_first_failure: Mask = failures_before == of_earlier_units

    kept = np.zeros(units.size, bool)
    if joined:
        kept[histories.rows[up_to_first_failure]] = True
        return kept, order
    kept[histories.rows[up_to_first_failure & failed]] = True
    by_age = _Histories.of(units, ages.running, ages.lower)
    oldest = by_age.rows[by_age.is_last]
    kept[oldest[~np.isin(units[oldest], units[kept])]] = True
    return kept, order


def _order_of_events(units: Index, ages: Ages) -> str:
    """The order that puts the rows still running last. Failing that, it is that of the file."""
    for name, order in _orders(ages).items():
        if _Histories.of(units, ages.running, order).are_repairs():
            return name
    in_file = _Histories.of(units, ages.running, np.arange(units.size))
    steps = np.diff(ages.lower[in_file.rows])[~in_file.is_last[:-1]]
    newest_first = steps.size >= _FEWEST_FALLS and (steps < 0).all()
    return "of their ages" if newest_first else "of the file"
