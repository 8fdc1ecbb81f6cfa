"""Profile-likelihood limits: the extremes of a quantity over all laws within the χ² cut-off.

Those laws form the *region*. One walk by the method of Venzon and Moolgavkar finds one local
extreme, but the region may have several parts, touch a boundary, or run off along a ridge. So this
module chooses where the walks start, and takes the furthest end.

- The *seeds* are the estimate, the other peaks and boundaries in the region, and points along the
  search's grid. Every limit is sought from several of them. For a law with no coordinates of its
  own, the profiles through the estimate serve as the grid, and wherever one rises again beyond a
  valley it marks another *branch* of the region, which gets a seed too.
- A *landmark* is any other point known to lie in the region. For such a law the parameters' limits
  are landmarks, as they mark the ends of its ridges. A limit is also sought from the landmark that
  lies furthest in its direction.
- If one walk ends beyond another's limit, that limit is sought again from there.
"""

from functools import cached_property

import numpy as np

from .._checks import Array, Index, Mask
from .._numerics import put, take
from ..estimators import Estimates, Surface
from ..estimators.general.ridges import survey
from ..estimators.maximum_likelihood import search
from .quantities import ONLY_SAMPLE, Quantity, free_parameters
from .venzon_moolgavkar import NEAR_CUTOFF, Course, Ends, Walks

_SAME_PEAK_DECIMALS = 3  # points of one height, on the same boundaries, count as one peak
# Besides the estimate and the boundaries. Seeds along a law's own grid are cheap to walk from.
_MOST_GRID_SEEDS = 12
_MOST_OTHER_SEEDS = 2
_NEAR = 6  # a station of a profile may be a seed if no coordinate has moved further
_SAME_DIRECTION = 0.8  # the least cosine between the ways to two points on one branch
_MOST_RESTARTS = 3
_HEAD_START = 0.1  # in the link: from any nearer, a walk that failed would only fail again
# The values tried for a coordinate that leaves its boundary: all that floating point holds.
_LADDER = np.sinh(np.linspace(-7.2, 7.2, 289))
# A limit found on condensed rows is corrected to the first order for their error in the slack, of
# whose square about an eighth remains. After a larger error than the first of these, its walk goes
# on with all the rows. After one larger than the second, the condensed rows are not used at all.
_CORRECTABLE_ERROR = 0.03
_LARGEST_ERROR = 1.0


class Profile:
    """The profile limits of one fit, at any level."""

    def __init__(self, found: Estimates) -> None:
        self._estimate = found.point[0]
        self._visited = found.visited
        self._whole = found.surface
        # A spike would put every value within the cut-off, so then only the peak's hill is used.
        spiked = any(why.loglik == np.inf for why in (found.cautions | found.refusals).values())
        self._branching = not (found.surface.charted or spiked)
        self._regions: dict[tuple[Surface, float], _Region] = {}

    @cached_property
    def _condensed(self) -> Surface:
        return self._whole.on(self._whole.samples.condensed)

    def limits(self, quantity: Quantity, arguments: np.ndarray, drop: float) -> tuple[Array, Mask]:
        """The extremes (2, R) of links among the laws within ``drop`` of the greatest likelihood.

        Also which were found. Any other is the furthest value that is known to lie in the region.
        """
        ends = self._region(self._condensed, drop).extremes(quantity, arguments)
        if self._condensed is not self._whole:
            ends = self._on_all_rows(ends, quantity, arguments, drop)
        return ends.limit.reshape(2, -1) * [[-1], [1]], ends.found.reshape(2, -1)

    def _region(self, surface: Surface, drop: float) -> "_Region":
        if (surface, drop) not in self._regions:
            self._regions[surface, drop] = _Region(
                surface, self._estimate, self._peaks, drop, self._branching
            )
        return self._regions[surface, drop]

    @cached_property
    def _peaks(self) -> Array:
        """The points that a search visits, which include every peak that it finds."""
        if self._visited is not None and self._condensed is self._whole:
            return self._visited[0]
        return search(self._condensed, ONLY_SAMPLE).visited.point[0]

    def _on_all_rows(
        self, ends: Ends, quantity: Quantity, arguments: np.ndarray, drop: float
    ) -> Ends:
        """Check and correct the ends that were found on condensed rows."""
        whole = self._region(self._whole, drop)
        error = whole.slack(ends.point) - self._region(self._condensed, drop).slack(ends.point)
        if not (np.abs(error) < _LARGEST_ERROR).all():
            return whole.extremes(quantity, arguments)

        ends.limit[:] += np.where(ends.slope > 0, error / ends.slope, 0)
        # A side that is open on the condensed rows would be open on all of them too.
        rough = np.flatnonzero((np.abs(error) > _CORRECTABLE_ERROR) & ends.found)
        if rough.size:
            origin = whole.outward(quantity, arguments, self._estimate[None])[0, rough]
            origin = np.where(np.isfinite(origin), origin, ends.limit[rough])
            finer = whole.walk(quantity, arguments, ends.point[rough], rough, origin)
            if not finer.found.all():
                return whole.extremes(quantity, arguments)
            put(ends, rough, finer)
        return ends


