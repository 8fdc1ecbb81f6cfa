"""The log-likelihood of a law that has no coordinates of its own, or has a fixed parameter."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ..._checks import Array, Index
from ...distributions import Distribution
from ..likelihood import Samples
from ..surface import Surface
from ..tolerances import FRONTIER
from .scaling import power, powers_of
from .sensitivity import law_at

# Few parameters scale with a higher power of time than this.
_HIGHEST_POWER = 3


class Uncharted(Surface):
    """There is one coordinate for each free parameter: its link.

    If the family has ``powers``, the link is taken in the unit of time in which the centre is 0.
    A fixed value may be an array, with one for each owner.
    """

    charted = False

    def __init__(self, family: type[Distribution], samples: Samples, fixed: Mapping) -> None:
        super().__init__(family, samples)
        self.fixed = fixed
        self.free = [name for name in family._names if name not in fixed]
        self.powers = powers_of(family)
        if self.powers and self.powers.keys() & fixed.keys():  # a fixed scale sets the unit
            self.powers = None

    @property
    def frontier(self) -> float:
        """How far out a coordinate is still ordinary. One that has a unit may be far larger."""
        if self.powers:
            return FRONTIER
        return FRONTIER + _HIGHEST_POWER * float(np.nanmax(np.abs(self.centre), initial=0))

    @cached_property
    def working_samples(self) -> Samples:
        """The rows that the search sums: in the centre's unit, if the family has ``powers``."""
        distinct = self.samples.distinct
        return distinct.less(self.centre) if self.powers else distinct

    def working_model(self, owners: Index, points: Array) -> Distribution:
        """The laws at points (..., J, d), in the unit of ``working_samples``."""
        return law_at(self.family, self._fixed_values(owners), self.working_links(points))

    def working_links(self, points: Array) -> Array:
        """The links of the free parameters, in that same unit."""
        # A parameter with no bounds may be of any size, so its coordinate grows like its log.
        unbounded = [self.family._range(name).whole_line for name in self.free]
        return np.where(unbounded, np.sinh(points), points)

    def model(self, owners: Index, points: Array) -> Distribution:
        """The laws at points (..., J, d), in the data's unit. Parameters are (..., J, 1)."""
        working = self.working_model(owners, points)
        if not self.powers:
            return working
        links = self.working_links(points)
        centre = self.centres(owners)[:, None]
        for i, name in enumerate(self.free):
            if name in self.powers:
                links[..., i, None] += centre * power(self.powers[name], working.params)
        return law_at(self.family, self._fixed_values(owners), links)

    def _fixed_values(self, owners: Index) -> dict[str, Any]:
        return {
            name: value[owners, None] if np.ndim(value) else value
            for name, value in self.fixed.items()
        }

    def values(self, owners: Index, points: Array) -> Array:
        values = super().values(owners, points)
        if self.powers:  # back to the data's unit, in which each density is smaller
            values -= (self.samples.units("exact") * self.centre)[owners % self.samples.size]
        return values
