"""Weighted rows, arithmetic in logs, a quadrature rule and root finders, all on whole arrays."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from ._checks import Array, fraction

# Below this, log(1 - exp(-exp(v))) equals v to double precision.
LOG_TINY = -40.0

# The exponential rule's step gives about twelve digits. It ends at a node of 3e10.
_RULE_STEP = 1 / 12
_RULE_END = 24
# Below this, x - log(1 + x) has lost two digits, and four terms of its series are exact.
_SERIES_BELOW = 0.02
LARGEST_FLOAT = np.finfo(float).max

# From a good start Newton's method needs no guard, and guards cost more than these few steps.
_UNGUARDED_STEPS = 5
# Enough to bracket any float by doubling, and then to bisect down to rounding.
_GUARDED_STEPS = 200
# A guarded Newton step is trusted only if it is shorter than this, and than 0.7 of the last one.
_LONGEST_STEP = 4
_SHRINKAGE = 0.7
# A bracket this narrow, relative to its ends, holds only a few floats.
_CLOSED_BRACKET = 1e-15

# A share is found to the first of these, and within the second of 0 or 1 it is that boundary.
_SHARE_ACCURACY = 1e-14
_AT_AN_END = 1e-12
# A slope can be -inf at a share of 1, and the root finder needs a number.
_STEEPEST = -1e30

Record = TypeVar("Record", bound=NamedTuple)
ValueAndSlope = Callable[[Array], tuple[Array, Array]]


class Rows(NamedTuple):
    """Log times ``y`` and the units at each, both (samples, rows). A weight of 0 is padding."""

    y: Array
    weight: Array

    @property
    def units(self) -> Array:
        """The number of units in each sample."""
        return np.add.reduce(self.weight, 1)  # as sum does, without its overhead

    def total(self, values: Array) -> Array:
        """The sum of ``values``, one for each row, over each sample's units."""
        return np.vecdot(values, self.weight)

    def less(self, centre: Array) -> "Rows":
        """The log times from each sample's centre, where the padding is put."""
        return Rows((self.y - centre[:, None]) * (self.weight > 0), self.weight)


Curve = Callable[[Rows, Array], Array]  # of each sample, at a share w from 0 to 1
Terms = dict[str, Rows]  # under the names of the terms that they add to a log-likelihood


def take(record: Record, index: Any) -> Record:
    """The same entries from each array of a named tuple."""
    return record._make([part[index] for part in record])


def put(record: tuple, index: Any, new: tuple) -> None:
    """Overwrite the same entries in each array of a named tuple."""
    for whole, part in zip(record, new, strict=True):
        whole[index] = part


def quiet() -> np.errstate:
    """Silence NumPy where log(0), overflow and unused branches of ``where`` are meant."""
    return np.errstate(all="ignore")


def quiet_exp(logs: ArrayLike) -> Array:
    """exp, with no warning if it overflows or underflows."""
    with quiet():
        return np.exp(logs)


def normal_score(level: float) -> float:
    """The z for which ±z holds this confidence level. A profile's cut-off lies z²/2 down."""
    return float(ndtri((1 + fraction(level, "level")) / 2))


def exponential_rule(first: float, ndim: int = 0) -> tuple[Array, Array]:
    """Log nodes and log weights for a mean over a standard exponential variable.

    It is a double exponential rule: the trapezoid rule in u, with the node exp(u - exp(-u)), from
    u = ``first``. It spans so many decades that it also holds for integrands that only just
    converge. ``ndim`` axes of length 1 follow the nodes, for broadcasting.
    """
    u = np.arange(first, _RULE_END, _RULE_STEP).reshape(-1, *[1] * ndim)
    log_nodes = u - np.exp(-u)
    log_widths = np.log(_RULE_STEP * (1 + np.exp(-u))) + log_nodes
    return log_nodes, log_widths - np.exp(log_nodes)


