"""Quantiles, the ends of a law, and its mode. Each entry is solved on its own."""

import numpy as np
from numpy import inf
from numpy.polynomial import Polynomial

from lifecore._checks import Array, Mask

from .curves import Curves, accurate_or_nan, is_accurate

MEDIAN_LEVEL = np.log(np.log(2))  # a *level* is a value of log H, the log cumulative hazard

_QUANTILE_ERROR = 2e-6  # the largest relative error that a quantile may have
_NEWTON_TOLERANCE = 1e-6  # one more step from so near leaves about its square
_NARROWEST_BRACKET = 4e-15  # relative to 1 + |y|
_LONGEST_STEP = 20.0  # in log time, beyond which a step of Newton's is not believed at first
_SHRINKING = 0.7  # steps that shrink less than this are slower than bisection
_MOST_STEPS = 150
_WIDE_BRACKET = 1e3  # a wider one is halved on a log scale
_SEARCH_LADDER = np.sinh(np.linspace(-7, 7, 57))  # log times at which to look for a number

_LAST_LOG_TIME = 700.0  # of a float
_END_ROUNDS = 15  # each narrows an end 16 times, and so from that range to rounding
_OVERFLOWING = {-1: 1e300, 1: 700.0}  # a tail that becomes 0 after such a level has only overflowed


def log_time_at(curves: Curves, level: Array) -> Array:
    """The log time at which log H has this level, or NaN if its digits cannot be had."""
    laws, shape, (levels,) = curves.flattened(level)
    y, certain = _solve(laws, levels, _NEWTON_TOLERANCE)
    unsure = np.flatnonzero(~certain & np.isfinite(y))
    if unsure.size:
        holds = _is_bracketed(laws.pick(y.shape, unsure), y[unsure], levels[unsure])
        y[unsure[~holds]] = np.nan
    return y.reshape(shape)


def roughly_at(curves: Curves, level: Array, tolerance: float = 0.1) -> Array:
    """A log time at which log H is near this level, with no check of its digits."""
    laws, shape, (levels,) = curves.flattened(level)
    return _solve(laws, levels, tolerance)[0].reshape(shape)


def _allowed_error(y: Array) -> Array:
    """In log time. Beyond the range of floats, only the digits of the log can matter."""
    return _QUANTILE_ERROR * np.maximum(1, np.abs(y) / 700)


def _solve(laws: Curves, level: Array, tolerance: float) -> tuple[Array, Mask]:
    """Newton's method on log H, which is straight for a Weibull law, guarded by bisection.

    Also says where the error of log H, divided by its slope, already shows the root to be accurate.
    """
    size = len(level)
    low = np.full(size, laws.log_support[0])
    high = np.full(size, laws.log_support[1])
    root = np.select([level == -inf, level == inf], [low, high], np.nan)
    certain = np.isinf(level)
    y = np.full(size, laws.inner_point)
    last_number = np.full(size, np.nan)  # the latest log time at which log H was not NaN
    last_step = np.full(size, inf)

    live = np.flatnonzero(np.isfinite(level))
    for attempt in range(_MOST_STEPS):
        if not live.size:
            break
        here = y[live]
        some = laws.pick((size,), live)
        reached, slope = some.several(("log_cumulative", "log_cumulative_slope"), here)
        excess = reached.value - level[live]

        # Where log H is not a number, the root is taken to lie back toward where it was one.
        unknown = np.isnan(excess)
        if attempt == 0 and unknown.any():
            last_number[live[unknown]] = _any_number(some.pick(live.shape, unknown), unknown.sum())
        last_number[live[~unknown]] = here[~unknown]
        early = np.where(unknown, here < last_number[live], excess < 0)
        low[live[early]] = here[early]
        high[live[~early]] = here[~early]
        left = low[live]
        right = high[live]

        step = -excess / slope.value
        length = np.abs(step)
        inside = (here + step >= left) & (here + step <= right) & (slope.error < slope.value / 2)
        close = (np.abs(excess) < tolerance) & (length < tolerance * (1 + np.abs(here))) & inside
        shrinks = (length < _SHRINKING * last_step[live]) & (
            length < _LONGEST_STEP + 4 * np.abs(here)
        )
        trusted = inside & shrinks & (here + step != here)
        y[live] = np.where(trusted | close, here + step, _fallback(here, left, right))
        last_step[live] = np.abs(y[live] - here)

        # A closed bracket means a jump, as at an end of the law. Stay on the side of the median.
        closed = (right - left < _NARROWEST_BRACKET * (1 + np.abs(here))) | (excess == 0)
        inner = np.where(excess == 0, here, np.where(level[live] > MEDIAN_LEVEL, left, right))
        root[live] = np.select([close, closed], [y[live], inner], np.nan)
        certain[live] = close & (reached.error < slope.value * _allowed_error(here))
        hopeless = ~(np.abs(y[live]) < laws.source.farthest) | np.isnan(last_number[live])
        live = live[~(close | closed | hopeless)]
    return root, certain


