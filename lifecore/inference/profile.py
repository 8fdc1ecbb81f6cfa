"""Profile likelihoods, and the intervals that they give."""

from functools import cached_property

import numpy as np
from scipy.optimize import elementwise

from .._checks import Array, Index
from ..estimators.existence import NoEstimateError
from ..estimators.maximum_likelihood import Estimates
from ..estimators.search import Peaks, newton, profile_of, scan
from .quantities import Quantity


class Profiler:
    """The likelihood of one fitted sample, maximised with a quantity held fixed."""

    def __init__(self, found: Estimates) -> None:
        self.surface, self.best = found.surface, found.point[0]
        self.top = self.surface.values(_only(1), self.best[None, None]).item()

    def link(self, quantity: Quantity, points: Array, arguments: Array) -> Array:
        """The quantity at points (..., R, d), with one argument for each of the R."""
        model = self.surface.model(_only(points.shape[-2]), points)
        return quantity.link(model, arguments[:, None])[..., 0]

    def _pinned_axes(self, quantity: Quantity, arguments: Array) -> Index:
        """For each argument, the coordinate that is solved for: the last to move the quantity."""
        size = len(self.best)
        points = np.where(np.isfinite(self.best), self.best, 0) + np.eye(size + 1, size) / 100
        model = self.surface.model(_only(size + 1), points)
        values = np.broadcast_to(quantity.link(model, arguments)[-1], arguments.shape)
        misses = quantity.residual(model, arguments, values)
        moved = np.abs(misses[:-1] - misses[-1])
        # A far stronger coordinate must not stay free, or its peak is too sharp to climb. That is
        # the shape of a gamma law, when it is tiny.
        least = 0 if self.surface.chart.grid else moved.max(axis=0) / 10
        return size - 1 - np.argmax((moved > least + 1e-12)[::-1], axis=0)

    def _constrained(self, quantity: Quantity, axis: int, free: Array, *target: Array) -> Array:
        """Complete the points (..., R, d - 1) so that the quantity has its R target values."""

        def with_pinned(pinned: Array) -> Array:
            rest = np.broadcast_to(free, (*pinned.shape[:-1], free.shape[-1]))
            return np.concatenate([rest[..., :axis], pinned, rest[..., axis:]], axis=-1)

        def residual(pinned: Array) -> Array:
            model = self.surface.model(_only(free.shape[-2]), with_pinned(pinned))
            return quantity.residual(model, *(column[:, None] for column in target))

        first = self.best[axis] if np.isfinite(self.best[axis]) else 0.0
        pair = np.multiply.outer(
            [first - np.copysign(0.1, first), first], np.ones((*free.shape[:-1], 1))
        )
        (old, pinned), (old_miss, miss) = pair, residual(pair)
        size, damping = 1 + np.abs(target[1][:, None]), np.ones_like(miss)
        for _ in range(20):  # the secant method, which is exact at once for a scale family
            moving = (np.abs(miss) > 1e-12 * size) & (miss != old_miss) & (damping > 1e-3)
            if not moving.any():
                break
            step = miss * (pinned - old) / (miss - old_miss)
            trial = pinned - np.where(moving, damping * step, 0)
            reached = residual(trial)
            better = np.abs(reached) < np.abs(miss)
            old, old_miss = np.where(better, [pinned, miss], [old, old_miss])
            pinned, miss = np.where(better, [trial, reached], [pinned, miss])
            damping = np.where(better, 1, damping / 4)
        return with_pinned(np.where(np.abs(miss) < 1e-9 * size, pinned, np.nan))

    def peaks(self, quantity: Quantity, arguments: Array, values: Array) -> Peaks:
        """The maxima with the quantity's link held at ``values``."""
        axes = self._pinned_axes(quantity, arguments)
        peaks = Peaks.joined(
            self._peaks(quantity, axis, arguments[axes == axis], values[axes == axis])
            for axis in np.unique(axes)
        )
        places = np.argsort(np.argsort(axes, kind="stable"))
        return Peaks._make(part[places] for part in peaks)

    def _peaks(self, quantity: Quantity, axis: int, arguments: Array, values: Array) -> Peaks:
        def objective(job: Index, free: Array) -> Array:
            points = self._constrained(quantity, axis, free, arguments[job], values[job])
            return self.surface.values(_only(len(job)), points)

        jobs = np.arange(len(values))
        start = np.tile(np.delete(self.best, axis), (len(jobs), 1))
        grid = self.surface.grid(_only(len(jobs))) if axis else None
        if grid is None:
            peaks = newton(objective, jobs, start)
        else:  # only the height matters here, and that needs half the digits
            peaks = scan(profile_of(objective), jobs, grid, start[:, 1:], precision=1e-5)[0]
        return peaks._replace(
            point=self._constrained(quantity, axis, peaks.point, arguments, values)
        )

    @cached_property
    def _visited(self) -> Peaks:
        return self.surface.search(_only(1))[1]

    def heights(self, quantity: Quantity, links: Array) -> Array:
        """The profile of a parameter. An infinite link is a boundary, which the scan visited."""
        heights, finite = np.empty(len(links)), np.isfinite(links)
        if finite.any():
            heights[finite] = self.peaks(quantity, np.zeros(finite.sum()), links[finite]).value
        for job in np.flatnonzero(~finite):
            known = self.link(quantity, self._visited.point, np.zeros(1))
            heights[job] = self._visited.value[known == links[job]].max(initial=-np.inf)
        return heights

    def interval(self, quantity: Quantity, arguments: Array, z: float) -> Array:
        """The least and greatest links, shape (2, R), within z²/2 of the maximum."""
        # Start from the outermost points known to be inside, so that every peak is covered.
        inside = np.vstack(
            [self.best, self._visited.point[self._visited.value > self.top - z**2 / 2]]
        )
        known = self.link(quantity, inside[:, None].repeat(len(arguments), axis=1), arguments)
        near = np.concatenate([np.nanmin(known, axis=0), np.nanmax(known, axis=0)])
        side, arguments = np.repeat([-1.0, 1.0], len(arguments)), np.tile(arguments, 2)

        def excess(value: Array, argument: Array) -> Array:
            drop = self.top - self.peaks(quantity, argument, value).value
            return np.sqrt(2 * np.clip(drop, 0, 1e4)) - z

        far, limits = near.copy(), np.where(np.isinf(near), near, side * np.inf)
        searching, unit = np.isfinite(near), np.maximum(1, np.abs(near) / 30)
        for stride in 0.25 * 2.0 ** np.arange(24):
            if not (jobs := np.flatnonzero(searching)).size:
                break
            near[jobs] = far[jobs]
            far[jobs] += side[jobs] * stride * unit[jobs]
            searching[jobs] = excess(far[jobs], arguments[jobs]) < 0
        if (jobs := np.flatnonzero(np.isfinite(near) & ~searching)).size:
            bracket = np.sort([near[jobs], far[jobs]], axis=0)
            tolerances = {"xatol": 1e-12, "fatol": 2e-7}
            root = elementwise.find_root(
                excess, tuple(bracket), args=(arguments[jobs],), tolerances=tolerances
            )
            if not root.success.all():
                raise NoEstimateError("the profile likelihood could not be followed to its limit")
            within = np.where(side[jobs] > 0, *root.bracket)
            overflow = self._overflows(self.peaks(quantity, arguments[jobs], within).point)
            # A crossing at a jump, or at the edge of floating point, shows no limit of the data's.
            limits[jobs] = np.where(overflow | (np.abs(root.f_x) > 1e-3), limits[jobs], root.x)
        return limits.reshape(2, -1)

    def _overflows(self, points: Array) -> np.ndarray:
        params = self.surface.model(_only(len(points)), points).params
        sizes = np.abs(np.log(np.abs(np.hstack(list(params.values())))))
        return ((sizes > 690) & (sizes < np.inf)).any(axis=1)


def _only(jobs: int) -> Index:
    """Every job is for the one sample."""
    return np.zeros(jobs, dtype=np.intp)
