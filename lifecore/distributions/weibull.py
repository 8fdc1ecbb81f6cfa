"""The exponential law, its hazard powers, and their reciprocals."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy import special

from .._checks import Array
from .constructions import HazardPower, Reciprocal
from .forms import HazardLaw


@dataclass(frozen=True)
class Exponential(HazardLaw):
    r"""Constant hazard: :math:`S(x) = \exp(-x/s)`, with mean ``scale`` :math:`s`."""

    scale: Any

    def _log_hazard(self, y: Array) -> Array:
        return -np.log(self.scale)

    def _log_cumulative_hazard(self, y: Array) -> Array:
        return y - np.log(self.scale)

    def _log_time_at(self, log_cumulative: Array) -> Array:
        return log_cumulative + np.log(self.scale)

    def _moment_range(self) -> tuple[Any, Any]:
        return -1.0, np.inf

    def _moment(self, order: Array) -> Array:
        return self.scale**order * special.gamma(1 + order)


class _ExponentialPower(HazardPower):
    def _moment(self, order: Array) -> Array:
        base, power = self._base_and_power()
        return np.exp(order * base._log_time_at(np.array(0.0)) + special.gammaln(1 + order / power))


@dataclass(frozen=True)
class Weibull(_ExponentialPower):
    r""":math:`S(x) = \exp\{-(x/s)^k\}`, with ``shape`` :math:`k` and ``scale`` :math:`s`."""

    shape: Any
    scale: Any

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        return Exponential._unchecked(scale=self.scale), self.shape


@dataclass(frozen=True)
class Rayleigh(_ExponentialPower):
    r"""Hazard :math:`\theta x`, so :math:`S(x) = \exp(-\theta x^2/2)`."""

    theta: Any

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        return Exponential._unchecked(scale=np.sqrt(np.divide(2, self.theta))), 2.0

    def _log_hazard(self, y: Array) -> Array:
        return np.log(self.theta) + y


@dataclass(frozen=True)
class InvertedExponential(Reciprocal):
    r""":math:`F(x) = \exp(-\beta/x)`. Dey's :math:`\theta` is :math:`1/\beta`."""

    beta: Any
    _base_family = Exponential

    def _base(self) -> Exponential:
        return Exponential._unchecked(scale=1 / self.beta)

    @classmethod
    def _from_base(cls, base: Exponential) -> Self:
        return cls._unchecked(beta=1 / base.scale)


@dataclass(frozen=True)
class InvertedRayleigh(Reciprocal):
    r""":math:`F(x) = \exp\{-\theta/(2x^2)\}`."""

    theta: Any
    _base_family = Rayleigh


@dataclass(frozen=True)
class InverseWeibull(Reciprocal):
    r""":math:`F(x) = \exp(-\alpha x^{-\theta})`, as Kayid and Alsayed write it.

    ``theta`` is the shape, and the scale is :math:`\alpha^{1/\theta}`.
    """

    alpha: Any
    theta: Any
    _base_family = Weibull

    def _base(self) -> Weibull:
        return Weibull._unchecked(shape=self.theta, scale=np.power(self.alpha, -1 / self.theta))

    @classmethod
    def _from_base(cls, base: Weibull) -> Self:
        return cls._unchecked(alpha=np.power(base.scale, -base.shape), theta=base.shape)
