"""The log-logistic law."""

from typing import Any, Self

import numpy as np
from scipy.special import log_expit

from .._checks import Array
from .base import Distribution


class LogLogistic(Distribution):
    r"""The law whose odds of having failed are a power of time.

    .. math::
        S(t) = \frac{1}{1 + (t/s)^k}, \qquad h(t) = \frac{k}{t}\,\{1 - S(t)\}, \qquad
        f(t) = h(t)\,S(t).

    Moments of order :math:`k` and above are infinite. Its reciprocal is log-logistic too.

    Parameters
    ----------
    shape : float or array_like
        :math:`k > 0`. The hazard has a hump if it is above 1, and otherwise falls.
    scale : float or array_like
        The median :math:`s > 0`.

    Examples
    --------
    >>> lc.LogLogistic(shape=2, scale=10).sf([10, 20]).round(4)
    array([0.5, 0.2])
    """

    shape: Any
    scale: Any
    _narrows = True

    def _logcdf(self, y: Array) -> Array:
        return log_expit(self.shape * (y - self._log("scale")))

    def _logsf(self, y: Array) -> Array:
        return log_expit(self.shape * (self._log("scale") - y))

    def _log_hazard(self, y: Array) -> Array:
        return np.log(self.shape) - y + self._logcdf(y)

    def _log_reversed_hazard(self, y: Array) -> Array:
        return np.log(self.shape) - y + self._logsf(y)

    def _logpdf(self, y: Array) -> Array:
        """f = (k/s) (t/s)^(k-1) S²."""
        log_z = y - self._log("scale")
        log_factor = np.log(self.shape) - self._log("scale")
        return log_factor + (self.shape - 1) * log_z + 2 * self._logsf(y)

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        return self._log("scale") + (log_cdf - log_sf) / self.shape

    def _moment_range(self) -> tuple[Any, Any]:
        return -self.shape, self.shape

    def _log_moment(self, order: Array) -> Array:
        """E(T^r) = s^r (πr/k) / sin(πr/k)."""
        return order * self._log("scale") - np.log(np.sinc(order / self.shape))

    @classmethod
    def _at(cls, centre: Array, log_shape: Array, wear: Array) -> Self:
        """The odds (t/s)^k are exp(wear) at the centre."""
        return cls._unchecked({"shape": log_shape, "scale": centre - wear * np.exp(-log_shape)})
