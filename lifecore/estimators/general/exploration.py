"""The search of a likelihood that has no chart: many climbs, from scattered starts.

Points are scattered, and cut into bands along each coordinate in turn. The best point of each band
starts a climb. The starts thus lie along a rough profile of every coordinate, and do not all crowd
onto the broadest hill. The highest peak is then tried at each end of each range.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..._checks import Array, Index
from ..newton import Peaks, highest, joined
from .spikes import without_spikes
from .surface import Uncharted

# Each coordinate is cut into this many bands, and there are this many points for each of the d²
# pairs of coordinates. One point costs far less than one step of a climb.
_BANDS = 4
_POINTS = 32
# Coordinates are normal, with a standard deviation drawn from these: mostly near 0, sometimes far.
_SPREADS = 1, 1, 2, 3
# If the data are impossible at every point, the points are spread this many times as widely.
_WIDER = 5
# Where the unit of time is not known to drop out, each parameter is also put near one of these
# powers of the typical time. They are the powers that published laws have, the usual ones oftener.
_POWERS = -3, -2, -1, -1, -0.5, 0, 0, 0, 0, 0.5, 1, 1, 2
# These steps bring a climb onto its own hill, and usually to its top. The highest takes more.
_STEPS = 12
_LAST_STEPS = 40
# Climbs whose values are this close are taken to be on the same peak.
_SAME_PEAK = 1e-4
# A peak of a sketch is climbed on all the rows, unless it is this far behind the highest.
_OUT_OF_REACH = 10
# A coordinate is tried at this many far values. The round of trials is repeated if it gained this
# much, or found a new boundary.
_FAR_VALUES = 16
_PROGRESS = 1e-3


def explore(
    surface: Uncharted, owners: Index, starts: Sequence[Mapping[str, float]] = ()
) -> tuple[Peaks, Peaks]:
    """Every peak that was found for each sample, spikes apart; and its highest spike.

    ``starts`` are values of the free parameters from which to climb as well.
    """
    sketch = surface.sketch
    given = [surface.points(owners, start)[:, None] for start in starts]
    peaks = _climb(sketch, owners, np.hstack([_starts(sketch, owners), *given]))
    peaks = _improved(sketch, owners, peaks)
    if sketch is not surface:
        peaks = _on_all_rows(surface, owners, peaks)
    best = highest(without_spikes(surface, owners, peaks))
    slow = ~best.converged & (best.extent <= surface.frontier)
    unfinished = np.where(slow[:, None], best.point, np.nan)[:, None]
    last = surface.climb(owners, unfinished, most_steps=_LAST_STEPS, frontier=surface.frontier)
    peaks = joined(peaks, last)

    ordinary = without_spikes(surface, owners, peaks)
    is_spike = ordinary.value < peaks.value
    return ordinary, highest(peaks._replace(value=np.where(is_spike, peaks.value, -np.inf)))


def distinct(values: Array) -> Index:
    """The places of one sample's finite values, highest first, and only one for each peak."""
    order = np.argsort(-values)
    return order[(np.diff(values[order], prepend=np.inf) < -_SAME_PEAK) & (values[order] > -np.inf)]


def _climb(surface: Uncharted, owners: Index, starts: Array) -> Peaks:
    return surface.climb(owners, starts, most_steps=_STEPS, frontier=surface.frontier)


def _scattered(surface: Uncharted, owners: Index, count: int) -> Array:
    """Random points (count, owners, d). The seed is fixed, so a fit is the same every time."""
    rng = np.random.default_rng(0)
    shape = count, 1, len(surface.free)
    points = rng.normal(size=shape) * rng.choice(_SPREADS, shape)
    if surface.powers:
        return points.repeat(len(owners), axis=1)
    return points + rng.choice(_POWERS, shape) * surface.centres(owners)[:, None]


def _starts(surface: Uncharted, owners: Index) -> Array:
    """The best point of each band, (owners, bands, d)."""
    size = len(surface.free)
    points = _scattered(surface, owners, _POINTS * max(size, 2) ** 2)
    if not size:
        return points[0, :, None]
    values = surface.values(owners, points)
    impossible = np.flatnonzero(values.max(axis=0) == -np.inf)
    if impossible.size:  # as when a law must reach the longest life, and none of these does
        points[:, impossible] *= _WIDER
        values[:, impossible] = surface.values(owners[impossible], points[:, impossible])
    each = np.arange(len(owners))[:, None, None]
    bands = points.transpose(1, 2, 0).argsort().reshape(len(owners), size * _BANDS, -1)
    best = np.take_along_axis(bands, values[bands, each].argmax(axis=2, keepdims=True), axis=2)
    return points[best, each][:, :, 0]


def _on_all_rows(surface: Uncharted, owners: Index, peaks: Peaks) -> Peaks:
    """Climb again from the leading peaks of a lone sample's sketch."""
    starts = np.full_like(peaks.point, np.nan)
    for job, values in enumerate(without_spikes(surface.sketch, owners, peaks).value):
        leading = distinct(np.where(values > values.max() - _OUT_OF_REACH, values, -np.inf))
        wanted = [*leading[: len(surface.free)], peaks.value[job].argmax()]  # that may be a spike
        starts[job, wanted] = peaks.point[job, wanted]
    peaks = _climb(surface, owners, starts)
    # Only all the rows can decide for or against an end of a range.
    if (np.abs(peaks.point) > surface.frontier).any():
        return _improved(surface, owners, peaks)
    return peaks


def _improved(surface: Uncharted, owners: Index, peaks: Peaks) -> Peaks:
    """Climb from the best peak with each coordinate at each end, and at its best far value.

    The ends find boundaries. A far value that is no lower gets a climb off a plateau, where that
    coordinate has no effect. This is repeated while it helps, so that several coordinates can reach
    their ends.
    """
    size = len(surface.free)
    axes = np.eye(size, dtype=bool)[:, None, None]
    last_value = np.full(len(owners), -np.inf)
    last_ends = np.zeros(len(owners))
    for _ in range(size + 1 if size else 0):
        best = highest(without_spikes(surface, owners, peaks))
        ends = np.isinf(best.point).sum(axis=1)
        # Creeping further along a ridge is no news, except in the first round.
        is_news = best.converged | (best.extent <= surface.frontier) | (last_value == -np.inf)
        jobs = np.flatnonzero(is_news & (best.value > last_value + _PROGRESS) | (ends > last_ends))
        if not jobs.size:
            break
        last_value = best.value
        last_ends = ends

        point = best.point[jobs]
        lines = np.where(axes, _scattered(surface, owners[jobs], _FAR_VALUES), point)
        values = surface.values(owners[jobs], lines.reshape(-1, *point.shape))
        values = values.reshape(size, -1, len(jobs), 1)
        lines = np.where(values > best.value[jobs, None] - _PROGRESS, lines, np.nan)
        far = np.take_along_axis(lines, values.argmax(axis=1, keepdims=True), axis=1)
        trials = np.hstack([far, np.where(axes, -np.inf, point), np.where(axes, np.inf, point)])
        starts = np.full((len(owners), 3 * size, size), np.nan)
        starts[jobs] = trials.reshape(-1, *point.shape).swapaxes(0, 1)
        peaks = joined(peaks, _climb(surface, owners, starts))
    return peaks
