"""``fit`` and its result. Stored pickles name this module."""

import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, as_ages, as_floats, require
from .._numerics import quiet
from ..distributions import Distribution, Result, check_family
from ..estimators import Estimates, Fixed, Samples, check_fixed, estimate
from ..estimators.maximum_likelihood import search, surface_of
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .intervals import Bounds, Method, Request, Uncertainty
from .quantities import MOMENT, QUANTILE, RELIABILITY, Quantity, free_parameters
from .summary import Summary, number

LIVES = ("B10 life", "median life", "mean life")
_SHARES_FAILED = np.array([0.1, 0.5])  # at the first two of those
_LIVES = (QUANTILE, _SHARES_FAILED), (MOMENT, np.array([1.0]))  # as quantities
_SAME_MAXIMUM = 1e-3  # in log-likelihood, which is the last digit printed


class Interval(NamedTuple):
    """Confidence limits. A side that the data do not bound is the end of the parameter's range.

    A limit that is too large for floating point is given as the largest float.
    """

    lower: float
    upper: float


class Prediction(NamedTuple):
    """An estimate with its standard error, its confidence limits and the method that gave them."""

    estimate: Any
    stderr: Any
    lower: Any
    upper: Any
    method: str


@dataclass(eq=False, repr=False)
class Fit:
    """A maximum likelihood fit, as returned by :func:`fit`. It prints as a summary.

    Intervals take a ``method``:

    - ``"profile"``: every value whose profile likelihood is within the χ² cut-off;
    - ``"wald"``: normal on the log scale (log-log for a reliability, plain for a lognormal μ);
    - ``"bootstrap"``: bias-corrected percentiles of ``resamples`` refits, seeded by ``rng``.

    On a boundary the last two have no meaning, so every method gives the profile interval, and
    every standard error is NaN. A fixed parameter has no error, and both limits at its value.
    A profile that cannot be followed to its end leaves that one side open, with a warning.

    ``level`` is the confidence level, between 0 and 1. ``n_jobs`` is the number of worker processes
    for a bootstrap, and does not change its result. A bootstrap raises :class:`NoEstimateError` if
    a limit would fall on a resample that has no estimate.

    All of these limits take the law as known. If the data chose it, use :func:`across_models`.
    """

    model: Distribution
    """The fitted distribution."""
    data: Lifetimes
    """The data."""
    loglik: float
    """The log-likelihood of ``model`` on ``data``."""
    boundary: str | None
    """The boundary on which the maximum lies, or ``None``. It is the class name of the simpler
    family. For a defined law, or one with fixed parameters, it is text such as ``"theta = 0"``."""
    fixed: dict[str, float]
    """The parameters that were held at known values."""
    local_maximum: bool
    """Whether the likelihood is known to be higher elsewhere. The summary then says where."""
    _caution: str

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds the results and nothing of the search, so that it outlives the internals.
        results = self.loglik, self.boundary, self.fixed, self.local_maximum, self._caution
        return Fit, (self.model, self.data, *results)

    @cached_property
    def _found(self) -> Estimates:
        """The search behind this fit. One from a pickle repeats it when limits are first wanted."""
        found = estimate(type(self.model), Samples.of(self.data), self.fixed)
        if np.isnan(found.point).any() and (error := found.error()):
            raise error
        if not abs(found.loglik.item() - self.loglik) < _SAME_MAXIMUM:
            warnings.warn(
                f"this stored fit has the log-likelihood {self.loglik:.3f}, but its errors and "
                f"limits come from a new search that reaches {found.loglik.item():.3f}. Fit again",
                stacklevel=2,
            )
        return found

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        return Uncertainty(self._found, self.model, self.data)

    @property
    def _parameters(self) -> tuple[Quantity, np.ndarray]:
        return free_parameters(self._found.surface)

    @property
    def _free(self) -> list[str]:
        return [name for name in self.params if name not in self.fixed]

    @property
    def params(self) -> dict[str, float]:
        """The estimates and the fixed values, by name."""
        return self.model.params

    @property
    def k(self) -> int:
        """The number of parameters that were estimated. One on its boundary still counts."""
        return len(self.params) - len(self.fixed)

    @property
    def aic(self) -> float:
        """Akaike's criterion, 2k - 2 loglik."""
        return 2 * self.k - 2 * self.loglik

    @property
    def bic(self) -> float:
        """The Bayesian criterion, k log n - 2 loglik, with n the number of units, failed or not."""
        return self.k * float(np.log(self.data.n)) - 2 * self.loglik

    @property
    def covariance(self) -> Array:
        """The inverse of the observed information, in the order of ``params``."""
        is_free = [name not in self.fixed for name in self.params]
        loadings = np.zeros((len(self.params), self.k))
        loadings[is_free] = self._uncertainty.loadings(*self._parameters).T
        with quiet():
            return loadings @ loadings.T

    @property
    def stderr(self) -> dict[str, float]:
        """Standard errors from the observed information, by name."""
        errors = self._uncertainty.stderr(*self._parameters)
        free = dict(zip(self._free, errors.tolist(), strict=True))
        return dict.fromkeys(self.params, 0.0) | free

    def confint(
        self,
        level: float = 0.95,
        method: Method = "profile",
        *,
        resamples: int = 999,
        rng: Seed = None,
        n_jobs: int | None = None,
    ) -> dict[str, Interval]:
        """An :class:`Interval` for each parameter, by name.

        Examples
        --------
        >>> fit = lc.fit(lc.Weibull, lc.datasets.generator_fans())
        >>> np.round(fit.confint()["shape"], 2)
        array([0.61, 1.66])
        """
        request = Request(level, method, resamples, rng, n_jobs)
        bounds = self._uncertainty.bounds(*self._parameters, request)
        _warn_of_open_sides(bounds, self._free, stacklevel=2)
        free = dict(zip(self._free, map(Interval._make, bounds.limits.T.tolist()), strict=True))
        return {name: Interval(value, value) for name, value in self.params.items()} | free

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
        """The time by which a fraction ``p`` has failed. B10 life is ``quantile(0.1)``.

        ``p`` lies strictly between 0 and 1. It may be an array, whose shape the results then have.

        Examples
        --------
        >>> life = lc.fit(lc.Weibull, lc.datasets.generator_fans()).quantile(0.1)
        >>> round(life.lower), round(life.estimate), round(life.upper)
        (1420, 3137, 5662)
        """
        share = as_floats(p, "p")
        require((share > 0) & (share < 1), share, "p", "strictly between 0 and 1")
        request = Request(level, method, resamples, rng, n_jobs)
        labels = [f"the {value:g} quantile" for value in share.ravel()]
        return self._predict(QUANTILE, share, self.model.ppf(share), request, labels)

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
        """The probability of surviving beyond a ``time``, or beyond each of an array of times.

        Examples
        --------
        >>> chance = lc.fit(lc.Weibull, lc.datasets.generator_fans()).reliability(5000)
        >>> np.round([chance.lower, chance.estimate, chance.upper], 2)
        array([0.75, 0.84, 0.91])
        """
        times = as_ages(time, "time")
        with quiet():
            y = np.log(times)
        request = Request(level, method, resamples, rng, n_jobs)
        labels = [f"the reliability at {value:g}" for value in times[times > 0]]
        return self._predict(RELIABILITY, y, self.model.sf(times), request, labels)

    def mean_life(
        self,
        level: float = 0.95,
        method: Method = "profile",
        *,
        resamples: int = 999,
        rng: Seed = None,
        n_jobs: int | None = None,
    ) -> Prediction:
        """The mean time to failure. It is infinite for a law with a heavy enough tail.

        Its upper limit is infinite whenever such a tail is within the cut-off.

        Examples
        --------
        >>> round(lc.fit(lc.Exponential, [1, 2, 6]).mean_life().estimate, 6)
        3.0
        """
        request = Request(level, method, resamples, rng, n_jobs)
        return self._predict(MOMENT, np.array(1.0), self.model.mean(), request, ["the mean life"])

    def _predict(
        self,
        quantity: Quantity,
        arguments: Array,
        estimates: Result,
        request: Request,
        labels: list[str],
    ) -> Prediction:
        if not arguments.size:
            raise ValueError("no probability or time was given")
        uncertain = np.isfinite(arguments)  # at time zero nothing is
        bounds = self._uncertainty.bounds(quantity, arguments[uncertain], request)
        _warn_of_open_sides(bounds, labels, stacklevel=3)

        limits = np.array([estimates, estimates])
        limits[:, uncertain] = bounds.limits
        errors = np.zeros(arguments.shape)
        errors[uncertain] = self._uncertainty.stderr(quantity, arguments[uncertain])
        capped = np.minimum(estimates, limits[1])  # which only matters if both have overflowed
        table = np.array([capped, errors, *limits])
        numbers = table if arguments.ndim else table.tolist()
        return Prediction._make([*numbers, bounds.method])

    def profile(self, name: str, values: ArrayLike) -> Result:
        """The highest log-likelihood with the parameter ``name`` held at each of ``values``.

        Examples
        --------
        >>> fit = lc.fit(lc.Weibull, lc.datasets.generator_fans())
        >>> (fit.loglik - fit.profile("shape", fit.confint()["shape"])).round(2)
        array([1.92, 1.92])
        """
        free = self._free
        if name not in free:
            raise ValueError(f"name is {name!r}, but must be one of {free}")
        held = self.model._checked(name, values, "values")
        if not held.size:
            return held
        fixed = self.fixed | {name: held.ravel()}
        with quiet():
            surface = surface_of(type(self.model), Samples.of(self.data), fixed)
            best = search(surface, np.arange(held.size)).best
        return best.value.reshape(held.shape)[()]

    @cached_property
    def _summary(self) -> Summary:
        import pandas as pd  # slow to import, and not needed until a fit is printed

        of_parameters = self._uncertainty.bounds(*self._parameters, Request())
        lives, of_lives = lives_of(self, Request().level)
        names = [*self._free, *LIVES]
        bounds = of_parameters.joined(of_lives)
        estimates = [*(self.params[name] for name in self._free), *lives]
        errors = np.hstack(
            [self._uncertainty.stderr(*asked) for asked in (self._parameters, *_LIVES)]
        )

        rows = {name: [number(value), "fixed", "-", "-"] for name, value in self.params.items()}
        for name, *numbers in zip(names, estimates, errors, *bounds.limits, strict=True):
            rows[name] = [number(value) for value in numbers]
        notes = [
            f"log-likelihood {self.loglik:.3f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}",
            "The limits are 95% profile-likelihood limits.",
        ]
        if where := self.boundary:
            if where in self.model._boundaries:  # it is then the name of a family
                ends = [f"{name} = {v:g}" for name, v in self.params.items() if v in (0, np.inf)]
                where = f"{' and '.join(ends)}, where the model is {where}"
            notes.append(
                f"The maximum is on the boundary {where}. "
                "Standard errors do not apply there, and that parameter's interval is one-sided."
            )
        notes += open_sides(bounds, names)
        if self._caution:
            notes.append(self._caution)
        title = f"{type(self.model).__name__} fit to {self.data}"
        table = pd.DataFrame(rows, index=["estimate", "std. error", "lower", "upper"]).T
        return Summary(title + (" (a local maximum)" if self.local_maximum else ""), table, notes)

    def __repr__(self) -> str:
        return self._summary.text()

    def _repr_html_(self) -> str:
        return self._summary.html()


