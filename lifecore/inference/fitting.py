"""``fit`` and its result."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, as_floats, positive, require
from .._numerics import quiet
from ..distributions import Distribution
from ..distributions.base import DOMAINS, Result
from ..estimators.existence import NoEstimateError
from ..estimators.likelihood import Samples
from ..estimators.maximum_likelihood import Estimates, check_family, estimate
from ..lifetimes import Data, Lifetimes, as_lifetimes
from . import quantities, summary
from .intervals import Method, Request, Uncertainty


class Interval(NamedTuple):
    """Confidence limits. A side that the data do not bound is the end of the parameter's range."""

    lower: float
    upper: float


class Prediction(NamedTuple):
    """An estimate with its standard error, its confidence limits and the method that gave them."""

    estimate: Any
    stderr: Any
    lower: Any
    upper: Any
    method: str


class Fit:
    """A maximum likelihood fit, as returned by :func:`fit`. It prints as a summary.

    Intervals take a ``method``:

    - ``"profile"``: every value whose profile likelihood is within the χ² cut-off;
    - ``"wald"``: normal on the log scale (log-log for a reliability, plain for a lognormal μ);
    - ``"bootstrap"``: bias-corrected percentiles of ``resamples`` refits, seeded by ``rng``.

    On a boundary the last two have no meaning, so every method gives the profile interval, and
    every standard error is NaN.
    """

    model: Distribution
    """The fitted distribution."""
    data: Lifetimes
    """The data."""
    loglik: float
    """The maximised log-likelihood."""
    boundary: str | None
    """``None``, or the class name of the simpler family on which the maximum lies."""

    def __init__(self, found: Estimates, data: Lifetimes) -> None:
        self._found, self.data = found, data
        values = {name: value.item() for name, value in found.model.params.items()}
        self.model = found.model._unchecked(**values)
        self.loglik, self.boundary = found.loglik.item(), found.boundary()[0]

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle names only public things, so that it outlives changes to the internals.
        return fit, (type(self.model), self.data)

    @property
    def params(self) -> dict[str, float]:
        """The estimates, by name."""
        return self.model.params

    @property
    def aic(self) -> float:
        """Akaike's criterion. A parameter on its boundary still counts."""
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian criterion, with n the number of units, failed or not."""
        return len(self.params) * float(np.log(self.data.n)) - 2 * self.loglik

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(self._found, self.model, self.data)

    def _parameters(self) -> list[Request]:
        return [(quantities.parameter(type(self.model), name), np.zeros(1)) for name in self.params]

    @property
    def covariance(self) -> Array:
        """The inverse of the observed information, in the order of ``params``."""
        return self._uncertainty.covariance(self._parameters())

    @property
    def stderr(self) -> dict[str, float]:
        """Standard errors from the observed information, by name."""
        errors = self._uncertainty.stderr(self._parameters())
        return dict(zip(self.params, errors.tolist(), strict=True))

    def confint(
        self,
        level: float = 0.95,
        method: Method = "profile",
        *,
        resamples: int = 999,
        rng: Seed = None,
        n_jobs: int | None = None,
    ) -> dict[str, Interval]:
        """A confidence interval for each parameter, by name."""
        limits, _ = self._uncertainty.limits(
            self._parameters(), level, method, resamples, rng, n_jobs
        )
        return dict(zip(self.params, map(Interval._make, limits.T.tolist()), strict=True))

    def quantile(
        self,
        p: ArrayLike,
        level: float = 0.95,
        method: Method = "profile",
        *,
        resamples: int = 999,
        rng: Seed = None,
        n_jobs: int | None = None,
    ) -> Prediction:
        """The time by which a fraction ``p`` has failed. B10 life is ``quantile(0.1)``."""
        share = as_floats(p, "p")
        require((share > 0) & (share < 1), share, "p", "strictly between 0 and 1")
        options = level, method, resamples, rng, n_jobs
        return self._predict(quantities.QUANTILE, share, self.model.ppf(share), options)

    def reliability(
        self,
        time: ArrayLike,
        level: float = 0.95,
        method: Method = "profile",
        *,
        resamples: int = 999,
        rng: Seed = None,
        n_jobs: int | None = None,
    ) -> Prediction:
        """The probability of surviving beyond ``time``."""
        times = positive(time, "time")
        options = level, method, resamples, rng, n_jobs
        return self._predict(quantities.RELIABILITY, np.log(times), self.model.sf(times), options)

    def _predict(
        self, quantity: quantities.Quantity, arguments: Array, value: Result, options: tuple
    ) -> Prediction:
        if not arguments.size:
            raise ValueError("no probability or time was given")
        requests = [(quantity, arguments.ravel())]
        limits, method = self._uncertainty.limits(requests, *options)
        parts = (
            np.reshape(part, arguments.shape)
            for part in (value, self._uncertainty.stderr(requests), *limits)
        )
        value, stderr, lower, upper = (part if part.ndim else part.item() for part in parts)
        return Prediction(value, stderr, lower, upper, method)

    def profile(self, name: str, values: ArrayLike) -> Result:
        """The log-likelihood with one parameter held at each of ``values``, the rest refitted."""
        if name not in self.params:
            raise ValueError(f"name is {name!r}, but must be one of {list(self.params)}")
        held, rule = (
            as_floats(values, "values"),
            self.model._domains.get(name, "positive and finite"),
        )
        require(DOMAINS[rule](held), held, "values", rule)
        quantity, profiler = (
            quantities.parameter(type(self.model), name),
            self._uncertainty.profiler,
        )
        with quiet():
            links = quantity.link(self.model._unchecked(**{name: held.ravel()}), np.zeros(1))
            heights = profiler.heights(quantity, links)
        return (heights - profiler.top + self.loglik).reshape(held.shape)[()]

    @cached_property
    def _summary(self) -> summary.Summary:
        return summary.summarise(self)

    def __repr__(self) -> str:
        return self._summary.text()

    def _repr_html_(self) -> str:
        return self._summary.html()


def fit(family: type[Distribution], data: Data) -> Fit:
    """Fit a family by maximum likelihood, to an array of exact times or to :class:`Lifetimes`.

    The result is the global maximum, and needs no starting value. One on a boundary is returned
    exactly and named. Data with no finite maximum raise :class:`NoEstimateError`, saying why.
    """
    check_family(family)
    lifetimes = as_lifetimes(data)
    found = estimate(family, Samples.of(lifetimes))
    if found.failure[0]:
        raise NoEstimateError(f"{family.__name__} has no estimate: {found.failure[0]}")
    return Fit(found, lifetimes)
