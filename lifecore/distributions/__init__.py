"""The lifetime laws, one file for each family."""

from typing import TYPE_CHECKING

from .base import Distribution
from .base import Result as Result
from .base import check_family as check_family
from .exponential_gamma import (
    ExponentialGamma,
    InverseLindley,
    PowerInverseLindley,
    QuasiInverseLindley,
)
from .gamma import Gamma, InverseGamma
from .linear_exponential import HyperLinearExponential, InvertedLinearExponential, LinearExponential
from .log_logistic import LogLogistic
from .normal import InverseGaussian, LogNormal
from .ranges import Range as Range
from .weibull import (
    Exponential,
    InverseWeibull,
    InvertedExponential,
    InvertedRayleigh,
    Rayleigh,
    Weibull,
)

MODELS: tuple[type[Distribution], ...] = (
    Exponential,
    Rayleigh,
    Weibull,
    Gamma,
    LogNormal,
    LogLogistic,
    InverseGaussian,
    LinearExponential,
    HyperLinearExponential,
    ExponentialGamma,
    InvertedExponential,
    InvertedRayleigh,
    InvertedLinearExponential,
    InverseWeibull,
    InverseGamma,
    InverseLindley,
    PowerInverseLindley,
    QuasiInverseLindley,
)
# The textbook laws that a newly proposed one has to beat.
STANDARD_MODELS: tuple[type[Distribution], ...] = (
    Exponential,
    Rayleigh,
    Weibull,
    Gamma,
    LogNormal,
    LogLogistic,
    InverseGaussian,
    InvertedExponential,
    InverseWeibull,
    InverseGamma,
)


if not TYPE_CHECKING:  # which cannot read a computed list
    __all__ = ["MODELS", "Distribution", *(model.__name__ for model in MODELS)]
