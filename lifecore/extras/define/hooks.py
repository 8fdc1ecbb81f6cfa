"""What the rest of the library asks of a defined law. NaN means "cannot be computed"."""

from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy import inf

from lifecore._checks import Array
from lifecore._numerics import quiet, to_log_cumulative_hazard
from lifecore.distributions.base import Distribution

from . import continuity, quantiles, refusals, tails
from .curves import Curves, Source, accurate_or_nan, log_probability
from .definition import trials
from .formulas import Inputs
from .integrated import TOTAL_TOLERANCE, Integrated

# Where the log of a tail is below this, a quotient by that tail is better had from its slope.
DEEP_TAIL = -1e6
_SLOPE_STEP = 1e-4  # in log time, for that slope
_SMOOTH = 1e-3  # two differences that agree to this leave about its square in the slope
_LOG_UNSEEN_SHARE = -14.0  # a law may leave exp(-14), about 1e-6, beyond all times or before them
# A law that has not closed in on one time passes through each of these values of log H.
_LEVELS_OF_A_LAW = np.log([[0.01], [0.7], [2.0]])
_REACHED = 1e-3  # how near to them it must be seen to come
_NUDGE = 0.1  # of a parameter's link, to see whether an end of the law moves with it
_SAME_END = 1e-6  # an end that moves by a smaller share is fixed


class Hooks(Distribution):
    """The hooks of ``interface.py``, from the curves of a user's function."""

    _source: ClassVar[Source]
    _advice: ClassVar[str]  # what may help where a value cannot be computed

    @property
    def _curves(self) -> Curves:
        return Curves(self._source, Inputs(self.params, self._logs))

    def _logpdf(self, y: Array) -> Array:
        return accurate_or_nan(self._curves.one("logpdf", y))

    def _logcdf(self, y: Array) -> Array:
        return log_probability(self._curves.one("logcdf", y))

    def _logsf(self, y: Array) -> Array:
        return log_probability(self._curves.one("logsf", y))

    def _log_hazard(self, y: Array) -> Array:
        return self._log_rate("log_hazard", "logsf", y)

    def _log_reversed_hazard(self, y: Array) -> Array:
        return self._log_rate("log_reversed_hazard", "logcdf", y)

    def _log_rate(self, rate: str, tail: str, y: Array) -> Array:
        """The density over a tail. Far out both logs are vast, and their difference is lost.

        The rate is then |d log tail / dy| / t, and the slope of log(-log tail) is easily had.
        """
        values = accurate_or_nan(self._curves.one(rate, y))
        doubtful = ~(values > -inf)
        if not doubtful.any():
            return values
        here = np.broadcast_to(y, values.shape)[doubtful]
        points = here + _SLOPE_STEP * np.arange(-2, 3)[:, None]
        log_tail = accurate_or_nan(self._curves.pick(values.shape, doubtful).one(tail, points))
        depth = np.log(-log_tail)
        coarse = (depth[4] - depth[0]) / (4 * _SLOPE_STEP)
        fine = (depth[3] - depth[1]) / (2 * _SLOPE_STEP)
        from_slope = depth[2] + np.log(np.abs(4 * fine - coarse) / 3) - here  # Richardson's rule

        smooth = (log_tail[2] < DEEP_TAIL) & (np.abs(coarse / fine - 1) < _SMOOTH)
        past_the_end = (log_tail[2] == -inf) & (values[doubtful] == -inf)
        values[doubtful] = np.select([smooth, past_the_end], [from_slope, inf], values[doubtful])
        return values

    def _log_time_at(self, log_cumulative: Array) -> Array:
        return quantiles.log_time_at(self._curves, log_cumulative)

    def _log_quantile(self, log_cdf: Array, log_sf: Array) -> Array:
        return self._log_time_at(to_log_cumulative_hazard(log_cdf, log_sf))

    def _log_moment(self, order: Array) -> Array:
        return tails.log_moment(self._curves, order)

    def _log_moment_or_inf(self, order: Array) -> Array:
        return self._log_moment(order)

    def _moment_range(self) -> tuple[Any, Any]:
        return tails.moment_range(self._curves)

    def _mode(self) -> float:
        return quantiles.mode(self._curves)

    def _limit(self, log_function: Callable[[Array], Array], side: int) -> Array:
        return tails.log_limit(self._curves, log_function, side)

    def _total_of_density(self) -> Array | None:
        """The integral of a typed density, or None for a law that is given in another way."""
        source = self._source
        if not isinstance(source, Integrated) or source.definition.kind != "pdf":
            return None
        traced = not source.definition.has_hidden_part
        return np.exp(source.sums(np.array(0.0), self._curves.inputs, thorough=traced).total)

    def _is_law(self) -> Any:
        if (total := self._total_of_density()) is not None:
            return np.abs(total - 1) < TOTAL_TOLERANCE
        laws, shape, values = self._curves.flattened(*self.params.values())
        size = len(values[0])
        far = np.repeat([[-1.0], [1.0]], size, axis=1) * self._source.farthest
        start, end = accurate_or_nan(laws.one("log_cumulative", far))
        is_law = ~(start > _LOG_UNSEEN_SHARE) & ~(np.exp(end) < -_LOG_UNSEEN_SHARE)

        # At an end of a parameter's range, a law may also close in on one time, or be NaN.
        at_end = np.zeros(size, dtype=bool)
        for name, value in zip(self.params, values, strict=True):
            at_end |= np.isin(value, self._range(name).ends)
        suspect = np.flatnonzero(is_law & at_end)
        if suspect.size:
            some = laws.pick((size,), suspect)
            levels = _LEVELS_OF_A_LAW.repeat(suspect.size, axis=1)
            y = quantiles.roughly_at(some, levels, _REACHED)
            reached = some.one("log_cumulative", y).value
            is_law[suspect] = (np.abs(reached - levels) < _REACHED).all(axis=0)
        return is_law.reshape(shape)

    @classmethod
    def _ruled_out(cls, samples: Any) -> dict[int, Any]:
        return refusals.outside_support(samples, *cls._support)

    _explain = staticmethod(refusals.explain)

    def _faults(self, y: Array) -> dict[int, str]:
        """Why a row's law is no continuous law up to that row of log times, which may hold NaN."""
        with quiet():
            span = np.nan_to_num([np.fmin.reduce(y, axis=1), np.fmax.reduce(y, axis=1)])
            found = continuity.faults(self._curves.flattened(y[:, :1])[0], len(y), span)
        label = self._source.definition.label
        return {
            row: f"at the best fit, the {label} is not that of a continuous law: {fault}"
            for row, fault in found.items()
        }

    @classmethod
    def _thresholds(cls) -> tuple[str, ...]:
        """The parameters that move the time at which the law begins or ends."""
        # One setting for each parameter that is nudged, and a last one with none.
        nudges = _NUDGE * np.eye(len(cls._names), len(cls._names) + 1)
        values = trials(cls._ranges, nudges[:, None])
        with quiet():
            ends = np.vstack(
                [quantiles.end_of(Curves(cls._source, values), side) for side in (-1, 1)]
            )
            stays = np.isclose(ends[:, :-1], ends[:, -1:], rtol=_SAME_END, atol=0)
        return tuple(name for place, name in enumerate(cls._names) if not stays[:, place].all())