def _any_number(laws: Curves, size: int) -> Array:
    """The log time on a ladder at which H is nearest to 1, or NaN if it is never a number."""
    reached = laws.one("log_cumulative", np.repeat(_SEARCH_LADDER[:, None], size, axis=1)).value
    distance = np.where(np.isnan(reached), inf, np.minimum(np.abs(reached), 1e300))
    return np.where(distance.min(axis=0) < inf, _SEARCH_LADDER[distance.argmin(axis=0)], np.nan)


def _fallback(here: Array, left: Array, right: Array) -> Array:
    """The middle of the bracket, or a stride outward that grows ever faster if it is open."""
    stride = 2 + np.abs(here) + here**2 / _WIDE_BRACKET
    lopsided = right - left > _WIDE_BRACKET + np.minimum(np.abs(left), np.abs(right))
    log_middle = np.sinh((np.arcsinh(left) + np.arcsinh(right)) / 2)
    choices = [here + stride, here - stride, log_middle]
    return np.select([right == inf, left == -inf, lopsided], choices, (left + right) / 2)


def _is_bracketed(laws: Curves, y: Array, level: Array) -> Mask:
    """Whether log H is surely below the level just before y, and surely above it just after."""
    margin = _allowed_error(y)
    around = laws.one("log_cumulative", np.array([y - margin, y + margin]))
    before, after = around.value
    return (before + around.error[0] < level) & (after - around.error[1] > level)


def log_end(curves: Curves, side: int) -> Array:
    """The log time at which each law begins (side -1) or ends (+1), which may not be fixed."""
    fixed = curves.log_support[0] if side < 0 else curves.log_support[1]
    laws, shape, (outer,) = curves.flattened(np.clip(fixed, -_LAST_LOG_TIME, _LAST_LOG_TIME))
    if not curves.source.definition.has_branches:
        return np.full(shape, fixed)

    # Narrow down the first time from the median at which the tail is exactly 0.
    inner = np.nan_to_num(roughly_at(laws, np.full(len(outer), MEDIAN_LEVEL)))
    columns = np.arange(len(outer))
    for _ in range(_END_ROUNDS):
        points = np.linspace(inner, outer, 17)
        levels = laws.one("log_cumulative", points).value
        empty = levels == side * inf
        first = np.where(empty.any(axis=0), np.maximum(empty.argmax(axis=0), 1), len(points) - 1)
        inner = points[first - 1, columns]
        outer = points[first, columns]
        ends = empty.any(axis=0) & ~(np.abs(levels[first - 1, columns]) > _OVERFLOWING[side])
        if not empty.any():
            break
    return np.where(ends & (outer != fixed), (inner + outer) / 2, fixed).reshape(shape)


# The mode is sought among the quantiles at these levels, from F = exp(-600) to S = 2e-12.
_MODE_LEVELS = np.concatenate([-np.geomspace(600, 8, 30), np.linspace(-7.5, 3.3, 325)])
_FLAT = 1e-5  # of the log density: across so small a rise, a polynomial places the peak
_TIE = 1e-12  # log densities that differ by less are equal


def log_mode(law: Curves) -> float:
    """The log time of highest density, for a single law. Of equal peaks, the start of the law."""
    y = np.unique(roughly_at(law, _MODE_LEVELS, _NEWTON_TOLERANCE))
    density = law.one("logpdf", y)
    known = is_accurate(density)
    y, heights, errors = (part[known] for part in (y, *density))
    if not y.size:
        return np.nan
    peak = int(heights.argmax())
    if heights[0] >= heights[peak] - _TIE - 10 * (errors[0] + errors[peak]):
        return float(log_end(law, -1))
    if peak == len(y) - 1:
        end = float(log_end(law, 1))
        return end if end < inf else np.nan

    # Close in on the peak, which may be a corner.
    while y[peak + 1] - y[peak - 1] > _NARROWEST_BRACKET * 100 * (1 + abs(y[peak])):
        y = np.linspace(y[peak - 1], y[peak + 1], 17)
        heights = np.nan_to_num(accurate_or_nan(law.one("logpdf", y)), nan=-inf, neginf=-inf)
        peak = int(np.clip(heights.argmax(), 1, len(y) - 2))
        around = heights[peak - 2 : peak + 3] - heights[peak]
        if len(around) == 5 and -_FLAT < around.min() < 0:
            return float(y[peak] + (y[1] - y[0]) * _vertex(around))
    return float(y[peak])


def _vertex(heights: Array) -> float:
    """The top of the quartic through heights at -2, -1, 0, 1 and 2, of which 0 is the highest."""
    turns = Polynomial.fit(np.arange(-2, 3), heights, 4).deriv().roots()
    return float(np.clip(turns[np.abs(turns).argmin()].real, -1, 1))
