"""Lifetime distributions, their estimators, and inference from censored data.

The public names are those listed below, and those of ``lifecore.plots``, ``lifecore.claims`` and
``lifecore.review``.

Every name loads on first use. So a fit does not wait for pandas or matplotlib, and the command is
already running, and can end quietly, if the user presses Ctrl-C while NumPy loads.
"""

from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec
from typing import TYPE_CHECKING
from typing import Any as _Any

from . import _stored

if TYPE_CHECKING:  # the same names as below, for type checkers and editors
    from . import bayes as bayes
    from . import claims as claims
    from . import datasets as datasets
    from . import plots as plots
    from .distributions import *  # noqa: F403
    from .estimators.existence import NoEstimateError as NoEstimateError
    from .estimators.maximum_likelihood import ManyFits as ManyFits
    from .estimators.maximum_likelihood import fit_many as fit_many
    from .estimators.nonparametric import nonparametric_survival as nonparametric_survival
    from .estimators.nonparametric import total_time_on_test as total_time_on_test
    from .extras.choice.across import across_models as across_models
    from .extras.choice.groups import fit_groups as fit_groups
    from .extras.define import define as define
    from .extras.reading import ReadWarning as ReadWarning
    from .extras.reading import read_lifetimes as read_lifetimes
    from .extras.reading import read_with_description as read_with_description
    from .inference.comparison import compare as compare
    from .inference.fits import Fit as Fit
    from .inference.fits import Interval as Interval
    from .inference.fits import Prediction as Prediction
    from .inference.fits import fit as fit
    from .inference.goodness import edf_statistics as edf_statistics
    from .inference.goodness import goodness_of_fit as goodness_of_fit
    from .inference.information import expected_information as expected_information
    from .inference.information import observed_information as observed_information
    from .lifetimes import Lifetimes as Lifetimes
    from .papers.em import EMResult as EMResult
    from .papers.em import quasi_inverse_lindley_em as quasi_inverse_lindley_em
    from .papers.exponential_gamma import ExponentialityTest as ExponentialityTest
    from .papers.exponential_gamma import (
        exponential_gamma_closed_form as exponential_gamma_closed_form,
    )
    from .papers.exponential_gamma import (
        exponential_gamma_likelihood_ratio as exponential_gamma_likelihood_ratio,
    )
    from .simulation import simulate as simulate
    from .summaries import bowley_skewness as bowley_skewness
    from .summaries import macgillivray_skewness as macgillivray_skewness
    from .summaries import moors_kurtosis as moors_kurtosis
    from .summaries import quantile_lorenz as quantile_lorenz

__version__ = "1.3.0"

_PUBLIC_MODULES = ["bayes", "claims", "datasets", "plots"]
# The laws are not listed here: their names are those that ``distributions`` exports.
_NAMES_BY_MODULE = {
    ".estimators.existence": ["NoEstimateError"],
    ".estimators.maximum_likelihood": ["ManyFits", "fit_many"],
    ".estimators.nonparametric": ["nonparametric_survival", "total_time_on_test"],
    ".extras.choice.groups": ["fit_groups"],
    ".extras.choice.across": ["across_models"],
    ".inference.comparison": ["compare"],
    ".inference.fits": ["Fit", "Interval", "Prediction", "fit"],
    ".inference.goodness": ["edf_statistics", "goodness_of_fit"],
    ".inference.information": ["expected_information", "observed_information"],
    ".lifetimes": ["Lifetimes"],
    ".papers.em": ["EMResult", "quasi_inverse_lindley_em"],
    ".papers.exponential_gamma": [
        "ExponentialityTest",
        "exponential_gamma_closed_form",
        "exponential_gamma_likelihood_ratio",
    ],
    ".extras.define": ["define"],
    ".extras.reading": ["ReadWarning", "read_lifetimes", "read_with_description"],
    ".simulation": ["simulate"],
    ".summaries": ["bowley_skewness", "macgillivray_skewness", "moors_kurtosis", "quantile_lorenz"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}
del TYPE_CHECKING


def _laws() -> list[str]:
    return _import_module(".distributions", __name__).__all__


def __getattr__(name: str) -> _Any:
    if name == "__all__":
        return [*_laws(), *_MODULE_OF, *_PUBLIC_MODULES]
    if name.isidentifier() and not name.startswith("_"):
        if name not in _MODULE_OF and _find_spec(f".{name}", __name__):
            return _import_module(f".{name}", __name__)
        if name in _MODULE_OF or name in _laws():
            module = _import_module(_MODULE_OF.get(name, ".distributions"), __name__)
            globals()[name] = getattr(module, name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__getattr__("__all__")})


_stored.install()
