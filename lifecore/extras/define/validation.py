"""A first look at a user's function, at a few settings: whether it is a law, and if not, why."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy import inf

from lifecore._checks import Array
from lifecore._numerics import quiet

from . import continuity
from .curves import Curves, Source
from .definition import Definition, as_cdf, trials
from .formulas import Inputs, Program
from .formulas.algebra import in_order
from .integrated import ORDINARY, TOTAL_TOLERANCE, Integrated

_POSITIONS = np.sinh(np.linspace(-7.2, 7.2, 401))  # the times run from about 1e-291 to 1e291
_SLACK = 0.01  # of probability, which a slow tail may leave beyond those times
_ENOUGH_HAZARD = 5.0  # a cumulative hazard that leaves less than that
_ROUNDING = 1e-5  # a function may fall by this much, as plain floats can make it
_OVERFLOWING = 100.0  # further out, an opaque function may be spoilt by an overflow within it
_DIVERGENT = 1e12  # a larger integral is one that was only cut short

# These serve only to word the advice, once a function is known not to be a law.
_ROUGH_TOTAL = 1e-4  # what a plain quadrature can be trusted to
_BEFORE_AN_END = 1 - np.array([1e-4, 1e-8])  # as shares of that end
_POLE_GROWTH = 1e3  # between those two times, a hazard with a simple pole grows 10,000 times
_LONG = 1e6  # a time that stands for infinity

_UNSEEN_HAZARD = (
    "the hazard cannot be integrated surely: the time passes through something that cannot be "
    "traced, such as %, np.floor, np.interp or an if, so a short feature could be missed. Give its "
    "integral as cumulative_hazard=, or write it with np.where and the usual functions"
)
_OTHERWISE = (
    "Check the formula. If those values are not allowed, give the parameters' ranges in bounds=. "
    "If it holds only between two times, give them in support="
)
_NEGATIVE_TIMES = (
    "The law gives a probability of {:.3g} to negative times, but a lifetime is positive. "
    "Truncate the law at 0, or use it for the log of the time"
)
_NEVER_FAIL = (
    "So a share of {:.3g} of the units would never fail, and lifecore fits no such cure fraction. "
    "Allow only values of the parameters at which every unit fails"
)
_THRESHOLD = (
    "The time at which the law {} moves with its parameters. That is a threshold, which lifecore "
    "does not estimate. If that time is known, write it as a number, and give it in support="
)

Plain = Callable[[Array], Array]  # the function at one setting, in plain floats


def check(source: Source, function: Callable[..., Any]) -> None:
    """Raise a ``ValueError`` that gives the reason, if the function is no law at some trial."""
    definition = source.definition
    if definition.kind == "hazard" and definition.has_hidden_part:
        raise ValueError(_UNSEEN_HAZARD)
    with quiet():
        try:
            complaint = _complaint(source, function)
        except Exception as error:  # whatever the user's code raises
            message = f"the {definition.label} must work on NumPy arrays, but: {error}"
            raise ValueError(message) from error
    if complaint:
        raise ValueError(f"the function is not a {definition.label}: {complaint}")


def _complaint(source: Source, function: Callable[..., Any]) -> str:
    definition = source.definition
    tried = trials(definition.ranges)
    times = definition.time_at(_POSITIONS)
    rows = np.hstack(list(tried.values.values()))
    settings = [dict(zip(tried.values, row, strict=True)) for row in rows]
    if definition.of_log_time.operation == "call":  # it could not be traced at all
        function(times.copy(), **settings[0])
    jumps = continuity.faults(Curves(source, tried).flattened()[0], len(rows))

    for trial, setting in enumerate(settings):
        plain = partial(_plainly, function, setting)
        if isinstance(source, Integrated):
            fault, failing = _fault_of_rate(source, Inputs(setting, {}), times)
        else:
            fault, failing = _fault_of_cumulative(definition.kind, times, plain(times))
            if fault:  # which may be only the rounding of plain floats
                values = _carefully(definition, Inputs(setting, {}))
                fault, failing = _fault_of_cumulative(definition.kind, times, values)
        given = ", ".join(f"{name}={value:.2g}" for name, value in setting.items())
        if fault:
            return f"with {given}, {fault}. {_advice(definition, plain, rows[trial], failing)}"
        if trial in jumps:
            return f"with {given}, {jumps[trial]}. A law must be continuous: make its pieces meet"
    return ""


def _plainly(function: Callable[..., Any], setting: dict[str, Any], times: Array) -> Array:
    """The function in plain floats. It is NaN if only its traced form takes arrays."""
    try:
        return np.asarray(function(times.copy(), **setting) + np.zeros(times.shape), dtype=float)
    except (TypeError, ValueError):
        return np.full(times.shape, np.nan)


def _carefully(definition: Definition, setting: Inputs) -> Array:
    """The function at every position, and NaN where its digits are lost."""
    value, error = Program([definition.of_position])(_POSITIONS, setting)[0]
    if definition.has_opaque_part:
        value[np.abs(_POSITIONS) > _OVERFLOWING] = np.nan
    return np.where(error > _ROUNDING / 10 * (1 + np.abs(value)), np.nan, value)


# Each of the next two gives what is wrong or "", and the probability on the support, or NaN.


def _fault_of_cumulative(kind: str, times: Array, values: Array) -> tuple[str, float]:
    times = times[~np.isnan(values)]
    values = values[~np.isnan(values)]
    if not values.size:
        return "it is never a number", np.nan
    start, end = {"cdf": (0, 1), "sf": (1, 0), "cumulative_hazard": (0, inf)}[kind]
    rising = 1 - values if kind == "sf" else values
    first, last = as_cdf(kind, values[[0, -1]])

    wrong_way = np.flatnonzero(np.diff(rising) < -_ROUNDING * (1 + np.abs(rising[1:])))
    if wrong_way.size:
        way = "rises" if kind == "sf" else "falls"
        return f"it {way} after t = {times[wrong_way[0]]:.3g}", np.nan
    if not -1e-9 < first < _SLACK:
        return f"it starts from {values[0]:.3g}, not from {start}", np.nan
    if not 1 - _SLACK < last < 1 + _ROUNDING:
        return f"it ends at {values[-1]:.3g}, not at {end if end < inf else 'infinity'}", last
    return "", 1.0


def _fault_of_rate(source: Integrated, setting: Inputs, times: Array) -> tuple[str, float]:
    definition = source.definition
    values, errors = Program([definition.of_position])(_POSITIONS, setting)[0]
    negative = values < -errors - _ROUNDING / times
    undefined = np.isnan(values) & (np.abs(_POSITIONS) < ORDINARY)
    if np.isnan(values).all():
        return "it is never a number", np.nan
    if negative.any():
        return f"it is negative at t = {times[negative][0]:.3g}", np.nan
    if undefined.any() and not definition.has_opaque_part:  # where NaN may be an overflow
        return f"it is not a number at t = {times[undefined][0]:.3g}", np.nan

    sums = source.sums(_POSITIONS[[0, -1]], setting)
    if definition.kind == "pdf":
        total = np.exp(sums.total[0])
        fault = f"it integrates to {total if total < _DIVERGENT else inf:.7g}, not to 1"
        return "" if abs(total - 1) < TOTAL_TOLERANCE else fault, total
    start, end = np.exp(sums.before)
    if not start * (1 + sums.before_error[0]) < _SLACK:
        return "its integral from the start of the support is not finite", np.nan
    fault = f"its integral ends at {end:.3g}, not at infinity"
    return fault if end <= _ENOUGH_HAZARD else "", -np.expm1(-end)


def _advice(definition: Definition, plain: Plain, parameters: Array, failing: float) -> str:
    """A reason is named only if it is confirmed: the function is then a law on other times."""
    kind = definition.kind
    if definition.support != (0, inf):
        return "It must be a law on the support ({:g}, {:g})".format(*definition.support)

    steps = in_order([definition.of_log_time])
    numbers = [1.0, *(abs(step.detail) for step in steps if step.operation == "number")]
    for values in (np.array(numbers), parameters):
        for end in np.r_[values, 1 / values]:
            for low, high in ((0, end), (end, inf)):
                if not 0 < end < inf or not _is_law_on(kind, plain, low, high):
                    continue
                if values is parameters:
                    return _THRESHOLD.format("begins" if low else "ends")
                ends = f"({low:g}, {high:g})"
                return f"It is a law on {ends}, so give support={ends.replace('inf', 'np.inf')}"
    early = 1 - failing if definition.is_rate else as_cdf(kind, plain(np.zeros(1)))[0]
    if kind != "hazard" and early > 0 and _is_law_on(kind, plain, -inf, inf):
        return _NEGATIVE_TIMES.format(early)
    if not _SLACK < failing < 1:
        return _OTHERWISE
    never = _NEVER_FAIL.format(1 - failing)
    return f"{never}, or supply the factor that the density lacks" if kind == "pdf" else never


def _is_law_on(kind: str, plain: Plain, low: float, high: float) -> bool:
    from scipy.integrate import quad

    if kind == "pdf":
        with warnings.catch_warnings(action="ignore"):
            total = quad(lambda t: plain(np.array([t]))[0], low, high)[0]
        return abs(total - 1) < _ROUGH_TOTAL
    if kind == "hazard":  # which ends a law where it has a pole
        near, nearer = plain(high * _BEFORE_AN_END)
        return low == 0 and nearer > _POLE_GROWTH * near > 0
    cdf = as_cdf(kind, plain(np.linspace(max(low, -_LONG), min(high, _LONG), 11)))
    ends_there = (
        abs(cdf[-1] - 1) < _SLACK if high == inf else cdf[-2] < 1 and np.isclose(cdf[-1], 1)
    )
    return bool(np.isclose(cdf[0], 0) and (np.diff(cdf) >= 0).all() and ends_there)