def log_complement(log_p: Array) -> Array:
    """log(1 - p) from log p, by whichever form is exact on that side of p = ½."""
    return np.where(log_p > -np.log(2), np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def to_log_cumulative_hazard(log_cdf: Array, log_sf: Array) -> Array:
    """log H from both tails, so that it stays exact where H underflows."""
    return np.where(log_cdf < LOG_TINY, log_cdf, np.log(-log_sf))


def to_log_cdf(log_cumulative: Array) -> Array:
    """log F from log H."""
    usual = log_complement(-np.exp(log_cumulative))
    return np.where(log_cumulative < LOG_TINY, log_cumulative, usual)


def x_minus_log1p(x: Array) -> Array:
    """x - log(1 + x), by a series in x/(2 + x) where the two terms cancel."""
    ratio = x / (2 + x)
    square = ratio * ratio
    series = ratio * (x - 2 * square * (1 / 3 + square * (1 / 5 + square / 7)))
    direct = x - np.log1p(np.minimum(x, LARGEST_FLOAT))  # inf, and not NaN, at x = inf
    return np.where(np.abs(x) < _SERIES_BELOW, series, direct)


def increasing_root(function: ValueAndSlope, start: ArrayLike, tolerance: float = 1e-9) -> Array:
    """Solve ``value = 0``, where ``function`` returns an increasing value and its slope.

    It is Newton's method, safeguarded by bisection. Convergence is quadratic, so the error is far
    below ``tolerance``, the size of the last step. The value must be scaled, as a log is, so that
    1 is far from the root. An element that does not converge is NaN.

    SciPy's elementwise solver takes no slope, and its overhead alone exceeds a whole Weibull fit.
    """
    x = np.asarray(start, dtype=float)
    for _ in range(_UNGUARDED_STEPS):
        value, slope = function(x)
        step = value / slope
        longest = np.maximum.reduce(abs(step), None, initial=0)
        if not longest < 1:
            break
        x = x - step
        if longest <= tolerance and not np.count_nonzero(abs(value) > 1):
            return x
    return _guarded_root(function, x, tolerance)


def _guarded_root(function: ValueAndSlope, x: Array, tolerance: float) -> Array:
    """Keep the root in a bracket, and bisect it whenever a step leaves it or fails to shrink."""
    low = np.array(-np.inf)
    high = np.array(np.inf)
    last_length = np.array(np.inf)
    done = np.array(False)
    for _ in range(_GUARDED_STEPS):
        value, slope = function(x)
        step = np.where(value == 0, 0.0, -value / slope)
        length = np.abs(step)
        below = value < 0
        low = np.where(below, x, low)
        high = np.where(below, high, x)
        finished = (length <= tolerance) & (np.abs(value) < 1)
        longest = np.minimum(np.minimum(_SHRINKAGE * last_length, _LONGEST_STEP), high - low)
        trusted = finished | ((length > 0) & (length < longest))
        if not trusted.all():
            outward = np.where(below, 1, -1) * (1 + np.abs(x))
            fallback = np.where(np.isfinite(high - low), (low + high) / 2 - x, outward)
            step = np.where(trusted, step, fallback)
            step = np.where(np.isnan(value), np.nan, step)
            finished |= (high - low <= _CLOSED_BRACKET * (1 + np.abs(x))) | np.isnan(value)
        x = np.where(done, x, x + step)
        last_length = np.abs(step)
        done = done | finished
        if done.all():
            return x
    return np.where(done, x, np.nan)


def best_share(rows: Rows, profile: Curve, slope: Curve, grid: Array) -> Array:
    """The highest point on [0, 1] of each sample's profile. ``slope`` needs only the right sign."""
    from scipy.optimize.elementwise import find_root

    def finite_slope(share: Array, owners: np.ndarray) -> Array:
        return np.maximum(slope(take(rows, owners.astype(np.intp)), share[:, None]), _STEEPEST)

    rising = np.array([slope(rows, share) > 0 for share in grid]).T
    # The curve is taken to rise before 0 and to fall after 1, so that a peak at an end is one more
    # change of sign. A peak then lies between the shares grid[place - 1] and grid[place].
    rising = np.pad(rising, [(0, 0), (1, 1)], constant_values=[(0, 0), (True, False)])
    owners, place = np.nonzero(rising[:, :-1] & ~rising[:, 1:])
    shares = np.where(place == 0, 0.0, 1.0)
    inside = (place > 0) & (place < len(grid))
    if inside.any():
        shares[inside] = find_root(
            finite_slope,
            (grid[place[inside] - 1], grid[place[inside]]),
            args=(owners[inside],),
            tolerances={"xatol": _SHARE_ACCURACY, "xrtol": 0},
        ).x
    if len(owners) > len(rising):  # some sample has several peaks
        # A NaN is put first, so that it is reported as a failure and not passed over.
        values = np.nan_to_num(profile(take(rows, owners), shares[:, None]), nan=np.inf)
        highest_first = np.lexsort((-values, owners))
        _, first_of_each = np.unique(owners[highest_first], return_index=True)
        shares = shares[highest_first[first_of_each]]
    return np.where(shares < _AT_AN_END, 0.0, np.where(shares > 1 - _AT_AN_END, 1.0, shares))
