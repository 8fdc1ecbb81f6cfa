"""A function whose inside cannot be seen. Its slope and its noise come from differences."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from lifecore._checks import Array

from .digits import ROUNDING

# Seven equally spaced points give a central difference of the sixth order.
_OFFSETS = np.arange(-3.0, 4.0)
_SLOPE_WEIGHTS = np.array([-1, 9, -45, 0, 45, -9, 1]) / 60
# The sixth difference of a smooth function is nearly 0. That of noise is about 30 times the
# noise, so a tenth of it is a generous bound.
_NOISE_WEIGHTS = np.array([1, -6, 15, -20, 15, -6, 1]) / 10
_USUAL_STEP = 2.0**-13  # relative to the argument: it leaves about 11 digits in a slope
_FINE_STEP = 2.0**-22  # for a steep function, or one with a kink nearby
_GOOD_SLOPE = 1e-8  # the relative error below which no other step is tried
_VAST = 1e299
_CONSTANT_ERROR = 4 * ROUNDING  # assumed for a function of the parameters alone


class Differences(NamedTuple):
    """A function's value and slope, with their absolute errors."""

    value: Array
    value_error: Array
    slope: Array
    slope_error: Array


class Call(NamedTuple):
    """A function that works entry by entry, and the places of its arguments that vary with time."""

    function: Callable[..., Any]
    varying: tuple[int, ...]

    def value(self, arguments: Sequence[Array], errors: Sequence[Array]) -> tuple[Array, Array]:
        """The value and its absolute error, from arguments with these relative errors."""
        if not self.varying:
            value = self.apply(arguments)
            return value, np.abs(value) * (_CONSTANT_ERROR + sum(errors))
        error: Any = 0.0
        for place in self.varying:
            found = self._differences(arguments, place)
            inherited = np.abs(found.slope * arguments[place]) * errors[place]
            error = error + found.value_error + inherited
        # An overflow is vast but unknown. Taken as exact, its reciprocal would end a heavy tail.
        overflowed = np.isinf(found.value)
        value = np.where(overflowed, np.sign(found.value) * _VAST, found.value)
        return value, np.where(overflowed, _VAST / 4, error)

    def slope(
        self, place: int, arguments: Sequence[Array], errors: Sequence[Array]
    ) -> tuple[Array, Array]:
        """The derivative with respect to one argument, and its absolute error."""
        found = self._differences(arguments, place)
        return found.slope, found.slope_error + np.abs(found.slope) * sum(errors)

    def apply(self, arguments: Sequence[Array]) -> Array:
        """Call the function, with each argument either a flat array or a single number."""
        shape = np.broadcast_shapes(*map(np.shape, arguments))
        flat = [
            np.broadcast_to(argument, shape).flatten()
            if np.ndim(argument) or place in self.varying
            else np.asarray(argument)
            for place, argument in enumerate(arguments)
        ]
        size = int(np.prod(shape))
        try:
            values = np.asarray(self.function(*flat), dtype=float)
        except (TypeError, ValueError):
            if not any(flat[place].ndim for place in self._constant(flat)):
                raise
            values = self._apply_to_each_setting([np.broadcast_to(part, size) for part in flat])
        return np.broadcast_to(values, size).reshape(shape)

    def _constant(self, arguments: Sequence[Array]) -> list[int]:
        return [place for place in range(len(arguments)) if place not in self.varying]

    def _apply_to_each_setting(self, flat: list[Array]) -> Array:
        """For a function that takes one number for each parameter, as ``if a > 1:`` does."""
        constant = self._constant(flat)
        table = np.column_stack([flat[place] for place in constant])
        settings, setting_of = np.unique(table, axis=0, return_inverse=True)
        values = np.full(len(table), np.nan)
        for index, setting in enumerate(settings):
            here = setting_of.ravel() == index
            arguments = [part[here] for part in flat]
            for place, value in zip(constant, setting, strict=True):
                arguments[place] = value
            try:
                values[here] = self.function(*arguments)
            except (ArithmeticError, ValueError):  # the math module's way to say NaN
                continue
        return values

    def _differences(self, arguments: Sequence[Array], place: int) -> Differences:
        """Differences with the usual step, and with two other steps where that one is poor."""
        shape = np.broadcast_shapes(*map(np.shape, arguments))
        flat = [
            np.broadcast_to(part, shape).ravel() if np.ndim(part) or index == place else part
            for index, part in enumerate(arguments)
        ]
        size = np.abs(flat[place])
        best = self._with_step(flat, place, _USUAL_STEP * size)
        # A relative step is too small for an argument that passes through 0.
        for step in (_FINE_STEP * size, _USUAL_STEP * np.maximum(size, 1)):
            poor = np.flatnonzero(~(best.slope_error <= _GOOD_SLOPE * np.abs(best.slope)))
            if not poor.size:
                break
            some = [part[poor] if np.ndim(part) else part for part in flat]
            other = self._with_step(some, place, step[poor])
            # A rounded function is flat over a fine step, which must not pass for smooth.
            better = ~(other.slope_error >= best.slope_error[poor]) & (np.abs(other.slope) > 0)
            for whole, part in zip(best, other, strict=True):
                whole[poor[better]] = part[better]
        return Differences._make(part.reshape(shape) for part in best)

    def _with_step(self, flat: list[Array], place: int, step: Array) -> Differences:
        # A power of 2 keeps the points exactly equally spaced.
        step = 2.0 ** np.floor(np.log2(step))
        moved = list(flat)
        moved[place] = flat[place] + _OFFSETS[:, None] * step
        values = self.apply(moved)
        centre = values[len(_OFFSETS) // 2].copy()
        rises = values - centre
        noise = np.abs(_NOISE_WEIGHTS @ rises) + 2 * ROUNDING * np.abs(centre)
        return Differences(centre, noise, _SLOPE_WEIGHTS @ rises / step, noise / step)
