"""The class of a defined law. It gives a right answer, or says that it cannot."""

from abc import ABCMeta
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import inf
from numpy.typing import ArrayLike

from lifecore._checks import Array, Seed, as_floats, require
from lifecore._numerics import quiet, quiet_exp
from lifecore.distributions.base import Result, as_ages

from . import continuity, quantiles, tails
from .curves import accurate_or_nan, is_accurate, log_probability
from .hooks import DEEP_TAIL, Hooks
from .integrated import TOTAL_TOLERANCE

# pdf, cdf and sf are also given where their digits are lost, if their absolute error is below this.
_LOG_NEGLIGIBLE = np.log(1e-10)
_LOG_COARSE_STEP = np.log(1e-6)  # a larger step in a tail spoils even the absolute accuracy


class Family(ABCMeta):
    """The class of the defined families, so that pickle can store one with its function."""


class Defined(Hooks, metaclass=Family):
    """A law given by a user's function. ``define`` makes its subclasses.

    Where the hooks give NaN, because the digits cannot be had, these methods raise ``ValueError``.
    """

    def __getstate__(self) -> dict[str, Any]:
        return self.params

    def __post_init__(self) -> None:
        super().__post_init__()
        with quiet():
            for name, value in self.params.items():
                at_end = np.isin(value, self._range(name).ends)
                if at_end.any():
                    require(~at_end | self._is_law(), value, name, self._range(name).rule)
            if (total := self._total_of_density()) is not None:
                proper = np.abs(total - 1) < TOTAL_TOLERANCE
                require(proper, total, f"the integral of the density of {self!r}", "1")
            laws, _, (entries,) = self._curves.flattened(0.0)
            for fault in continuity.faults(laws, len(entries)).values():
                raise ValueError(f"{self!r} is not a continuous law: {fault}")

    def _answer(self, values: Any, question: str, argument: ArrayLike | None = None) -> Result:
        """The values, unless one is NaN. ``question`` has a ``{}`` for the argument there."""
        lost = np.isnan(values)
        if not lost.any():
            return np.asarray(values)[()]
        place = np.unravel_index(lost.argmax(), lost.shape)

        def at_place(array: Any) -> str:
            return f"{np.broadcast_to(np.asarray(array, dtype=float), lost.shape)[place]:.10g}"

        definition = self._source.definition
        setting = ", ".join(f"{name}={at_place(value)}" for name, value in self.params.items())
        if argument is not None:
            question = question.format(at_place(argument))
        raise ValueError(
            f"{question} of {type(self).__name__}({setting}) cannot be computed: at the times "
            f"that this needs, the {definition.label} loses its digits to rounding, or does not "
            f"give a law. {self._advice}"
        )

    def _of_time(
        self, log_function: Callable[[Array], Array], x: ArrayLike, at_zero: Any, at_infinity: Any
    ) -> Result:
        values = super()._of_time(log_function, x, at_zero, at_infinity)
        if self._source.definition.has_opaque_part:
            on_a_step = super()._of_time(self._on_a_coarse_step, x, 0.0, 0.0) > 0
            values = np.where(on_a_step, np.nan, values)
        return self._answer(values, "the value at {}", x)

    def _on_a_coarse_step(self, y: Array) -> Array:
        """1 where an opaque function has no slope, in a tail that rounding made a staircase."""
        flat = np.isnan(self._logpdf(y))
        if not flat.any():
            return np.zeros(flat.shape)
        early, late = (tails.log_last_step(self._curves, side) for side in (-1, 1))
        coarse = np.where(self._logsf(y) > np.log(0.5), early, late) > _LOG_COARSE_STEP
        return np.where(flat & coarse, 1.0, 0.0)

    def _small_or_accurate(self, name: str) -> Callable[[Array], Array]:
        """A log curve that needs no digits where it is negligible, as a plot or a sum does not."""

        def log_curve(y: Array) -> Array:
            curve = self._curves.one(name, y)
            log_error = curve.value + np.log(curve.error) + (y if name == "logpdf" else 0)
            negligible = (log_error < _LOG_NEGLIGIBLE) & (curve.value < inf)
            rough = np.where(curve.error < 1, curve.value, -inf)
            accurate = accurate_or_nan(curve) if name == "logpdf" else log_probability(curve)
            return np.where(negligible & ~is_accurate(curve), rough, accurate)

        return log_curve

    def pdf(self, x: ArrayLike) -> Result:
        logs = self._of_time(self._small_or_accurate("logpdf"), x, -inf, -inf)
        if (at_zero := as_floats(x, "x") == 0).any():
            logs = np.where(at_zero, self.logpdf(0.0), logs)
        return quiet_exp(logs)[()]

    def cdf(self, x: ArrayLike) -> Result:
        return quiet_exp(self._of_time(self._small_or_accurate("logcdf"), x, -inf, 0.0))

    def sf(self, x: ArrayLike) -> Result:
        return quiet_exp(self._of_time(self._small_or_accurate("logsf"), x, 0.0, -inf))

    def _within_support(self, times: Any) -> Array:
        """exp(log t) may round to just outside the support."""
        return np.clip(times, *self._support)

    def _quantile(self, p: ArrayLike, order: int) -> Result:
        """At a probability of 0 or 1 it is the law's own end, which may lie within the support."""
        times = super()._quantile(p, order)
        for share, side in ((0, -order), (1, order)):
            if (at_end := np.equal(p, share)).any():
                with quiet():
                    times = np.where(at_end, quantiles.end_of(self._curves, side), times)
        question = "the {} quantile" if order > 0 else "the upper {} quantile"
        return self._answer(self._within_support(times), question, p)

    def rvs(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Result:
        return self._answer(self._within_support(super().rvs(size, rng)), "a random draw")

    def moment(self, order: ArrayLike) -> Result:
        return self._answer(super().moment(order), "the moment of order {}", order)

    def var(self) -> Result:
        with quiet():
            return self._answer(np.exp(tails.log_variance(self._curves)), "the variance")

    def mode(self) -> Result:
        return self._answer(self._within_support(super().mode()), "the mode")

    def _mean_span(self, x: ArrayLike, side: int) -> Array:
        """The mean time from x to the failure, given that it lies on that side of x."""

        def log_mean(y: Array) -> Array:
            log_span = tails.log_mean_span(self._curves, y, side)
            log_tail = self._logsf(y) if side > 0 else self._logcdf(y)
            # So deep in a tail, the rate hardly changes before the failure.
            deep = (log_tail < DEEP_TAIL) & (log_span != inf)
            if deep.any():
                log_rate = self._log_hazard(y) if side > 0 else self._log_reversed_hazard(y)
                log_span = np.where(deep, -log_rate, log_span)
            return np.where(log_tail == -inf, -inf, log_span)

        return quiet_exp(self._of_time(log_mean, as_ages(x), -inf, None))
