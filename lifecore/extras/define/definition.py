"""What a user gave to ``define``, and the formula that it stands for."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore.distributions.ranges import Range

from .formulas import LOG_TIME, Formula, Inputs, Program
from .formulas.algebra import exp, in_order, log, parameter
from .formulas.bindings import Bindings
from .formulas.slopes import slope
from .formulas.stand_ins import call_unseen, stand_in
from .formulas.tracing import Symbol, formula_of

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
    line: x = log(t - a) if b is infinite, and otherwise x = log((t - a) / (b - t)).
    """

    kind: str
    function: Callable[..., Any]
    ranges: dict[str, Range]
    support: tuple[float, float] = (0.0, np.inf)
    bindings: Bindings = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "bindings", Bindings(self.function))

    @property
    def label(self) -> str:
        return KINDS[self.kind]

    @cached_property
    def trials(self) -> Inputs:
        """A few moderate settings of the parameters, always the same, as columns."""
        links = np.random.default_rng(0).uniform(-1, 1, (_TRIALS, len(self.ranges)))
        values = {
            name: allowed.unlink(links[:, [place]])
            for place, (name, allowed) in enumerate(self.ranges.items())
        }
        return Inputs(values, {})

    @cached_property
    def of_log_time(self) -> Formula:
        """The function, as a formula in the log time."""
        return self._traced(exp(LOG_TIME))

    @cached_property
    def of_position(self) -> Formula:
        """The function, as a formula whose variable is the position instead."""
        if self.support == (0, np.inf):
            return self.of_log_time
        return self._traced(self.time_of_position)

    @property
    def time_of_position(self) -> Formula:
        low, high = self.support
        if high == np.inf:
            return low + exp(LOG_TIME)
        return low + (high - low) / (1 + exp(-LOG_TIME))

    def time_at(self, position: Array) -> Array:
        return Program([self.time_of_position])(position, Inputs({}, {}))[0].value

    def position_at(self, y: Array) -> Array:
        """The position of the log time y. It is NaN outside the support."""
        log_low, log_high = np.log(self.support)
        log_above = y + np.log(-np.expm1(log_low - y))
        if log_high == np.inf:
            return log_above
        return log_above - log_high - np.log(-np.expm1(y - log_high))

    @cached_property
    def has_opaque_part(self) -> bool:
        """Whether the time passes through a function whose inside cannot be seen."""
        return any(
            part.operation == "call" and part.varies for part in in_order([self.of_log_time])
        )

    @cached_property
    def has_branches(self) -> bool:
        """Whether the function may be cut off at some time, as by ``np.where``."""
        steps = in_order([self.of_log_time])
        return any(step.operation in ("less", "call") and step.varies for step in steps)

    def landmarks(self, settings: Inputs, count: int) -> Array:
        """For ``count`` settings, rows of log times at which the function may step or peak sharply.

        Such features lie where a difference like t - m or log t - mu is 0. One step of Newton's
        method in t, or in log t, finds that root. Some guesses are wrong or NaN, which does no
        harm. An opaque function shows no differences, so its parameters are tried instead.
        """
        found = self._landmarks.in_floats(np.zeros(count), settings)
        return np.array([np.broadcast_to(part.value, count) for part in found]).reshape(-1, count).T

    @cached_property
    def _landmarks(self) -> Program:
        guesses = []
        for part in in_order([self.of_log_time]):
            if part.operation == "positive_parameter" and self.has_opaque_part:
                guesses.append(log(part))
            if part.operation in ("add", "less"):
                first, second = part.arguments
                if first.varies != second.varies:
                    gap = part if part.operation == "add" else first - second
                    step = gap / slope(gap)
                    guesses += [LOG_TIME - step, LOG_TIME + log(1 - step)]
        return Program(guesses)

    def _traced(self, time: Formula) -> Formula:
        symbols = {
            name: Symbol(parameter(name, positive=allowed.low >= 0))
            for name, allowed in self.ranges.items()
        }
        with quiet():
            try:
                formula = formula_of(stand_in(self.function)(Symbol(time), **symbols))
                # A helper that was taken for a function of numbers may turn out not to be one.
                Program([formula]).in_floats(np.linspace(-1, 1, 3), self.trials)
                slope(formula)
            except Exception:  # whatever the user's code makes of a symbol
                return call_unseen(self.function, Symbol(time), **symbols).formula
        return formula
