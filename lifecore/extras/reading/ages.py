"""From times, bounds or dates, and a status, to the ages between which each unit failed."""

from collections import defaultdict
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np

from lifecore._checks import Array, Mask

from .cells import ABSENT, INTERVAL, LEFT
from .dates import read_dates
from .errors import ReadError
from .table import Column, Roles

_LARGEST_COUNT = 1e12  # as for Lifetimes
_FEWEST_FALLS = 5  # ages that all fall from row to row are then hardly chance


@dataclass
class Ages:
    """The columns of ``Lifetimes``, still with one row for each row of the table."""

    lower: Array
    upper: Array
    counts: Array
    entry: Array

    @property
    def running(self) -> Mask:
        return self.upper == np.inf


def read_ages(
    roles: Roles, values: dict[str, Array], said: np.ndarray, options: SimpleNamespace
) -> Ages:
    """``values`` has the numbers in each role, and ``said`` the meaning of each row's status."""
    if options.rounded_down and "time" not in roles:
        raise ReadError("only a single column of times can be rounded down")
    if "start" in roles:
        low, high, said = _from_dates(roles, said, options)
    elif "time" in roles:
        low = high = values["time"]
        cause = "leaves the time missing. A unit still running needs its age when last seen"
        roles["time"].refuse(~np.isfinite(low), cause)
    else:
        low, high = values["lower"], values["upper"]
    lower, upper = _bounds(roles, low, high, said, options.rounded_down or 0)

    counts = values.get("count", np.ones(lower.size))
    if column := roles.get("count"):
        whole = (counts >= 0) & (counts <= _LARGEST_COUNT) & (counts == np.floor(counts))
        fix = {"if": "the column holds no counts", "ignore": ...}
        column.refuse(~whole | np.any(_marks(column), axis=0), "is not a count from 0 to 1e12", fix)
    entry = np.nan_to_num(values.get("entry", np.zeros(lower.size)))
    if column := roles.get("entry"):
        left_censored = (lower == 0) & (upper < np.inf)
        too_late = (entry >= upper) | ((entry > lower) & ~left_censored)
        column.refuse(too_late | (entry < 0), "is not an age before the time in its row")
    return Ages(lower, upper, counts, entry)


def _last_column(roles: Roles) -> Column:
    """The column that says when each life ended."""
    return roles.get("time") or roles.get("upper") or roles["end"]


def _marks(column: Column) -> tuple[Mask, Mask]:
    """The rows that are written like <5, and those like 120+ or >120."""
    cells = np.array(column.cells, np.dtypes.StringDType())
    above = np.strings.endswith(cells, "+") | np.strings.startswith(cells, ">")
    return np.strings.startswith(cells, "<"), above


def _bounds(
    roles: Roles, low: Array, high: Array, said: np.ndarray, step: float
) -> tuple[Array, Array]:
    """Join what the numbers, their marks and the status say. A single time is both bounds."""
    last = _last_column(roles)
    first = roles.get("lower", last)
    if INTERVAL in said:  # such a table may give an exact failure one time alone
        high = np.where((said == "failed") & np.isnan(high), low, high)
    has_low, has_high = low > -np.inf, high < np.inf  # NaN is neither
    first.refuse(~has_low & ~has_high, "leaves the row with no time")

    # Beside its kind of censoring, a row's one time may stand in either column or in both.
    time = np.where(has_low, low, high)
    has_one_time = ~has_low | ~has_high | (low == high)
    below, above = _marks(last)
    if first is not last:
        last.refuse(above, "is not an upper bound")
        low_below, above = _marks(first)
        first.refuse(low_below | (above & has_high), "is not a lower bound")
    running = has_one_time & (above | (said == "running"))
    left = has_one_time & (below | (said == LEFT))
    # A failure that was written down as t came before t + step. "<t" is a bound already.
    high = np.where(left, time, high) + np.where(below, 0, step)
    lower = np.select([running, left | ~has_low], [time, 0], low)
    upper = np.where(running | np.isnan(high), np.inf, high)

    first.refuse((time < 0) | (time == np.inf), "is negative or infinite")
    last.refuse(upper < lower, "is below the lower bound")
    fix = {"if": "a single column of times was rounded down to a step", "rounded_down": ...}
    last.refuse(upper == 0, "is a failure at age 0; write one before age 1 as <1", fix)
    clash = (said != "") & ((said == "running") != (upper == np.inf))
    clash |= (
        (running & left) | ((said == LEFT) & (lower > 0)) | ((said == INTERVAL) & (low == high))
    )
    roles.get("status", last).refuse(
        clash,
        "contradicts the time in its row",
        {"if": "two columns bound each failure", "lower": ..., "upper": ...},
        {"if": "they hold the ages at entry and at exit", "entry": ..., "time": ...},
        {"if": "the times are right without the status", "ignore": ...},
    )
    return lower, upper


