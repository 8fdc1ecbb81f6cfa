"""The lifetime laws, one file for each family.

Adding a law
------------
To fit a law once, ``lifecore.define`` needs only its formula. A law for the library is one class,
with no decorator, whose annotated attributes are its parameters. It is written in logs, as a
function of the log time y = log t, by the methods that ``interface.py`` calls hooks. Choose the
base class that suits it.

=============================  ==========================  ====================================
base class                     suits a law with            it must supply
=============================  ==========================  ====================================
``forms.HazardLaw``            a simple hazard             ``_log_hazard``, ``_moment_range``,
                                                           ``_log_cumulative_hazard``
``forms.TailLaw``              a simple density            ``_logpdf``, ``_moment_range``,
                                                           ``_log_mills_ratio``
``constructions.Series``       a sum of two hazards        ``_parts``
``constructions.HazardPower``  a power of another H        ``_base_and_power``
``constructions.Reciprocal``   a known law for 1/T         ``_base``, or ``_base_family``
``base.Distribution``          closed forms throughout     the seven hooks of ``interface.py``
=============================  ==========================  ====================================

This is a whole law, the Gompertz, with h = a exp(bt). It can stand in any file.

>>> from lifecore._numerics import to_log_cdf
>>> from lifecore.distributions.forms import HazardLaw
>>> class Gompertz(HazardLaw):
...     a: float
...     b: float
...
...     def _log_hazard(self, y):
...         return self._log("a") + np.exp(y + self._log("b"))
...
...     def _log_cumulative_hazard(self, y):
...         # H = (a/b) exp(z) {1 - exp(-z)} with z = bt. to_log_cdf gives the last factor's log.
...         log_z = y + self._log("b")
...         return self._log("a") - self._log("b") + np.exp(log_z) + to_log_cdf(log_z)
...
...     def _moment_range(self):
...         return -1.0, np.inf
>>> round(lc.fit(Gompertz, [31, 45, 52, 60, 64, 71, 78]).params["b"], 3)
0.079

``interface.py`` lists what else the class may supply: ranges for its parameters, closed forms, and
coordinates and a fast path that make its fit quicker. ``weibull.py`` shows them all. The Gompertz
must have no coordinates, because a falling hazard pushes b to 0 and so leaves it no maximum.

To ship a law as ``lifecore.Gompertz``, put its file here, import it below and add it to ``MODELS``.
Its docstring gives f, S and h, the ranges, the special cases and the source. The tests then ask for
a naive mpmath oracle in ``tests/oracle.py``, parameters in ``tests/distributions/test_battery.py``,
an entry in ``book/api.md`` and a formula in ``book/_ext/explorer/formulas.py``. It also joins every
ranking in the book, so the chapters must be run again.
"""

from typing import TYPE_CHECKING

from .base import Distribution
from .base import Result as Result
from .base import check_family as check_family
from .base import check_law as check_law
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
