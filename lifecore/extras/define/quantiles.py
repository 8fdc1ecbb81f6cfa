"""Quantiles, the ends of a law, and its mode. Each entry is solved on its own."""

import numpy as np
from numpy import inf
from numpy.typing import ArrayLike

from lifecore._checks import Array, Mask

from .curves import Curves, is_accurate

MEDIAN_LEVEL = np.log(np.log(2))  # a *level* is a value of log H, the log cumulative hazard

_QUANTILE_ERROR = 2e-6  # the largest relative error that a quantile may have
_NEWTON_TOLERANCE = 1e-6  # one more step from so near leaves about its square
_NARROWEST_BRACKET = 4e-15  # relative to 1 + |y|
_LONGEST_STEP = 20.0  # in log time, beyond which a step of Newton's is not believed at first
_SHRINKING = 0.7  # steps that shrink less than this are slower than bisection
_MOST_STEPS = 150
_SEARCH_LADDER = np.sinh(np.linspace(-7, 7, 57))  # log times at which to look for a number

_AROUND_AN_END = 1e-10  # in log time, where a law is looked at to see whether it ends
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


def roughly_at(curves: Curves, level: ArrayLike, tolerance: float = 0.1) -> Array:
    """A log time at which log H is near this level, or else 0. Its digits are not checked."""
    laws, shape, (levels,) = curves.flattened(level)
    return np.nan_to_num(_solve(laws, levels, tolerance)[0]).reshape(shape)


def _allowed_error(y: Array) -> Array:
    """In log time. Beyond the range of floats, only the digits of the log can matter."""
    return _QUANTILE_ERROR * np.maximum(1, np.abs(y) / 700)


def _solve(laws: Curves, level: Array, tolerance: float) -> tuple[Array, Mask]:
    """Newton's method on log H, which is straight for a Weibull law, guarded by bisection.

    SciPy's ``find_root`` cannot use the slope, and takes 2 to 9 times as long here.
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
        reached, hazard = some.several(("log_cumulative", "log_hazard"), here)
        slope = np.exp(here + hazard.value - reached.value)  # d log H / dy = t h / H
        slope[~(hazard.error + reached.error < 0.5)] = np.nan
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

        step = -excess / slope
        length = np.abs(step)
        inside = (here + step >= left) & (here + step <= right)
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
        certain[live] = close & (reached.error < slope * _allowed_error(here))
        hopeless = ~(np.abs(y[live]) < laws.source.farthest) | np.isnan(last_number[live])
        live = live[~(close | closed | hopeless)]
    return root, certain


def _any_number(laws: Curves, size: int) -> Array:
    """The log time on a ladder at which H is nearest to 1, or NaN if it is never a number."""
    reached = laws.one("log_cumulative", np.repeat(_SEARCH_LADDER[:, None], size, axis=1)).value
    distance = np.where(np.isnan(reached), inf, np.minimum(np.abs(reached), 1e300))
    return np.where(distance.min(axis=0) < inf, _SEARCH_LADDER[distance.argmin(axis=0)], np.nan)


def _fallback(here: Array, left: Array, right: Array) -> Array:
    """The middle of the bracket on a log scale, or if it is open, a stride that keeps growing."""
    start = np.arcsinh(here)
    stride = 1 + np.abs(start) / 2
    middle = (np.arcsinh(left) + np.arcsinh(right)) / 2
    far = np.sinh(np.clip(middle, start - stride, start + stride))
    return np.where(right - left < 1 + np.abs(here), (left + right) / 2, far)


def _is_bracketed(laws: Curves, y: Array, level: Array) -> Mask:
    """Whether log H is surely below the level just before y, and surely above it just after."""
    margin = _allowed_error(y)
    around = laws.one("log_cumulative", np.array([y - margin, y + margin]))
    before, after = around.value
    return (before + around.error[0] < level) & (after - around.error[1] > level)


def end_of(curves: Curves, side: int) -> Array:
    """The time at which each law begins (side -1) or ends (+1), which may not be fixed."""
    fixed = curves.source.definition.support[side > 0]
    if not curves.source.definition.has_branches:
        return np.full(curves.inputs.shape, fixed)
    # A law that ends never comes to so far a level: its tail drops to exactly 0 before.
    y = roughly_at(curves, side * _OVERFLOWING[side], 0.0)
    step = side * _AROUND_AN_END
    inner, outer = curves.one("log_cumulative", np.array([y - step, y + step])).value
    ends = (outer == side * inf) & (np.abs(inner) < _OVERFLOWING[side] / 2)
    return np.where(ends & (np.abs(y - np.log(fixed)) > _AROUND_AN_END), np.exp(y), fixed)


# The mode is sought among the quantiles at these levels, from F = exp(-600) to S = 2e-12.
_MODE_LEVELS = np.concatenate([-np.geomspace(600, 8, 30), np.linspace(-7.5, 3.3, 325)])
_TIE = 1e-12  # log densities that differ by less are equal


def mode(law: Curves) -> float:
    """The time of highest density, for a single law. Of equal peaks, the start of the law."""
    from scipy.optimize import minimize_scalar  # slow to import

    y = np.unique(_solve(law, _MODE_LEVELS, _NEWTON_TOLERANCE)[0])
    density = law.one("logpdf", y)
    known = is_accurate(density)
    y, heights, errors = (part[known] for part in (y, *density))
    if not y.size:
        return np.nan
    peak = int(heights.argmax())
    if heights[0] >= heights[peak] - _TIE - 10 * (errors[0] + errors[peak]):
        return float(end_of(law, -1))
    if peak == len(y) - 1:
        end = float(end_of(law, 1))
        return end if end < inf else np.nan

    def depth(step: float) -> float:
        return -float(law.one("logpdf", np.array(y[peak] + step)).value)

    around = y[[peak - 1, peak + 1]] - y[peak]
    return np.exp(y[peak] + minimize_scalar(depth, bounds=around, options={"xatol": 1e-12}).x)
