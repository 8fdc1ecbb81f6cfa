"""What every lifetime law offers: checked, public methods, built on the hooks of ``Interface``."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, dataclass_transform

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, as_floats, probabilities, require
from .._numerics import exponential_rule, log_complement, quiet, quiet_exp
from .interface import FIRST_NODE, Interface
from .ranges import RATE

Result = Any  # a float for scalar input, otherwise an array

# Below this, the difference of two log times has lost six digits, and the midpoint rule none.
_TINY_GAP = 1e-6


@dataclass_transform(eq_default=False)
class Distribution(Interface):
    """A law on the positive times. Instances are immutable.

    Every method broadcasts its arguments with the parameters, which may be arrays too. At a time
    of zero or infinity a function returns its limit. A parameter outside its range raises
    ``ValueError``, which names it.

    Examples
    --------
    >>> laws = lc.Weibull(shape=[1, 2], scale=10)
    >>> laws.sf(5).round(4)
    array([0.6065, 0.7788])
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
        """The parameters, by name.

        Examples
        --------
        >>> lc.Weibull(2, 10).params
        {'shape': 2.0, 'scale': 10.0}
        """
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
            if (times == 0).any():
                limit = self._limit(log_function, -1) if at_zero is None else at_zero
                values = np.where(times == 0, limit, values)
            if (times == np.inf).any():
                limit = self._limit(log_function, 1) if at_infinity is None else at_infinity
                values = np.where(times == np.inf, limit, values)
            if (times < 0).any():
                values = np.where(times < 0, -np.inf if at_zero is None else at_zero, values)
        shape = self._shape(times)
        if np.shape(values) != shape:  # as when a constant hazard ignores the time
            values = np.full(shape, values)
        return values[()]

    def logpdf(self, x: ArrayLike) -> Result:
        """The log of the density.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            log f(x), which stays finite where f(x) underflows.

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).logpdf(4000):.4f}")
        -2000.6931
        """
        return self._of_time(self._logpdf, x, at_zero=None, at_infinity=-np.inf)

    def logcdf(self, x: ArrayLike) -> Result:
        """The log of the distribution function.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            log P(X ≤ x), accurate in both tails.

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).logcdf(2):.4f}")
        -0.4587
        """
        return self._of_time(self._logcdf, x, at_zero=-np.inf, at_infinity=0.0)

    def logsf(self, x: ArrayLike) -> Result:
        """The log of the survival function.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            log P(X > x), accurate in both tails.

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).logsf(4000):.4f}")
        -2000.0000
        """
        return self._of_time(self._logsf, x, at_zero=0.0, at_infinity=-np.inf)

    def pdf(self, x: ArrayLike) -> Result:
        """The density.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            f(x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).pdf(2):.4f}")
        0.1839
        """
        return quiet_exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Result:
        """The distribution function: the fraction that has failed by a time.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            F(x) = P(X ≤ x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).cdf(2):.4f}")
        0.6321
        """
        return quiet_exp(self.logcdf(x))

    def sf(self, x: ArrayLike) -> Result:
        """The survival or reliability function.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            S(x) = P(X > x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).sf(2):.4f}")
        0.3679
        """
        return quiet_exp(self.logsf(x))

    def hazard(self, x: ArrayLike) -> Result:
        """The failure rate among the units that are still running.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            h(x) = f(x) / S(x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> lc.Weibull(shape=2, scale=10).hazard([5, 10]).round(4)
        array([0.1, 0.2])
        """
        return quiet_exp(self._of_time(self._log_hazard, x, at_zero=None, at_infinity=None))

    def cumulative_hazard(self, x: ArrayLike) -> Result:
        """The integral of the hazard from time zero.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            H(x) = -log S(x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Weibull(shape=2, scale=10).cumulative_hazard(5):.4f}")
        0.2500
        """
        return 0.0 - self.logsf(x)  # a plain minus sign would give -0.0 at time zero

    def reversed_hazard(self, x: ArrayLike) -> Result:
        """The density of failing just now, given failure by now.

        Parameters
        ----------
        x : float or array_like
            Times. They broadcast with the parameters.

        Returns
        -------
        float or ndarray
            f(x) / F(x).

        Raises
        ------
        ValueError
            If a time is NaN or not a number.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).reversed_hazard(2):.4f}")
        0.2910
        """
        log_rate = self._of_time(self._log_reversed_hazard, x, at_zero=np.inf, at_infinity=-np.inf)
        return quiet_exp(log_rate)

    # Quantiles and random lifetimes

    def ppf(self, p: ArrayLike) -> Result:
        """The quantile function.

        Parameters
        ----------
        p : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The time by which a fraction ``p`` has failed.

        Raises
        ------
        ValueError
            If a probability is outside 0 to 1.

        Examples
        --------
        >>> print(f"{lc.Weibull(shape=2, scale=10).ppf(0.1):.4f}")
        3.2459
        """
        share = probabilities(p, "p")
        inner = np.where((share > 0) & (share < 1), share, 0.5)
        with quiet():
            y = self._log_quantile(log_cdf=np.log(inner), log_sf=np.log1p(-inner))
        first, last = self._support
        return np.where(share == 0, first, np.where(share == 1, last, quiet_exp(y)))[()]

    def isf(self, p: ArrayLike) -> Result:
        """The inverse of the survival function. Unlike ``ppf(1 - p)``, it takes a tiny ``p``.

        Parameters
        ----------
        p : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            The time that a fraction ``p`` survives.

        Raises
        ------
        ValueError
            If a probability is outside 0 to 1.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).isf(1e-30):.4f}")
        138.1551
        """
        share = probabilities(p, "p")
        inner = np.where((share > 0) & (share < 1), share, 0.5)
        with quiet():
            y = self._log_quantile(log_cdf=np.log1p(-inner), log_sf=np.log(inner))
        first, last = self._support
        return np.where(share == 0, last, np.where(share == 1, first, quiet_exp(y)))[()]

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Result:
        """Random lifetimes.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the result. By default it is that of the parameters.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. By default the draws differ at every call.

        Returns
        -------
        float or ndarray
            Independent lifetimes.

        Raises
        ------
        ValueError
            If the parameters do not broadcast to ``size``.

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
        """A moment about zero.

        Parameters
        ----------
        order : float or array_like
            Any real powers, negative and fractional ones included.

        Returns
        -------
        float or ndarray
            The mean of X to that power, or ``inf`` if it diverges.

        Raises
        ------
        ValueError
            If an order is not finite.

        Examples
        --------
        >>> lc.Exponential(scale=2).moment([-1, 1, 2]).round(4)
        array([inf,  2.,  8.])
        """
        power = as_floats(order, "order")
        require(np.isfinite(power), power, "order", "finite")
        with quiet():
            return np.exp(self._log_moment_or_inf(power))

    def _log_moment_or_inf(self, order: Array) -> Array:
        low, high = self._moment_range()
        finite = (low < order) & (order < high)
        return np.where(finite, self._log_moment(np.where(finite, order, 0.0)), np.inf)

    def mean(self) -> Result:
        """The mean life.

        Returns
        -------
        float or ndarray
            E(X), or ``inf`` if it diverges.

        Examples
        --------
        >>> print(f"{lc.Weibull(shape=2, scale=10).mean():.4f}")
        8.8623
        """
        return self.moment(1)

    def var(self) -> Result:
        """The variance.

        Returns
        -------
        float or ndarray
            Var(X), or ``inf`` if it diverges.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).var():.4f}")
        4.0000
        """
        with quiet():
            log_mean = self._log_moment_or_inf(np.array(1.0))
            log_square = self._log_moment_or_inf(np.array(2.0))
            # Where the mean is negligible beside the spread, their ratio may overflow.
            log_variance = np.fmin(2 * log_mean + np.log(self._relative_variance()), log_square)
            return np.exp(np.where(log_square == np.inf, np.inf, log_variance))

    def median(self) -> Result:
        """The median life.

        Returns
        -------
        float or ndarray
            The time by which half have failed.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).median():.4f}")
        1.3863
        """
        return self.ppf(0.5)

    def mode(self) -> Result:
        """The mode.

        Returns
        -------
        float or ndarray
            The time of highest density, which may be 0.

        Examples
        --------
        >>> print(f"{lc.Weibull(shape=2, scale=10).mode():.4f}")
        7.0711
        """

        def one(*values: float) -> float:
            return type(self)(*values)._mode()

        with quiet():
            return np.vectorize(one, otypes=[float])(*self.params.values())[()]

    # Conditional lives. A *span* is the time from an age onward to the failure (side +1), or back
    # to it (side -1). Over a span, the log of the tail on that side falls by some *drop*, and that
    # drop is standard exponential. So a mean span is an integral over the drop.

    def mean_residual_life(self, x: ArrayLike) -> Result:
        """The mean life that is left to a unit still running at an age.

        Parameters
        ----------
        x : float or array_like
            Ages, finite and not negative.

        Returns
        -------
        float or ndarray
            E(X - x | X > x), or ``inf`` if the mean diverges.

        Raises
        ------
        ValueError
            If an age is negative or not finite.

        Examples
        --------
        >>> lc.Weibull(shape=2, scale=10).mean_residual_life([0, 10]).round(4)
        array([8.8623, 3.7894])
        """
        mean = self.mean()
        is_the_mean = (_ages(x) == 0) | (mean == np.inf)
        return np.where(is_the_mean, mean, self._mean_span(x, 1))[()]

    def mean_inactivity_time(self, x: ArrayLike) -> Result:
        """The mean time since the failure, for a unit found failed at an age.

        Parameters
        ----------
        x : float or array_like
            Ages, finite and not negative.

        Returns
        -------
        float or ndarray
            E(x - X | X ≤ x).

        Raises
        ------
        ValueError
            If an age is negative or not finite.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).mean_inactivity_time(2):.4f}")
        1.1640
        """
        return self._mean_span(x, -1)

    def residual_quantile(self, x: ArrayLike, p: ArrayLike = 0.5) -> Result:
        """A quantile of the life that is left to a unit still running at an age.

        Parameters
        ----------
        x : float or array_like
            Ages, finite and not negative.
        p : float or array_like
            Probabilities, from 0 to 1. The default gives the median.

        Returns
        -------
        float or ndarray
            The ``p`` quantile of X - x, given X > x.

        Raises
        ------
        ValueError
            If an age is negative or not finite, or a probability is outside 0 to 1.

        Examples
        --------
        >>> print(f"{lc.Weibull(shape=2, scale=10).residual_quantile(10):.4f}")
        3.0121
        """
        return np.where(_ages(x) == 0, self.ppf(p), self._quantile_span(x, p, 1))[()]

    def inactivity_quantile(self, x: ArrayLike, p: ArrayLike = 0.5) -> Result:
        """A quantile of the time since the failure, for a unit found failed at an age.

        Parameters
        ----------
        x : float or array_like
            Ages, finite and not negative.
        p : float or array_like
            Probabilities, from 0 to 1. The default gives the median.

        Returns
        -------
        float or ndarray
            The ``p`` quantile of x - X, given X ≤ x.

        Raises
        ------
        ValueError
            If an age is negative or not finite, or a probability is outside 0 to 1.

        Examples
        --------
        >>> print(f"{lc.Exponential(scale=2).inactivity_quantile(2):.4f}")
        1.2402
        """
        return self._quantile_span(x, p, -1)[()]

    def _mean_span(self, x: ArrayLike, side: int) -> Array:
        def log_mean(y: Array) -> Array:
            log_drops, log_weights = exponential_rule(FIRST_NODE, len(self._shape(y)))
            terms = self._log_span(y, np.exp(log_drops), side) + log_weights
            return np.log(np.exp(terms).sum(axis=0))

        return quiet_exp(self._of_time(log_mean, _ages(x), at_zero=-np.inf, at_infinity=None))

    def _quantile_span(self, x: ArrayLike, p: ArrayLike, side: int) -> Array:
        ages, share = np.broadcast_arrays(_ages(x), probabilities(p, "p"))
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


def check_family(family: Any) -> type[Distribution]:
    """``family``, if it is the class of a law that lacks nothing. Otherwise the error says why."""
    if not (isinstance(family, type) and issubclass(family, Distribution)):
        raise ValueError(f"the model must be a class such as lifecore.Weibull, not {family!r}")
    if family.__abstractmethods__:
        lacking = ", ".join(sorted(family.__abstractmethods__))
        raise ValueError(f"{family.__name__} is not a whole law: it lacks {lacking}")
    return family


def _ages(x: ArrayLike) -> Array:
    ages = as_floats(x, "x")
    require((ages >= 0) & (ages < np.inf), ages, "x", "finite and not negative")
    return ages
