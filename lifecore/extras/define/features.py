"""The short features of a formula, which the points of a quadrature could step over.

A narrow bump on a baseline leaves no trace in the values of the sum. But the log of the bump itself
rises steeply before it and falls steeply after it, however far away it is. So the slope of the log
is watched, for each part that is not plainly monotone. A comparison a < b is watched as the part
1 / (a - b), which peaks where the comparison changes or nearly does.
"""

import numpy as np

from lifecore._checks import Array, Mask

from .formulas import Formula, Inputs, Program
from .formulas.algebra import in_order, log
from .formulas.slopes import slope

MOST_CYCLES = 500  # of a sine in a hazard. A fit then takes some seconds, and more in proportion
_STEEP = 1.5  # a change in the log of a part's square, from one point to the next
_LONGEST_TURN = 1.0  # of the angle in a sine, from one point to the next
_NARROWEST = 1e-10  # a panel this narrow, relative to its position, is a single time to any data
_LAST_POSITION = 700.0  # beyond it a time is no float
# A part that enters these is still seen in the log of the result.
_FACTORS = ("multiply", "chain", "negative", "reciprocal", "log", "less")
_NOT_MONOTONE = ("sin", "call", "call_slope")


class Features:
    """Watches the parts of one formula."""

    def __init__(self, formula: Formula) -> None:
        monotone: set[Formula] = set()
        slopes: dict[Formula, None] = {}
        angles = []
        for step in in_order([formula]):
            varying = [part for part in step.arguments if part.varies]
            is_chain = len(varying) < 2 and monotone.issuperset(varying)
            if is_chain and step.operation not in _NOT_MONOTONE:
                monotone.add(step)
            if step.operation == "less" and varying:
                gap = step.arguments[0] - step.arguments[1]
                slopes[-slope(log(gap * gap))] = None
            elif step.operation not in _FACTORS:
                slopes |= {slope(log(u * u)): None for u in varying if u not in monotone}
            if step.operation == "sin":
                angles += varying
        self._slopes = Program(list(slopes), list(slopes)) if slopes else None
        self._angles = Program(angles)

    def too_wavy(self, x: Array, inputs: Inputs) -> Mask:
        """At which positions a sine has made more cycles than are integrated."""
        found = np.zeros(np.shape(x), dtype=bool)
        for angle, _ in self._angles.in_floats(x, inputs):
            found |= np.abs(angle) > 2 * np.pi * MOST_CYCLES
        return found

    def between(self, x: Array, inputs: Inputs) -> Mask:
        """For each row of rising positions, whether a feature may lie between two of them."""
        spacing = np.diff(x)
        found = np.zeros(spacing.shape, dtype=bool)
        for value, error in self._slopes(x, inputs) if self._slopes else ():
            sure = np.where(error < np.abs(value), value, 0)
            before, after = sure[:, :-1], -sure[:, 1:]
            found |= (before >= 0) & (after >= 0) & (np.maximum(before, after) * spacing > _STEEP)
        for angle, _ in self._angles.in_floats(x, inputs):
            found |= np.abs(np.diff(angle)) > _LONGEST_TURN
        found &= (x[:, :-1] < _LAST_POSITION) & (x[:, 1:] > -_LAST_POSITION)
        return found.any(axis=1) & (x[:, -1] - x[:, 0] > _NARROWEST * (1 + np.abs(x[:, 0])))
