"""Each operation in plain floats, with an estimate of its rounding error.

The estimates are of the first order: a function passes on the error of its argument times its
slope, and adds its own rounding. An error of inf or NaN means that nothing is known.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from .digits import ROUNDING, SPECIAL_ERROR, UNDERFLOW
from .incomplete import upper_beta

_FIRST_ORDER_LIMIT = 1e-3  # a larger relative error is beyond an estimate of the first order
_ERROR_OF_UNDERFLOW = 1e30  # too large for any result, yet negligible in a sum with 1e-250
_TIE_MARGIN = 4  # values that are within this many errors of each other may be equal
_NEAR_ONE = 0.99  # the log of a larger probability is taken from its complement
_FAR = 100.0  # beyond this |w|, a flip has long been equal to its asymptote


class Rounded:
    """Floats and their errors, as arrays or single numbers.

    A sum needs absolute errors and a product relative ones. One kind is given, and the other is
    worked out only if it is asked for.
    """

    __slots__ = ("_absolute", "_relative", "complement", "value")

    def __init__(self, value: Any, absolute: Any = None, relative: Any = None) -> None:
        self.value = value
        self._absolute = absolute
        self._relative = relative
        # For a probability: a way to compute 1 - value afresh, at the entries of a mask.
        self.complement: Callable[[Any], Rounded] | None = None

    @property
    def absolute(self) -> Any:
        if self._absolute is None:
            self._absolute = np.abs(self.value) * self._relative
        return self._absolute

    @property
    def relative(self) -> Any:
        if self._relative is None:
            self._relative = _first_order(self._absolute / np.abs(self.value))
        return self._relative

    def at(self, mask: Any) -> "Rounded":
        value = np.broadcast_to(self.value, mask.shape)[mask]
        return Rounded(value, relative=np.broadcast_to(self.relative, mask.shape)[mask])

    def __neg__(self) -> "Rounded":
        return Rounded(-self.value, self._absolute, self._relative)

    def __add__(self, other: "Rounded") -> "Rounded":
        """Each term's error is at least its own rounding, so that of the sum is not added."""
        return Rounded(self.value + other.value, absolute=self.absolute + other.absolute)

    def __mul__(self, other: "Rounded") -> "Rounded":
        return Rounded(self.value * other.value, relative=self.relative + other.relative)


def _first_order(error: Any) -> Any:
    too_large = error > _FIRST_ORDER_LIMIT
    return np.where(too_large, np.inf, error) if np.count_nonzero(too_large) else error


def within_range(u: Rounded) -> Rounded:
    """Mark what has overflowed as unknown, and what has underflowed as tiny but unknown."""
    size = np.abs(u.value)
    tiny = size < UNDERFLOW
    outside = tiny | (size == np.inf)
    if not np.count_nonzero(outside):
        return u
    value = np.where(tiny, np.copysign(UNDERFLOW, u.value), u.value)
    return Rounded(value, relative=u.relative + _ERROR_OF_UNDERFLOW * outside)


def _reciprocal(u: Rounded) -> Rounded:
    return Rounded(np.reciprocal(u.value), relative=u.relative)


def _exp(u: Rounded) -> Rounded:
    return Rounded(np.exp(u.value), relative=_first_order(u.absolute + ROUNDING))


def _expm1(u: Rounded) -> Rounded:
    return Rounded(np.expm1(u.value), relative=(1 + np.maximum(u.value, 0)) * u.relative)


def _log(u: Rounded) -> Rounded:
    value = np.log(u.value)
    error = u.relative + ROUNDING * np.abs(value)
    if u.complement is not None and np.ndim(value) and (near := u.value > _NEAR_ONE).any():
        rest = u.complement(near)
        value[near] = np.log1p(-rest.value)
        error[near] = rest.absolute
    return Rounded(value, absolute=error)


def _log1p(u: Rounded) -> Rounded:
    value = np.log1p(u.value)
    return Rounded(value, absolute=u.absolute / np.abs(1 + u.value) + ROUNDING * np.abs(value))


def _flip(w: Rounded) -> Rounded:
    """log(-log(1 - p)), where p = exp(-z) and z = exp(w). It is log log1p(1 / expm1(z))."""
    z = np.exp(w.value)
    # The result exceeds -z, and equals it where expm1 overflows.
    value = np.maximum(np.log(np.log1p(np.reciprocal(np.expm1(z)))), -z)
    error = (1 + z) * (w.absolute + 4 * ROUNDING)
    if np.count_nonzero(far := w.value < -_FAR):
        value = np.where(far, np.log(-w.value), value)
        error = np.where(far, w.relative + ROUNDING * value, error)
    return Rounded(value, absolute=error)


