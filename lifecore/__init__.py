"""Lifetime distributions, their estimators, and inference from censored data.

The public names are those below, and those of ``lifecore.plots`` and ``lifecore.claims``.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from . import bayes, datasets
from .distributions import (
    MODELS,
    Distribution,
    Exponential,
    ExponentialGamma,
    Gamma,
    HyperLinearExponential,
    InverseGamma,
    InverseGaussian,
    InverseLindley,
    InverseWeibull,
    InvertedExponential,
    InvertedLinearExponential,
    InvertedRayleigh,
    LinearExponential,
    LogLogistic,
    LogNormal,
    PowerInverseLindley,
    QuasiInverseLindley,
    Rayleigh,
    Weibull,
)
from .estimators.closed_form import exponential_gamma_closed_form
from .estimators.em import EMResult, quasi_inverse_lindley_em
from .estimators.existence import NoEstimateError
from .estimators.maximum_likelihood import ManyFits, fit_many
from .estimators.nonparametric import nonparametric_survival, total_time_on_test
from .inference.comparison import compare
from .inference.fitting import Fit, Interval, Prediction, fit
from .inference.goodness import edf_statistics, goodness_of_fit
from .inference.information import expected_information, observed_information
from .inference.likelihood_ratio import ExponentialityTest, exponential_gamma_likelihood_ratio
from .lifetimes import Lifetimes
from .reading import read_lifetimes
from .simulation import simulate
from .summaries import bowley_skewness, macgillivray_skewness, moors_kurtosis, quantile_lorenz

__version__ = "1.0.0"

__all__ = [
    "MODELS",
    "Distribution",
    "EMResult",
    "Exponential",
    "ExponentialGamma",
    "ExponentialityTest",
    "Fit",
    "Gamma",
    "HyperLinearExponential",
    "Interval",
    "InverseGamma",
    "InverseGaussian",
    "InverseLindley",
    "InverseWeibull",
    "InvertedExponential",
    "InvertedLinearExponential",
    "InvertedRayleigh",
    "Lifetimes",
    "LinearExponential",
    "LogLogistic",
    "LogNormal",
    "ManyFits",
    "NoEstimateError",
    "PowerInverseLindley",
    "Prediction",
    "QuasiInverseLindley",
    "Rayleigh",
    "Weibull",
    "bayes",
    "bowley_skewness",
    "compare",
    "datasets",
    "edf_statistics",
    "expected_information",
    "exponential_gamma_closed_form",
    "exponential_gamma_likelihood_ratio",
    "fit",
    "fit_many",
    "goodness_of_fit",
    "macgillivray_skewness",
    "moors_kurtosis",
    "nonparametric_survival",
    "observed_information",
    "plots",
    "quantile_lorenz",
    "quasi_inverse_lindley_em",
    "read_lifetimes",
    "simulate",
    "total_time_on_test",
]


def __getattr__(name: str) -> _Any:
    if name == "plots":  # loaded on first use, because matplotlib is slow to import
        return _import_module(".plots", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
