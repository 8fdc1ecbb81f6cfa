"""The search of a likelihood that has no chart: a multistart, run as a race.

Many points are scattered, and the best of each group of them starts a climb. All climb a few
steps, and then only the leaders go on. The winner is tried at each end of each range. Last, a climb
that has run off along a ridge is given the chance to overtake it.
"""

import numpy as np

from ..._checks import Array, Index, Mask
from ..newton import Peaks, highest, joined
from ..surface import Surface
from .ridges import chase
from .spikes import is_needle

MANY_PARAMETERS = 3  # with fewer, the scattered starts cover the surface well
# There are 2d² groups of this many points. One point costs far less than one step of a climb.
_GROUP = 16
_FEWEST_GROUPS = 8
# Coordinates are normal, with a standard deviation drawn from these: mostly near 0, sometimes far.
_SPREADS = 1, 1, 2, 3
# If the data are impossible at every point, the points are spread this many times as widely.
_WIDER = 5
# Where the unit of time is not known to drop out, each parameter is also put near one of these
# powers of the typical time. They are the powers that published laws have, the usual ones oftener.
_POWERS = -3, -2, -1, -1, -0.5, 0, 0, 0, 0, 0.5, 1, 1, 2
# The steps of each heat of the race, and how many climbs for each parameter take part in the last
# two. Five steps bring a climb onto its own hill, and the final is enough for any ordinary peak.
_FIRST_HEAT = 5
_SECOND_HEAT = 6
_FINAL = 25
_IN_SECOND_HEAT = 3
_IN_FINAL = 1
# Climbs whose values are this close are taken to be on the same peak, and only one goes on.
_SAME_PEAK = 1e-4
_SAME_POINT = 0.01  # in each coordinate; climbs that end on one plateau lie much further apart
# A climb that is this far behind the leader after a heat does not go on.
_OUT_OF_REACH = 10
# Past the frontier, no ridge that was tried had this much left to rise.
_LEFT_TO_RISE = 2
# A climb from a change to the best peak takes this many steps, and the round of changes is repeated
# if it gained this much, or found a new boundary.
_STEPS_TO_IMPROVE = 12
_PROGRESS = 1e-3


def explore(surface: Surface, owners: Index) -> tuple[Peaks, Peaks]:
    """Every peak that was found for each sample, spikes apart; and its highest spike."""
    size = len(surface.free)
    sketch = surface.sketch
    peaks = _climb(sketch, owners, _starts(sketch, owners), _FIRST_HEAT)
    _climb_leaders(sketch, owners, peaks, _IN_SECOND_HEAT * size, _SECOND_HEAT)
    _climb_leaders(sketch, owners, peaks, _IN_FINAL * size, _FINAL)
    peaks = _improved(sketch, owners, peaks)
    if sketch is not surface:
        in_reach = peaks.value > peaks.value.max(axis=1, keepdims=True) - _OUT_OF_REACH
        near_an_end = np.asarray((np.abs(peaks.point) > surface.frontier).any(axis=2))
        peaks = _on_all_rows(surface, owners, peaks)
        _climb_leaders(surface, owners, peaks, _IN_FINAL * size, _FINAL)
        if (in_reach & near_an_end).any():  # only all the rows can decide for or against an end
            peaks = _improved(surface, owners, peaks)
    chase_ridges(surface, owners, peaks)

    spikes = _spikes(surface, owners, peaks)
    highest_spike = highest(peaks._replace(value=np.where(spikes, peaks.value, -np.inf)))
    peaks.point[spikes] = np.nan
    peaks.value[spikes] = -np.inf
    return peaks, highest_spike


def _climb(surface: Surface, owners: Index, starts: Array, steps: int) -> Peaks:
    return surface.climb(owners, starts, most_steps=steps, frontier=surface.frontier)


def _scattered(surface: Surface, owners: Index, count: int) -> Array:
    """Random points (count, owners, d). The seed is fixed, so a fit is the same every time."""
    rng = np.random.default_rng(0)
    shape = count, 1, len(surface.free)
    points = rng.normal(size=shape) * rng.choice(_SPREADS, shape)
    if surface.powers:
        return points.repeat(len(owners), axis=1)
    return points + rng.choice(_POWERS, shape) * surface.centres(owners)[:, None]


def _starts(surface: Surface, owners: Index) -> Array:
    """The best point of each group, (owners, groups, d)."""
    groups = max(2 * len(surface.free) ** 2, _FEWEST_GROUPS)
    points = _scattered(surface, owners, groups * _GROUP)
    values = surface.values(owners, points)
    impossible = np.flatnonzero(values.max(axis=0) == -np.inf)
    if impossible.size:  # as when a law must reach the longest life, and none of these does
        points[:, impossible] *= _WIDER
        values[:, impossible] = surface.values(owners[impossible], points[:, impossible])
    values = values.reshape(groups, _GROUP, -1)
    best = values.argmax(axis=1) + _GROUP * np.arange(groups)[:, None]
    return points[best.T, np.arange(len(owners))[:, None]]


def _spikes(surface: Surface, owners: Index, peaks: Peaks) -> Mask:
    """Which climbs are still rising on a law that has narrowed onto one failure."""
    rising = np.isfinite(peaks.value) & ~peaks.converged
    if rising.any():
        rising[rising] = is_needle(surface, owners[rising.nonzero()[0]], peaks.point[rising])
    return rising


def without_spikes(surface: Surface, owners: Index, peaks: Peaks) -> Peaks:
    """The same climbs, with the value -inf for each that is on a spike."""
    return peaks._replace(value=np.where(_spikes(surface, owners, peaks), -np.inf, peaks.value))


