"""The profiles through a point: whether they all fall, and where they lead if they do not.

``trace`` follows profiles by continuation. One coordinate, the *lead*, is moved in strides. After
each stride the others are predicted, and corrected by a short climb. That one walk shows where a
ridge runs off to, finds the hills and ridges that a valley hides from every start, and marks the
branches that confidence limits must cover.
"""

from typing import Any

import numpy as np

from ..._checks import Array, Index, Mask
from ..._numerics import put, take
from ..newton import Peaks, climb
from ..surface import Surface
from ..tolerances import BOUNDARY_TIE, rounding

# A profile is probed this far from a peak, which is a factor of 1.6 in a positive parameter.
_PROBE = 0.5
# A climb from a probe starts near its top, and needs no more steps than this.
_PROBE_STEPS = 25
# If a rough one ends this far below a peak, the fall is far beyond its error and a sketch's.
_PLAIN_FALL = 1.0
# Otherwise a profile has fallen once it is lower by this many roundings, and by this many times the
# formula's noise. That is measured by fifth differences, at a spacing where its curve adds nothing.
_FALLEN = 10
_NOISE_MARGIN = 3
_NOISE_SPACING = 1e-4
# Along a ridge, values this close are level. It is the accuracy of a climb that has converged.
LEVEL = 1e-6
# A rise or a fall is clear if it is ten times that.
CLEAR = 1e-5
# The gain at which a climb onto a profile ends, and the most steps that it takes.
ROUGH: dict[str, Any] = {"enough": 0.02, "most_steps": 7}
_FINE: dict[str, Any] = {"enough": LEVEL, "most_steps": 12}

# The first stride is an eighth of the lead, but at least this.
_FIRST_STRIDE = 1
# A stride grows by this factor after a success, and shrinks by it after a failure. It at most
# doubles or halves the lead, unless it is shorter than the second figure.
_GROWTH = 3
_SHORT_STRIDE = 2
# A trace ends after this many failed strides, or this many in all.
_MOST_FAILURES = 2
_MOST_STRIDES = 20
# A trace is far once a coordinate is this near the frontier, and its lead is out on its own side by
# the second figure, a factor of 3,000. Half of that will do for a rough trace.
_NEAR_THE_FRONTIER = 3
FAR = 8
# It then goes on only while doubling the lead gains this, and so many more such gains would lift
# it above its start.
_LITTLE_GAIN = 1e-4
_GAINS_TO_COME = 2
# No trace passes this, which is nearly the log of the largest float.
_FURTHEST = 680

# A valley is crossed if it is no deeper than this, plus this much for each unit. The rise beyond it
# is climbed if it has come this close to the level that matters.
_DEEPEST_VALLEY = 5
_VALLEY_FOR_EACH_UNIT = 0.05
_IN_REACH = 2

Band = tuple[float, float]


def isolated(surface: Surface, owners: Index, peaks: Peaks, frontier: float) -> Mask:
    """Whether the profile of every coordinate falls on both sides of each peak.

    Past ``frontier`` a fall may be a mere failure to climb, so there each climb must converge.
    """
    moves = _PROBE * _sides(peaks)
    held = moves != 0
    starts = peaks.point[:, None] + moves
    on_boundary = (np.isinf(starts) & held).any(axis=2)
    starts[on_boundary] = np.nan
    sketch = surface.sketch
    probes = sketch.climb(owners, starts, held, **ROUGH)
    fallen = probes.value < sketch.values(owners, peaks.point[None]).T - _PLAIN_FALL
    fallen = fallen & probes.converged | on_boundary

    if not fallen.all():
        starts = np.where(fallen[..., None], np.nan, probes.point)
        finer = surface.climb(owners, starts, held, most_steps=_PROBE_STEPS)
        put(probes, ~fallen, take(finer, ~fallen))
        line = peaks.point + _NOISE_SPACING * np.arange(8.0)[:, None, None]
        noise = np.abs(np.diff(surface.values(owners, line), 5, axis=0)).max(axis=0)
        floor = peaks.value - _FALLEN * rounding(peaks.value) - _NOISE_MARGIN * noise
        fallen |= probes.value < floor[:, None]
    fallen &= probes.converged | on_boundary | (peaks.extent <= frontier)[:, None]

    if on_boundary.any():  # which cannot be probed, so look just inside it
        inside = np.nan_to_num(peaks.point, posinf=surface.frontier, neginf=-surface.frontier)
        fallen &= (surface.values(owners, inside[None]) - peaks.value).T < BOUNDARY_TIE
    return np.asarray(fallen.all(axis=1))


