"""The log-likelihood of a law that has no coordinates of its own, or has a fixed parameter."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._checks import Array, Index
from ...distributions import Distribution
from ..likelihood import Samples
from ..surface import Surface
from ..tolerances import FRONTIER, LARGEST_LOG
from .scaling import powers_over, rescaled
from .sensitivity import law_at

# Few parameters scale with a higher power of time than this.
_HIGHEST_POWER = 3


class Uncharted(Surface):
    """There is one coordinate for each free parameter: its link.

    If the family has ``powers``, the link is taken in the unit of time in which the centre is 0.
    That only chooses the coordinates. A value is always that of the law itself on the data as they
    were given, unless a parameter would overflow in their unit.

    A fixed value may be an array, with one for each owner.
    """

    charted = False

    def __init__(self, family: type[Distribution], samples: Samples, fixed: Mapping) -> None:
        super().__init__(family, samples)
        self.fixed = fixed
        self.free = [name for name in family._names if name not in fixed]
        self.powers = powers_over(family, samples.times())
        if self.powers.keys() & fixed.keys():  # a fixed scale sets the unit
            self.powers = {}
        # A parameter with no bounds may be of any size, so its coordinate grows like its log.
        self._unbounded = [family._range(name).whole_line for name in self.free]

    @property
    def frontier(self) -> float:
        """How far out a coordinate is still ordinary. One that has a unit may be far larger."""
        if self.powers:
            return FRONTIER
        return FRONTIER + _HIGHEST_POWER * float(np.nanmax(np.abs(self.centre), initial=0))

    @property
    def without_unit(self) -> "Uncharted":
        """The same surface less a constant, with a scale family's data in the centre's unit."""
        if not self.powers:
            return self
        other = self.on(self.samples.distinct.less(self.centre))
        other.centre = np.zeros_like(self.centre)
        return other

    def links(self, owners: Index, points: Array) -> Array:
        """The links of the free parameters at points (..., J, d), in the data's unit."""
        links = np.where(self._unbounded, np.sinh(points), points)
        return rescaled(self.family, self._held(owners), self.powers, links, self.centres(owners))

    def points(self, owners: Index, values: Mapping[str, float]) -> Array:
        """The point (J, d) at which the free parameters have these values."""
        links = [self.family._range(name).link(np.array(values[name], float)) for name in self.free]
        each = np.tile(links, (len(owners), 1))
        each = rescaled(self.family, self._held(owners), self.powers, each, -self.centres(owners))
        return np.where(self._unbounded, np.arcsinh(each), each)

    def model(self, owners: Index, points: Array) -> Distribution:
        return law_at(self.family, self._held(owners), self.links(owners, points))

    def values(self, owners: Index, points: Array) -> Array:
        values = super().values(owners, points)
        if not self.powers:
            return values
        sizes = np.abs(self.links(owners, points))
        copies, jobs = np.nonzero(((sizes > LARGEST_LOG) & (sizes < np.inf)).any(axis=2))
        if jobs.size:  # a ridge is followed past the overflow, so that no verdict rests on the unit
            unit_free = Surface.values(self.without_unit, owners[jobs], points[None, copies, jobs])
            shift = self.samples.units("exact") * self.centre
            values[copies, jobs] = unit_free[0] - shift[owners[jobs] % len(shift)]
        return values

    def _held(self, owners: Index) -> dict[str, Any]:
        return {
            name: value[owners, None] if np.ndim(value) else value
            for name, value in self.fixed.items()
        }
