"""What every lifetime law offers: checked, public methods, built on the hooks of ``Interface``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, as_ages, as_floats, probabilities, require
from .._numerics import exponential_rule, log_complement, quiet, quiet_exp
from .interface import FIRST_NODE, Interface
from .ranges import RATE

Result = Any  # a float for scalar input, otherwise an array

# Below this, the difference of two log times has lost six digits, and the midpoint rule none.
_TINY_GAP = 1e-6


@dataclass_transform(eq_default=False)
class Distribution(Interface):
    """A law on the positive times. Instances are immutable.

    Every method takes numbers or arrays, and broadcasts them with the parameters, which may be
    arrays too. ``x`` is a time, and at zero or infinity a function returns its limit. In the
    residual and inactivity methods ``x`` is an age, finite and not negative. ``p`` is a probability
    from 0 to 1. A moment that diverges is ``inf``. An argument or a parameter outside its range
    raises ``ValueError``, which names it.

    Examples
    --------
    >>> laws = lc.Weibull(shape=[1, 2], scale=10)
    >>> laws.sf(5).round(4)
    array([0.6065, 0.7788])
    >>> laws.ppf(0.1).round(4)
    array([1.0536, 3.2459])
    >>> laws.mean_residual_life(10).round(4)
    array([10.    ,  3.7894])
    >>> lc.Exponential(scale=2).moment([-1, 1, 2]).round(4)
    array([inf,  2.,  8.])
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]
    __match_args__: ClassVar[tuple[str, ...]]

    def __init_subclass__(cls) -> None:
        """A law's annotated attributes are its parameters, as in a dataclass."""
        if "__init__" in vars(cls):  # a subclass that is made in its own way is left alone
            return
        dataclass(frozen=True, eq=False)(cls)
        cls._names = cls.__match_args__
        if unknown := sorted(cls._ranges.keys() - set(cls._names)):
            raise TypeError(f"{cls.__name__}._ranges names {unknown}, which it does not annotate")

    def __post_init__(self) -> None:
        for name, value in self.params.items():
            array = self._checked(name, value).copy()
            array.flags.writeable = False
            object.__setattr__(self, name, array if array.ndim else float(array))
        self._shape()  # raises if the parameters do not broadcast together
        if rates := [name for name, allowed in self._ranges.items() if allowed is RATE]:
            total = sum(getattr(self, name) for name in rates)
            require(total > 0, total, " + ".join(rates), "positive")

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(value, other.params[name]) for name, value in self.params.items()
        )

    def __hash__(self) -> int:
        return hash(tuple(tuple(np.ravel(value)) for value in self.params.values()))

    @property
    def params(self) -> dict[str, Any]:
        """The parameters, by name."""
        return {name: getattr(self, name) for name in self._names}

    # Functions of time

    def _of_time(
        self, log_function: Callable[[Array], Array], x: ArrayLike, at_zero: Any, at_infinity: Any
    ) -> Result:
        """Evaluate a hook at checked times. A limit given as None is read off the hook itself."""
        times = as_floats(x, "x")
        require(~np.isnan(times), times, "x", "a number")
        inside = (times > 0) & (times < np.inf)
        with quiet():
            values = log_function(np.log(np.where(inside, times, 1.0)))
            for side, end, given in ((-1, 0, at_zero), (1, np.inf, at_infinity)):
                if (times == end).any():
                    limit = self._limit(log_function, side) if given is None else given
                    values = np.where(times == end, limit, values)
            if (times < 0).any():
                values = np.where(times < 0, -np.inf if at_zero is None else at_zero, values)
        shape = self._shape(times)
        if np.shape(values) != shape:  # as when a constant hazard ignores the time
            values = np.full(shape, values)
        return values[()]

    def logpdf(self, x: ArrayLike) -> Result:
        """log f(x), the log of the density. It stays finite where f(x) underflows."""
        return self._of_time(self._logpdf, x, at_zero=None, at_infinity=-np.inf)

    def logcdf(self, x: ArrayLike) -> Result:
        """log F(x), which is accurate in both tails."""
        return self._of_time(self._logcdf, x, at_zero=-np.inf, at_infinity=0.0)

    def logsf(self, x: ArrayLike) -> Result:
        """log S(x), which is accurate in both tails."""
        return self._of_time(self._logsf, x, at_zero=0.0, at_infinity=-np.inf)

    def pdf(self, x: ArrayLike) -> Result:
        """The density f(x)."""
        return quiet_exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Result:
        """The distribution function F(x) = P(X ≤ x), the fraction that has failed by x."""
        return quiet_exp(self.logcdf(x))

    def sf(self, x: ArrayLike) -> Result:
        """The survival or reliability function S(x) = P(X > x)."""
        return quiet_exp(self.logsf(x))

    def hazard(self, x: ArrayLike) -> Result:
        """h(x) = f(x) / S(x), the failure rate among the units that are still running."""
        return quiet_exp(self._of_time(self._log_hazard, x, at_zero=None, at_infinity=None))

    def cumulative_hazard(self, x: ArrayLike) -> Result:
        """H(x) = -log S(x), the integral of the hazard from time zero."""
        return 0.0 - self.logsf(x)  # a plain minus sign would give -0.0 at time zero

    def reversed_hazard(self, x: ArrayLike) -> Result:
        """f(x) / F(x), the density of failing just now, given failure by now."""
        log_rate = self._of_time(self._log_reversed_hazard, x, at_zero=np.inf, at_infinity=-np.inf)
        return quiet_exp(log_rate)

    # Quantiles and random lifetimes

    def ppf(self, p: ArrayLike) -> Result:
        """The quantile function, which gives the time by which a fraction ``p`` has failed."""
        return self._quantile(p, 1)

    def isf(self, p: ArrayLike) -> Result:
        """The time that a fraction ``p`` survives. Unlike ``ppf(1 - p)``, it takes a tiny ``p``."""
        return self._quantile(p, -1)

    def _quantile(self, p: ArrayLike, order: int) -> Result:
        share = probabilities(p, "p")
        inner = np.where((share > 0) & (share < 1), share, 0.5)
        with quiet():
            times = np.exp(self._log_ppf(inner, order))
        first, last = self._support[::order]
        return np.where(share == 0, first, np.where(share == 1, last, times))[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Result:
        """Random lifetimes, in an array of shape ``size``, or else of the parameters' shape.

        ``rng`` is a seed or a NumPy generator. Without it the draws differ at every call.

        Examples
        --------
        >>> lc.Weibull(shape=2, scale=10).rvs((1000, 20), rng=0).shape
        (1000, 20)
        """
        shape = self._shape()
        if size is not None:
            if np.broadcast_shapes(size, shape) != np.broadcast_shapes(size):
                raise ValueError(f"size is {size}, which cannot hold parameters of shape {shape}")
            shape = np.broadcast_shapes(size)
        with quiet():
            return np.exp(self._log_sample(shape, np.random.default_rng(rng)))

    # Moments and summaries

    def moment(self, order: ArrayLike) -> Result:
        """The mean of X to the power ``order``, which may be any real number."""
        power = as_floats(order, "order")
        require(np.isfinite(power), power, "order", "finite")
        with quiet():
            return np.exp(self._log_moment_or_inf(power))

    def _log_moment_or_inf(self, order: Array) -> Array:
        low, high = self._moment_range()
        finite = (low < order) & (order < high)
        return np.where(finite, self._log_moment(np.where(finite, order, 0.0)), np.inf)

    def mean(self) -> Result:
        """The mean life."""
        return self.moment(1)

    def var(self) -> Result:
        """The variance."""
        with quiet():
            log_mean = self._log_moment_or_inf(np.array(1.0))
            log_square = self._log_moment_or_inf(np.array(2.0))
            # Where the mean is negligible beside the spread, their ratio may overflow.
            log_variance = np.fmin(2 * log_mean + np.log(self._relative_variance()), log_square)
            return np.exp(np.where(log_square == np.inf, np.inf, log_variance))

    def median(self) -> Result:
        """The median life."""
        return self.ppf(0.5)

    def mode(self) -> Result:
        """The time of highest density, which may be 0."""

        def one(*values: float) -> float:
            return type(self)(*values)._mode()

        with quiet():
            return np.vectorize(one, otypes=[float])(*self.params.values())[()]

    # Conditional lives. A *span* is the time from an age onward to the failure (side +1), or back
    # to it (side -1). Over a span, the log of the tail on that side falls by some *drop*, and that
    # drop is standard exponential. So a mean span is an integral over the drop.

    def mean_residual_life(self, x: ArrayLike) -> Result:
        """E(X - x | X > x), the mean life that is left to a unit still running at the age x."""
        mean = self.mean()
        is_the_mean = (as_ages(x) == 0) | (mean == np.inf)
        return np.where(is_the_mean, mean, self._mean_span(x, 1))[()]

    def mean_inactivity_time(self, x: ArrayLike) -> Result:
        """E(x - X | X ≤ x), the mean time since the failure of a unit found failed at x."""
        return self._mean_span(x, -1)

    def residual_quantile(self, x: ArrayLike, p: ArrayLike = 0.5) -> Result:
        """The ``p`` quantile of X - x, given X > x. The default is the median."""
        return np.where(as_ages(x) == 0, self.ppf(p), self._quantile_span(x, p, 1))[()]

    def inactivity_quantile(self, x: ArrayLike, p: ArrayLike = 0.5) -> Result:
        """The ``p`` quantile of x - X, given X ≤ x. The default is the median."""
        return self._quantile_span(x, p, -1)[()]

    def _mean_span(self, x: ArrayLike, side: int) -> Array:
        def log_mean(y: Array) -> Array:
            log_drops, log_weights = exponential_rule(FIRST_NODE, len(self._shape(y)))
            terms = self._log_span(y, np.exp(log_drops), side) + log_weights
            return np.log(np.exp(terms).sum(axis=0))

        return quiet_exp(self._of_time(log_mean, as_ages(x), at_zero=-np.inf, at_infinity=None))

    def _quantile_span(self, x: ArrayLike, p: ArrayLike, side: int) -> Array:
        ages, share = np.broadcast_arrays(as_ages(x), probabilities(p, "p"))
        drop = -np.log1p(-np.where(share < 1, share, 0.5))

        def log_span(y: Array) -> Array:
            return self._log_span(y, drop, side)

        span = quiet_exp(self._of_time(log_span, ages, at_zero=-np.inf, at_infinity=None))
        first, last = self._support
        longest = np.maximum(last - ages if side > 0 else ages - first, 0)
        return np.where(share == 1, longest, np.where(share == 0, 0.0, span))

    def _log_span(self, y: Array, drop: Array, side: int) -> Array:
        """The log of the span from the log age y, over which the log tail falls by ``drop``."""
        gap = self._log_gap(y, drop, side)
        later_end = y + gap if side > 0 else y
        return later_end + np.log(-np.expm1(-gap))

    def _log_gap(self, y: Array, drop: Array, side: int) -> Array:
        """The distance in log time between the two ends of that span."""
        if side > 0:
            log_rate = self._log_hazard
            log_sf = self._logsf(y) - drop
            gap = self._log_quantile(log_complement(log_sf), log_sf) - y
        else:
            log_rate = self._log_reversed_hazard
            log_cdf = self._logcdf(y) - drop
            gap = y - self._log_quantile(log_cdf, log_complement(log_cdf))
        # A tiny gap is lost in that subtraction, so take it from the rate at its midpoint.
        guess = drop * np.exp(-y - log_rate(y))
        middle = y + side * np.minimum(guess, 1) / 2
        return np.where(guess < _TINY_GAP, drop * np.exp(-middle - log_rate(middle)), gap)


def check_law(model: Any) -> None:
    """Refuse all but one law, whose parameters are single numbers."""
    if not isinstance(model, Distribution) or model._shape():
        raise ValueError(f"model must be one distribution, such as Weibull(2, 1), not {model!r}")


def check_family(family: Any) -> type[Distribution]:
    """``family``, if it is the class of a law that lacks nothing. Otherwise the error says why."""
    if not (isinstance(family, type) and issubclass(family, Distribution)):
        raise ValueError(f"the model must be a class such as lifecore.Weibull, not {family!r}")
    if lacking := ", ".join(sorted(family.__abstractmethods__)):
        raise ValueError(f"{family.__name__} is not a whole law: it lacks {lacking}")
    if not family._names:
        raise ValueError(f"{family.__name__} is not a whole law: it lacks annotated parameters")
    return family
