"""The log-logistic law."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import Array
from .._numerics import log_add
from .base import Distribution


@dataclass(frozen=True)
class LogLogistic(Distribution):
    r""":math:`S(x) = 1/\{1 + (x/s)^k\}`, with ``shape`` :math:`k` and ``scale`` :math:`s`."""

    shape: Any
    scale: Any

    def _logcdf(self, y: Array) -> Array:
        return -log_add(0, self.shape * (np.log(self.scale) - y))

    def _logsf(self, y: Array) -> Array:
        return -log_add(0, self.shape * (y - np.log(self.scale)))

    def _log_hazard(self, y: Array) -> Array:
        return np.log(self.shape) - y + self._logcdf(y)

    def _log_reversed_hazard(self, y: Array) -> Array:
        return np.log(self.shape) - y + self._logsf(y)

    def _logpdf(self, y: Array) -> Array:
        log_z = y - np.log(self.scale)
        return np.log(self.shape / self.scale) + (self.shape - 1) * log_z + 2 * self._logsf(y)

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        return np.log(self.scale) + (log_cdf - log_sf) / self.shape

    def _moment_range(self) -> tuple[Any, Any]:
        return -self.shape, self.shape

    def _moment(self, order: Array) -> Array:
        return self.scale**order / np.sinc(order / self.shape)
