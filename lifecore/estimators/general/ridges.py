"""Whether a peak is isolated, and if it is not, where its ridge leads.

A ridge is followed by continuation. One coordinate, the *lead*, is moved in strides. After each
stride the others are predicted (``prediction.py``), and corrected by a short climb.
"""

from typing import NamedTuple

import numpy as np

from ..._checks import Array, Index, Mask
from ..newton import Peaks, climb
from ..surface import Surface
from ..tolerances import FALLEN, rounding
from .prediction import along_a_power, best_powers

# A profile is probed this far from a peak, which is a factor of 1.6 in a positive parameter.
_PROBE = 0.5
# A climb from a probe or a prediction starts near its top, and needs no more steps than this.
_PROBE_STEPS = 25
_CORRECTOR_STEPS = 12
# A fall this large on a sketch is far beyond the sketch's error, and needs no check on all rows.
_PLAIN_FALL = 1.0
_ROUGH_PROBE = 0.1  # so a probe of a sketch need not be more accurate than this
# A formula's noise is measured by fifth differences at this spacing, where its curve adds nothing.
_NOISE_SPACING = 1e-4
_NOISE_MARGIN = 3
# A stride grows by this factor after a success, and shrinks by it after a failure. A walk gives up
# on a station after this many failures, or this many strides.
_GROWTH = 3
_MOST_FAILURES = 3
_MOST_STRIDES = 10
# A coordinate this large, a factor of 150, is taken to be running off with the lead.
_RUN_OFF = 5
# A coordinate that moves less than this for each unit of the lead may be closing in on a value.
_CLOSING_IN = 0.02
_LIKE_A_LOG = 0.0  # the power to try while a walk has too few points to choose one
# Along a ridge, values this close are level. It is the accuracy of a climb that has converged.
LEVEL = 1e-6
# A rise or a fall is clear if it is ten times that.
_CLEAR = 1e-5
# Every walk goes out until its lead reaches the first of these, a factor of 1e7. While the profile
# still rises it doubles that, up to the second, which is nearly the log of the largest float.
_FAR = 16
_FURTHEST = 680
# A ridge that is chased is given up if this many times its last rise would not catch the leader.
_RISES_TO_COME = 2
# A stride that falls this far from a level plateau is bisected, this many times.
_ABRUPT = 1e-3
_BISECTIONS = 3
# Past a smooth peak, a profile falls at most a few times as steeply as it rose, never this many.
_CLIFF = 50
# A walk back that is still level after its halvings goes on to this distance on the other side.
_FAR_SIDE = 4

# A ridge runs off only if it was followed this far, to a factor of 3,000 in its lead; and only if
# its last rise is small, or is at most this share of the one before. On a spike the share is 2.
_FAR_ENOUGH = 8
_SMALL_RISE = 1.0
_DYING_AWAY = 0.75
# Many ridges close their gap like 1/lead, which halves the rise at each doubling. A share below
# this means a peak ahead, or else a gap that closes exponentially. The next share is then its
# square.
_LIKE_A_POWER = 0.4
# A ridge that still rises like a power this far out, a factor of 1e27, is taken to have no peak.
_VERY_FAR = 62
# It is then followed no further once a doubling gains less than this, as extrapolation will do.
_LITTLE_LEFT = 5e-3


class Probes(NamedTuple):
    """The profiles on both sides of each peak. The axes are (J, d, 2): down first, and then up."""

    values: Array
    points: Array  # (J, d, 2, d)
    fallen: Mask  # by more than noise
    sure: Mask  # (J,): whether every climb converged, so that no fall is just a failure to climb

    @property
    def isolated(self) -> Mask:
        return np.asarray(self.fallen.all(axis=(1, 2)))

    def take(self, jobs: Mask) -> "Probes":
        return Probes._make(part[jobs] for part in self)

    def put(self, jobs: Index | Mask, probes: "Probes") -> None:
        for whole, part in zip(self, probes, strict=True):
            whole[jobs] = part