def _from_dates(
    roles: Roles, said: np.ndarray, options: SimpleNamespace
) -> tuple[Array, Array, np.ndarray]:
    """Bounds in days, and the status. A failure on the first day lies within that day."""
    days, unended = read_dates(roles["start"], roles["end"], options.as_of, options.date_order)
    if status := roles.get("status"):
        status.refuse(unended & (said != "running"), "has no date of failure in its row")
    said = np.where(unended, "running", said)
    return days, np.where((days == 0) & (said != "running"), 1, days), said


def first_lives(column: Column, roles: Roles, ages: Ages) -> Mask:
    """Which rows give the life of each unit in the column up to its first failure.

    That is the first failure, or for a unit with none its greatest age. If ages at entry join a
    unit's rows into one life, it is all of them up to the first failure.
    """
    groups = roles["by"].cells if "by" in roles else column.cells
    rows_of = defaultdict(list)
    for row, (name, group) in enumerate(zip(column.cells, groups, strict=True)):
        rows_of[row if name.casefold() in ABSENT else (name, group)].append(row)
    age, running = ages.lower.tolist(), ages.running.tolist()
    by_age = [sorted(rows, key=lambda row: (age[row], running[row])) for rows in rows_of.values()]
    histories = by_age if "entry" in roles else _in_order(list(rows_of.values()), by_age, running)

    kept = np.zeros(len(age), bool)
    for rows in histories:
        failure = next((row for row in rows if not running[row]), None)
        last = max(rows, key=age.__getitem__) if failure is None else failure
        kept[rows[: rows.index(last) + 1] if "entry" in roles else last] = True
    return kept


def _in_order(
    in_file: list[list[int]], by_age: list[list[int]], running: list[bool]
) -> list[list[int]]:
    """Each unit's rows as they happened: in the order that puts those still running last."""
    backwards = [rows[::-1] for rows in in_file]
    if backwards == by_age and len(running) - len(in_file) >= _FEWEST_FALLS:
        return by_age
    for order in (in_file, backwards):
        if not any(running[row] for rows in order for row in rows[:-1]):
            return order
    return by_age


def cut_at_horizon(ages: Ages, horizon: float, roles: Roles) -> int:
    """Cut the ages to what records that stop at an age H show. Count the units censored there.

    running at t > H             it is only known to have lasted until H
    failed in (l, u], l < H < u  its failure was recorded, so it lies in (l, H]
    entered at H or later        no failure of it could have been recorded, so it adds nothing
    failed after H               this contradicts the horizon, and is refused
    """
    ends_later = (ages.counts > 0) & ~ages.running & (ages.upper > horizon)
    _last_column(roles).refuse(
        ends_later & (np.maximum(ages.lower, ages.entry) >= horizon),
        f"is a failure after the horizon of {horizon:.12g}, when none should have been recorded",
        {"if": "failures were recorded for longer", "horizon": ...},
    )
    ages.counts[ages.entry >= horizon] = 0
    censored = ages.counts[ages.lower > horizon].sum()
    ages.lower = np.minimum(ages.lower, horizon)
    ages.upper = np.where(ends_later, horizon, ages.upper)
    return int(censored)
