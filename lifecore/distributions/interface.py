"""What a law must supply, and what it may. The package's docstring says how to add one.

A law is written in logs, as a function of the log time y = log t, so that neither tail underflows.
The methods that it writes are called *hooks*. They begin with an underscore, as in SciPy, so that
they cannot clash with the name of a parameter. A hook is given finite arrays, checks nothing, and
runs with NumPy's warnings silenced. Its parameters may be arrays, which broadcast with y.

Few laws write all seven required hooks. ``forms.py`` derives them from three, and
``constructions.py`` derives them from simpler laws. A law that lacks one raises a ``TypeError``
that names it. No default here calls a hook whose own default calls it back.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from .._checks import Array, as_floats, require
from .._numerics import Terms, exponential_rule, to_log_cdf, to_log_cumulative_hazard
from .ranges import POSITIVE, Range

# Where the quadrature over H starts: at H = 3e-18, below which a bounded integrand adds nothing.
FIRST_NODE = -3.6
# A negative power of time is unbounded at H = 0, so its quadrature starts at log H = -9e6.
_FIRST_NODE_OF_NEGATIVE_POWERS = -16.0
# Past this log H (H = 735), S = exp(-H) underflows.
_LOG_H_AT_UNDERFLOW = 6.6
# Below this relative variance, E(T²) - E(T)² has lost three digits or more.
_MOMENTS_CANCEL = 1e-3
# The mode is sought among the quantiles at these log odds: from F = 1e-291 to S = 1e-12.
_LOG_ODDS_FOR_THE_MODE = np.sinh(np.linspace(-7.2, 4, 225))
# Log densities closer than this differ only by rounding.
_SAME_DENSITY = 1e-13
# A limit is read off at these distances in log time beyond the ends of the law, F or S = e^-600.
# There a function that has a limit equals it to within _SETTLED, and any other is still moving.
_TAIL_AT_THE_ENDS = 600.0
_BEYOND_THE_ENDS = 200, 300
_SETTLED = 1e-10


class Extent(NamedTuple):
    """Each sample's least and greatest log time from its centre, and its size. All are columns."""

    low: Array
    high: Array
    units: Array

    @property
    def log_shape(self) -> Array:
        """A first shape, at which log H changes by 4 across the data, so that nothing overflows."""
        return np.log(4 / (self.high - self.low))


class Scan(NamedTuple):
    """The values of a coordinate over which a likelihood may have several peaks."""

    first: Any
    last: Any
    step: float = 0.4  # hills are at least about 1 wide, so this lands on each of them


