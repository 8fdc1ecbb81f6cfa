"""Every curve of a law as a formula, from its cdf, survival function or cumulative hazard."""

import numpy as np

from lifecore._checks import Array

from .definition import Definition
from .formulas import LOG_TIME, Approximation, Formula, Inputs, Program
from .formulas.algebra import exp, log
from .formulas.slopes import slope

# These may pass through 0, where only their absolute error matters. The log of a tail is not among
# them: near 0 it is minus the other tail, and must keep its digits.
_SIGNED_LOGS = ("logpdf", "log_hazard", "log_reversed_hazard", "log_cumulative")
_LOG_OF_NOTHING = -1e250  # a log tail below this is 0, or has overflowed on its way there


class ClosedForm:
    """With y = log t and a prime for d/dy: f = F'/t, h = H'/t, and f/F = (log F)'/t."""

    farthest = 1e300  # the largest log time that can be asked for

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self._programs: dict[tuple[str, ...], Program] = {}

    def _formula(self, name: str) -> Formula:
        typed = self.definition.of_log_time
        sf = exp(-typed) if self.definition.kind == "cumulative_hazard" else typed
        cdf, sf = (typed, 1 - typed) if self.definition.kind == "cdf" else (1 - sf, sf)
        match name:
            case "logcdf":
                return log(cdf)
            case "logsf":
                return log(sf)
            case "log_cumulative":
                return log(-log(sf))
        rising = {"logpdf": cdf, "log_hazard": -log(sf), "log_reversed_hazard": log(cdf)}[name]
        return log(slope(rising)) - LOG_TIME

    def __call__(self, names: tuple[str, ...], y: Array, inputs: Inputs) -> list[Approximation]:
        if names not in self._programs:
            logs = [self._formula(name) for name in names if name in _SIGNED_LOGS]
            self._programs[names] = Program([self._formula(name) for name in names], logs)
        results = self._programs[names](y, inputs)
        if names == ("logpdf",):
            self._mend_density(results[0], y, inputs)
        return results

    def _mend_density(self, density: Approximation, y: Array, inputs: Inputs) -> None:
        """Where a tail is exactly 0, the chain rule may give 0 × inf. The density is 0 there."""
        unknown = np.isnan(density.value)
        if not np.count_nonzero(unknown):
            return
        times = np.broadcast_to(y, unknown.shape)[unknown]
        lower, upper = self(("logcdf", "logsf"), times, inputs.pick(unknown.shape, unknown))
        beyond = np.fmin(lower.value, upper.value) < _LOG_OF_NOTHING
        density.value[unknown] = np.where(beyond, -np.inf, np.nan)
        density.error[unknown] = 0.0
