"""Coordinates in which each base family's likelihood is easy to climb, in any unit of time.

``centre`` is a typical log failure time of the sample. ``level`` is roughly the log cumulative
hazard there, which stays moderate even when the scale lies far beyond the data. ``log_shape``
sets the spread. ``mix`` is the log odds between two parts, and its infinite ends are boundaries.

With the first coordinate of a scanned family held, the likelihood has one maximum in the rest.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .. import distributions as laws
from .._checks import Array
from ..distributions import Distribution
from ..distributions.exponential_gamma import PowerLindley


def _exponential(centre: Array, level: Array) -> Distribution:
    return laws.Exponential._unchecked(scale=np.exp(centre - level))


def _rayleigh(centre: Array, level: Array) -> Distribution:
    return laws.Rayleigh._unchecked(theta=2 * np.exp(level - 2 * centre))


def _shape_and_scale(family: type[Distribution]) -> Callable[..., Distribution]:
    def build(centre: Array, log_shape: Array, level: Array) -> Distribution:
        shape = np.exp(log_shape)
        return family._unchecked(shape=shape, scale=np.exp(centre - level / shape))

    return build


def _lognormal(centre: Array, log_shape: Array, level: Array) -> Distribution:
    sigma = np.exp(-log_shape)
    return laws.LogNormal._unchecked(mu=centre - level * sigma, sigma=sigma)


def _gamma(centre: Array, log_shape: Array, level: Array) -> Distribution:
    shape = np.exp(log_shape)
    # About the standard deviation of log X, but bounded: a tiny shape leaves a sharp upper end.
    spread = np.sqrt(1 + shape) / (shape + 0.3)
    return laws.Gamma._unchecked(shape=shape, scale=np.exp(centre - level * spread) / (1 + shape))


def _inverse_gaussian(centre: Array, mix: Array, level: Array) -> Distribution:
    scale = np.exp(centre - level * np.sqrt(expit(-mix)))
    return laws.InverseGaussian._unchecked(mu=scale / expit(mix), lam=scale / expit(-mix))


def _linear_exponential(centre: Array, mix: Array, level: Array) -> Distribution:
    lam, theta = expit(-mix) * np.exp(level - centre), 2 * expit(mix) * np.exp(level - 2 * centre)
    return laws.LinearExponential._unchecked(lam=lam, theta=theta)


def _hyper_linear(centre: Array, mix: Array, log_shape: Array, level: Array) -> Distribution:
    alpha = np.exp(log_shape)
    base = _linear_exponential(centre, mix, level / alpha)
    return laws.HyperLinearExponential._unchecked(alpha=alpha, **base.params)


def _exponential_gamma(centre: Array, mix: Array, level: Array) -> Distribution:
    rate = np.exp(level - centre)
    return laws.ExponentialGamma._unchecked(lam=expit(-mix) * rate, nu=expit(mix) * rate)


def _power_lindley(centre: Array, log_shape: Array, level: Array) -> Distribution:
    alpha = np.exp(log_shape)
    return PowerLindley._unchecked(alpha=alpha, theta=np.exp(level - alpha * centre))


def _lindley(centre: Array, level: Array) -> Distribution:
    return _power_lindley(centre, np.zeros_like(level), level)


def first_log_shape(low: Array, high: Array) -> Array:
    """A start at which no cumulative hazard overflows, from the range of the log times."""
    return np.log(4 / (high - low))


# Beyond the data a profile changes slowly, so the grid thins out until it meets its limit.
_OUTSKIRTS = np.array([0.6, 1.3, 2.1, 3, 4.2, 5.7, 7.5, 10, 13, 17, 22, 30])


def _grid(first: Array, last: Array, closed: tuple[bool, bool], step: float = 0.4) -> Array:
    before, after = (np.r_[_OUTSKIRTS, np.inf] if end else _OUTSKIRTS[:-3] for end in closed)
    core = np.linspace(first, last, int(np.ceil((last - first).max() / step)) + 1, axis=1)
    return np.hstack([first[:, None] - before[::-1], core, last[:, None] + after])


def _crossover_grid(low: Array, high: Array, units: Array) -> Array:
    """The two parts are equal at the log time ``-mix``, so cover the data."""
    return _grid(-high - 1, -low + 1, (True, True))


def _exponential_gamma_grid(low: Array, high: Array, units: Array) -> Array:
    return _grid(np.full_like(low, -2), high - low + np.log(units) / 2, (True, True))


def _inverse_gaussian_grid(low: Array, high: Array, units: Array) -> Array:
    tight = 2 * np.maximum(first_log_shape(low, high), 0)
    return _grid((low - high) / 2, tight + 2, (True, False), step=1)


def _shape_grid(low: Array, high: Array, units: Array) -> Array:
    return _grid(first_log_shape(low, high) - 1, first_log_shape(low, high) + 1, (False, False))


class Chart(NamedTuple):
    build: Callable[..., Distribution]
    coordinates: tuple[str, ...]
    # For the first coordinate, from the range of the centred log times and the sample size.
    grid: Callable[[Array, Array, Array], Array] | None = None


_LEVEL, _SHAPED, _MIXED = ("level",), ("log_shape", "level"), ("mix", "level")
_FOR_BASE: dict[type[Distribution], Chart] = {
    laws.Exponential: Chart(_exponential, _LEVEL),
    laws.Rayleigh: Chart(_rayleigh, _LEVEL),
    laws.Weibull: Chart(_shape_and_scale(laws.Weibull), _SHAPED),
    laws.LogLogistic: Chart(_shape_and_scale(laws.LogLogistic), _SHAPED),
    laws.LogNormal: Chart(_lognormal, _SHAPED),
    laws.Gamma: Chart(_gamma, _SHAPED),
    laws.InverseGaussian: Chart(_inverse_gaussian, _MIXED, _inverse_gaussian_grid),
    laws.LinearExponential: Chart(_linear_exponential, _MIXED, _crossover_grid),
    laws.HyperLinearExponential: Chart(_hyper_linear, ("mix", *_SHAPED), _crossover_grid),
    laws.ExponentialGamma: Chart(_exponential_gamma, _MIXED, _exponential_gamma_grid),
    PowerLindley: Chart(_power_lindley, _SHAPED, _shape_grid),
}
# A reciprocal family is fitted as its base family, on the reciprocal data.
CHARTS = {family: _FOR_BASE[getattr(family, "_base_family", family)] for family in laws.MODELS}
CHARTS[laws.InverseLindley] = Chart(_lindley, _LEVEL)

# The families that are reached at mix = -inf and at mix = +inf.
LIMITS: dict[type[Distribution], tuple[type[Distribution], ...]] = {
    laws.InverseGaussian: (laws.InverseGamma,),
    laws.LinearExponential: (laws.Exponential, laws.Rayleigh),
    laws.InvertedLinearExponential: (laws.InvertedExponential, laws.InvertedRayleigh),
    laws.HyperLinearExponential: (laws.Weibull, laws.Weibull),
    laws.ExponentialGamma: (laws.Exponential, laws.Gamma),
    laws.QuasiInverseLindley: (laws.InvertedExponential, laws.InverseGamma),
}
