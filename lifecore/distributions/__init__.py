"""The lifetime laws, one file for each family."""

from .base import Distribution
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

__all__ = [
    "MODELS",
    "Distribution",
    "Exponential",
    "ExponentialGamma",
    "Gamma",
    "HyperLinearExponential",
    "InverseGamma",
    "InverseGaussian",
    "InverseLindley",
    "InverseWeibull",
    "InvertedExponential",
    "InvertedLinearExponential",
    "InvertedRayleigh",
    "LinearExponential",
    "LogLogistic",
    "LogNormal",
    "PowerInverseLindley",
    "QuasiInverseLindley",
    "Rayleigh",
    "Weibull",
]