def _loglik(surface: Surface, points: Array) -> Array:
    return surface.values(ONLY_SAMPLE.repeat(points.shape[1]), points)


class _Region:
    """The laws whose log-likelihood is within ``drop`` of that at the estimate."""

    def __init__(
        self, surface: Surface, estimate: Array, visited: Array, drop: float, branching: bool
    ) -> None:
        self.surface = surface
        self.estimate = estimate
        self.cutoff = _loglik(surface, estimate[None, None]).item() - drop
        self._risen = visited[:0]
        if branching:
            traces, risen = survey(surface.sketch, ONLY_SAMPLE, estimate[None], drop)
            near = np.nan_to_num(np.abs(traces.point - estimate)).max(axis=3) < _NEAR
            visited = np.vstack([visited, traces.point[near]])
            self._risen = self._distinct(traces.point[risen])
        # The estimate, and then the distinct points of the search that lie in the region.
        self.peaks = self._distinct(np.vstack([estimate, visited]))
        self._landmarks = np.vstack([self.peaks, self._risen])

    def slack(self, points: Array) -> Array:
        return _loglik(self.surface, points[None])[0] - self.cutoff

    def extremes(self, quantity: Quantity, arguments: np.ndarray) -> Ends:
        """The end of each limit: first the lower ones, as upper limits of -q, then the upper."""
        landmarks = self._landmarks
        if not self.surface.charted:
            if quantity.is_parameter:
                return Ends._make(part.copy() for part in self._parameter_ends)
            landmarks = np.vstack([landmarks, self._parameter_ends.point])
        if quantity.guide and not np.isfinite(self.outward(quantity, arguments, landmarks)).any():
            guided = self._extremes(quantity.guide, ONLY_SAMPLE, landmarks)
            landmarks = np.vstack([landmarks, guided.point])
        return self._extremes(quantity, arguments, landmarks)

    @cached_property
    def _parameter_ends(self) -> Ends:
        return self._extremes(*free_parameters(self.surface), self._landmarks)

    def _distinct(self, points: Array) -> Array:
        """The first of the points at each height in the region, and on each boundary."""
        slack = self.slack(points)
        boundaries = np.where(np.isinf(points), points, 0)
        keys = np.column_stack([slack.round(_SAME_PEAK_DECIMALS), boundaries])
        first = np.sort(np.unique(keys, axis=0, return_index=True)[1])
        return points[first[slack[first] > 0]]

    @cached_property
    def seeds(self) -> Array:
        """The estimate comes first."""
        others = self.peaks[1:]
        on_boundary = np.isinf(others).any(axis=1)
        inner = others[~on_boundary]
        most = _MOST_GRID_SEEDS if self.surface.charted else _MOST_OTHER_SEEDS
        if len(inner) > most:
            inner = inner[np.linspace(0, len(inner) - 1, most).round().astype(int)]
        seeds = np.vstack([self.estimate, others[on_boundary], inner, self._branches()])
        if self.surface.charted and len(inner):  # the grid already leads away from the boundaries
            return seeds
        return np.vstack([seeds, *map(self._off_boundary, seeds)])

    def _branches(self) -> Array:
        """In each direction from the estimate, the nearest station that lies beyond a valley."""
        moves = np.nan_to_num(self._risen - self.estimate)
        lengths = np.linalg.norm(moves, axis=1)
        alike = moves @ moves.T > _SAME_DIRECTION * np.outer(lengths, lengths)
        return self._risen[~(alike & (lengths < lengths[:, None])).any(axis=1)]

    def _off_boundary(self, point: Array) -> Array:
        """The point, with each infinite coordinate in turn moved in until half its slack is gone.

        No step can move an infinite coordinate, and near its boundary the likelihood is too flat
        to show which way to go.
        """
        moved = np.empty((0, len(point)))
        for axis in np.flatnonzero(np.isinf(point)):
            line = np.tile(point, (len(_LADDER) + 1, 1))
            line[1:, axis] = -np.sign(point[axis]) * _LADDER
            slack = self.slack(line)
            kept = np.flatnonzero(slack > slack[0] / 2)
            if kept[-1] > 0:
                moved = np.vstack([moved, line[kept[-1]]])
        return moved

    def outward(self, quantity: Quantity, arguments: np.ndarray, points: Array) -> Array:
        """A row for each point, and a column for each limit, which is that column's maximum."""
        links = quantity.at(self.surface, arguments, points[:, None])
        return np.fmax(np.hstack([-links, links]), -np.inf)

    def _extremes(self, quantity: Quantity, arguments: np.ndarray, landmarks: Array) -> Ends:
        points = np.vstack([self.seeds, landmarks])
        values = self.outward(quantity, arguments, points)
        # An estimate on a boundary may be infinitely far from a limit, across a level plain.
        origin = np.where(np.isfinite(values[0]), values[0], values.max(axis=0))
        limits = np.arange(values.shape[1])
        furthest = values.argmax(axis=0)
        best = Ends(
            point=points[furthest],
            limit=values[furthest, limits],
            slope=np.zeros(len(limits)),
            found=np.isinf(values[furthest, limits]),
        )

        wanted = np.zeros(values.shape, dtype=bool)
        wanted[: len(self.seeds)] = True
        wanted[furthest, limits] = True
        wanted &= np.isfinite(values) & ~best.found
        for _ in range(1 + _MOST_RESTARTS):
            start, limit = wanted.nonzero()
            if not start.size:
                break
            ends = self.walk(quantity, arguments, points[start], limit, origin[limit])
            _keep_furthest(best, ends, limit)
            points = ends.point
            values = self.outward(quantity, arguments, points)
            beyond = values > _with_margin(best) + np.where(best.found, 0, _HEAD_START)
            wanted = beyond & (values == values.max(axis=0))
        return best

    def walk(
        self, quantity: Quantity, arguments: np.ndarray, starts: Array, limit: Index, origin: Array
    ) -> Ends:
        """Walk from each start toward one ``limit``, which is a column of ``outward``."""
        sign = np.where(limit < len(arguments), -1, 1)
        argument = arguments[limit % len(arguments)]

        def problem(jobs: Index, points: Array) -> Array:
            slack = _loglik(self.surface, points) - self.cutoff
            return np.array([slack, sign[jobs] * quantity.at(self.surface, argument[jobs], points)])

        home = self.estimate.copy()
        if self.surface.charted and self.surface.family._boundaries:
            home[0] = np.nan  # a far mix is no ridge: it is all but a boundary, where a law lies
        course = Course(problem, self.cutoff, home, origin, limit, self.surface.regular)
        return Walks(course, starts).run()


def _with_margin(ends: Ends) -> Array:
    """Each limit, plus as much as a point that counts as on the cut-off could exceed it."""
    return ends.limit + np.where(ends.found & (ends.slope > 0), NEAR_CUTOFF / ends.slope, 0)


def _keep_furthest(best: Ends, ends: Ends, limit: Index) -> None:
    """Put the furthest of ``ends`` for each limit into ``best``.

    An end that was found beats one that was not, unless that one went clearly further.
    """
    reach = _with_margin(ends)
    for job, place in enumerate(limit):
        if best.found[place] and ends.found[job]:
            further = ends.limit[job] > best.limit[place]
        else:
            further = reach[job] >= _with_margin(best)[place]
        if further:
            put(best, place, take(ends, job))
