"""The search for the highest point of a likelihood, and the scan that a charted law uses.

A large sample is searched on its sketch, but every choice between peaks is made on all its rows.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array, Index
from .charts import Chart, Extent
from .general.exploration import explore
from .peaks import Peaks, highest
from .surface import Surface, blocks

# A point of the grid is a hill only if it stands this far above a neighbour. Toward a boundary a
# profile is level, and its rounding errors would otherwise make a hill of every other point.
_LEAST_HILL = 1e-10
# A boundary is climbed if its profile is within this of the best. A sketch errs by far less.
_BOUNDARY_IN_REACH = 1


class Search(NamedTuple):
    """What a search found for each sample."""

    best: Peaks  # the highest peak, spikes apart
    visited: Peaks  # every peak, and every point of a grid: (owners, points)
    spike: Peaks | None  # the highest spike, or a value of -inf; a scan looks for none


def search(surface: Surface, owners: Index) -> Search:
    """Scan a chart, or explore a surface that has none."""
    if surface.chart is None:
        visited, spike = explore(surface, owners)
        return Search(highest(visited), visited, spike)
    visited = _scan(surface, surface.chart, owners)
    return Search(highest(visited), visited, None)


def find_peaks(surface: Surface, owners: Index) -> tuple[Peaks, Peaks]:
    """The highest peak of each sample, and every point that was visited."""
    found = search(surface, owners)
    return found.best, found.visited


def _scan(surface: Surface, chart: Chart, owners: Index) -> Peaks:
    """Follow the profile of a chart's first coordinate along its grid, and climb every hill.

    A point of the grid that is not climbed is returned with the value -inf.
    """
    sketched = surface.sketch is not surface
    starts = _starts(surface, chart, owners)
    if starts.shape[1] == 1:  # there is no grid, because the likelihood has one peak
        if sketched:
            starts = surface.sketch.climb(owners, starts).point
        return surface.climb(owners, starts)

    points, profile = _profile(surface.sketch, chart, owners, starts)
    if sketched:
        profile = surface.values(owners, points.swapaxes(0, 1)).T
    padded = np.pad(profile, [(0, 0), (1, 1)], constant_values=-np.inf)
    higher_neighbour = np.maximum(padded[:, :-2], padded[:, 2:])
    lower_neighbour = np.minimum(padded[:, :-2], padded[:, 2:])
    best = profile.max(axis=1, keepdims=True)
    hill = (profile >= higher_neighbour) & (profile - lower_neighbour > _LEAST_HILL)
    on_boundary = np.isinf(points[..., 0])
    wanted = np.where(on_boundary, profile > best - _BOUNDARY_IN_REACH, hill | (profile == best))

    peaks = surface.climb(owners, np.where(wanted[..., None], points, np.nan))
    return peaks._replace(point=np.where(wanted[..., None], peaks.point, points))


def _starts(surface: Surface, chart: Chart, owners: Index) -> Array:
    """The chart's starts, (owners, 1 or the length of its grid, d)."""
    times = surface.samples.times()[owners] - surface.centre[owners, None]
    extent = Extent(
        low=np.nanmin(times, axis=1, keepdims=True),
        high=np.nanmax(times, axis=1, keepdims=True),
        units=surface.samples.units("exact", "right", "left", "interval")[owners, None],
    )
    _, *columns = np.broadcast_arrays(extent.low, *chart.starts(extent))
    return np.stack(columns, axis=2)


def _profile(surface: Surface, chart: Chart, owners: Index, starts: Array) -> tuple[Array, Array]:
    """The best points with the first coordinate held, and their values up to a constant."""
    job_owners = owners.repeat(starts.shape[1])
    first = starts[..., 0].ravel()
    points = np.empty((len(first), starts.shape[2]))
    values = np.empty(len(first))
    samples = surface.samples.distinct
    for jobs in blocks(len(first), samples.length):
        solved = None
        if chart.fast_profile is not None:
            solved = chart.fast_profile(surface.centred(samples, job_owners[jobs]), first[jobs])
        if solved is None:
            peaks = surface.climb(owners, starts, held=np.arange(starts.shape[2]) == 0)
            return peaks.point, peaks.value
        coordinates, values[jobs] = solved
        points[jobs] = np.column_stack(coordinates)
    values = np.nan_to_num(values, nan=-np.inf)
    return points.reshape(starts.shape), values.reshape(starts.shape[:2])
