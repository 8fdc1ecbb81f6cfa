"""Whether a column with an ambiguous name counts the units of each row.

``N`` is also the number of cycles to failure, and ``Frequency`` that of a load. The rule: counts
vary by chance, and are very large only where the times are grouped.
"""

from collections.abc import Iterator

import numpy as np

from lifecore._checks import Array, Mask

from .column import Column, Roles, sample_of
from .errors import Fix, ReadWarning
from .evidence import are_whole, repeat_few_levels, spread, vary_like_lifetimes
from .names import (
    TIMELIKE,
    is_ambiguous_count,
    is_symbol,
    says,
    says_identifier,
    says_number_of,
    says_number_of_events,
)

_SEVERAL = 5  # units that fail at one time; chance seldom repeats a count this large
_MANY = 10  # units that fail at one time; real counts fall below this in the tails of the law
_VERY_MANY = 1000  # the same where the times are sure: only a census has so many in every row
# Off a grid, large numbers are doubted if they are round, lie within this spread as a measurement
# does, or always run to dozens.
_NARROW = 1.5
_DOZENS = 24
# Lives in fatigue reach this many cycles, and their logarithm falls with the load this steadily.
_LONG_LIFE = 1000
_STEADY_FALL = -0.8  # a correlation
_FEWEST_ROWS = 3  # fewer counts show no pattern
_SHARE_OF_REPEATS = 1 / 3  # of the rows of failures; a rarer repeat may be chance
# Times lie on a grid if this share of their steps are multiples of the smallest step, to within
# this part of it. Months are not all equally long.
_SHARE_ON_GRID = 2 / 3
_OFF_GRID = 0.12


def counts_the_units(column: Column, roles: Roles, free: list[Column]) -> bool:
    """Whether a column called "number of ..." is shown by the table to hold its counts.

    A table of counts has no identifier, and lists each time once for each status. Then either its
    times come under both statuses, or the column says "number of events", is never 0, and does not
    keep rising as a running total would.
    """
    if column.hint != "tally" or not says_number_of(column.name) or "time" not in roles:
        return False
    rivals = [c for c in free if c is not column and (c.hint == "tally" or says_identifier(c.name))]
    values = column.numbers
    if rivals or not np.isfinite(values).all() or not are_whole(values) or values.min() < 0:
        return False
    times = roles["time"].sample
    statuses = roles["status"].sample if "status" in roles else [""] * len(times)
    groups = roles["by"].sample if "by" in roles else [""] * len(times)
    if len(set(zip(times, statuses, groups, strict=True))) < len(times):
        return False
    may_be_cumulative = values.size > _FEWEST_ROWS and (np.diff(values) > 0).all()
    if says_number_of_events(column.name) and values.min() >= 1 and not may_be_cumulative:
        return True
    # A count of earlier failures, or one that restates the status, is 0 for a whole status.
    counted = {status for status, value in zip(statuses, values, strict=True) if value > 0}
    distinct_times = len(set(zip(times, groups, strict=True)))
    cross_table = len(counted) > 1 and len(times) - distinct_times >= max(2, distinct_times / 2)
    return cross_table and counted == set(statuses)


def rests_on_a_guess(roles: Roles, asked: Roles) -> bool:
    """Whether the counts were found by a name that may mean something else."""
    if "count" not in roles or "count" in asked:
        return False
    return roles["count"].hint == "tally" or is_ambiguous_count(roles["count"].name)


def other_meanings(roles: Roles) -> list[Fix]:
    """The fixes for a column that was taken as counts, but is something else."""
    count = roles["count"]
    fixes: list[Fix] = [{"if": "it has no bearing on the fit", "ignore": count.key}]
    if "time" in roles and not (_is_surely_time(roles["time"]) and repeat_few_levels(count.finite)):
        fixes.insert(0, {"if": "it holds the lives", "time": count.key})
    return fixes


def doubtful_counts(roles: Roles, asked: Roles, running: Mask) -> Iterator[ReadWarning]:
    """A warning, if the counts rest on a guess that their values do not bear out."""
    if not rests_on_a_guess(roles, asked):
        return
    column = roles["count"]
    failed = ~np.array(sample_of(running))
    if not failed.any():
        return
    reason = _reason_to_doubt(column.numbers, failed, roles.get("time"), "time" in asked)
    if reason:
        cause = f"column {column} ({column.held()}) was taken as the number of units in each row"
        counts: Fix = {"if": "it does count the units", "count": column.key}
        yield ReadWarning(f"{cause}, though {reason}", *other_meanings(roles), counts)


def _reason_to_doubt(counts: Array, failed: Mask, time: Column | None, asked: bool) -> str | None:
    """Only the rows of failures are judged, as the numbers that are withdrawn may be planned."""
    if _is_a_setting(counts, failed):
        return "it repeats a few values, as a setting of the test would"
    if time is None:  # bounds and dates group the failures
        return None
    failures = counts[failed]
    sure_of_time = asked or _is_surely_time(time)
    if failures.min() >= (_VERY_MANY if sure_of_time else _MANY) and failures.size > 1:
        return f"it is never small, and the times were taken from {time}"
    if not sure_of_time and _fall_like_lives(counts, time.numbers):
        return f"it falls as {time} rises, as lives do under a load"
    if failures.min() < _SEVERAL or np.median(failures) < _MANY or _lie_on_a_grid(time.finite):
        return None
    round_numbers = not (counts % _SEVERAL).any()
    if round_numbers or spread(counts) < _NARROW or failures.min() >= _DOZENS:
        return "so many units would hardly fail at the very same times"
    return None


def _is_surely_time(time: Column) -> bool:
    if time.hint == "time" and is_symbol(time.name):
        return vary_like_lifetimes(time.finite)
    return time.hint == "time" or says(time.name, TIMELIKE)


def _fall_like_lives(counts: Array, loads: Array) -> bool:
    if counts.min() < 1 or counts.max() < _LONG_LIFE or min(spread(counts), spread(loads)) == 1:
        return False
    return bool(np.corrcoef(loads, np.log(counts))[0, 1] <= _STEADY_FALL)


def _is_a_setting(counts: Array, failed: Mask) -> bool:
    """Whether a few values come back, without the neighbours that chance would give them."""
    levels, rows = np.unique(counts, return_counts=True)
    if counts.size < _FEWEST_ROWS:
        return False
    if levels.size == 1:
        return bool(levels[0] > 1)
    lonely = ~np.isin(levels - 1, levels) & ~np.isin(levels + 1, levels)
    settings = levels[lonely & (rows > 1) & (levels >= _SEVERAL)]
    share = np.isin(counts[failed], settings).mean()
    return repeat_few_levels(counts) and bool(share >= _SHARE_OF_REPEATS)


def _lie_on_a_grid(times: Array) -> bool:
    """Whether the times are those of regular inspections, or of the classes of a histogram."""
    steps = np.diff(np.unique(times))
    if not steps.size:
        return True
    multiples = steps / steps.min()
    on_grid = np.abs(multiples - np.round(multiples)) <= _OFF_GRID
    return bool(on_grid.mean() >= _SHARE_ON_GRID)
