"""One family's log-likelihood on a batch of samples, as a function of unbounded coordinates."""

from collections.abc import Iterator, Mapping
from copy import copy
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._checks import Array, Index, Mask
from .._numerics import Terms, put
from ..distributions import Distribution
from .likelihood import Samples
from .newton import Peaks, climb
from .tolerances import FRONTIER

# This many elements are handled at a time, which bounds memory and stays in the processor's cache.
_BLOCK = 2**15
# A call has a fixed cost, which is about that of this many elements.
_OVERHEAD = 3000


class Surface:
    """The log-likelihood as the search sees it. An infinite coordinate is an end of a range.

    It is in the family's own coordinates. ``general.surface.Uncharted`` serves a law with none.
    """

    charted = True

    def __init__(self, family: type[Distribution], samples: Samples) -> None:
        self.family = family
        self.samples = samples
        self.fixed: Mapping = {}
        self.free = list(family._names)
        self.centre = _centre(samples)

    @property
    def regular(self) -> bool:
        """Whether it has no ridge that runs off. Late entry can give one even to a charted law."""
        return self.charted and "entry" not in self.samples.terms

    @property
    def frontier(self) -> float:
        """How far out a coordinate is still ordinary."""
        return FRONTIER

    @property
    def cheap_points(self) -> int:
        """How many points can be evaluated for about the cost of one."""
        return _OVERHEAD // self.samples.distinct.length

    def on(self, samples: Samples) -> Self:
        """The surface of other samples, with the same centre and so the same coordinates."""
        if samples is self.samples.distinct:
            return self
        other = copy(self)
        other.samples = samples
        vars(other).pop("sketch", None)
        return other

    @cached_property
    def sketch(self) -> Self:
        """Nearly the same surface, from a few hundred rows. For a small sample it is this one."""
        return self.on(self.samples.sketch)

    def model(self, owners: Index, points: Array) -> Distribution:
        """The laws at points (..., J, d), in the data's unit. Parameters are (..., J, 1)."""
        coordinates = [points[..., i, None] for i in range(points.shape[-1])]
        return self.family._at(self.centre[owners, None], *coordinates)

    def centres(self, owners: Index) -> Array:
        """The centre for each job. A lone sample serves every owner."""
        return self.centre[owners % len(self.centre)]

    def values(self, owners: Index, points: Array) -> Array:
        """The log-likelihoods at points (P, J, d), with -inf where they cannot be computed."""
        samples = self.samples.distinct
        values = np.empty(points.shape[:2])
        for jobs in blocks(len(owners), samples.length * len(points)):
            some = samples.take(owners[jobs])
            for copies in blocks(len(points), samples.length * len(owners[jobs])):
                model = self.model(owners[jobs], points[copies, jobs])
                values[copies, jobs] = some.loglik(model)
        return np.where(values < np.inf, values, -np.inf)

    def climb(
        self, owners: Index, starts: Array, held: Mask | bool = False, **options: Any
    ) -> Peaks:
        """Climb from several starts for each owner, (owners, starts, d). A NaN start is skipped."""
        wanted = np.asarray(~np.isnan(starts).any(axis=2))
        peaks = Peaks(starts.copy(), np.full(wanted.shape, -np.inf), np.zeros_like(wanted))
        job_owners = owners[wanted.nonzero()[0]]
        job_held = np.broadcast_to(held, starts.shape)[wanted]
        put(peaks, wanted, climb(self, job_owners, starts[wanted], job_held, **options))
        return peaks

    def centred(self, samples: Samples, owners: Index) -> Terms:
        """Some samples' rows, with log times measured from their centres."""
        return samples.take(owners).less(self.centre[owners]).terms


def _centre(samples: Samples) -> Array:
    """The mean log time of the exact failures, or else the middle of where the rows overlap."""
    exact = samples.terms.get("exact")
    centre = exact.total(exact.y) / exact.units if exact else np.full(samples.size, np.nan)
    lacking = np.isnan(centre)
    if np.count_nonzero(lacking):
        ends = samples.latest_life(), samples.earliest_failure()  # either may be NaN
        centre[lacking] = (np.fmin(*ends) + np.fmax(*ends))[lacking] / 2
    return centre


def blocks(length: int, width: int) -> Iterator[slice]:
    """Cut ``length`` items, each of ``width`` elements, into blocks."""
    step = max(1, _BLOCK // max(width, 1))
    return (slice(start, start + step) for start in range(0, length, step))
