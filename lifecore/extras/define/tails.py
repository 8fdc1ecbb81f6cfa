"""Moments and other integrals of a tail, and the limits of a curve at 0 and at infinity.

Everything here walks away from some log time y, onward (side +1) or back (side -1), by a distance
u. The *tail* is then S(y + u) or F(y - u). As it is monotone, no part of a law can hide between two
points of a quadrature, as a narrow peak of the density could.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import inf

from lifecore._checks import Array, Index, Mask
from lifecore._numerics import to_log_cdf

from .curves import Curves, is_accurate
from .formulas import Approximation
from .quadrature import integrate
from .quantiles import MEDIAN_LEVEL, roughly_at

# The distances at which a tail is first looked at. The smallest serve only very narrow laws.
_RUNGS = np.array([0, 1e-12, 1e-8, 1e-4, 1e-2, 0.25, 0.6, 1.2, 2, *4.0 ** np.arange(1, 17)])
_NARROW = 0.1  # the rungs below this are used only where the tail has fallen steeply by then
_LOG_NEGLIGIBLE = -32.0  # a share of an integral that is lost in its rounding
_LOG_OVER = -100.0  # an integrand that has fallen so far by its reach has nothing more to add
_LOG_MOST_DOUBT = np.log(1e-5)  # the largest relative error that an integral may have
_FAR_ENOUGH = 1e6  # a distance in log time from which an integral can be seen to diverge
_USABLE_ERROR = 1e-3  # of the log of a tail; where it is larger, the tail is out of reach
_LOG_RANGE = 700.0  # of floats
_STEEP_FALL = 10.0  # in the log of a tail; one panel could miss a steeper one
_LOG_OF_HALVING = 1.001 * np.log(2)  # with room for rounding, so that exactly 1 / u diverges
_GROWING = 1.02  # a power of time that grows by more than this is not just noisy
_REACH_ROUNDS = 4  # each narrows the end of the reach eight times

# From rows (N,) and distances (N, K), the log of a weight.
Weight = Callable[[Index, Array], Array]


class _Walks(NamedTuple):
    """A flat list of walks: for each, a law, a log time to start from, and a side."""

    laws: Curves
    start: Array
    side: Array

    def tail(self, row: Index, distance: Array) -> Approximation:
        """The log of the tail, from log H, which serves both sides."""
        side = self.side[row, None]
        laws = self.laws.pick(self.start.shape, row[:, None])
        level = laws.one("log_cumulative", self.start[row, None] + side * distance)
        value = np.where(side > 0, -np.exp(level.value), to_log_cdf(level.value))
        # How much the log of the tail moves with log H: by H for S, and by at most 1 for F.
        sensitivity = np.where(side > 0, -value, np.minimum(1, -value * _LOG_RANGE))
        return Approximation(value, np.where(np.isinf(value), 0.0, sensitivity * level.error))

    def ladder(self) -> tuple[Array, Array, Array]:
        """The rungs, cut at each walk's reach; the log tail on them; and that reach.

        The *reach* is how far the tail can be computed before its digits are lost.
        """
        rows = np.arange(len(self.start))
        rungs = np.tile(_RUNGS, (len(rows), 1))
        tail = self.tail(rows, rungs)
        usable = _usable_so_far(tail)
        count = usable.sum(axis=1)
        reach = np.where(count > 0, _RUNGS[count - 1], np.nan)

        short = np.flatnonzero((count > 0) & (count < len(_RUNGS)))
        if short.size:
            width = _RUNGS[count[short]] - reach[short]
            for _ in range(_REACH_ROUNDS):
                width = width / 8
                steps = reach[short, None] + width[:, None] * np.arange(1, 8)
                reach[short] += width * _usable_so_far(self.tail(short, steps)).sum(axis=1)
            last = self.tail(short, reach[short, None]).value
            tail.value[short] = np.where(usable[short], tail.value[short], last)
        return np.minimum(rungs, reach[:, None]), tail.value, reach


def _usable_so_far(tail: Approximation) -> Mask:
    """Up to the first point where the digits are lost. A tail that has ended stays at 0."""
    ended = np.logical_or.accumulate(tail.value == -inf, axis=1)
    tail.value[ended] = -inf
    usable = ended | is_accurate(tail) | (tail.error < _USABLE_ERROR)
    return np.logical_and.accumulate(usable & ~np.isnan(tail.value), axis=1)


def _log_integral(walks: _Walks, weight: Weight, beside: Any = -inf) -> Array:
    """log ∫ weight(u) tail(u) du over u > 0: inf if it diverges, and NaN if it cannot be had.

    Nothing is added for what lies beyond the reach. That part is estimated from the rate at which
    the integrand is falling there, and unless it is negligible the integral is NaN. The errors are
    judged against the integral plus exp(``beside``), to which it will be added.
    """
    rows = np.arange(len(walks.start))
    rungs, tail, reach = walks.ladder()

    def integrand(row: Index, distance: Array) -> Approximation:
        value, error = walks.tail(row, distance)
        return Approximation(np.where(value == -inf, value, value + weight(row, distance)), error)

    weights = weight(rows, rungs)
    on_rungs = np.where(tail == -inf, -inf, tail + weights)
    diverges = np.zeros(len(rows), dtype=bool)
    log_beyond = np.full(len(rows), -inf)
    open_ended = np.flatnonzero(~(on_rungs[:, -1] < on_rungs.max(axis=1) + _LOG_OVER))
    if open_ended.size:
        end = np.nan_to_num(reach[open_ended])
        halfway, nearly, last = integrand(open_ended, end[:, None] * [0.5, 0.9, 1]).value.T
        # The integral diverges if the integrand falls no faster than 1 / u, however far out.
        diverges[open_ended] = (end > _FAR_ENOUGH) & (halfway - last < _LOG_OF_HALVING)
        log_beyond[open_ended] = last - np.log((nearly - last) / (0.1 * end))

    edges = _edges_that_matter(rungs, tail, weights)
    edges[diverges | np.isnan(reach)] = 0
    cells = integrate(integrand, edges, lambda logs: np.logaddexp.reduce(logs, 1, keepdims=True))
    total, doubt = np.logaddexp.reduce(cells, axis=2)
    doubt = np.logaddexp(doubt, log_beyond)
    # The digits of a vast integral matter only in its log.
    allowance = _LOG_MOST_DOUBT + np.log(np.maximum(1, np.nan_to_num(total) / _LOG_RANGE))
    accurate = doubt <= np.logaddexp(total, beside) + allowance
    return np.select([diverges, accurate], [inf, total], np.nan)


def _edges_that_matter(rungs: Array, tail: Array, weight: Array) -> Array:
    """The rungs, less the needless small ones and those past the last cell that can matter."""
    log_width = np.log(np.diff(rungs, axis=1))
    most = tail[:, :-1] + np.maximum(weight[:, :-1], weight[:, 1:]) + log_width
    least = tail[:, 1:] + np.minimum(weight[:, :-1], weight[:, 1:]) + log_width
    matters = most > np.fmax.reduce(least, axis=1, keepdims=True) + _LOG_NEGLIGIBLE
    end = np.where(matters, rungs[:, 1:], 0).max(axis=1, keepdims=True)

    still_high = np.ones(rungs.shape, dtype=bool)
    still_high[:, :-1] = tail[:, 1:] > tail[:, :1] - _STEEP_FALL  # at the next rung
    needless = (rungs < np.minimum(_NARROW, end)) & still_high
    return np.maximum.accumulate(np.where(needless, 0, np.minimum(rungs, end)), axis=1)


def _both_ways(laws: Curves, start: Array) -> _Walks:
    """The walks onward from each start, and then those back."""
    twice = np.tile(np.arange(len(start)), 2)
    return _Walks(laws.pick(start.shape, twice), start[twice], np.repeat([1.0, -1.0], len(start)))


def log_moment(curves: Curves, order: Array) -> Array:
    """log E T^r. About any log time y, such as the median, integration by parts gives

    E T^r = exp(r y) [1 + r ∫ exp(r u) S(y + u) du - r ∫ exp(-r u) F(y - u) du].
    """
    laws, shape, (power, start) = curves.flattened(order, roughly_at(curves, MEDIAN_LEVEL))
    walks = _both_ways(laws, start)
    rate = walks.side * np.tile(power, 2)

    def weight(row: Index, distance: Array) -> Array:
        return np.log(np.abs(rate[row, None])) + rate[row, None] * distance

    onward, back = np.split(_log_integral(walks, weight, beside=0.0), 2)
    gain = np.logaddexp(0, np.where(power > 0, onward, back))
    loss = np.where(power > 0, back, onward)
    result = np.where(gain == inf, inf, power * start + gain + np.log1p(-np.exp(loss - gain)))
    return np.where(power == 0, 0.0, result).reshape(shape)


def log_variance(curves: Curves) -> Array:
    """With m the mean and y its log, no term cancels in

    Var T = 2 m² [∫ exp(u) (exp(u) - 1) S(y + u) du + ∫ exp(-u) (1 - exp(-u)) F(y - u) du].
    """
    laws, shape, (log_mean,) = curves.flattened(log_moment(curves, np.array(1.0)))
    walks = _both_ways(laws, np.where(np.isfinite(log_mean), log_mean, curves.inner_point))

    def weight(row: Index, distance: Array) -> Array:
        growth = np.where(walks.side[row, None] > 0, 2 * distance, -distance)
        return growth + np.log(-np.expm1(-distance))

    onward, back = np.split(_log_integral(walks, weight), 2)
    result = np.where(onward == inf, inf, np.log(2) + 2 * log_mean + np.logaddexp(onward, back))
    return np.where(np.isfinite(log_mean), result, log_mean).reshape(shape)


def log_mean_span(curves: Curves, y: Array, side: int) -> Array:
    """The log of the mean residual life (side +1), or of the mean inactivity time (-1):

    exp(y) ∫ exp(side u) tail(u) du / tail(0).
    """
    laws, shape, (start,) = curves.flattened(y)
    walks = _Walks(laws, start, np.full(len(start), float(side)))
    here = walks.tail(np.arange(len(start)), np.zeros((len(start), 1))).value[:, 0]
    integral = _log_integral(walks, lambda row, distance: side * distance - here[row, None])
    return (start + integral).reshape(shape)


def moment_range(curves: Curves) -> tuple[Array, Array]:
    """The orders between which moments are finite, from the power of time in each far tail.

    It is only a guide where a tail is soon out of reach. ``log_moment`` does not rely on it.
    """
    laws, shape, (centre,) = curves.flattened(roughly_at(curves, MEDIAN_LEVEL))
    walks = _both_ways(laws, centre)
    distance = np.nan_to_num(walks.ladder()[2])[:, None] * [0.6, 0.8, 1]
    tail = walks.tail(np.arange(len(distance)), distance)
    near, far = (-np.diff(tail.value, axis=1) / np.diff(distance, axis=1)).T
    # A power that is still growing leaves every moment finite.
    power = np.where((tail.value[:, -1] == -inf) | (far > _GROWING * near), inf, far)
    onward, back = np.split(power, 2)
    return -back.reshape(shape), onward.reshape(shape)


_LIMIT_LADDER = np.geomspace(1e-3, 1400, 78)  # distances from the median; each is 1.2 of the last
_SETTLED = 1e-4  # a log curve that changes by less from rung to rung has reached its limit
_SLOWING = 0.95  # one whose changes shrink by this much has a limit, but has not reached it
_LEAST_REACH = 3.0  # in log time; nearer the median, a hazard's trend says nothing of infinity


def log_limit(curves: Curves, log_curve: Callable[[Array], Array], side: int) -> Array:
    """The limit of a curve at time 0 (side -1) or infinity (+1), from its last accurate values."""
    centre = roughly_at(curves, MEDIAN_LEVEL)
    values = log_curve(centre + side * _LIMIT_LADDER.reshape(-1, *[1] * centre.ndim))
    known = ~np.isnan(values)
    three_known = known[:-2] & known[1:-1] & known[2:]
    last = len(values) - 1 - three_known[::-1].argmax(axis=0)
    first, near, far = np.take_along_axis(values, np.add.outer([-2, -1, 0], last), axis=0)

    change = np.abs(far - near)
    settled = np.isinf(far) | (change < _SETTLED)
    unclear = change < _SLOWING * np.abs(near - first)
    if side > 0:
        unclear |= _LIMIT_LADDER[last] < _LEAST_REACH
    return np.select([settled, unclear], [far, np.nan], np.sign(far - near) * inf)


_LOG_SATURATED = -30.0  # a tail in plain floats has few digits left below this


def log_last_step(curves: Curves, side: int) -> Array:
    """The log of the tail from which it drops to nearly nothing.

    It is tiny if the function is continuous. But plain floats can make a staircase of a tail, as
    in (1 - G)^0.1, and then each step looks exact. The last step shows how coarse they are.
    """
    level = np.log(-_LOG_SATURATED) if side > 0 else _LOG_SATURATED
    y = roughly_at(curves, level)
    return curves.one("logsf" if side > 0 else "logcdf", y).value
