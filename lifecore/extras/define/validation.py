"""A first look at a user's function, at a few settings: whether it is a law, and if not, where."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lifecore._checks import Array, Mask
from lifecore._numerics import quiet

from . import continuity
from .curves import Curves, Source
from .definition import as_cdf, time_of_position, trials
from .formulas import Approximation, Inputs, Program
from .integrated import ORDINARY, TOTAL_TOLERANCE, Integrated

_POSITIONS = np.sinh(np.linspace(-7.2, 7.2, 401))  # the times run from about 1e-291 to 1e291
_SLACK = 0.01  # of probability, which a slow tail may leave beyond those times
_OVERFLOWING = 100.0  # further out, an opaque function may be spoilt by an overflow within it
_DIVERGENT = 1e12  # a larger integral is one that was only cut short

_UNSEEN_HAZARD = (
    "the hazard cannot be integrated surely: the time passes through something that cannot be "
    "traced, such as %, np.floor, np.interp or an if, so a short feature could be missed. Give its "
    "integral as cumulative_hazard=, or write it with np.where and the usual functions"
)
_REMEDIES = """Check the formula, and that its pieces meet. If it is typed as printed:
- If those values are not allowed, give the parameters' ranges in bounds=.
- If it holds only between two times, give them, as in support=(0, 1). A threshold, which is an \
end that moves with a parameter, is not estimated: write it as a number.
- If it gives probability to negative times, truncate it at 0, or use it for the log of the time.
- If some units would never fail, exclude those values: lifecore fits no cure fraction."""


def check(source: Source, function: Callable[..., Any]) -> None:
    """Raise a ``ValueError`` that gives the setting and the fault, if a trial gives no law."""
    definition = source.definition
    if definition.kind == "hazard" and definition.has_hidden_part:
        raise ValueError(_UNSEEN_HAZARD)
    tried = trials(definition.ranges)
    settings = [
        dict(zip(tried.values, row, strict=True)) for row in np.hstack([*tried.values.values()])
    ]
    with quiet():
        (time,) = Program([time_of_position(definition.support)]).in_floats(_POSITIONS, tried)
        times = time.value
        try:
            if definition.of_log_time.operation == "call":  # it could not be traced at all
                function(times.copy(), **settings[0])
            found = continuity.faults(Curves(source, tried).flattened()[0], len(settings))
            program = Program([definition.of_position])
            # Floats are quicker, but a fault in them may be only their rounding.
            (rough,) = program.in_floats(_POSITIONS, tried)
            if definition.is_rate or _faults(source, tried, times, rough):
                found |= _faults(source, tried, times, *program(_POSITIONS, tried))
        except Exception as error:  # whatever the user's code raises
            message = f"the {definition.label} must work on NumPy arrays, but: {error}"
            raise ValueError(message) from error
    for trial in sorted(found):
        given = ", ".join(f"{name}={value:.2g}" for name, value in settings[trial].items())
        raise ValueError(
            f"the function is not a {definition.label}: with {given}, {found[trial]}. {_REMEDIES}"
        )


def _faults(source: Source, tried: Inputs, times: Array, typed: Approximation) -> dict[int, str]:
    """For each trial that has a fault other than a jump, the plainest one."""
    definition = source.definition
    value, error, _, _ = np.broadcast_arrays(*typed, times, np.empty(tried.shape))
    found: dict[int, str] = {}

    def note(wrong: Mask, fault: str, numbers: Array) -> None:
        found.update({row: fault.format(numbers[row]) for row in np.flatnonzero(wrong).tolist()})

    if isinstance(source, Integrated):
        sums = source.sums(_POSITIONS[[0, -1]], tried)
        cdf = as_cdf("cumulative_hazard", np.exp(sums.before) * (1 + sums.before_error * [1, 0]))
        first, last = cdf.T
    else:
        cdf = as_cdf(definition.kind, np.where(error < _SLACK * (1 + np.abs(value)), value, np.nan))
        first, last = np.fmin.reduce(cdf, axis=1), np.fmax.reduce(cdf, axis=1)
    if definition.kind == "pdf":
        total = np.exp(sums.total[:, 0])
        total[total > _DIVERGENT] = np.inf
        note(~(np.abs(total - 1) < TOTAL_TOLERANCE), "it integrates to {:.7g}, not to 1", total)
    else:
        note(last < 1 - _SLACK, "the probability of failure ends at {:.3g}, not at 1", last)
        note(~(first < _SLACK), "the probability of failure starts from {:.3g}, not from 0", first)

    if definition.has_opaque_part:
        value = np.where(np.abs(_POSITIONS) > _OVERFLOWING, np.nan, value)
    elif definition.is_rate:  # an integral would pass over such a time
        undefined = np.isnan(value) & (np.abs(_POSITIONS) < ORDINARY)
        earliest = times[undefined.argmax(axis=1)]
        note(undefined.any(axis=1), "it is no number at t = {:.3g}", earliest)
    note(np.isnan(value).all(axis=1), "it is never a number", first)
    return found | continuity.falls(definition, times, Approximation(value, error))
