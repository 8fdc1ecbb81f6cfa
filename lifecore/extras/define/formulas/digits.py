"""Two kinds of number that keep the digits which floats lose.

A ``Wide`` number is held by its sign and its log, so exp(-5000) does not underflow. A ``Split``
number is a float, its *whole*, plus a small ``Wide`` *rest*, so 1 - exp(-5000) is not 1. The whole
depends on the parameters alone. It is the limit that the value is near, in whichever tail it lies.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from lifecore._numerics import LARGEST_FLOAT

ROUNDING = 2.0**-53  # the relative error of one operation on floats
SPECIAL_ERROR = 4e-15  # that assumed of SciPy's incomplete gamma and beta functions
UNDERFLOW = 1e-300  # a float smaller than this is about to lose digits
_HUGE = 1e300  # errors are capped here, so that 0 times an error is 0

_LOG_WHOLE_RANGE = 340.0  # wholes lie within exp(±340), so that their products cannot overflow
_LOG_SMALL_REST = np.log(0.5)  # a rest that is a larger share of its whole gains nothing from it
_NEGLIGIBLE_WHOLE = 1e-6  # in a sum, a whole that is this much the smaller moves into the rest
_SAME_WHOLE = 4  # wholes that differ by less than this many errors are taken to be equal


class Wide:
    """sign × exp(log). ``error`` bounds the error of the log, and so the relative error.

    A number that has cancelled to nothing is given the size of its noise and an error of 1 or
    more. So a log of -inf is an exact zero.
    """

    __slots__ = ("error", "log", "sign")

    def __init__(self, sign: Any, log: Any, error: Any) -> None:
        self.sign = sign
        self.log = log
        self.error = error

    @classmethod
    def of(cls, value: Any, error: Any) -> "Wide":
        """From floats and their relative errors."""
        return cls.from_log(np.copysign(1.0, value), np.log(np.abs(value)), error)

    @classmethod
    def from_log(cls, sign: Any, log: Any, error: Any) -> "Wide":
        """From a log that has just been rounded."""
        return cls(sign, log, np.fmin(error + ROUNDING * np.abs(log), _HUGE))

    @classmethod
    def within(cls, value: Any, absolute_error: Any) -> "Wide":
        """From floats and their absolute errors. What is smaller than its error is noise."""
        size = np.maximum(np.abs(value), absolute_error)
        return cls.of(np.copysign(size, value), absolute_error / size)

    @property
    def value(self) -> Any:
        return self.sign * np.exp(self.log)

    @property
    def is_noise(self) -> Any:
        """Whether no digit is left. A vast log has a large error too, but keeps its own digits."""
        return self.error >= np.maximum(1, 1e-6 * np.abs(self.log))

    def where(self, condition: Any, otherwise: "Wide") -> "Wide":
        return Wide(
            np.where(condition, self.sign, otherwise.sign),
            np.where(condition, self.log, otherwise.log),
            np.where(condition, self.error, otherwise.error),
        )

    def __neg__(self) -> "Wide":
        return Wide(-self.sign, self.log, self.error)

    def __mul__(self, other: "Wide") -> "Wide":
        return Wide.from_log(self.sign * other.sign, self.log + other.log, self.error + other.error)

    def reciprocal(self) -> "Wide":
        return Wide(self.sign, -self.log, self.error)

    def __add__(self, other: "Wide") -> "Wide":
        larger = np.maximum(self.log, other.log)
        # The shift is finite, so a number whose very log has overflowed still outweighs any other.
        shift = np.minimum(np.maximum(larger, -LARGEST_FLOAT), LARGEST_FLOAT)
        mine = np.exp(self.log - shift)
        theirs = np.exp(other.log - shift)
        total = self.sign * mine + other.sign * theirs
        spread = mine * (self.error + ROUNDING) + theirs * (other.error + ROUNDING)
        size = np.maximum(np.abs(total), np.fmin(spread, 1))
        return Wide.from_log(np.copysign(1.0, total), shift + np.log(size), spread / size)

    def through_zero(self, function: Callable[[Any], Any]) -> "Wide":
        """f(x) for a small x, where f is nearly proportional to x, as expm1 and log1p are."""
        x = self.sign * np.exp(np.maximum(self.log, np.log(UNDERFLOW)))
        return Wide(self.sign, self.log + np.log(function(x) / x), self.error + 2 * ROUNDING)


NOTHING = Wide(1.0, -np.inf, 0.0)


class Split:
    """whole + rest. ``whole_error`` is relative. Where the whole is 0, the rest is everything."""

    def __init__(self, whole: Any, whole_error: Any, rest: Wide) -> None:
        self.whole = whole
        self.whole_error = whole_error
        self.rest = rest
        self.has_whole = bool(np.count_nonzero(whole))

    @classmethod
    def plain(cls, value: Wide) -> "Split":
        return cls(0.0, 0.0, value)

    @classmethod
    def tidy(cls, whole: Any, whole_error: Any, rest: Wide) -> "Split":
        """whole + rest, merged into one wherever the rest is not small or the whole is extreme."""
        number = cls(whole, whole_error, rest)
        if not number.has_whole:
            return number
        log_whole = np.log(np.abs(whole))
        apart = (rest.log <= log_whole + _LOG_SMALL_REST) & (np.abs(log_whole) < _LOG_WHOLE_RANGE)
        return number.merged_where(~apart)

    def merged_where(self, condition: Any) -> "Split":
        """The same number, with no whole where the condition holds."""
        if not np.count_nonzero(condition & (self.whole != 0)):
            return self
        rest = self.wide.where(condition, self.rest)
        number = Split(np.where(condition, 0.0, self.whole), self.whole_error, rest)
        number.wide = self.wide
        return number

    def settled(self) -> "Split":
        """For a function of the parameters alone: as much of it as is safe goes into the whole."""
        rest = self.rest
        visible = rest.log > np.log(_NEGLIGIBLE_WHOLE * np.abs(self.whole))
        moves = visible & (np.abs(rest.log) < _LOG_WHOLE_RANGE) & (rest.error < _NEGLIGIBLE_WHOLE)
        if not np.count_nonzero(moves):
            return self
        return Split(
            np.where(moves, self.whole + rest.value, self.whole),
            np.where(moves, self.wide.error + ROUNDING, self.whole_error),
            NOTHING.where(moves, rest),
        )

    @cached_property
    def wide_whole(self) -> Wide:
        return Wide.of(self.whole, self.whole_error)

    @cached_property
    def wide(self) -> Wide:
        """The number as one ``Wide``, which may round its rest away."""
        if not self.has_whole:
            return self.rest
        return self.rest.where(self.whole == 0, self.wide_whole + self.rest)

    def where(self, condition: Any, otherwise: "Split") -> "Split":
        return Split(
            np.where(condition, self.whole, otherwise.whole),
            np.where(condition, self.whole_error, otherwise.whole_error),
            self.rest.where(condition, otherwise.rest),
        )

    def __neg__(self) -> "Split":
        return Split(-self.whole, self.whole_error, -self.rest)

    def __add__(self, other: "Split") -> "Split":
        """Wholes that cancel but for rounding cancel exactly, as in (1 + λ) - λ - 1."""
        if not (self.has_whole and other.has_whole):
            holder = self if self.has_whole else other
            return Split.tidy(holder.whole, holder.whole_error, self.rest + other.rest)
        a = self.merged_where(np.abs(self.whole) < _NEGLIGIBLE_WHOLE * np.abs(other.whole))
        b = other.merged_where(np.abs(other.whole) < _NEGLIGIBLE_WHOLE * np.abs(self.whole))
        spread = np.abs(a.whole) * a.whole_error + np.abs(b.whole) * b.whole_error
        whole, whole_error = zero_if_noise(a.whole + b.whole, spread)
        return Split.tidy(whole, whole_error, a.rest + b.rest)

    def __mul__(self, other: "Split") -> "Split":
        """(w + r)(v + s) = w v + [w s + r (v + s)]."""
        product = self.wide * other.wide
        if not (self.has_whole and other.has_whole):
            return Split.plain(product)
        whole = self.whole * other.whole
        rest = self.wide_whole * other.rest + self.rest * other.wide
        whole_error = self.whole_error + other.whole_error + ROUNDING
        return Split.tidy(whole, whole_error, product.where(whole == 0, rest))

    def reciprocal(self) -> "Split":
        """1 / (w + r) = 1 / w - r / (w (w + r))."""
        inverse = self.wide.reciprocal()
        if not self.has_whole:
            return Split.plain(inverse)
        lacking = self.whole == 0
        rest = -(self.rest * inverse * self.wide_whole.reciprocal())
        whole = np.where(lacking, 0.0, np.reciprocal(self.whole))
        return Split.tidy(whole, self.whole_error + ROUNDING, inverse.where(lacking, rest))


def zero_if_noise(whole: Any, absolute_error: Any) -> tuple[Any, Any]:
    """A whole and its relative error. One that is no more than its own error is exactly 0."""
    real = np.abs(whole) > _SAME_WHOLE * absolute_error
    error = absolute_error / np.abs(whole) + ROUNDING
    return np.where(real, whole, 0.0), np.where(real, error, 0.0)


def constant(value: Any, error: Any) -> Split:
    """A number or a parameter."""
    usual = np.abs(np.log(np.abs(value))) < _LOG_WHOLE_RANGE
    return Split(np.where(usual, value, 0.0), error, NOTHING.where(usual, Wide.of(value, error)))
