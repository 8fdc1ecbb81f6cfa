"""The three constructions that give every model of the five papers from simpler laws."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from .._checks import Array
from .._numerics import Rows, Terms
from .base import Distribution
from .forms import HazardLaw, logpdf_from_hazard
from .interface import Extent, Scan


class Series(HazardLaw):
    """The first failure of two independent parts: h = h₁ + h₂, and so S = S₁ S₂."""

    @abstractmethod
    def _parts(self) -> tuple[HazardLaw, HazardLaw]:
        """The parts: both light-tailed, and the first more likely to fail very early.

        A part whose rate is zero is absent.
        """

    def _log_hazard(self, y: Array) -> Array:
        first, second = self._parts()
        return np.logaddexp(first._log_hazard(y), second._log_hazard(y))

    def _log_cumulative_hazard(self, y: Array) -> Array:
        first, second = self._parts()
        return np.logaddexp(first._log_cumulative_hazard(y), second._log_cumulative_hazard(y))

    def _logsf(self, y: Array) -> Array:
        first, second = self._parts()
        return first._logsf(y) + second._logsf(y)

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        first, second = self._parts()
        return np.minimum(first._log_sample(size, rng), second._log_sample(size, rng))

    def _moment_range(self) -> tuple[Any, Any]:
        """The earliest failures decide which negative moments are finite."""
        first, second = self._parts()
        has_first = first._log_hazard(np.array(0.0)) > -np.inf
        return np.where(has_first, first._moment_range()[0], second._moment_range()[0]), np.inf


class HazardPower(HazardLaw):
    """A base law whose cumulative hazard is raised to a power: H = H₀^α and h = α h₀ H₀^(α-1)."""

    @abstractmethod
    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        """The base law, which is light-tailed, and α."""

    def _log_cumulative_hazard(self, y: Array) -> Array:
        base, power = self._base_and_power()
        return power * base._log_cumulative_hazard(y)

    def _log_hazard(self, y: Array) -> Array:
        return self._log_hazards(y)[0]

    def _logpdf(self, y: Array) -> Array:
        log_hazard, log_cumulative = self._log_hazards(y)
        return logpdf_from_hazard(log_hazard, -np.exp(log_cumulative))

    def _log_hazards(self, y: Array) -> tuple[Array, Array]:
        """log h and log H, which share the work of computing H₀."""
        base, power = self._base_and_power()
        log_base = base._log_cumulative_hazard(y)
        log_hazard = np.log(power) + base._log_hazard(y) + (power - 1) * log_base
        return log_hazard, power * log_base

    def _log_time_at(self, log_cumulative: Array) -> Array:
        base, power = self._base_and_power()
        return base._log_time_at(log_cumulative / power)

    def _moment_range(self) -> tuple[Any, Any]:
        base, power = self._base_and_power()
        return power * base._moment_range()[0], np.inf


class Reciprocal(Distribution):
    """The law of 1/T, where T has a base law: F(t) = S₀(1/t) and f(t) = f₀(1/t) / t².

    So log time changes sign, and the two tails swap. To fit it is to fit the ``_base_family`` to
    1/t, so it takes that family's coordinates, at the centre -centre.
    """

    _base_family: ClassVar[type[Distribution] | None] = None

    def _base(self) -> Distribution:
        """The law of T. By default it is a ``_base_family`` with the same parameters."""
        if self._base_family is None:
            raise TypeError(f"{type(self).__name__} must supply either _base or _base_family")
        return self._base_family._unchecked(**vars(self))

    def _logpdf(self, y: Array) -> Array:
        return self._base()._logpdf(-y) - 2 * y

    def _logcdf(self, y: Array) -> Array:
        return self._base()._logsf(-y)

    def _logsf(self, y: Array) -> Array:
        return self._base()._logcdf(-y)

    def _log_hazard(self, y: Array) -> Array:
        return self._base()._log_reversed_hazard(-y) - 2 * y

    def _log_reversed_hazard(self, y: Array) -> Array:
        return self._base()._log_hazard(-y) - 2 * y

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        return -self._base()._log_quantile(log_cdf=log_sf, log_sf=log_cdf)

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return -self._base()._log_sample(size, rng)

    def _moment_range(self) -> tuple[Any, Any]:
        low, high = self._base()._moment_range()
        return -high, -low

    def _log_moment(self, order: Array) -> Array:
        return self._base()._log_moment(-order)

    @classmethod
    def _scan(cls, extent: Extent) -> Scan | None:
        if cls._base_family is None:
            return None
        return cls._base_family._scan(Extent(-extent.high, -extent.low, extent.units))

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """Left and right censoring change places."""
        mirror = {"exact": "exact", "left": "right", "right": "left"}
        if cls._base_family is None or not terms.keys() <= mirror.keys():
            return None
        mirrored = {mirror[term]: Rows(-y, weight) for term, (y, weight) in terms.items()}
        return cls._base_family._fast_path(mirrored)