def lives_of(fit: Fit, level: float) -> tuple[Array, Bounds]:
    """The estimates of ``LIVES``, and their profile limits."""
    quantiles, mean = (fit._uncertainty.bounds(*asked, Request(level)) for asked in _LIVES)
    bounds = quantiles.joined(mean)
    estimates = np.r_[fit.model.ppf(_SHARES_FAILED), fit.model.mean()]
    return np.minimum(estimates, bounds.limits[1]), bounds


def open_sides(bounds: Bounds, labels: list[str]) -> list[str]:
    """A sentence for each limit that was left open because its profile could not be followed."""
    return [
        f"The {side} limit of {label} is left open: its profile was still within the cut-off at "
        f"{number(value)}, and could not be followed further."
        for side, reached in zip(("lower", "upper"), bounds.reached, strict=True)
        for label, value in zip(labels, reached, strict=True)
        if not np.isnan(value)
    ]


def _warn_of_open_sides(bounds: Bounds, labels: list[str], stacklevel: int) -> None:
    for sentence in open_sides(bounds, labels):
        warnings.warn(sentence, stacklevel=stacklevel + 1)


def fit(family: type[Distribution], data: Data, fixed: Fixed = None) -> Fit:
    """Fit a family by maximum likelihood. No starting value is needed.

    Parameters
    ----------
    family : type
        A law's class, such as ``Weibull``, or the result of :func:`define`.
    data : Lifetimes or array_like
        The lifetimes. An array holds exact times.
    fixed : dict, optional
        Parameters to hold at known values, as in ``{"shape": 2}``. They appear in ``params``, but
        do not count in ``k``, AIC or BIC.

    Returns
    -------
    Fit
        The highest maximum that the search finds. One on a boundary is returned exactly, and named.
        If the likelihood is higher where it has no maximum, a warning calls this a local maximum.

    Raises
    ------
    NoEstimateError
        If the likelihood has no finite, unique maximum. The error says why.
    ValueError
        If an argument is not of the kind described.

    Examples
    --------
    >>> fit = lc.fit(lc.Weibull, lc.datasets.generator_fans())
    >>> round(fit.params["shape"], 3), round(fit.aic, 2)
    (1.058, 274.31)
    """
    known = check_fixed(check_family(family), fixed)
    lifetimes = as_lifetimes(data)
    # Release 1.1.0 stored a fit as a call to this function, and a stored fit must always open.
    stored = data is lifetimes and fixed is not None and getattr(family, "_from_old_pickle", False)
    return fit_of(estimate(family, Samples.of(lifetimes), known), lifetimes, stored)


def fit_of(found: Estimates, data: Lifetimes, stored: bool = False) -> Fit:
    """The fit of one sample. If it has no estimate that is an error, unless it was ``stored``."""
    local = bool(found.cautions)
    caution = found.cautions[0].text if local else ""
    if error := found.error():
        if not stored:
            raise error
        caution = (
            f"This stored fit is only the best point found, and would now be refused. {error}."
        )
    if caution:
        warnings.warn(caution, stacklevel=3)
    values = {name: value.item() for name, value in found.model.params.items()}
    model = found.model._unchecked(**values)
    fixed = dict(found.surface.fixed)
    result = Fit(model, data, found.loglik.item(), found.boundary()[0], fixed, local, caution)
    result._found = found
    return result
