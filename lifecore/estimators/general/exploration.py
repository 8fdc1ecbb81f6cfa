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


def explore(
    surface: Uncharted, owners: Index, starts: Sequence[Mapping[str, float]] = ()
) -> tuple[Peaks, Peaks]:
    """Every peak that was found for each sample, spikes apart; and its highest spike.

    ``starts`` are values of the free parameters from which to climb as well.
    """
    sketch = surface.sketch
    given = [surface.points(owners, start)[:, None] for start in starts]
    peaks = _climb(sketch, owners, np.hstack([_starts(sketch, owners), *given]))
    best = highest(without_spikes(sketch, owners, peaks))
    slow = ~best.converged & (best.extent <= surface.frontier)
    unfinished = np.where(slow[:, None], best.point, np.nan)[:, None]
    last = sketch.climb(owners, unfinished, most_steps=_LAST_STEPS, frontier=surface.frontier)
    peaks = _with_ends(sketch, owners, joined(peaks, last))
    if sketch is not surface:
        peaks = _on_all_rows(surface, owners, peaks)
    ordinary = without_spikes(surface, owners, peaks)
    is_spike = ordinary.value < peaks.value
    spike = highest(peaks._replace(value=np.where(is_spike, peaks.value, -np.inf)))
    ordinary.point[is_spike] = np.nan
    return ordinary, spike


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
        return _with_ends(surface, owners, peaks)
    return peaks


def _with_ends(surface: Uncharted, owners: Index, peaks: Peaks) -> Peaks:
    """Climb from the best peak with each coordinate at each end of its range.

    This is repeated while it finds a boundary, so that several coordinates can reach their ends.
    """
    axes = np.eye(len(surface.free), dtype=bool)
    last_ends = np.full(len(owners), -1)
    for _ in axes:
        point = highest(without_spikes(surface, owners, peaks)).point[:, None]
        ends = np.isinf(point).sum(axis=(1, 2))
        if not (ends > last_ends).any():
            break
        starts = np.hstack([np.where(axes, -np.inf, point), np.where(axes, np.inf, point)])
        starts[ends <= last_ends] = np.nan
        peaks = joined(peaks, _climb(surface, owners, starts))
        last_ends = ends
    return peaks
