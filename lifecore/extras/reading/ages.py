"""From times, bounds or dates, and a status, to the ages between which each unit failed."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from lifecore._checks import Array, Index, Mask
from lifecore.lifetimes import Lifetimes

from .column import Column, Roles
from .counts import other_meanings, rests_on_a_guess
from .dates import SECONDS_PER_DAY, read_dates
from .errors import Fix, ReadError, quoted
from .evidence import are_whole
from .names import INTERVAL, LEFT, UNITS, unit_of
from .options import Options
from .status import Meanings
from .table import Table
from .times import is_plain_time

Said = dict[str, Mask]  # by meaning, the rows whose status says so

_MEANINGS = ("failed", "running", LEFT, INTERVAL)
_LARGEST_COUNT = 1e12  # as for Lifetimes
_FEWEST_FOR_A_STEP = 5  # distinct times; fewer may share a divisor by chance
_CLASH = "contradicts the time in its row"


@dataclass(frozen=True)
class Ages:
    """The columns of ``Lifetimes``, still with one row for each row of the table."""

    lower: Array
    upper: Array
    counts: Array
    entry: Array

    @property
    def running(self) -> Mask:
        return self.upper == np.inf

    @property
    def times(self) -> Array:
        """One age for each row: the lower bound, or the upper one for a left-censored row."""
        return np.where((self.lower > 0) | self.running, self.lower, self.upper)

    def lifetimes(self, rows: Index | list[int]) -> Lifetimes:
        return Lifetimes(self.lower[rows], self.upper[rows], self.counts[rows], self.entry[rows])


def read_ages(
    table: Table,
    roles: Roles,
    values: dict[str, Array],
    meanings: Meanings,
    options: Options,
    notes: list[str],
) -> Ages:
    size = len(table.columns[0].cells)
    said = _said(roles.get("status"), meanings, size)
    if options.rounded_down and "time" not in roles:
        raise ReadError("only a single column of times can be rounded down", {"time": ...})
    if "time" in roles:
        if not options.rounded_down:
            _refuse_failures_at_zero(table, roles["time"], values["time"], said, options)
        lower, upper = _from_times(roles, values["time"], said, options.rounded_down)
    elif "lower" in roles:
        lower, upper = _from_bounds(roles, values["lower"], values["upper"], said)
    else:
        lower, upper = _from_dates(table, roles, said, options, notes)
    counts = _counts(roles, values["count"], options) if "count" in roles else np.ones(size)
    entry = (
        _entry(roles["entry"], values["entry"], lower, upper)
        if "entry" in roles
        else np.zeros(size)
    )

    ages = Ages(lower, upper, counts, entry)
    if uncounted := np.count_nonzero(counts == 0):
        notes.append(f"rows with a count of 0, which add no unit: {uncounted}")
    if unaged := np.count_nonzero(ages.running & (lower == 0)):
        notes.append(f"rows running at age 0, which add nothing: {unaged}")
    return ages


def as_lifetimes(ages: Ages, by: Column | None) -> Lifetimes | dict[str, Lifetimes]:
    """The rows that add to a fit, whole or by group."""
    idle = (ages.counts == 0) | (ages.running & (ages.lower == 0))
    kept = np.flatnonzero(~idle)
    if not kept.size:
        raise ReadError("the data have no units: every count is 0, or no unit was watched")
    if by is None:
        return ages.lifetimes(kept)
    groups = defaultdict(list)
    for index in kept.tolist():
        groups[by.cells[index]].append(index)
    return {str(name): ages.lifetimes(rows) for name, rows in groups.items()}


def shared_unit(roles: Roles) -> str | None:
    """The unit of time, from the cells (which lose it) or from the names of their columns."""
    timed = [roles[role] for role in ("time", "lower", "upper", "entry") if role in roles]
    units: list[str | None] = ["days"] if "start" in roles else []
    units += [column.strip_unit() for column in timed]
    units += [unit_of(column.name) for column in timed]
    found = [unit for unit in dict.fromkeys(units) if unit]
    if len({UNITS[unit.casefold()] for unit in found if unit.casefold() in UNITS}) > 1:
        both = " and ".join(map(repr, found))
        raise ReadError(f"row {timed[0].rows[0]} and below: the units {both} disagree")
    return found[0] if found else None


def _said(status: Column | None, meanings: Meanings, size: int) -> Said:
    if status is None:
        return {meaning: np.zeros(size, bool) for meaning in _MEANINGS}
    place_of = {cell: _MEANINGS.index(meaning) for cell, meaning in meanings.items()}
    places = np.fromiter(map(place_of.__getitem__, status.cells), int)
    return {meaning: places == place for place, meaning in enumerate(_MEANINGS)}


def _from_times(
    roles: Roles, times: Array, said: Said, rounded_down: float | None = None
) -> tuple[Array, Array]:
    column = roles.get("time") or roles["end"]
    running = column.marked(">+") | said["running"]
    left = column.marked("<") | said[LEFT]
    untimed = np.isnan(times) & (running | left)
    if untimed.any():
        raise ReadError(f"{column.at(int(untimed.argmax()))} needs the unit's age when last seen")
    column.refuse(np.isnan(times), "leaves the time missing")
    column.refuse((times < 0) | (times == np.inf), "is not a positive, finite time")
    if status := roles.get("status"):
        cause = "needs a lower and an upper bound"
        status.refuse(said[INTERVAL], cause, {"lower": ..., "upper": ...})
        status.refuse(running & (said["failed"] | left), _CLASH)

    # A failure that was written down as t came before t + step. "<t" is a bound already.
    upper = np.where(column.marked("<"), times, times + rounded_down) if rounded_down else times
    column.refuse((upper == 0) & ~running, "is a failure before age 0")
    return np.where(left, 0, times), np.where(running, np.inf, upper)


def _refuse_failures_at_zero(
    table: Table, column: Column, times: Array, said: Said, options: Options
) -> None:
    at_zero = (times == 0) & ~said["running"] & ~column.marked(">+<")
    if not at_zero.any():
        return
    cause = (
        "is a failure at age 0. Write one before age 1 as <1, or give the step to which all the"
        " times were rounded down"
    )
    fixes: list[Fix] = [{"rounded_down": _step(times) or ...}]
    guessed = "time" not in options.asked and not is_plain_time(column)
    if guessed and len(table.columns) > 1:
        cause += ". Another column may also hold the times"
        fixes.append({"time": ...})
    if at_zero.sum() == 1:
        cause += ". Leave out only a row that is no unit"
        fixes.append({"skip": ...})
    column.refuse(at_zero, cause, *fixes)


def _step(times: Array) -> int | None:
    """The step of times that are whole numbers, such as 24 for hours that are read daily."""
    distinct = np.unique(times[np.abs(times) <= _LARGEST_COUNT])
    if not are_whole(distinct):
        return None
    if distinct.size < _FEWEST_FOR_A_STEP:
        return 1
    return int(np.gcd.reduce(distinct.astype(int)))


def _from_bounds(roles: Roles, low: Array, high: Array, said: Said) -> tuple[Array, Array]:
    lower = roles["lower"]
    upper = roles["upper"]
    closed = high < np.inf
    equal = low == high
    lower.refuse(np.isnan(low) & ~closed, "leaves the row with no time")

    # Lifelines flags the exact rows, so that its 0 stands for censoring of any kind.
    flags_exact_rows = equal.any() and (said["failed"] == equal).all()
    if flags_exact_rows and (said["running"] & closed & (low < high)).any():
        said = said | {"running": said["running"] & ~closed}

    # Beside its kind of censoring, a row's one time may stand in either column or in both.
    time = np.where(np.isnan(low), high, low)
    has_one_time = np.isnan(low) | ~closed | equal
    running = has_one_time & said["running"]
    left = has_one_time & said[LEFT]
    exact = said["failed"] & np.isnan(high) & said[INTERVAL].any()
    low = np.select([running, left | np.isnan(low)], [time, 0], low)
    high = np.select([running, left | exact, np.isnan(high)], [np.inf, time, np.inf], high)

    lower.refuse(lower.marked("<"), "is not a lower bound")
    upper.refuse(upper.marked(">+"), "is not an upper bound")
    lower.refuse(lower.marked("+") & (high < np.inf), "is still running, but has an upper bound")
    lower.refuse((low < 0) | (low == np.inf), "is negative or infinite")
    upper.refuse((high <= 0) | (high < low), "is not positive, or is below the lower bound")
    if status := roles.get("status"):
        clash = said["running"] != (high == np.inf)
        clash |= (said[LEFT] & (low > 0)) | (said[INTERVAL] & (low == high))
        if (clash & said["running"]).sum() > 1:
            cause = f"{_CLASH}. The two times may be the ages at entry and at exit"
            status.refuse(clash, cause, {"entry": lower.key, "time": upper.key})
        status.refuse(clash, _CLASH)
    return low, high


def _from_dates(
    table: Table, roles: Roles, said: Said, options: Options, notes: list[str]
) -> tuple[Array, Array]:
    """Ages in days. A unit with no end is still running on the date ``as_of``."""
    start = roles["start"]
    end = roles["end"]
    dates = read_dates(start, end, options.as_of, options.date_order, table.counts_days_from_1904)
    unended = np.isnan(dates.ended)
    if status := roles.get("status"):
        status.refuse(unended & ~said["running"], "has no date of failure in its row")
    start.refuse(dates.began > dates.as_of, "is after the as-of date", {"as_of": ...})
    end.refuse(np.floor(dates.ended) > dates.as_of, "is after the as-of date", {"as_of": ...})

    ended = np.where(unended, dates.as_of, dates.ended)
    cause = "marks a unit still running, whose age needs the date when the records were taken"
    if dates.placeholders[unended.argmax()]:
        cause = f"cannot be a real end, so it {cause}"
    end.refuse(np.isnan(ended), cause, {"as_of": ...})
    end.refuse(ended < dates.began, "is before the start", {"start": ..., "end": ...})
    if dates.placeholders.any():
        example = quoted(end.cells[dates.placeholders.argmax()])
        rows = dates.placeholders.sum()
        notes.append(f"rows still running, as an end such as {example} cannot be real: {rows}")

    running = said["running"] | unended
    first_day = (
        ended == dates.began
    ) & ~running  # all that is known is that it failed within a day
    seconds = np.round((ended - dates.began) * SECONDS_PER_DAY, 3)  # without the errors of rounding
    days = np.where(first_day, 1, seconds / SECONDS_PER_DAY)
    return _from_times(roles, days, said | {"running": running, LEFT: said[LEFT] | first_day})


def _counts(roles: Roles, counts: Array, options: Options) -> Array:
    column = roles["count"]
    valid = (counts >= 0) & (counts <= _LARGEST_COUNT) & (counts == np.floor(counts))
    fixes: list[Fix] = []
    if column.is_absent:
        fixes = [{"ignore": column.key}]
    elif rests_on_a_guess(roles, options.asked) and not np.isnan(counts).any():
        fixes = other_meanings(roles)
    column.refuse(~valid | column.marked("<>+"), "is not a count, whole and from 0 to 1e12", *fixes)
    return counts


def _entry(column: Column, entry: Array, lower: Array, upper: Array) -> Array:
    entry = np.where(np.isnan(entry), 0, entry)
    left_censored = (lower == 0) & (upper < np.inf)
    too_late = (entry >= upper) | ((entry > lower) & ~left_censored)
    column.refuse(too_late | (entry < 0), "is not an age before the time in its row")
    return entry
