"""Whether a user's function is a law, and if it is not, the true reason."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy import inf

from lifecore._checks import Array
from lifecore._numerics import quiet

from .curves import Curves, Source, accurate_or_nan
from .definition import Definition
from .formulas import Program
from .integrated import ORDINARY, TOTAL_TOLERANCE, Integrated

_POSITIONS = np.sinh(np.linspace(-7.2, 7.2, 401))  # the times run from about 1e-291 to 1e291
_SLACK = 0.01  # of probability, which a slow tail may leave beyond those times
_ENOUGH_HAZARD = 5.0  # a cumulative hazard that leaves less than that
_ROUNDING = 1e-5  # a function may fall by this much, as plain floats can make it
_DIVERGENT = 1e12  # a larger integral is one that was only cut short
_AROUND_A_JUMP = np.array([-1e-7, -1e-11, 1e-11, 1e-7])  # in log time
_SAME_END = 1e-4  # ends that differ by this share, from one trial to the next, are the same

# The rest serve only to word the advice, once a function is known not to be a law.
_ZOOMS = 8  # toward the end of a law; each narrows it 50 times, which leaves 13 digits
_ABOVE_ONE = 1 + 1e-12  # a probability that rounding alone cannot have made
_FAR_LOG_TIME = 30  # out here plain floats fail for reasons of their own, such as inf / inf
_ROUGH_TOTAL = 1e-4  # what a plain quadrature can be trusted to
_BEFORE_AN_END = 1 - np.array([1e-4, 1e-8])  # as shares of that end
_POLE_GROWTH = 1e3  # between those two times, a hazard with a simple pole grows 10,000 times

_BOUNDS = "If those values are not allowed, give the parameters' ranges in bounds="
_NEGATIVE_TIMES = (
    "The law gives a probability of {:.3g} to negative times, but a lifetime is positive. "
    "Truncate the law at 0, or use it for the log of the time"
)
_NEVER_FAIL = (
    "So a share of {:.3g} of the units would never fail, and lifecore fits no such cure fraction. "
    "Allow only values of the parameters at which every unit fails"
)
_SUPPORT = "It is a law on ({0:g}, {1:g}), so give support=({0:g}, {2})"
_THRESHOLD = (
    "The time at which the law {} moves with its parameters. That is a threshold, which lifecore "
    "does not estimate. If that time is known, write it as a number, and give it in support="
)

Setting = dict[str, float]


def check(source: Source) -> None:
    """Try the function at a few settings of its parameters, and raise if it is not a law."""
    definition = source.definition
    with quiet():
        try:
            if definition.of_log_time.operation == "call":  # it could not be traced at all
                _call(definition, _settings(definition)[0], definition.time_at(_POSITIONS))
            if isinstance(source, Integrated):
                complaint = _complaint_about_rate(source)
            else:
                complaint = _complaint_about_cumulative(definition)
        except Exception as error:  # whatever the user's code raises
            message = f"the {definition.label} must work on NumPy arrays, but: {error}"
            raise ValueError(message) from error
    if complaint:
        raise ValueError(f"the function is not a {definition.label}: {complaint}")
    if definition.has_branches and not isinstance(source, Integrated):
        _warn_of_a_jump(source)


def _warn_of_a_jump(source: Source) -> None:
    """A cdf whose pieces do not meet has a density that leaves some probability out."""
    definition = source.definition
    settings = _settings(definition)
    flat = definition.trials.pick((len(settings), 1), (slice(None), 0))
    curves = Curves(source, definition.trials)
    with quiet():
        y = np.nan_to_num(definition.landmarks(flat, len(settings)), posinf=0, neginf=0)
        cdf = np.exp(accurate_or_nan(curves.one("logcdf", y + _AROUND_A_JUMP[:, None, None])))
    # Across a shorter span a steep rise is much smaller, but a jump is the same.
    wide = cdf[3] - cdf[0]
    narrow = cdf[2] - cdf[1]
    jumps = np.argwhere((narrow > _ROUNDING) & (narrow > 0.99 * wide))
    if jumps.size:
        trial, place = jumps[0]
        fault = f"the cdf jumps by {narrow[trial, place]:.3g} at t = {np.exp(y[trial, place]):.4g}"
        advice = "The density and the likelihood leave that probability out. Make the pieces meet."
        warnings.warn(_complaint(settings[trial], fault, advice), UserWarning, stacklevel=4)


def _settings(definition: Definition) -> list[Setting]:
    columns = definition.trials.values
    rows = np.hstack(list(columns.values())).tolist()
    return [dict(zip(columns, row, strict=True)) for row in rows]


def _complaint(setting: Setting, fault: str, advice: str) -> str:
    given = ", ".join(f"{name}={value:.2g}" for name, value in setting.items())
    return f"with {given}, {fault}. {advice}"


def _call(definition: Definition, setting: Setting, times: Array) -> Array:
    arguments = {name: np.asarray(value) for name, value in setting.items()}
    return np.asarray(definition.function(times.copy(), **arguments) + 0 * times, dtype=float)


def _plainly(definition: Definition, setting: Setting, times: Array) -> Array:
    """The function in plain floats. It is NaN if only its traced form takes arrays."""
    try:
        return _call(definition, setting, times)
    except (TypeError, ValueError):
        return np.full(np.shape(times), np.nan)


def _carefully(definition: Definition) -> Array:
    """The function at every trial and position, and NaN where its digits are lost."""
    value, error = Program([definition.of_position])(_POSITIONS, definition.trials)[0]
    return np.where(error > _ROUNDING / 10 * (1 + np.abs(value)), np.nan, value)


def _support_advice(low: float, high: float) -> str:
    return _SUPPORT.format(low, high, f"{high:g}" if high < inf else "np.inf")


# A cdf, a survival function or a cumulative hazard


def _complaint_about_cumulative(definition: Definition) -> str:
    """The function passes if it does in plain floats, or else with its digits kept."""
    times = definition.time_at(_POSITIONS)
    whole_line = definition.support == (0, inf)
    for trial, setting in enumerate(_settings(definition)):
        fault = _fault(definition.kind, times, _plainly(definition, setting, times))
        if not fault:
            continue
        if whole_line and (advice := _advice_on_ends(definition, times, setting)):
            return _complaint(setting, fault, advice)
        values = _carefully(definition)[trial]
        if fault := _fault(definition.kind, times, values):
            return _complaint(setting, fault, _other_advice(definition, setting, values))
    return ""


def _fault(kind: str, times: Array, values: Array) -> str:
    """What is wrong with these values, or nothing."""
    times = times[~np.isnan(values)]
    values = values[~np.isnan(values)]
    if not values.size:
        return "it is never a number"
    start, end = {"cdf": (0, 1), "sf": (1, 0), "cumulative_hazard": (0, inf)}[kind]
    rising = 1 - values if kind == "sf" else values

    wrong_way = np.flatnonzero(np.diff(rising) < -_ROUNDING * (1 + np.abs(rising[1:])))
    if wrong_way.size:
        return f"it {'rises' if kind == 'sf' else 'falls'} after t = {times[wrong_way[0]]:.3g}"
    if not -1e-9 < rising[0] < _SLACK:
        return f"it starts from {values[0]:.3g}, not from {start}"
    if end == inf:
        enough = rising[-1] > _ENOUGH_HAZARD
        return "" if enough else f"it ends at {values[-1]:.3g}, not at infinity"
    arrives = 1 - _SLACK < rising[-1] < 1 + _ROUNDING
    return "" if arrives else f"it ends at {values[-1]:.3g}, not at {end}"


def _as_cdf(kind: str, values: Array) -> Array:
    if kind == "cumulative_hazard":
        return -np.expm1(-values)
    return 1 - values if kind == "sf" else values


def _other_advice(definition: Definition, setting: Setting, values: Array) -> str:
    cdf = _as_cdf(definition.kind, values[~np.isnan(values)])
    if not cdf.size or (np.diff(cdf) < -_ROUNDING).any() or cdf[0] < -_ROUNDING:
        return _BOUNDS
    low, high = definition.support
    if low == 0 and cdf[0] >= _SLACK:
        long_before = _as_cdf(definition.kind, _plainly(definition, setting, np.array([-1e6])))
        if 0 <= long_before[0] < cdf[0] / 2:
            return _NEGATIVE_TIMES.format(cdf[0])
    if high == inf and cdf[0] < _SLACK < cdf[-1] < 1 - _SLACK / 2:
        return _NEVER_FAIL.format(1 - cdf[-1])
    if (low, high) != (0, inf):
        return f"It must be a law on the support ({low:g}, {high:g}). {_BOUNDS}"
    return _BOUNDS


def _advice_on_ends(definition: Definition, times: Array, failed: Setting) -> str:
    """If the function is a law between two times, and nonsense outside them, what to do."""

    def ends(setting: Setting) -> tuple[float, float]:
        def cdf(t: Array) -> Array:
            return _as_cdf(definition.kind, _plainly(definition, setting, t))

        return _end(cdf, times, -1), _end(cdf, times, 1)

    low, high = ends(failed)
    if np.isnan(low) or np.isnan(high) or (low, high) == (0, inf):
        return ""
    others = np.array([ends(setting) for setting in _settings(definition)])
    # If some settings give a law on all times, the fault is more likely in a parameter's range.
    if (others == [0, inf]).all(axis=1).any():
        return ""
    moves = (~np.isclose(others, [low, high], rtol=_SAME_END, atol=0) & ~np.isnan(others)).any(0)
    if moves.any():
        return _THRESHOLD.format("begins" if moves[0] else "ends")
    return _support_advice(low, high)


def _end(cdf: Callable[[Array], Array], times: Array, side: int) -> float:
    """The time on this side beyond which a cdf stops being one, having reached 0 or 1.

    It is 0 or inf if the cdf never stops, and NaN if it stops short or never rises.
    """
    values = cdf(times)
    middling = (values > _SLACK) & (values < 1 - _SLACK)
    rising = np.flatnonzero(middling[:-1] & (np.diff(values) > 0))
    if not rising.size:
        return np.nan
    path = times[rising[0] :: side]
    for zoom in range(_ZOOMS):
        progress = cdf(path) if side > 0 else 1 - cdf(path)
        goes_on = (progress <= _ABOVE_ONE) & (progress >= np.fmax.accumulate(progress) - _ROUNDING)
        if goes_on.all() and zoom == 0:
            return (inf if side > 0 else 0.0) if progress[-1] > 1 - _SLACK else np.nan
        count = len(path) if goes_on.all() else max(int(goes_on.argmin()), 1)
        best = int(progress[:count].argmax())
        end = float(path[best])
        path = np.linspace(path[max(best - 1, 0)], path[min(best + 1, len(path) - 1)], 101)
    if not progress[best] > 1 - _SLACK:
        return np.nan
    stays_complete = progress[best] == 1 and _progress_beyond(cdf, end, side) == 1
    if abs(np.log(end)) > _FAR_LOG_TIME or stays_complete:
        return inf if side > 0 else 0.0
    return float(f"{end:.6g}")


def _progress_beyond(cdf: Callable[[Array], Array], end: float, side: int) -> float:
    """The cdf, or its complement, a little past a time at which it seems to end."""
    value = cdf(np.array([end * 1.1**side]))[0]
    return value if side > 0 else 1 - value


# A density or a hazard


def _complaint_about_rate(source: Integrated) -> str:
    definition = source.definition
    times = definition.time_at(_POSITIONS)
    values, errors = Program([definition.of_position])(_POSITIONS, definition.trials)[0]
    sums = source.sums(_POSITIONS[[0, -1]], definition.trials)
    totals = np.exp(sums.total[:, 0])
    for trial, setting in enumerate(_settings(definition)):
        if definition.kind == "pdf":
            fault, advice = _fault_of_total(totals, trial)
        else:
            fault, advice = _fault_of_hazard(sums.before[trial], sums.before_error[trial])

        negative = values[trial] < -errors[trial] - _ROUNDING / times
        undefined = np.isnan(values[trial]) & (np.abs(_POSITIONS) < ORDINARY)
        if np.isnan(values[trial]).all():
            fault = "it is never a number"
            advice = _BOUNDS
        elif negative.any():
            fault = f"it is negative at t = {times[negative][0]:.3g}"
            advice = _BOUNDS
        elif undefined.any() and not definition.has_opaque_part:  # where NaN may be an overflow
            fault = f"it is not a number at t = {times[undefined][0]:.3g}"
            advice = _BOUNDS
        if not fault:
            continue
        if definition.support == (0, inf):
            advice = _advice_on_rate(definition, setting, totals[trial]) or advice
        return _complaint(setting, fault, advice)
    return ""


def _fault_of_total(totals: Array, trial: int) -> tuple[str, str]:
    """What is wrong with the integral of a density at one trial, and the advice."""
    proper = np.abs(totals - 1) < TOTAL_TOLERANCE
    total = totals[trial]
    if proper[trial]:
        return "", ""
    fault = f"it integrates to {total if total < _DIVERGENT else inf:.7g}, not to 1"
    if not proper.any():
        return fault, "A constant factor may be missing or wrong, or the law may need support="
    return fault, _NEVER_FAIL.format(1 - total) if total < 1 else _BOUNDS


def _fault_of_hazard(log_cumulative: Array, error: Array) -> tuple[str, str]:
    """The same for a hazard, from its integrals up to the first and the last position."""
    start, end = np.exp(log_cumulative)
    if not start * (1 + error[0]) < _SLACK:
        return "its integral from the start of the support is not finite", _BOUNDS
    if end <= _ENOUGH_HAZARD:
        fault = f"its integral ends at {end:.3g}, not at infinity"
        return fault, _NEVER_FAIL.format(np.exp(-end))
    return "", ""


def _advice_on_rate(definition: Definition, setting: Setting, total: float) -> str:
    """Try the function on the ranges that such a law most often has."""
    from scipy.integrate import quad

    def integral(low: float, high: float) -> float:
        with warnings.catch_warnings(action="ignore"):
            return quad(lambda t: _plainly(definition, setting, np.array([t]))[0], low, high)[0]

    def is_law_on(low: float, high: float) -> bool:
        if definition.kind == "pdf":
            return abs(integral(low, high) - 1) < _ROUGH_TOTAL
        # A hazard ends a law where it has a pole.
        near, nearer = _plainly(definition, setting, high * _BEFORE_AN_END)
        return low == 0 and nearer > _POLE_GROWTH * near > 0

    for low, high in ((0.0, 1.0), (1.0, inf)):
        if is_law_on(low, high):
            return _support_advice(low, high)
    for value in setting.values():
        if value > 0 and is_law_on(value, inf):
            return _THRESHOLD.format("begins")
        if value > 0 and is_law_on(0.0, value):
            return _THRESHOLD.format("ends")
    missing = 1 - total
    if definition.kind != "pdf" or not missing > _ROUGH_TOTAL:
        return ""
    if abs(integral(-inf, 0) - missing) < _ROUGH_TOTAL:
        return _NEGATIVE_TIMES.format(missing)
    return ""
