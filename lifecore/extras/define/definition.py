"""What a user gave to ``define``, as formulas that nothing can change afterwards."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore.distributions.ranges import Range

from .formulas import LOG_TIME, Formula, Inputs, Program
from .formulas.algebra import exp, in_order, parameter
from .formulas.slopes import slope
from .formulas.stand_ins import stand_in
from .formulas.tracing import Symbol, call_unseen, formula_of, is_special

# Each keyword of ``define``, and what messages call its function.
KINDS = {
    "cdf": "cdf",
    "sf": "survival function",
    "cumulative_hazard": "cumulative hazard",
    "pdf": "density",
    "hazard": "hazard",
}
_TRIALS = 8  # settings of the parameters at which a definition is tried


@dataclass(frozen=True, eq=False)
class Definition:
    """One function of the time and the parameters, and which function of the law it is.

    Integrals and checks run over a *position* x, which spreads the support (a, b) over the whole
    line: x = log(t - a) if b is infinite, and otherwise x = log((t - a) / (b - t)). The function is
    held twice: as a formula in the log time, and as one whose variable is the position.
    """

    kind: str
    ranges: dict[str, Range]
    support: tuple[float, float]
    of_log_time: Formula
    of_position: Formula

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self.kind, self.ranges, self.support, self.of_log_time, self.of_position
        return Definition, fields  # and nothing that was cached

    @property
    def label(self) -> str:
        return KINDS[self.kind]

    @property
    def is_rate(self) -> bool:
        """Whether the rest of the law is had by integration."""
        return self.kind in ("pdf", "hazard")

    @cached_property
    def typed(self) -> Program:
        return Program([self.of_log_time])

    def position_at(self, y: Array) -> Array:
        """The position of the log time y. It is NaN outside the support."""
        log_low, log_high = np.log(self.support)
        log_above = y + np.log(-np.expm1(log_low - y))
        if log_high == np.inf:
            return log_above
        return log_above - log_high - np.log(-np.expm1(y - log_high))

    def varying(self, operation: str) -> list[Formula]:
        """The steps of this kind that depend on the time."""
        steps = in_order([self.of_log_time])
        return [step for step in steps if step.operation == operation and step.varies]

    @cached_property
    def has_opaque_part(self) -> bool:
        """Whether the time passes through a function that has to be run in plain floats."""
        return bool(self.varying("call"))

    @cached_property
    def has_hidden_part(self) -> bool:
        """Whether such a function may do anything at all, for all that is known of it."""
        return not all(is_special(step.detail.function) for step in self.varying("call"))

    @cached_property
    def has_branches(self) -> bool:
        """Whether the function may be cut off at some time, as by ``np.where``."""
        return self.has_hidden_part or bool(self.varying("less"))


def as_cdf(kind: str, values: Array) -> Array:
    """From the values of a cdf, a survival function or a cumulative hazard."""
    if kind == "cumulative_hazard":
        return -np.expm1(-values)
    return 1 - values if kind == "sf" else values


def time_of_position(support: tuple[float, float]) -> Formula:
    low, high = support
    if high == np.inf:
        return low + exp(LOG_TIME)
    return low + (high - low) / (1 + exp(-LOG_TIME))


def trials(ranges: dict[str, Range], nudges: Any = 0.0) -> Inputs:
    """A few moderate settings of the parameters, always the same, as columns.

    ``nudges`` are added to their links, which have the shape (parameters, settings, 1).
    """
    links = np.random.default_rng(0).uniform(-1, 1, (_TRIALS, len(ranges))).T[..., None] + nudges
    return Inputs(
        {name: ranges[name].unlink(link) for name, link in zip(ranges, links, strict=True)}, {}
    )


def traced(
    kind: str, function: Callable[..., Any], ranges: dict[str, Range], support: tuple[float, float]
) -> Definition:
    """The definition that a function gives now."""

    def formula_in(time: Formula) -> Formula:
        symbols = {
            name: Symbol(parameter(name, positive=allowed.low >= 0))
            for name, allowed in ranges.items()
        }
        try:
            formula = formula_of(stand_in(function)(Symbol(time), **symbols))
            # A helper that was taken for a function of numbers may turn out not to be one.
            Program([formula]).in_floats(np.linspace(-1, 1, 3), trials(ranges))
            slope(formula)
        except Exception:  # whatever the user's code makes of a symbol
            return call_unseen(function, Symbol(time), **symbols).formula
        return formula

    with quiet():
        of_log_time = formula_in(exp(LOG_TIME))
        whole_line = support == (0, np.inf)
        of_position = of_log_time if whole_line else formula_in(time_of_position(support))
    return Definition(kind, ranges, support, of_log_time, of_position)