def probe(surface: Surface, owners: Index, peaks: Peaks) -> Probes:
    """Hold each coordinate a little to each side of a peak, and climb in the others."""
    shape = *peaks.point.shape, 2
    sketch = surface.sketch
    if sketch is not surface:
        top = sketch.values(owners, peaks.point[None]).T
        profiles = _profiles(sketch, owners, peaks.point, enough=_ROUGH_PROBE)
        falls = top - profiles.value
        if (falls > _PLAIN_FALL).all():
            values = peaks.value[:, None] - falls
            return Probes(
                values.reshape(shape),
                profiles.point.reshape(*shape, -1),
                np.ones(shape, dtype=bool),
                np.asarray(profiles.converged.all(axis=1)),
            )

    profiles = _profiles(surface, owners, peaks.point)
    line = peaks.point + _NOISE_SPACING * np.arange(8.0)[:, None, None]
    noise = np.abs(np.diff(surface.values(owners, line), 5, axis=0)).max(axis=0)
    floor = peaks.value - FALLEN * rounding(peaks.value) - _NOISE_MARGIN * noise
    fallen = profiles.value < floor[:, None]
    return Probes(
        profiles.value.reshape(shape),
        profiles.point.reshape(*shape, shape[1]),
        fallen.reshape(shape),
        np.asarray(profiles.converged.all(axis=1)),
    )


def _profiles(surface: Surface, owners: Index, points: Array, enough: float = 0) -> Peaks:
    """The profiles (J, 2d) below and above each coordinate, and -inf for one on a boundary."""
    moves = np.kron(np.eye(points.shape[1]), [[-_PROBE], [_PROBE]])
    held = moves != 0
    starts = points[:, None] + moves
    on_boundary = (np.isinf(starts) & held).any(axis=2)
    starts[on_boundary] = np.nan
    profiles = surface.climb(owners, starts, held, enough=enough, most_steps=_PROBE_STEPS)
    profiles.converged[on_boundary] = True
    return profiles


class Ridge(NamedTuple):
    """What was seen along each job's ridge.

    Its stations are at distances that double, and the last three that were reached are kept.
    """

    top: Peaks  # the highest point
    stations: Array  # (3, J, d)
    values: Array  # (3, J), with NaN for a station that was not reached
    distance: Array  # the furthest that the lead went, positive in the direction of the walk
    has_peak: Mask  # whether the profile fell on the way out, or rose on the way back
    level: Mask  # whether the profile is level in both directions

    @property
    def last_rise(self) -> Array:
        return self.values[2] - self.values[1]

    @property
    def decay(self) -> Array:
        """The last rise, as a share of the one before."""
        return self.last_rise / (self.values[1] - self.values[0])

    @property
    def runs_off(self) -> Mask:
        """Whether the profile rose a long way out, and ever more slowly."""
        dying_away = (self.last_rise < _SMALL_RISE) | (self.decay < _DYING_AWAY)
        return (self.distance >= _FAR_ENOUGH) & dying_away

    @property
    def conclusive(self) -> Mask:
        """Whether there is no need for a free climb to look for a peak further out."""
        small = self.last_rise < _SMALL_RISE
        steady = (self.distance >= _VERY_FAR) & small & (self.decay > _LIKE_A_POWER)
        return self.level | (self.last_rise < _CLEAR) | steady | (2 * self.distance > _FURTHEST)

    @property
    def approached(self) -> Array:
        """The value at the limit, by extrapolation from the last two rises.

        If each doubling of the lead x gains a fixed share of what the last one did, the gains that
        are still to come are a geometric series (Aitken's rule). A share above 1/2 is taken to come
        from a gap of (A + B log x) / x, as when a law grows a threshold. Two steps of Richardson's
        rule remove such a gap, and leave 3 - 1/share times the last rise to come.
        """
        share = np.clip(np.nan_to_num(self.decay), 0, 1)
        share = np.where(share > _LIKE_A_POWER, share, share**2)
        rises_to_come = np.where(share > 0.5, 3 - 1 / share, share / (1 - share))
        return np.fmax(self.values[2] + rises_to_come * self.last_rise, self.top.value)


