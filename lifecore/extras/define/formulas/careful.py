"""Each operation on ``Split`` numbers. It is about ten times slower than in floats.

Every rule has the same plan. For an argument w + r with a small rest r, the result's whole is
f(w), and its rest is f(w + r) - f(w) in a form that does not cancel.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from . import quick
from .digits import NOTHING, ROUNDING, SPECIAL_ERROR, Split, Wide, constant, zero_if_noise
from .incomplete import log_beta_tails, log_gamma_tails

_LOG_SMALL = np.log(0.5)  # an argument's rest is small below this
_LARGEST_EXPONENT = 300.0  # exp of a larger whole is not kept as a whole
_TINY_EXPONENT = 1e-6  # exp of a smaller whole is better kept as 1 and a rest
_LOG_TINY_NOISE = -10.0  # noise below exp(-10) is surely small, so the sign of its log is known

_ONE = Split(1.0, 0.0, NOTHING)


def exp_alone(u: Split) -> Split:
    """exp(u) with no whole, for a result that is never added to anything."""
    exponent = u.wide.value
    error = np.abs(exponent) * u.wide.error
    # If a negative exponent is noise, all that is known is that the result is below 1.
    exponent = np.where(u.wide.is_noise & (exponent > -np.inf), np.maximum(exponent, 0), exponent)
    return Split.plain(Wide.from_log(1.0, exponent, error))


def _exp(u: Split) -> Split:
    """exp(w + r) = exp(w) + exp(w) expm1(r)."""
    u = u.merged_where(np.abs(u.whole) < _TINY_EXPONENT)
    near = (u.rest.log < _LOG_SMALL) & (np.abs(u.whole) < _LARGEST_EXPONENT)
    if not np.count_nonzero(near):
        return exp_alone(u)
    whole_error = np.abs(u.whole) * u.whole_error + np.where(u.whole == 0, 0.0, ROUNDING)
    rest = Wide(1.0, u.whole, whole_error) * u.rest.through_zero(np.expm1)
    result = Split(np.exp(u.whole), whole_error, rest)
    return result if np.all(near) else result.where(near, exp_alone(u))


def _log(u: Split) -> Split:
    """log(w + r) = log w + log1p(r / w)."""
    x = u.wide
    # The log of tiny noise is "this or lower". It keeps its sign, so that a power of it is small.
    tiny = x.log < _LOG_TINY_NOISE
    error = np.where(tiny, np.minimum(x.error, -x.log / 2), x.error)
    undefined = (x.sign < 0) & (x.log > -np.inf) & (x.error < 1)
    alone = Split.plain(Wide.within(np.where(undefined, np.nan, x.log), error))
    if not u.has_whole:
        return alone
    whole, whole_error = zero_if_noise(np.log(np.abs(u.whole)), u.whole_error)
    rest = (u.rest * u.wide_whole.reciprocal()).through_zero(np.log1p)
    result = Split(whole, whole_error, rest).where(u.whole > 0, alone)
    return Split.tidy(result.whole, result.whole_error, result.rest)


def _flip(w: Split) -> Split:
    return _log(-_log(_ONE + -_exp(-_exp(w))))


def _log_flip_slope(w: Split, flipped: Split) -> Split:
    """The rule in floats loses nothing, and only a density needs it, which needs no whole."""
    floats = (quick.Rounded(u.wide.value, relative=u.wide.error) for u in (w, flipped))
    result = quick.log_flip_slope(*floats)
    return Split.plain(Wide.within(result.value, result.absolute))


def _sin(u: Split) -> Split:
    """sin(w + r) = sin w + [cos w sin r - 2 sin w sin²(r / 2)]."""
    angle = u.wide.value
    alone = Split.plain(Wide.within(np.sin(angle), np.abs(angle) * u.wide.error))

    angle_error = np.abs(u.whole) * (u.whole_error + ROUNDING)
    sine, sine_error = zero_if_noise(np.sin(u.whole), angle_error)
    cosine = Wide.of(*zero_if_noise(np.cos(u.whole), angle_error))
    half = u.rest.through_zero(lambda r: np.sin(r / 2))
    rest = cosine * u.rest.through_zero(np.sin) + Wide.of(-2 * sine, sine_error) * half * half
    return Split.tidy(sine, sine_error, rest).where(u.rest.log < _LOG_SMALL, alone)


def _arctan(u: Split) -> Split:
    """arctan(w + r) = arctan w + arctan(r / (1 + w (w + r))), and π/2 - arctan(1/x) far out."""
    divisor = _ONE.wide + u.wide_whole * u.wide
    rest = (u.rest * divisor.reciprocal()).through_zero(np.arctan)
    usual = Split.tidy(np.arctan(u.whole), u.whole_error + ROUNDING, rest)
    far = Split(u.wide.sign * np.pi / 2, ROUNDING, -u.wide.reciprocal().through_zero(np.arctan))
    return far.where((u.whole == 0) & (u.wide.log > 1), usual)


def _less(u: Split, v: Split) -> Split:
    gap = (v + -u).wide
    holds = (gap.sign > 0) & (gap.log > -np.inf) & ~(gap.error >= _tie_error(gap))
    return constant(np.where(np.isnan(gap.log), np.nan, holds), 0.0)


def _tie_error(gap: Wide) -> Any:
    """The relative error from which a difference counts as 0. A vast log is spared."""
    return np.maximum(0.25, 1e-6 * np.abs(gap.log))


def _select(condition: Split, then: Split, otherwise: Split) -> Split:
    truth = condition.wide.log
    return condition.where(np.isnan(truth), then.where(truth > -np.inf, otherwise))


def _chain(slope: Split, factor: Split) -> Split:
    flat = slope.wide.log == -np.inf
    product = slope * factor
    return slope.where(flat, product) if np.count_nonzero(flat) else product


def _probability(log_lower: Any, log_upper: Any, error: Any) -> Split:
    """P, from the logs of P and 1 - P. ``error`` is that of the smaller."""
    lower = Split.plain(Wide.from_log(1.0, log_lower, error))
    upper = Split(1.0, 0.0, Wide.from_log(-1.0, log_upper, error))
    return lower.where(log_lower < log_upper, upper)


def _ndtr(u: Split) -> Split:
    x = u.wide.value
    error = (1 + x * x) * (u.wide.error + ROUNDING)
    tails = _probability(special.log_ndtr(x), special.log_ndtr(-x), error)
    middle = Split(0.5, 0.0, u.wide.through_zero(lambda z: special.erf(z / np.sqrt(2)) / 2))
    return middle.where(u.wide.log < _LOG_SMALL, tails)


def _condition(log_kernel: Split, log_lower: Any, log_upper: Any, bound: Any) -> Any:
    """How much the log of the smaller tail changes with that of x. Far out, a bound stands in."""
    return np.fmin(np.exp(log_kernel.wide.value - np.minimum(log_lower, log_upper)), bound)


def _log_argument(x: Split) -> Any:
    """The log of an argument that must not be negative."""
    wide = x.wide
    return np.where((wide.sign < 0) & (wide.log > -np.inf) & ~wide.is_noise, np.nan, wide.log)


def _gammainc(shape: Split, x: Split, log_kernel: Split) -> Split:
    a = shape.wide.value
    log_lower, log_upper = log_gamma_tails(a, _log_argument(x))
    condition = _condition(log_kernel, log_lower, log_upper, 1 + a + np.exp(x.wide.log))
    error = condition * (x.wide.error + shape.wide.error) + SPECIAL_ERROR
    return _probability(log_lower, log_upper, error)


def _betainc(first: Split, second: Split, x: Split, complement: Split, log_kernel: Split) -> Split:
    a = first.wide.value
    b = second.wide.value
    log_lower, log_upper = log_beta_tails(a, b, _log_argument(x), _log_argument(complement))
    condition = 2 * _condition(log_kernel, log_lower, log_upper, 1 + a + b)
    inherited = np.where(x.wide.log < complement.wide.log, x.wide.error, complement.wide.error)
    error = condition * (inherited + first.wide.error + second.wide.error) + SPECIAL_ERROR
    return _probability(log_lower, log_upper, error)


RULES: dict[str, Callable[..., Split]] = {
    "negative": operator.neg,
    "add": operator.add,
    "multiply": operator.mul,
    "chain": _chain,
    "reciprocal": Split.reciprocal,
    "exp": _exp,
    "expm1": lambda u: _exp(u) + -_ONE,
    "log": _log,
    "log1p": lambda u: _log(_ONE + u),
    "flip": _flip,
    "log_flip_slope": _log_flip_slope,
    "sin": _sin,
    "arctan": _arctan,
    "less": _less,
    "select": _select,
    "ndtr": _ndtr,
    "gammainc": _gammainc,
    "gammaincc": lambda *arguments: _ONE + -_gammainc(*arguments),
    "betainc": _betainc,
}

# These operations need the wholes of their arguments only to give a whole of their own.
PASS_ON_WHOLES = frozenset({"negative", "multiply", "chain", "reciprocal", "exp", "select"})
