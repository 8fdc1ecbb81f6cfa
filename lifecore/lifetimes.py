"""Lifetime data: exact and censored rows, with counts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, Index, Mask, as_ages, as_floats, complete_samples, require

_COLUMNS = ("lower", "upper", "count", "entry")
# A larger count is surely another quantity, and many of them would overflow their sum.
_LARGEST_COUNT = 1e12


def _counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Lifetimes:
    """Rows that each place ``count`` lifetimes between ``lower`` and ``upper``.

    ==================  ======================================================
    row                 meaning
    ==================  ======================================================
    ``lower == upper``  an exact failure time
    ``upper = inf``     a unit still running (right censored)
    ``lower = 0``       a unit found already failed (left censored)
    any other           a failure in the interval (lower, upper]
    ==================  ======================================================

    Parameters
    ----------
    lower, upper : array_like
        The ends of each row. The arrays are copied, and the copies are read-only.
    count : array_like, optional
        The number of units in each row. The default is one.
    entry : float or array_like, optional
        The age from which a row was watched, had it lasted that long (late entry, or left
        truncation). The default is 0. A late unit that was found already failed did so after it
        entered, so its ``lower`` of 0 is stored as its ``entry``.

    Raises
    ------
    ValueError
        If the lengths differ, or a row is impossible. The message names the row.

    Examples
    --------
    Two units failed at known times, one between inspections, and five still run at age 30.

    >>> lc.Lifetimes([4, 9, 10, 30], [4, 9, 20, np.inf], count=[1, 1, 1, 5])
    <Lifetimes of 8 units: 2 failures, 5 right censored, 1 interval censored>
    """

    lower: Array
    upper: Array
    count: Index
    entry: Array

    def __init__(
        self,
        lower: ArrayLike,
        upper: ArrayLike,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
    ) -> None:
        low = as_ages(lower, "lower")
        high = as_floats(upper, "upper")
        units = np.ones(low.shape) if count is None else as_floats(count, "count")
        if low.ndim != 1 or not low.shape == high.shape == units.shape:
            shapes = f"{low.shape}, {high.shape}" + ("" if count is None else f", {units.shape}")
            raise ValueError(f"lower, upper and count must be 1-D and equally long, not {shapes}")
        if low.size == 0:
            raise ValueError("the sample is empty")
        require(high > 0, high, "upper", "positive (inf for a unit still running)")
        require(high >= low, high, "upper", "at least lower")
        require((low > 0) | (high < np.inf), low, "lower", "positive for a unit still running")
        if count is not None:
            whole = (units >= 1) & (units <= _LARGEST_COUNT) & (units == np.floor(units))
            require(whole, units, "count", "a whole number from 1 to 1e12")
        age = as_ages(0 if entry is None else entry, "entry")
        if age.shape not in ((), low.shape):
            raise ValueError(f"entry must be one number or {low.size}, not of shape {age.shape}")
        require((age <= low) | (low == 0), age, "entry", "at most lower")
        require(age < high, age, "entry", "earlier than the failure")
        self._store(
            np.maximum(low, age), high.copy(), units.astype(np.intp), np.full(low.size, age)
        )

    def _store(self, *columns: np.ndarray) -> None:
        for name, column in zip(_COLUMNS, columns, strict=True):
            column.setflags(write=False)
            vars(self)[name] = column

    @property
    def n(self) -> int:
        """The number of units, which is the sum of the counts."""
        return int(self.count.sum())

    @property
    def exact(self) -> Mask:
        """Which rows are exact failure times."""
        return self.lower == self.upper

    @property
    def right_censored(self) -> Mask:
        """Which rows were still running at ``lower``."""
        return self.upper == np.inf

    @property
    def left_censored(self) -> Mask:
        """Which rows had failed by ``upper``."""
        return self.lower == 0

    @property
    def interval_censored(self) -> Mask:
        """Which rows failed between two inspections."""
        return ~(self.exact | self.right_censored | self.left_censored)

    @property
    def late(self) -> Mask:
        """Which rows entered after age 0."""
        return self.entry > 0

    @property
    def at_most_right_censored(self) -> bool:
        """Whether every row is an exact failure or a unit still running."""
        return bool((self.exact | self.right_censored).all())

    def __reduce__(self) -> tuple[type, tuple[np.ndarray, ...]]:
        return Lifetimes, tuple(getattr(self, name) for name in _COLUMNS)

    def __len__(self) -> int:
        return len(self.lower)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Lifetimes) and all(
            np.array_equal(getattr(self, name), getattr(other, name)) for name in _COLUMNS
        )

    def __str__(self) -> str:
        censored = {
            "right": self.right_censored,
            "left": self.left_censored,
            "interval": self.interval_censored,
        }
        parts = [_counted(self.count[self.exact].sum(), "failure")]
        for kind, rows in censored.items():
            if rows.any():
                parts.append(f"{self.count[rows].sum()} {kind} censored")
        text = f"{_counted(self.n, 'unit')}: {', '.join(parts)}"
        if self.late.any():
            text += f"; {self.count[self.late].sum()} entered late"
        return text

    def __repr__(self) -> str:
        return f"<Lifetimes of {self}>"


Data = Lifetimes | ArrayLike


def as_lifetimes(data: Data) -> Lifetimes:
    """Take a plain array as exact failure times."""
    if isinstance(data, Lifetimes):
        return data
    try:
        times = complete_samples(data, "times", ndim=(1,)).copy()
    except ValueError as error:
        if np.asarray(data, dtype=object).ndim == 1:
            raise
        advice = "lifecore.read_lifetimes converts a file, a table, or durations with status=events"
        raise ValueError(f"the data must be Lifetimes or a list of times; {advice}") from error
    lifetimes = object.__new__(Lifetimes)  # the rows are valid, and checking them again is slow
    lifetimes._store(times, times, np.ones(times.size, dtype=np.intp), np.zeros(times.size))
    return lifetimes