def follow(surface: Surface, owners: Index, peaks: Peaks, probes: Probes) -> Ridge:
    """Walk out along the ridge through each peak, for as long as it rises.

    A second walk goes back. It shows how fast the rise is dying away. It also finds a peak that a
    long stride has passed over, which must not be mistaken for a likelihood that keeps rising.
    """
    everyone = np.ones(len(owners), dtype=bool)
    out = _set_out(surface, owners, peaks, probes)
    going = out.go(everyone, np.maximum(out.distance, _FAR), uphill=True)
    turning_value = out.here.value.copy()

    back = out.turned()
    stations = np.array([out.here.point] * 3)
    values = np.array([turning_value] * 3)
    for place in (1, 0):
        arrived = back.go(out.distance > 0, back.distance / 2)
        stations[place] = back.here.point
        values[place] = np.where(arrived, back.here.value, np.nan)
    for target in (back.distance / 2, back.distance / 4, np.full(len(owners), -_FAR_SIDE)):
        back.go(np.abs(back.here.value - turning_value) < LEVEL, target)
    level = (np.abs(back.here.value - turning_value) < LEVEL) & (back.distance < 0)
    _search_edge(back, turning_value, out.distance)
    passed_a_peak = back.top.value > turning_value + _CLEAR

    while True:
        first_rise, last_rise = np.diff(values, axis=0)
        steady = (out.distance >= _VERY_FAR) & (last_rise > _LIKE_A_POWER * first_rise)
        enough = np.where(steady, _LITTLE_LEFT, _CLEAR)
        finished = (last_rise < enough) | (2 * out.distance > _FURTHEST)
        wanted = going & ~finished & ~passed_a_peak
        if not wanted.any():
            break
        arrived = out.go(wanted, 2 * out.distance, uphill=True)
        stations[:, arrived] = np.array([*stations[1:], out.here.point])[:, arrived]
        values[:, arrived] = np.array([*values[1:], out.here.value])[:, arrived]
        going &= arrived | ~wanted
    out.top.put(passed_a_peak, back.top.take(passed_a_peak))
    # A fall that is far steeper than the rise before it is the edge of what can be computed.
    rise_per_unit = (values[2] - values[1]) / (out.distance / 2)
    cliff = (rise_per_unit > 0) & (out.fall_per_unit > _CLIFF * rise_per_unit)
    has_peak = passed_a_peak | (out.fell & ~cliff)
    return Ridge(out.top, stations, values, out.distance, has_peak, level)


def _search_edge(back: "_Walk", plateau: Array, turned_at: Array) -> None:
    """Where a walk back fell off a level plateau in one stride, bisect that stride.

    A low peak can hide at the edge of a plateau. If one does, it becomes the walk's ``top``.
    """
    inner = np.full(len(plateau), -np.inf)  # the furthest distance at which the profile is lower
    outer = turned_at.copy()  # the nearest at which it is level
    fall = np.zeros(len(plateau))
    for distance, value in back.trail:
        is_lower = value < plateau - LEVEL
        outer = np.where(is_lower, outer, np.minimum(outer, distance))
        fall = np.where(is_lower & (distance > inner), plateau - value, fall)
        inner = np.where(is_lower, np.maximum(inner, distance), inner)
    abrupt = (fall > _ABRUPT) & (outer < turned_at)
    for _ in range(_BISECTIONS):
        middle = (inner + outer) / 2
        abrupt = back.go(abrupt & (back.top.value < plateau + _CLEAR), middle)
        is_lower = back.here.value < plateau - LEVEL
        inner = np.where(is_lower, middle, inner)
        outer = np.where(is_lower, outer, middle)


