"""Maxima in closed form or in one dimension, for data with little or no censoring.

They give the point that the general search would find, sooner. Each takes samples whose failures
have a mean log time of 0, and returns the coordinates of ``charts``.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import elementwise
from scipy.special import log_expit, logit

from .. import distributions as laws
from .._checks import Array, Index
from .._numerics import increasing_root, log_add
from .likelihood import Rows, rows_of
from .search import Peaks, best_of_each


def _level(failed: Rows, units: Rows, shape: Array | float) -> Array:
    """The best level of a Weibull law with this shape."""
    exponent = shape * units.y
    top = exponent.max(axis=1)
    return np.log(failed.weight.sum(axis=1) / units.total(np.exp(exponent - top[:, None]))) - top


def _exponential(failed: Rows, units: Rows) -> list[Array]:
    return [_level(failed, units, 1.0)]


def _rayleigh(failed: Rows, units: Rows) -> list[Array]:
    return [_level(failed, units, 2.0)]


def _weibull(failed: Rows, units: Rows) -> list[Array]:
    """The shape k solves k m = 1, where m is the mean log time with weights x^k."""
    top = units.y.max(axis=1)
    below = units.y - top[:, None]
    first, second = (rows_of(below, units.weight * units.y**power) for power in (1, 2))

    def score(log_shape: Array) -> tuple[Array, Array]:
        shape = np.exp(log_shape)
        weights = np.exp(shape[:, None] * below)
        total = units.total(weights)
        mean = first.total(weights) / total
        return shape * mean - 1, shape**2 * (second.total(weights) / total - mean**2) + 1

    deviation = np.sqrt(failed.total(failed.y**2) / failed.weight.sum(axis=1))
    start = np.log(1.28 / np.maximum(deviation, top / 10))
    log_shape = increasing_root(score, start, tolerance=1e-7)
    return [log_shape, _level(failed, units, np.exp(log_shape)[:, None])]


def hyper_linear_profile(failed: Rows, units: Rows, mix: Array) -> Peaks:
    """With the mix w held, the fit is a Weibull fit of (1 - w) x + w x²."""
    plain, square, last = log_expit(-mix)[:, None], log_expit(mix)[:, None], failed.y.shape[1]
    failures = failed.weight.sum(axis=1)
    y = units.y + log_add(plain, square + units.y)
    centre = failed.total(y[:, :last]) / failures
    y = np.where(units.weight > 0, y - centre[:, None], 0)
    log_shape, level = _weibull(rows_of(y[:, :last], failed.weight), rows_of(y, units.weight))
    jacobian = failed.total(log_add(plain, square + np.log(2) + failed.y))
    value = failures * (log_shape + level - 1 - centre) + jacobian
    point = np.column_stack([mix, log_shape, level - np.exp(log_shape) * centre])
    return Peaks(point, np.nan_to_num(value, nan=-np.inf), np.isfinite(value))


def _lognormal(failed: Rows, units: Rows) -> list[Array]:
    variance = failed.total(failed.y**2) / failed.weight.sum(axis=1)
    return [-np.log(variance) / 2, np.zeros_like(variance)]


def _inverse_gaussian(failed: Rows, units: Rows) -> list[Array]:
    log_mean = -_level(failed, units, 1.0)
    excess = 4 * np.sinh((failed.y - log_mean[:, None]) / 2) ** 2  # x/μ + μ/x - 2
    ratio = failed.total(excess) / failed.weight.sum(axis=1)  # μ/λ
    return [-np.log(ratio), (np.log1p(ratio) - log_mean) * np.sqrt(1 + 1 / ratio)]


Curve = Callable[[Rows, Array], Array]


def _best_share(rows: Rows, height: Curve, slope: Curve, grid: Array) -> Array:
    """The highest point on [0, 1] of each sample's curve. ``slope`` needs only the right sign."""

    def at(curve: Curve, share: Array, index: Index) -> Array:
        index = index.astype(np.intp)
        return curve(rows_of(rows.y[index], rows.weight[index]), share[:, None])

    rising = np.array([slope(rows, share) > 0 for share in grid]).T
    # Walls at both ends turn a boundary maximum into one more change of sign.
    rising = np.pad(rising, [(0, 0), (1, 1)], constant_values=[(0, 0), (1, 0)])
    owner, place = np.nonzero(rising[:, :-1] & ~rising[:, 1:])
    shares = (place > 0).astype(float)
    inside = (place > 0) & (place < len(grid))
    if inside.any():
        shares[inside] = elementwise.find_root(
            lambda share, index: np.maximum(at(slope, share, index), -1e30),
            (grid[place[inside] - 1], grid[place[inside]]),
            args=(owner[inside],),
            tolerances={"xatol": 1e-14, "xrtol": 0},
        ).x
    if len(owner) > len(rising):
        shares = shares[best_of_each(owner, np.nan_to_num(at(height, shares, owner), nan=np.inf))]
    return np.where(shares < 1e-12, 0.0, np.where(shares > 1 - 1e-12, 1.0, shares))


def _linear_exponential(failed: Rows, units: Rows) -> list[Array]:
    """The maximum lies on the line between the exponential and Rayleigh fits. It is concave."""
    plain, square = _level(failed, units, 1.0), _level(failed, units, 2.0)
    ratios = failed._replace(y=2 * np.exp(failed.y + (square - plain)[:, None]))
    share = _best_share(
        ratios,
        lambda rows, w: rows.total(np.log(1 - w + w * rows.y)),
        lambda rows, w: rows.total((rows.y - 1) / (1 - w + w * rows.y)),
        np.array([0, 0.5, 0.9, 1]),
    )
    plain, square = plain + np.log1p(-share), square + np.log(share)
    return [square - plain, log_add(plain, square)]


_SHARES = np.r_[np.linspace(0, 0.9, 25), 0.93, 0.96, 0.98, 0.995, 1]


def _exponential_gamma(failed: Rows, units: Rows) -> list[Array]:
    """With w = ν/(λ + ν), every stationary point has the rate (1 + w)/mean."""
    level = _level(failed, units, 1.0)
    shares = failed.weight / failed.weight.sum(axis=1, keepdims=True)

    def height(rows: Rows, w: Array) -> Array:
        return rows.total(np.log((1 + w) * (1 - w + w * (1 + w) * rows.y)) - w)

    def slope(rows: Rows, w: Array) -> Array:
        # The true slope has a factor w, which hides its sign at w = 0. This has it removed.
        z = (1 + w) * rows.y
        return 1 - rows.total((z - 1) ** 2 / (1 - w + w * z))

    share = _best_share(rows_of(np.exp(failed.y + level[:, None]), shares), height, slope, _SHARES)
    return [logit(share), level + np.log1p(share)]


Reduction = Callable[[Rows, Rows], list[Array]]
RIGHT_CENSORED: dict[type, Reduction] = {
    laws.Exponential: _exponential,
    laws.Rayleigh: _rayleigh,
    laws.Weibull: _weibull,
    laws.LinearExponential: _linear_exponential,
}
COMPLETE: dict[type, Reduction] = RIGHT_CENSORED | {
    laws.LogNormal: _lognormal,
    laws.InverseGaussian: _inverse_gaussian,
    laws.ExponentialGamma: _exponential_gamma,
}
