"""The linear exponential law, its reciprocal and its hazard power."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from .._checks import Array
from .._numerics import log_add
from .constructions import HazardPower, Reciprocal, Series, require_one_rate
from .forms import HazardLaw
from .weibull import Exponential, Rayleigh


@dataclass(frozen=True)
class LinearExponential(Series):
    r"""Hazard :math:`\lambda + \theta x`: an exponential and a Rayleigh in series.

    Either of ``lam`` and ``theta`` may be 0.
    """

    lam: Any
    theta: Any
    _domains: ClassVar = dict.fromkeys(("lam", "theta"), "finite and not negative")

    def __post_init__(self) -> None:
        super().__post_init__()
        require_one_rate(lam=self.lam, theta=self.theta)

    def _parts(self) -> tuple[HazardLaw, HazardLaw]:
        constant = Exponential._unchecked(scale=np.divide(1, self.lam))
        return constant, Rayleigh._unchecked(theta=self.theta)

    def _log_time_at(self, log_cumulative: Array) -> Array:
        # x = 2H / (λ + sqrt(λ² + 2θH)), the form of the root that has no cancellation.
        log_lam = np.log(self.lam)
        log_root = log_add(2 * log_lam, np.log(2 * self.theta) + log_cumulative) / 2
        return np.log(2) + log_cumulative - log_add(log_lam, log_root)


@dataclass(frozen=True)
class InvertedLinearExponential(Reciprocal):
    r""":math:`F(x) = \exp\{-\lambda/x - \theta/(2x^2)\}`, of Mahmoud and Mohie El-Din.

    Either of ``lam`` and ``theta`` may be 0. The mean is infinite unless ``lam`` is 0.
    """

    lam: Any
    theta: Any
    _base_family = LinearExponential
    _domains: ClassVar = LinearExponential._domains

    def __post_init__(self) -> None:
        super().__post_init__()
        require_one_rate(lam=self.lam, theta=self.theta)


@dataclass(frozen=True)
class HyperLinearExponential(HazardPower):
    r""":math:`S(x) = \exp\{-(\lambda x + \theta x^2/2)^\alpha\}`, of Afify.

    Either of ``lam`` and ``theta`` may be 0. Both limits are the Weibull family, which a fit
    reports as ``theta = 0``.
    """

    alpha: Any
    lam: Any
    theta: Any
    _domains: ClassVar = LinearExponential._domains

    def __post_init__(self) -> None:
        super().__post_init__()
        require_one_rate(lam=self.lam, theta=self.theta)

    def _base_and_power(self) -> tuple[HazardLaw, Any]:
        return LinearExponential._unchecked(lam=self.lam, theta=self.theta), self.alpha