def log_flip_slope(w: Rounded, flipped: Rounded) -> Rounded:
    """log |dv/dw|, where v = flip(w). From exp(-exp(w)) + exp(-exp(v)) = 1, it is

    (w + exp(v)) - (v + exp(w)).

    Far out on either side, the terms of one bracket are vast and cancel exactly.
    """
    v = flipped.value
    value = (w.value + np.exp(v)) - (v + np.exp(w.value))
    error = w.absolute + _FAR * ROUNDING
    if np.count_nonzero(far := np.abs(w.value) > _FAR):
        value = np.where(far, np.where(w.value > 0, w.value, -v), value)
        error = np.where(w.value < -_FAR, flipped.absolute, error)
    return Rounded(value, absolute=error)


def _sin(u: Rounded) -> Rounded:
    return Rounded(np.sin(u.value), absolute=u.absolute)


def _arctan(u: Rounded) -> Rounded:
    return Rounded(np.arctan(u.value), relative=u.relative)


def _less(u: Rounded, v: Rounded) -> Rounded:
    sure = np.abs(u.value - v.value) > _TIE_MARGIN * (u.absolute + v.absolute)
    exact = (u.absolute == 0) & (v.absolute == 0)
    doubt = np.where(sure | exact, 0.0, np.inf)
    return Rounded(np.where(u.value < v.value, 1.0, 0.0), doubt + ROUNDING, doubt)


def _select(condition: Rounded, then: Rounded, otherwise: Rounded) -> Rounded:
    holds = condition.value != 0
    return Rounded(
        np.where(holds, then.value, otherwise.value),
        absolute=np.where(holds, then.absolute, otherwise.absolute) + condition.relative,
        relative=np.where(holds, then.relative, otherwise.relative) + condition.relative,
    )


def _with_complement(result: Rounded, rule: Callable[..., Rounded], *arguments: Rounded) -> Rounded:
    result = within_range(result)
    result.complement = lambda mask: rule(*(argument.at(mask) for argument in arguments))
    return result


def _ndtr(x: Rounded) -> Rounded:
    error = (1 + np.maximum(-x.value, 0)) * x.absolute + ROUNDING
    return _with_complement(Rounded(special.ndtr(x.value), relative=error), _ndtr, -x)


def _incomplete_gamma(upper: bool, shape: Rounded, x: Rounded, log_kernel: Rounded) -> Rounded:
    value = (special.gammaincc if upper else special.gammainc)(shape.value, x.value)
    condition = np.exp(log_kernel.value) / value
    error = condition * _first_order(x.relative + shape.relative) + shape.relative + SPECIAL_ERROR
    other = partial(_incomplete_gamma, not upper)
    return _with_complement(Rounded(value, relative=error), other, shape, x, log_kernel)


def _betainc(a: Rounded, b: Rounded, x: Rounded, rest: Rounded, log_kernel: Rounded) -> Rounded:
    """I_x(a, b). Where x is too near 1 to hold 1 - x, it is 1 - I_{1-x}(b, a)."""
    value = np.asarray(special.betainc(a.value, b.value, x.value))
    inherited = np.array(np.broadcast_to(x.relative / rest.value, value.shape))
    near = np.broadcast_to(x.value > _NEAR_ONE, value.shape)
    if near.any():
        small = rest.at(near)
        value[near] = upper_beta(b.at(near).value, a.at(near).value, small.value)
        inherited[near] = small.relative

    condition = np.exp(log_kernel.value) / value
    of_shapes = (1 + condition) * (a.relative + b.relative)
    error = condition * _first_order(inherited) + of_shapes + SPECIAL_ERROR
    return _with_complement(Rounded(value, relative=error), _betainc, b, a, rest, x, log_kernel)


RULES: dict[str, Callable[..., Rounded]] = {
    "negative": Rounded.__neg__,
    "add": Rounded.__add__,
    "multiply": Rounded.__mul__,
    "chain": Rounded.__mul__,
    "reciprocal": _reciprocal,
    "exp": _exp,
    "expm1": _expm1,
    "log": _log,
    "log1p": _log1p,
    "flip": _flip,
    "log_flip_slope": log_flip_slope,
    "sin": _sin,
    "arctan": _arctan,
    "less": _less,
    "select": _select,
    "ndtr": _ndtr,
    "gammainc": partial(_incomplete_gamma, False),
    "gammaincc": partial(_incomplete_gamma, True),
    "betainc": _betainc,
}

# The operations after which the processor's own flags of overflow and underflow are heeded.
MAY_LEAVE_RANGE = frozenset({"multiply", "chain", "reciprocal", "exp", "expm1"})
