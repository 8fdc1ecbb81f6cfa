"""What a column's values say about its role, whatever its name."""

import numpy as np

from lifecore._checks import Array

WIDE = 3  # a spread: that of lifetimes is usually more, and that of a measurement less
OLDEST_PERSON = 120  # years
_YOUNGEST_ADULT = 15  # years, as studies of adults draw the line
_NEGLIGIBLE = 0.05  # of the median time: ages at entry below this hardly move a fit
_ROWS_PER_LEVEL = 2  # a setting, such as a temperature, is used for several units


def spread(values: Array) -> float:
    """The largest of the positive values over the smallest."""
    positive = values[values > 0]
    return float(positive.max()) / float(positive.min()) if positive.size else 1


def are_whole(values: Array) -> bool:
    return not (values % 1).any()


def in_order(first: Array, second: Array) -> bool:
    """Whether ``first`` never exceeds ``second``, in the rows (at least one) that have both."""
    return not (first > second).any() and bool((first <= second).any())


def may_be_entry(entry: Array, times: Array) -> bool:
    """Whether numbers stay below the times for a reason, and not just by being small.

    A measurement, such as a temperature, may lie below all the times by accident. It then varies by
    less than a factor of two, and does not reach the shortest time.
    """
    entry = np.where(np.isnan(entry), 0, entry)
    if not in_order(entry, times) or entry.min() < 0:
        return False
    if entry.max() < _NEGLIGIBLE * np.nanmedian(times):
        return False
    return bool(entry.max() >= 2 * entry.min() or entry.max() >= np.nanmin(times))


def repeat_few_levels(values: Array) -> bool:
    """Whether the values take a few levels again and again, as a setting of a test does."""
    return _ROWS_PER_LEVEL * np.unique(values).size <= values.size


def vary_like_lifetimes(values: Array) -> bool:
    return spread(values) > WIDE and not repeat_few_levels(values)


def may_be_adults(ages: Array) -> bool:
    return bool(ages.min() >= _YOUNGEST_ADULT and ages.max() <= OLDEST_PERSON)
