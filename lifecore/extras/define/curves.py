"""The curves of some laws of one defined family, at any log times."""

from typing import Any, NamedTuple

import numpy as np
from numpy import inf

from lifecore._checks import Array, Mask

from .closed_form import ClosedForm
from .definition import Definition
from .formulas import Approximation, Inputs
from .integrated import Integrated

Source = ClosedForm | Integrated

# The log of a density or a probability is accurate if its error is below the sum of these.
_ABSOLUTE_TOLERANCE = 1e-6  # so the value itself has six digits
_RELATIVE_TOLERANCE = 1e-8  # for a log so large that only its own digits can matter

# Each curve below the support and above it. A ratio 0 / 0 is given its limit at that end.
_OUTSIDE = {
    "logpdf": (-inf, -inf),
    "logcdf": (-inf, 0.0),
    "logsf": (0.0, -inf),
    "log_hazard": (-inf, inf),
    "log_reversed_hazard": (inf, -inf),
    "log_cumulative": (-inf, inf),
}


def source_of(definition: Definition) -> Source:
    return Integrated(definition) if definition.is_rate else ClosedForm(definition)


def is_accurate(curve: Approximation) -> Mask:
    allowed = _ABSOLUTE_TOLERANCE + _RELATIVE_TOLERANCE * np.abs(curve.value)
    return curve.error <= allowed


def accurate_or_nan(curve: Approximation) -> Array:
    return np.where(is_accurate(curve), curve.value, np.nan)


def log_probability(log_tail: Approximation) -> Array:
    """The log of a probability. Above 0 by rounding it is 0, and by more it is no probability."""
    values = accurate_or_nan(log_tail)
    return np.where(values > log_tail.error + 1e-12, np.nan, np.minimum(values, 0))


class Curves(NamedTuple):
    """A family's source of curves, with values for its parameters."""

    source: Source
    inputs: Inputs

    @property
    def log_support(self) -> tuple[float, float]:
        low, high = self.source.definition.support
        return (np.log(low) if low > 0 else -inf), np.log(high)

    @property
    def inner_point(self) -> float:
        """A log time inside the support."""
        low, high = self.log_support
        if low > -inf and high < inf:
            return (low + high) / 2
        return min(max(0.0, low + 1), high - 1)

    def pick(self, shape: tuple[int, ...], index: Any) -> "Curves":
        """These entries, once the parameters are broadcast to ``shape``."""
        return Curves(self.source, self.inputs.pick(shape, index))

    def flattened(self, *arrays: Any) -> tuple["Curves", tuple[int, ...], list[Array]]:
        """The laws and the arrays, broadcast together and made flat, and their common shape."""
        shape = np.broadcast_shapes(self.inputs.shape, *map(np.shape, arrays))
        flat = [np.broadcast_to(array, shape).astype(float).ravel() for array in arrays]
        return self.pick(shape, np.ones(shape, dtype=bool)), shape, flat

    def one(self, name: str, y: Array) -> Approximation:
        return self.several((name,), y)[0]

    def several(self, names: tuple[str, ...], y: Array) -> list[Approximation]:
        """The named curves, which are the keys of ``_OUTSIDE``, at the finite log times y."""
        low, high = self.log_support
        if low == -inf and high == inf:
            return self.source(names, y, self.inputs)

        # A failure may lie exactly on an end, so the density is computed there.
        closed = names in (("logpdf",), ("log_hazard",))
        below = y < low if closed else y <= low
        above = y > high if closed else y >= high
        outside = below | above
        curves = self.source(names, np.where(outside, self.inner_point, y), self.inputs)
        return [
            Approximation(
                np.select(np.broadcast_arrays(below, above), _OUTSIDE[name], curve.value),
                np.where(outside, 0.0, curve.error),
            )
            for name, curve in zip(names, curves, strict=True)
        ]