def survey(surface: Surface, owners: Index, points: Array, drop: float = 0) -> tuple[Peaks, Mask]:
    """Rough traces through these points, and which of their stations rise beyond a valley.

    A trace that is far out goes on only if it may come within ``drop`` of its point's own value.
    """
    value = surface.values(owners, points[None])[0]
    units = surface.samples.units("exact", "right", "left", "interval").max()
    band = -_DEEPEST_VALLEY - _VALLEY_FOR_EACH_UNIT * units, drop + _IN_REACH
    traces = trace(surface, owners, Peaks(points, value - drop, np.isfinite(value)), band)
    traces.value[..., 0] = value[:, None]
    risen = np.diff(traces.value, prepend=np.inf) > 0
    risen &= traces.value > value[:, None, None] - drop - _IN_REACH
    return traces, risen


def trace(
    surface: Surface,
    owners: Index,
    start: Peaks,
    band: Band,
    leads: Mask | bool = True,
    rough: bool = True,
) -> Peaks:
    """The stations (J, 2d, strides) along the profiles of the ``leads`` (J, d), down and then up.

    The first station is the start. A stride that fails, or comes after a trace's end, repeats a
    station. A trace ends once it leaves the ``band`` of heights around the start. The climbs of a
    ``rough`` one are short, and each is accepted, so its values may be too low.
    """
    sides = _sides(start)
    job = np.arange(len(owners)).repeat(len(sides))  # of each trace
    side = np.tile(sides, (len(owners), 1))
    is_lead = side != 0
    here = take(start, job)
    stations = [take(start, job)]
    past = np.array([here.point] * 3)  # the last points of each trace, with the newest last
    stride = np.maximum(np.abs(here.point[is_lead]) / 8, _FIRST_STRIDE)
    failures = np.zeros(len(job))
    going = np.flatnonzero((leads & np.isfinite(start.point)).repeat(2))

    while going.size and len(stations) <= _MOST_STRIDES:
        owner = owners[job[going]]
        last = take(here, going)
        lead = (last.point * side[going])[is_lead[going]]
        longest = np.max([lead, -lead / 2], axis=0, initial=_SHORT_STRIDE)
        step = np.minimum(stride[going], np.minimum(longest, _FURTHEST - lead))
        guesses = _guesses(past[:, going], side[going], step)
        guesses = np.where(is_lead[going], last.point + step[:, None] * side[going], guesses)
        guess = guesses[surface.values(owner, guesses).argmax(axis=0), np.arange(len(going))]
        new = climb(surface, owner, guess, is_lead[going], **(ROUGH if rough else _FINE))

        # A plain fall is more often a lost ridge, or the edge of floating point, than a peak.
        fall = np.inf if rough else np.where(new.converged, _PLAIN_FALL, LEVEL)
        arrived = new.value > last.value - fall
        moved = going[arrived]
        past[:, moved] = *past[1:, moved], new.point[arrived]
        put(here, moved, take(new, arrived))
        stations.append(Peaks._make(part.copy() for part in here))
        stride[going] = step * np.where(arrived, _GROWTH, 1 / _GROWTH)
        failures[going] += ~arrived

        far = (lead + step > (FAR / 2 if rough else FAR)) & (
            new.extent > surface.frontier - _NEAR_THE_FRONTIER
        )
        gain = (new.value - last.value) * (lead + step) / (2 * step)
        height = new.value - start.value[job[going]]
        promising = gain > np.maximum(-height / _GAINS_TO_COME, _LITTLE_GAIN)
        inside = (band[0] < height) & (height < band[1]) & (new.extent < _FURTHEST)
        going = going[
            np.where(arrived, inside & (promising | ~far), failures[going] < _MOST_FAILURES)
        ]

    columns = (np.stack(column, axis=1) for column in zip(*stations, strict=True))
    return Peaks._make(part.reshape(len(owners), -1, *part.shape[1:]) for part in columns)


def _sides(peaks: Peaks) -> Array:
    """The directions (2d, d) along each coordinate, down and then up."""
    return np.kron(np.eye(peaks.point.shape[1]), [[-1], [1]]).astype(float)


def _guesses(past: Array, side: Array, step: Array) -> Array:
    """Several predictions of a ridge one step on, from its last three points (3, J, d).

    Far out, the slope of each coordinate changes like some power of the lead, and the first guess
    continues that power. The others are a straight line, no move at all, and a move straight out
    from the origin.
    """
    leads = (past * side)[:, side != 0, None]
    older, newer = np.diff(past, axis=0) / np.diff(leads, axis=0)
    middles = np.log([leads[0] + leads[1], leads[1] + leads[2], 2 * leads[2] + step[:, None]])
    before, ahead = np.diff(middles, axis=0)
    bend = np.minimum((newer / older) ** (ahead / before), _GROWTH)
    slopes = np.array([np.where(bend >= 0, bend, 1) * newer, newer, 0 * newer, past[2] / leads[2]])
    return past[2] + step[:, None] * np.where(np.isfinite(slopes), slopes, 0)