def _climb_leaders(surface: Surface, owners: Index, peaks: Peaks, count: int, steps: int) -> None:
    """Let each sample's leading climbs go on. Spikes race apart, as they would always lead."""
    spikes = _spikes(surface, owners, peaks)
    chosen = leaders(np.where(spikes, -np.inf, peaks.value), count, peaks.converged)
    chosen |= leaders(np.where(spikes, peaks.value, -np.inf), 1, peaks.converged)
    if chosen.any():
        starts = np.where(chosen[..., None], peaks.point, np.nan)
        peaks.put(chosen, _climb(surface, owners, starts, steps).take(chosen))


def leaders(values: Array, count: int, passed_over: Mask) -> Mask:
    """Each sample's ``count`` highest values that differ, apart from those ``passed_over``."""
    order = np.argsort(-values, axis=1)
    ranked = np.take_along_axis(values, order, axis=1)
    differs = np.diff(ranked, prepend=np.inf) < -_SAME_PEAK
    in_reach = ranked > ranked[:, :1] - _OUT_OF_REACH
    eligible = differs & in_reach & ~np.take_along_axis(passed_over, order, axis=1)
    chosen = np.zeros(values.shape, dtype=bool)
    np.put_along_axis(chosen, order, eligible & (eligible.cumsum(axis=1) <= count), axis=1)
    return chosen


def _on_all_rows(surface: Surface, owners: Index, peaks: Peaks) -> Peaks:
    """The leading peaks of a sketch, with their values on the whole sample."""
    ordinary = without_spikes(surface.sketch, owners, peaks).value
    wanted = leaders(ordinary, peaks.value.shape[1], np.zeros_like(peaks.converged))
    wanted[np.arange(len(owners)), peaks.value.argmax(axis=1)] = True  # which may be a spike
    points = peaks.point[:, wanted.any(axis=0)]
    values = surface.values(owners, points.swapaxes(0, 1)).T
    return Peaks(points, values, np.zeros(values.shape, dtype=bool))


def chase_ridges(surface: Surface, owners: Index, peaks: Peaks) -> None:
    """Follow the best climb that was cut short at the frontier, if it may yet beat every peak."""
    values = without_spikes(surface, owners, peaks).value
    ran_off = ~peaks.converged & (peaks.extent > surface.frontier)
    on_ridges = np.where(ran_off, values, -np.inf)
    to_beat = np.where(ran_off, -np.inf, values).max(axis=1)
    shortfall = to_beat - on_ridges.max(axis=1)
    rows = np.flatnonzero((shortfall > _SAME_PEAK) & (shortfall < _LEFT_TO_RISE))
    if rows.size:
        climbs = rows, on_ridges[rows].argmax(axis=1)
        peaks.put(climbs, chase(surface, owners[rows], peaks.take(climbs), to_beat[rows]))


def _improved(surface: Surface, owners: Index, peaks: Peaks) -> Peaks:
    """Climb from the best peak with each coordinate at each end, and at its best far value.

    The ends find boundaries. The far value gets a climb off a plateau, where that coordinate has
    no effect. This is repeated while it helps, so that several coordinates can reach their ends.
    """
    size = len(surface.free)
    last_value = np.full(len(owners), -np.inf)
    last_ends = np.zeros(len(owners))
    for _ in range(size + 1 if size else 0):
        best = highest(without_spikes(surface, owners, peaks))
        ends = np.isinf(best.point).sum(axis=1)
        # Creeping further along a ridge is no news, except in the first round.
        is_news = best.converged | (best.extent <= surface.frontier) | (last_value == -np.inf)
        gained = is_news & (best.value > last_value + _PROGRESS)
        jobs = np.flatnonzero(gained | (ends > last_ends))
        if not jobs.size:
            break
        last_value = best.value
        last_ends = ends
        starts = np.full((len(owners), size, 3, size), np.nan)
        for i, axis in enumerate(np.eye(size, dtype=bool)):
            starts[jobs, i, 1] = np.where(axis, -np.inf, best.point[jobs])
            starts[jobs, i, 2] = np.where(axis, np.inf, best.point[jobs])
        if size < MANY_PARAMETERS:  # a point on which most climbs agree is no plateau
            jobs = jobs[~_most_agree(peaks, best)[jobs]]
        if jobs.size:
            starts[jobs, :, 0] = _best_far_values(surface, owners[jobs], best.point[jobs])
        found = _climb(surface, owners, starts.reshape(len(owners), -1, size), _STEPS_TO_IMPROVE)
        peaks = joined(peaks, found)
    return peaks


def _most_agree(peaks: Peaks, best: Peaks) -> Mask:
    """Whether more than half of each sample's climbs ended at its best point."""
    together = np.abs(peaks.point - best.point[:, None]) < _SAME_POINT
    return np.asarray(together.all(axis=2).mean(axis=1) > 0.5)


def _best_far_values(surface: Surface, owners: Index, points: Array) -> Array:
    """Each point (J, d), with each coordinate in turn at its best scattered value: (J, d, d)."""
    size = points.shape[1]
    axes = np.eye(size, dtype=bool)[:, None, None]
    lines = np.where(axes, _scattered(surface, owners, _GROUP), points)  # (d, group, J, d)
    values = surface.values(owners, lines.reshape(-1, *points.shape)).reshape(lines.shape[:3])
    best = np.take_along_axis(lines, values.argmax(axis=1)[:, None, :, None], axis=1)
    return best[:, 0].swapaxes(0, 1)