def chase(surface: Surface, owners: Index, peaks: Peaks, to_beat: Array) -> Peaks:
    """Walk out from climbs that have run off, for as long as each may yet rise above a rival."""
    walk = _set_out(surface, owners, peaks, unprobed(peaks))
    going = np.ones(len(owners), dtype=bool)
    while going.any():
        before = walk.here.value.copy()
        going = walk.go(going, 2 * walk.distance, uphill=True)
        shortfall = to_beat - walk.here.value
        going &= (shortfall > 0) & (shortfall < _RISES_TO_COME * (walk.here.value - before))
        going &= 2 * walk.distance <= _FURTHEST
    return walk.top._replace(converged=np.zeros_like(going))


def unprobed(peaks: Peaks) -> Probes:
    """Probes that know nothing, for climbs that have plainly run off. They send a walk outward."""
    shape = *peaks.point.shape, 2
    return Probes(
        values=np.full(shape, -np.inf),
        points=np.full((*shape, shape[1]), np.nan),
        fallen=np.zeros(shape, dtype=bool),
        sure=np.zeros(shape[0], dtype=bool),
    )


def _set_out(surface: Surface, owners: Index, peaks: Peaks, probes: Probes) -> "_Walk":
    """Choose where each walk starts, its lead and its side.

    Where a probe rose, the walk starts from the highest probe. Its lead is the coordinate that
    moved most on the way there, so that no other outruns it. Any other walk starts from its peak,
    and goes outward in the furthest of the coordinates that have not fallen.
    """
    jobs = np.arange(len(owners))
    values = probes.values.reshape(len(jobs), -1)
    points = probes.points.reshape(*values.shape, -1)
    highest_probe = jobs, values.argmax(axis=1)
    rose = values[highest_probe] > peaks.value + LEVEL
    start = Peaks(
        point=np.where(rose[:, None], points[highest_probe], peaks.point),
        value=np.where(rose, values[highest_probe], peaks.value),
        converged=peaks.converged & ~rose,
    )

    open_ended = ~probes.fallen.all(axis=2) & np.isfinite(peaks.point)
    moves = np.nan_to_num(start.point - peaks.point)
    heading = np.where(rose[:, None], moves, peaks.point)
    lead = np.where(rose[:, None] | open_ended, np.abs(heading), -1).argmax(axis=1)
    side = np.where(heading[jobs, lead] < 0, -1.0, 1.0)
    return _Walk(surface, owners, start, lead, side)


