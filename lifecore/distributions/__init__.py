"""The lifetime laws, one file for each family."""

from typing import TYPE_CHECKING, Any

from . import log_time as log_time
from . import parameters as parameters
from .base import Distribution
from .base import Result as Result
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


def check_family(family: Any) -> type[Distribution]:
    """``family``, if it is a built-in or a defined law. Anything else raises ``ValueError``."""
    if isinstance(family, type) and (family in MODELS or hasattr(family, "_recipe")):
        return family
    if isinstance(family, type) and issubclass(family, Distribution):
        raise ValueError(
            f"the model must be a class in lifecore.MODELS or one from lifecore.define, "
            f"and {family.__name__} is neither"
        )
    raise ValueError(f"the model must be a class such as lifecore.Weibull, not {family!r}")


if not TYPE_CHECKING:  # which cannot read a computed list
    __all__ = ["MODELS", "Distribution", *(model.__name__ for model in MODELS)]
