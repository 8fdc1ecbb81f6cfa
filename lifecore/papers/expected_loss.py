"""The mean of any loss over a gamma law, and the estimate that makes it least.

Both of Dey's integrals are means of some f(G), where G has a gamma law of unit scale. In the
posterior θ = scale/G, and in a risk S = θG. We integrate over x = log G, whose log density is
shape·x - eˣ - log Γ(shape).

A sum over a finite range is finite even if the mean is not. So ``gamma_mean`` also asks how fast f
grows, at the furthest times at which it can be computed, beside the fall of that density.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Legendre
from scipy.special import gammaln

from .._checks import Array, Index

# Many means are taken side by side. f(G, job) has a row of G for each entry of the column ``job``.
Integrand = Callable[[Array, Index], Array]

_REACH = 300  # in x, on either side of the mode: the square of G is still a float
_PANELS = 16
_MOST_HALVINGS = 45  # enough to pin down a jump in f
_MOST_PANELS = 500  # for each mean. Only noise or an endless oscillation needs more
_HUGE = 1e300  # stands for a value that overflows
_NEGLIGIBLE = 1e-10  # the integrand where a tail is cut off, as a share of the integral
_FLAT = 1e-5  # a growth below this is rounding error
_FORECAST = 50  # a change in the growth is taken to go on for this many more probes
_PROBES = 10 * np.sinh(np.linspace(0, np.arcsinh(_REACH / 10), 83))  # steps in x, of 0.5 and up
_GUESSES = np.sinh(np.linspace(-6, 6, 25)) / 5  # logs of the ratio to the maximum likelihood θ
_PRECISION = 1e-12  # of a posterior loss. Its minimum is then placed to about six digits
_DIP = 1e-8  # a minimum lies this far below the ends of the scan, as a share of the loss

# Lobatto's rule includes the ends of a panel, so no jump can hide beside one.
_LEGENDRE = Legendre.basis(6)
_NODES = np.r_[-1, _LEGENDRE.deriv().roots(), 1]
_WEIGHTS = 1 / (21 * _LEGENDRE(_NODES) ** 2)


def _log_density(x: Array, shape: float) -> Array:
    return shape * x - np.exp(x) - gammaln(shape)


def _cut_off_mean(f: Integrand, shape: float, kinks: Array, precision: float) -> Array:
    """The part of each mean that floats can hold, by halving panels. NaN if they do not settle."""

    def rule(low: Array, high: Array, job: Index) -> Array:
        half = (high - low) / 2
        x = (low + half)[:, None] + half[:, None] * _NODES
        values = np.nan_to_num(f(np.exp(x), job[:, None]), posinf=_HUGE, neginf=-_HUGE)
        return half * ((values * np.exp(_log_density(x, shape))) @ _WEIGHTS)

    count, width = len(kinks), shape**-0.5
    steps = width * np.sinh(np.linspace(-1, 1, _PANELS) * np.arcsinh(_REACH / width))
    edges = np.sort(np.c_[np.tile(np.log(shape) + steps, (count, 1)), np.log(kinks)])
    low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    job = np.arange(count).repeat(_PANELS)
    whole, total = rule(low, high, job), np.zeros(count)
    for _ in range(_MOST_HALVINGS):
        middle = (low + high) / 2
        left, right = rule(low, middle, job), rule(middle, high, job)
        size = abs(total) + np.bincount(job, abs(left + right), count)
        rough = abs(left + right - whole) > precision * size[job]
        total += np.bincount(job, np.where(rough, 0, left + right), count)
        total[np.bincount(job, rough, count) > _MOST_PANELS] = np.nan
        rough &= ~np.isnan(total[job])
        low, high = np.r_[low[rough], middle[rough]], np.r_[middle[rough], high[rough]]
        whole, job = np.r_[left[rough], right[rough]], np.tile(job[rough], 2)
        if not job.size:
            break
    total[job] = np.nan
    return total


def _beyond(f: Integrand, shape: float, side: int, mean: Array) -> Array:
    """What the tail on one side adds to each mean: 0, an infinity, or NaN if we cannot tell.

    The growth is the rise of log |f| over the fall of the log density's leading term. A tail has a
    finite integral if that stays below 1.
    """
    x = np.log(shape) + side * _PROBES
    fall = np.exp(x) if side > 0 else -shape * x
    job = np.arange(len(mean))[:, None]
    values = f(np.tile(np.exp(x), (len(mean), 1)), job)
    known = np.isfinite(values).cumprod(axis=1).sum(axis=1)
    last = known[:, None] + [-3, -2, -1]
    values, log_density = values[job, last], _log_density(x[last], shape)
    logs = np.log(np.maximum(abs(values), 1 / _HUGE))
    before, growth = np.maximum(np.diff(logs) / np.diff(fall[last]), _FLAT).T
    forecast = growth * (growth / before) ** _FORECAST
    spent = abs(values[:, -1]) * np.exp(log_density[:, -1]) <= _NEGLIGIBLE * abs(mean)
    finite, infinite = np.maximum(growth, forecast) < 1, np.minimum(growth, forecast) >= 1
    return np.select(
        [known < 3, finite & spent, infinite], [np.nan, 0, values[:, -1] * np.inf], np.nan
    )


def gamma_mean(f: Integrand, shape: float, kinks: Array, precision: float) -> Array:
    """The mean of f(G) for each job: infinite if it diverges, and NaN if we cannot be sure.

    ``kinks`` holds a value of G for each job at which f may have a narrow feature.
    """
    mean = _cut_off_mean(f, shape, kinks, precision)
    lower, upper = (_beyond(f, shape, side, mean) for side in (-1, 1))
    return np.where(np.isinf(lower), lower, np.where(np.isinf(upper), upper, mean + lower + upper))


def least_loss(loss: Callable[[Array, Array], Array], shape: float, scales: Array) -> Array:
    """The d that minimises the mean of loss(d, scale/G), for each scale. NaN where none does.

    The search compares cut-off means. For a loss that is nowhere negative these are lower bounds,
    so if the winner's is its whole mean, no other d can do better.
    """
    from scipy.optimize.elementwise import find_minimum

    def mean_loss(log_ratio: Array, scale: Array, mean: Callable = _cut_off_mean) -> Array:
        guess, each = (np.ravel(a) for a in np.broadcast_arrays(np.exp(log_ratio) / shape, scale))
        found = mean(
            lambda g, job: loss(guess[job] * each[job], each[job] / g), shape, 1 / guess, _PRECISION
        )
        return found.reshape(np.broadcast_shapes(log_ratio.shape, scale.shape))

    scan = mean_loss(_GUESSES[:, None], scales)
    scan[np.isnan(scan)] = np.inf
    best, least = scan[1:-1].argmin(axis=0) + 1, scan[1:-1].min(axis=0)
    found = find_minimum(
        mean_loss,
        (_GUESSES[best - 1], _GUESSES[best], _GUESSES[best + 1]),
        args=(scales,),
        tolerances={"xatol": 1e-8, "frtol": 1e-15},
    )
    dips = found.success & (np.minimum(scan[0], scan[-1]) > least + _DIP * abs(least))
    log_ratio = np.where(dips, found.x, 0)
    exists = dips & np.isfinite(mean_loss(log_ratio, scales, gamma_mean))
    return np.where(exists, np.exp(log_ratio) * scales / shape, np.nan)