class _Walk:
    """One walk for each job, along the profile of its lead."""

    def __init__(
        self, surface: Surface, owners: Index, start: Peaks, lead: Index, side: Array
    ) -> None:
        everyone = np.arange(len(owners))
        self.surface = surface
        self.owners = owners
        self.side = side
        self.is_lead = np.arange(start.point.shape[1]) == lead[:, None]
        self.here = start.take(everyone)
        # A climb that was cut short may have stopped beside the ridge, and not on it.
        beside = np.flatnonzero(~start.converged)
        if beside.size:
            self.here.put(beside, self._correct(beside, start.point[beside]))
        self.top = self.here.take(everyone)
        self.past = np.full((3, *start.point.shape), np.nan)  # the last points on the ridge
        self.past[-1] = self.here.point
        self.trail: list[tuple[Array, Array]] = []  # the distances and values after each stride
        # The tangent is the change in the point for each unit of distance. The first guess is that
        # the coordinates which have run off together go on in proportion.
        together = np.isfinite(start.point) & (np.abs(start.point) > _RUN_OFF)
        together &= self.distance[:, None] > _RUN_OFF
        radial = np.where(together, start.point / self.distance[:, None], 0)
        self.tangent = np.where(self.is_lead, side[:, None], radial)
        self.stride = np.maximum(np.abs(self.distance) / 8, _PROBE)
        self.lower_at = np.full(len(owners), -np.inf)  # the last distance with a clear fall
        self.fall_per_unit = np.zeros(len(owners))  # how steep that fall was

    @property
    def distance(self) -> Array:
        return self.here.point[self.is_lead] * self.side

    @property
    def fell(self) -> Mask:
        """Whether the profile is known to be lower further out."""
        return self.lower_at > self.distance

    def turned(self) -> "_Walk":
        """A new walk from where this one stands, with its tangent and its stride."""
        other = _Walk(self.surface, self.owners, self.here, self.is_lead.argmax(axis=1), self.side)
        other.tangent = self.tangent.copy()
        other.past = self.past.copy()
        other.stride = np.maximum(self.stride, _PROBE)
        return other

    def go(self, wanted: Mask, target: Array, uphill: bool = False) -> Mask:
        """Walk some jobs to a distance, and say which arrived. ``uphill`` forbids any fall."""
        failures = np.zeros(len(wanted))
        for _ in range(_MOST_STRIDES):
            remaining = target - self.distance
            jobs = np.flatnonzero(
                wanted & (np.abs(remaining) > LEVEL) & (failures < _MOST_FAILURES)
            )
            if not jobs.size:
                break
            step = np.clip(remaining, -self.stride, self.stride)[jobs]
            failures[jobs] += ~self._stride(jobs, step, uphill)
            self.trail.append((self.distance, self.here.value.copy()))
        return wanted & (np.abs(target - self.distance) <= LEVEL)

    def _correct(self, jobs: Index, guess: Array) -> Peaks:
        """Climb onto the ridge, with the lead held."""
        return climb(
            self.surface,
            self.owners[jobs],
            guess,
            held=self.is_lead[jobs],
            enough=LEVEL,
            most_steps=_CORRECTOR_STEPS,
        )

    def _guesses(self, jobs: Index, step: Array) -> Array:
        """Several predictions of the ridge, one step on."""
        is_lead = self.is_lead[jobs]
        tangent = self.tangent[jobs]
        # A coordinate that is closing in on a value would overshoot it, so it is also tried at
        # rest. So are they all, in case the tangent is wrong.
        resting = np.where(np.abs(tangent) < _CLOSING_IN, 0, tangent)
        tangents = np.array([tangent, resting, np.where(is_lead, tangent, 0)])
        straight = self.here.point[jobs] + step[:, None] * tangents

        past = self.past[:, jobs]
        distances = past[:, is_lead] * self.side[jobs]
        target = distances[-1] + step
        powers = best_powers(distances, past), _LIKE_A_LOG
        curved = np.array([along_a_power(distances, past, target, power) for power in powers])
        return np.concatenate([straight, np.where(is_lead | np.isnan(curved), straight[0], curved)])

    def _stride(self, jobs: Index, step: Array, uphill: bool) -> Mask:
        """Predict, correct, and move the jobs that succeeded."""
        here = self.here.take(jobs)
        guesses = self._guesses(jobs, step)
        better = self.surface.values(self.owners[jobs], guesses).argmax(axis=0)
        station = self._correct(jobs, guesses[better, np.arange(len(jobs))])
        succeeded = station.value > here.value - LEVEL
        if not uphill:
            succeeded |= station.converged
        lower = station.converged & (station.value < here.value - _CLEAR)
        self.lower_at[jobs[lower]] = (self.distance[jobs] + step)[lower]
        self.fall_per_unit[jobs[lower]] = ((here.value - station.value) / np.abs(step))[lower]
        secant = np.nan_to_num((station.point - here.point) / step[:, None])  # 0 on a boundary
        self.tangent[jobs[succeeded]] = secant[succeeded]
        self.here.put(jobs[succeeded], station.take(succeeded))
        self.past[:, jobs[succeeded]] = np.array([*self.past[1:, jobs], station.point])[
            :, succeeded
        ]
        higher = station.value > self.top.value[jobs]
        self.top.put(jobs[higher], station.take(higher))
        growth = np.where(station.converged, _GROWTH, 1)
        longer = np.maximum(self.stride[jobs], np.abs(step) * growth)
        self.stride[jobs] = np.where(succeeded, longer, np.abs(step) / _GROWTH)
        return succeeded
