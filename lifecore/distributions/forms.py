"""The two ways in which a base law is written down: by its hazard, or by its smaller tail.

Either way the law supplies two functions and ``_moment_range``, and its other hooks follow.
"""

from abc import abstractmethod

import numpy as np

from .._checks import Array, Mask
from .._numerics import (
    LARGEST_FLOAT,
    increasing_root,
    log_complement,
    to_log_cdf,
    to_log_cumulative_hazard,
)
from .base import Distribution

# log H is nearly linear in log time, so after a Newton step this short the error is near 1e-12.
_LAST_STEP = 1e-6


def logpdf_from_hazard(log_hazard: Array, log_sf: Array) -> Array:
    """log f = log h + log S. In a light tail both terms overflow, and the survival wins."""
    return np.minimum(log_hazard, LARGEST_FLOAT) + log_sf


class HazardLaw(Distribution):
    """A law given by its hazard h and its cumulative hazard H, so that S = exp(-H) and f = h S.

    It must supply ``_log_hazard``, ``_log_cumulative_hazard`` and ``_moment_range``.
    """

    @abstractmethod
    def _log_cumulative_hazard(self, y: Array) -> Array:
        """log H(t) at t = exp(y)."""

    def _logsf(self, y: Array) -> Array:
        return -np.exp(self._log_cumulative_hazard(y))

    def _logcdf(self, y: Array) -> Array:
        return to_log_cdf(self._log_cumulative_hazard(y))

    def _logpdf(self, y: Array) -> Array:
        return logpdf_from_hazard(self._log_hazard(y), self._logsf(y))

    def _log_reversed_hazard(self, y: Array) -> Array:
        return self._logpdf(y) - self._logcdf(y)

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        return self._log_time_at(to_log_cumulative_hazard(log_cdf, log_sf))

    def _log_time_at(self, log_cumulative: Array) -> Array:
        """Solve for log H by Newton's method. Its slope in log time is t h / H."""
        start = self._log_typical()

        def excess_and_slope(y: Array) -> tuple[Array, Array]:
            reached = self._log_cumulative_hazard(y)
            # A formula that has overflowed is taken to be far out on that side.
            reached = np.where(np.isnan(reached), (y - start) * np.inf, reached)
            return reached - log_cumulative, np.exp(y + self._log_hazard(y) - reached)

        return increasing_root(excess_and_slope, start, tolerance=_LAST_STEP)


class TailLaw(Distribution):
    """A law given by its density, and by Mills' ratio of its smaller tail to that density.

    The ratio stays moderate where the tail underflows, which keeps the hazards accurate. Such a law
    must supply ``_logpdf``, ``_log_mills_ratio`` and ``_moment_range``.
    """

    @abstractmethod
    def _log_mills_ratio(self, y: Array) -> tuple[Mask, Array]:
        """Whether the upper tail is meant, and the log of that tail over the density."""

    def _logsf(self, y: Array) -> Array:
        return self._log_tail(y, upper=True)

    def _logcdf(self, y: Array) -> Array:
        return self._log_tail(y, upper=False)

    def _log_hazard(self, y: Array) -> Array:
        return self._log_density_over_tail(y, upper=True)

    def _log_reversed_hazard(self, y: Array) -> Array:
        return self._log_density_over_tail(y, upper=False)

    def _log_tail(self, y: Array, upper: bool) -> Array:
        is_upper, log_ratio = self._log_mills_ratio(y)
        log_smaller = self._logpdf(y) + log_ratio
        return np.where(is_upper == upper, log_smaller, log_complement(log_smaller))

    def _log_density_over_tail(self, y: Array, upper: bool) -> Array:
        is_upper, log_ratio = self._log_mills_ratio(y)
        log_density = self._logpdf(y)
        log_larger = log_complement(log_density + log_ratio)
        return np.where(is_upper == upper, -log_ratio, log_density - log_larger)

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        """Solve for the log odds of failure by Newton's method. Their slope in y is t f / (F S).

        The log odds may grow exponentially in y. Their arcsinh grows linearly, and is solved for.
        """
        target = np.arcsinh(log_cdf - log_sf)

        def excess_and_slope(y: Array) -> tuple[Array, Array]:
            is_upper, log_ratio = self._log_mills_ratio(y)
            log_smaller = self._logpdf(y) + log_ratio
            log_larger = log_complement(log_smaller)
            log_odds = np.where(is_upper, log_larger - log_smaller, log_smaller - log_larger)
            slope = np.exp(y - log_ratio - log_larger)
            return np.arcsinh(log_odds) - target, slope / np.hypot(1, log_odds)

        return increasing_root(excess_and_slope, self._log_typical())
