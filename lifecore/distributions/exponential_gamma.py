"""The exponential-gamma law, and the inverse Lindley laws, which are its reciprocals."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy import special

from .._checks import Array
from .._numerics import LOG_TINY, log_add, x_minus_log1p
from .constructions import Reciprocal, Series, require_one_rate
from .forms import HazardLaw
from .weibull import Exponential


@dataclass(frozen=True)
class _GammaTwo(HazardLaw):
    """The gamma law of shape 2, whose tails are elementary."""

    rate: Any

    def _log_hazard(self, y: Array) -> Array:
        return np.log(self.rate) - log_add(0, -y - np.log(self.rate))

    def _logsf(self, y: Array) -> Array:
        return -x_minus_log1p(np.exp(y + np.log(self.rate)))

    def _log_cumulative_hazard(self, y: Array) -> Array:
        log_z = y + np.log(self.rate)
        return np.where(log_z < LOG_TINY, 2 * log_z - np.log(2), np.log(-self._logsf(y)))

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return np.log(rng.standard_gamma(2, size) / self.rate)

    def _moment_range(self) -> tuple[Any, Any]:
        return -2.0, np.inf


@dataclass(frozen=True)
class ExponentialGamma(Series):
    r""":math:`S(x) = (1 + \nu x)\,e^{-(\lambda + \nu)x}`, of Srinivasa Rao and others.

    An exponential of rate ``lam`` in series with a gamma of shape 2 and rate ``nu``. Either rate
    may be 0.
    """

    lam: Any
    nu: Any
    _domains: ClassVar = dict.fromkeys(("lam", "nu"), "finite and not negative")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_one_rate(lam=self.lam, nu=self.nu)

    def _parts(self) -> tuple[HazardLaw, HazardLaw]:
        constant = Exponential._unchecked(scale=np.divide(1, self.lam))
        return constant, _GammaTwo._unchecked(rate=self.nu)

    def _moment(self, order: Array) -> Array:
        # The law is also a mixture of gammas of shapes 1 and 2 with the rate λ + ν.
        rate = self.lam + self.nu
        first = np.where(self.lam > 0, self.lam * special.gamma(1 + order), 0.0)
        return (first + self.nu * special.gamma(2 + order)) / rate ** (1 + order)


@dataclass(frozen=True)
class QuasiInverseLindley(Reciprocal):
    r""":math:`F(x) = \{1 + \theta/((\alpha + 1)x)\}\,e^{-\theta/x}`, of Kayid and Alsayed.

    The reciprocal of the exponential-gamma, with :math:`\theta = \lambda + \nu` and
    :math:`\alpha = \lambda/\nu`. ``alpha`` may be 0 (an inverse gamma of shape 2) or ``inf``
    (the inverted exponential).
    """

    alpha: Any
    theta: Any
    _base_family = ExponentialGamma
    _domains: ClassVar = {"alpha": "zero or more"}

    def _base(self) -> ExponentialGamma:
        lam = self.theta / (1 + np.divide(1, self.alpha))
        return ExponentialGamma._unchecked(lam=lam, nu=self.theta / (1 + self.alpha))

    @classmethod
    def _from_base(cls, base: ExponentialGamma) -> Self:
        return cls._unchecked(alpha=np.divide(base.lam, base.nu), theta=base.lam + base.nu)


@dataclass(frozen=True)
class PowerLindley(HazardLaw):
    """X to the power alpha is Lindley: an exponential-gamma with λ + ν = λ/ν = theta."""

    alpha: Any
    theta: Any

    def _lindley(self) -> HazardLaw:
        return QuasiInverseLindley._unchecked(alpha=self.theta, theta=self.theta)._base()

    def _log_hazard(self, y: Array) -> Array:
        jacobian = np.log(self.alpha) + (self.alpha - 1) * y
        return self._lindley()._log_hazard(self.alpha * y) + jacobian

    def _logsf(self, y: Array) -> Array:
        return self._lindley()._logsf(self.alpha * y)

    def _log_cumulative_hazard(self, y: Array) -> Array:
        return self._lindley()._log_cumulative_hazard(self.alpha * y)

    def _log_time_at(self, log_cumulative: Array) -> Array:
        return self._lindley()._log_time_at(log_cumulative) / self.alpha

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        return self._lindley()._log_sample(size, rng) / self.alpha

    def _moment_range(self) -> tuple[Any, Any]:
        return -self.alpha, np.inf

    def _moment(self, order: Array) -> Array:
        return self._lindley()._moment(order / self.alpha)


@dataclass(frozen=True)
class PowerInverseLindley(Reciprocal):
    r""":math:`F(x) = \{1 + \theta/((1 + \theta)x^\alpha)\}\exp(-\theta x^{-\alpha})`.

    Not a scale family: the fit depends on the unit of time.
    """

    alpha: Any
    theta: Any
    _base_family = PowerLindley


@dataclass(frozen=True)
class InverseLindley(Reciprocal):
    r""":math:`F(x) = \{1 + \theta/((1 + \theta)x)\}\,e^{-\theta/x}`.

    Not a scale family: the fit depends on the unit of time.
    """

    theta: Any
    _base_family = PowerLindley

    def _base(self) -> PowerLindley:
        return PowerLindley._unchecked(alpha=1.0, theta=self.theta)

    @classmethod
    def _from_base(cls, base: PowerLindley) -> Self:
        return cls._unchecked(theta=base.theta)