class Interface(ABC):
    """The hooks of a law. ``Distribution`` builds the public methods on them."""

    # A law MUST annotate its parameters, as in a dataclass, and supply these seven hooks.

    @abstractmethod
    def _logpdf(self, y: Array) -> Array:
        """log f(t) at t = exp(y). It is the density of the time, not of its log."""

    @abstractmethod
    def _logcdf(self, y: Array) -> Array:
        """log F(t)."""

    @abstractmethod
    def _logsf(self, y: Array) -> Array:
        """log S(t), where S = 1 - F."""

    @abstractmethod
    def _log_hazard(self, y: Array) -> Array:
        """log h(t), where h = f/S."""

    @abstractmethod
    def _log_reversed_hazard(self, y: Array) -> Array:
        """The log of f(t)/F(t)."""

    @abstractmethod
    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        """The log time with these two tails. Both are given, as each is exact where it is small."""

    @abstractmethod
    def _moment_range(self) -> tuple[Any, Any]:
        """The open range of the orders whose moments are finite."""

    # A law MAY replace any of the following, where it has a closed form or a better way.

    _ranges: ClassVar[dict[str, Range]] = {}  # of the parameters that are not simply positive
    _support: ClassVar[tuple[float, float]] = (0.0, np.inf)  # only a defined law narrows it

    def _log_cumulative_hazard(self, y: Array) -> Array:
        """log H(t), where H = -log S is the cumulative hazard."""
        return to_log_cumulative_hazard(self._logcdf(y), self._logsf(y))

    def _log_time_at(self, log_cumulative: Array) -> Array:
        """The log time at which log H has this value."""
        return self._log_quantile(to_log_cdf(log_cumulative), -np.exp(log_cumulative))

    def _log_typical(self) -> Array:
        """A log time from which a quantile is sought. One near the median saves steps."""
        return np.zeros(self._shape())

    def _log_sample(self, size: tuple[int, ...], rng: np.random.Generator) -> Array:
        """Random log times. The default inverts H, because H(T) is standard exponential."""
        return self._log_time_at(np.log(rng.standard_exponential(size)))

    def _log_moment(self, order: Array) -> Array:
        """log E(T^order), for orders within ``_moment_range``.

        H(T) is standard exponential, so the default integrates t(H)^order exp(-H) over H.
        """
        first = _FIRST_NODE_OF_NEGATIVE_POWERS if np.any(order < 0) else FIRST_NODE
        log_nodes, log_weights = exponential_rule(first, len(self._shape(order)))
        near = np.count_nonzero(log_nodes < _LOG_H_AT_UNDERFLOW)
        y = self._log_time_at(log_nodes[:near])
        # Further out only a tail like a power of time still counts, and there y is linear in H.
        nodes = np.exp(log_nodes)
        slope = (y[-1] - y[-2]) / (nodes[near - 1] - nodes[near - 2])
        y = np.concatenate([y, y[-1] + slope * (nodes[near:] - nodes[near - 1])])
        return logsumexp(order * y + log_weights, axis=0)

    def _relative_variance(self) -> Array:
        """The variance over the squared mean.

        The default uses the first two moments. Where they cancel, it integrates (T/mean - 1)².
        """
        log_mean = self._log_moment(np.array(1.0))
        from_moments = np.expm1(self._log_moment(np.array(2.0)) - 2 * log_mean)
        log_nodes, log_weights = exponential_rule(FIRST_NODE, len(self._shape()))
        log_gaps = np.log(np.abs(np.expm1(self._log_time_at(log_nodes) - log_mean)))
        from_gaps = np.exp(logsumexp(2 * log_gaps + log_weights, axis=0))
        return np.where(from_moments > _MOMENTS_CANCEL, from_moments, from_gaps)

    def _mode(self) -> float:
        """The time of highest density, for parameters that are single numbers.

        The default takes the densest of many quantiles, and then finds where the slope is zero.
        """
        from scipy.optimize import brentq

        log_odds = _LOG_ODDS_FOR_THE_MODE
        y = self._log_quantile(-np.logaddexp(0, -log_odds), -np.logaddexp(0, log_odds))
        log_densities = self._logpdf(y)
        peak = int(np.nanargmax(log_densities))
        if peak == 0 or self._limit(self._logpdf, -1) >= log_densities[peak] - _SAME_DENSITY:
            return 0.0
        before = y[peak - 1]
        after = y[peak + 1]
        step = (after - before) / 200

        def slope(at: float) -> float:
            """Proportional to the derivative, by central differences of the fourth order."""
            return float(self._logpdf(at + step * np.array([-2, -1, 1, 2])) @ [1, -8, 8, -1])

        if not slope(before) > 0 > slope(after):  # flat to rounding
            return float(np.exp(y[peak]))
        return float(np.exp(brentq(slope, before, after, xtol=1e-14)))

    def _limit(self, log_function: Callable[[Array], Array], side: int) -> Array:
        """The limit of a hook at time zero (side -1) or infinity (+1).

        The default holds for a tail that falls like a power of time, or faster.
        """
        log_cumulative = np.log(_TAIL_AT_THE_ENDS) if side > 0 else -_TAIL_AT_THE_ENDS
        end = self._log_time_at(np.array(log_cumulative))
        near, far = (log_function(end + side * distance) for distance in _BEYOND_THE_ENDS)
        return np.where(np.abs(far - near) > _SETTLED, np.sign(far - near) * np.inf, near)

    def _is_law(self) -> Any:
        """Whether unchecked parameters, some at an end of their range, still give a law."""
        allowed = [self._range(name).holds(getattr(self, name)) for name in self._names]
        return np.all(np.broadcast_arrays(*allowed), axis=0)

    @classmethod
    def _ruled_out(cls, samples: Any) -> dict[int, Any]:
        """Refusals for the ``Samples`` that need no search. Only a defined law has its own."""
        return {}

    @classmethod  # noqa: B027 (it is optional)
    def _explain(cls, found: Any) -> None:
        """Amend the refusals in the ``Estimates`` of a search. Only a defined law does."""

    # A law MAY have coordinates of its own, if its likelihood always has a maximum once some
    # failure is pinned down. They make its fit about five times as quick. Without them it takes the
    # search in estimators/general. Times are measured from the centre, a typical log failure time,
    # so coordinates have no unit. A law has one for each parameter, in this order:
    #
    #   mix        The log odds between a law's two parts. Its infinite ends are boundaries.
    #   log_shape  The larger it is, the narrower the law.
    #   wear       Roughly log H at the centre. Unlike a scale, it stays moderate when heavy
    #              censoring puts most of the law far beyond the data. Every law has it.

    _boundaries: ClassVar[tuple[str, ...]] = ()  # the families at mix = -inf and at mix = inf
    _narrows: ClassVar[bool] = False  # whether the law can close in on a single time
    # A class method (centre, *coordinates), which gives the law there. Only a class that writes it
    # has coordinates: a subclass is another law, to which its parent's fast path need not apply.
    _at: ClassVar[Callable[..., Any]]

    @classmethod
    def _scan(cls, extent: Extent) -> Scan | None:
        """Where to scan the first coordinate. With that held, there must be a single peak."""
        return None

    @classmethod
    def _fast_path(cls, terms: Terms) -> list[Array] | None:
        """The coordinates of the maximum with no search, or None for rows that need one.

        The log times y are measured from the centre, so the failures have mean 0. In the formulas,
        sums count each row once for each of its units, and r is the number of failures.
        """
        return None

    @classmethod
    def _fast_profile(cls, terms: Terms, first: Array) -> tuple[list[Array], Array] | None:
        """The same with the first coordinate held, and also that maximum less a constant."""
        return None

    # A law may CALL the following, and never replaces them.

    _names: ClassVar[tuple[str, ...]]  # of the parameters, in order
    _logs: ClassVar[dict[str, Array]] = {}  # an instance has its own: see _unchecked

    def _log(self, name: str) -> Array:
        """The log of a parameter. Unlike ``np.log``, it is exact where the parameter overflows."""
        if name in self._logs:
            return self._logs[name]
        return np.log(getattr(self, name))

    def _log_ppf(self, p: ArrayLike, order: int = 1) -> Array:
        """The log time with ``p`` in its lower tail (order 1), or with the tails reversed (-1)."""
        return self._log_quantile(*(np.log(p), np.log1p(np.negative(p)))[::order])

    def _link(self, name: str) -> Array:
        """A parameter on the scale that covers the whole line: see ``Range.link``."""
        if name in self._logs:
            return self._logs[name]
        return self._range(name).link(getattr(self, name))

    @classmethod
    def _unchecked(cls, logs: dict[str, Array] | None = None, /, **params: Any) -> Self:
        """A law made with no checks. Parameters in ``logs`` are given by their logs.

        The law keeps those logs, so ``_unchecked(**vars(law))`` passes them on to another family.
        """
        model = object.__new__(cls)
        if logs:
            params["_logs"] = logs
            for name, log in logs.items():
                params[name] = np.exp(log)
        model.__dict__.update(params)
        return model

    @classmethod
    def _range(cls, name: str) -> Range:
        return cls._ranges.get(name, POSITIVE)

    @classmethod
    def _checked(cls, name: str, value: ArrayLike, label: str = "") -> Array:
        array = as_floats(value, label or name)
        allowed = cls._range(name)
        require(allowed.holds(array), array, label or name, allowed.rule)
        return array

    def _shape(self, *arguments: Array) -> tuple[int, ...]:
        """The shape to which the parameters and these arguments broadcast."""
        values = [getattr(self, name) for name in self._names]
        return np.broadcast(*arguments, *values).shape
