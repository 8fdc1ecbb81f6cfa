"""The search for the highest point of a likelihood, in a law's own coordinates.

A large sample is searched on its sketch, but every choice between peaks is made on all its rows.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array, Index
from ..distributions.interface import Extent
from .newton import Peaks
from .surface import Surface, blocks

# Beyond a law's scan a profile changes slowly, so the grid thins out by these distances. Toward a
# boundary it goes further: at 30, the lesser part of a law is lost in rounding.
_OUTSKIRTS = np.array([0.6, 1.3, 2.1, 3, 4.2, 5.7, 7.5, 10, 13])
_TO_A_BOUNDARY = np.r_[_OUTSKIRTS, 17, 22, 30, np.inf]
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


def scan(surface: Surface, owners: Index) -> Peaks:
    """Follow the profile of the first coordinate along its grid, and climb every hill.

    A point of the grid that is not climbed is returned with the value -inf.
    """
    sketched = surface.sketch is not surface
    starts = _starts(surface, owners)
    if starts.shape[1] == 1:  # there is no grid, because the likelihood has one peak
        if sketched:
            starts = surface.sketch.climb(owners, starts).point
        return surface.climb(owners, starts)

    points, profile = _profile(surface.sketch, owners, starts)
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


def _starts(surface: Surface, owners: Index) -> Array:
    """The starts (owners, 1 or the length of the grid, d). A wear starts at 0."""
    times = surface.samples.times()[owners] - surface.centre[owners, None]
    extent = Extent(
        low=np.nanmin(times, axis=1, keepdims=True),
        high=np.nanmax(times, axis=1, keepdims=True),
        units=surface.samples.units("exact", "right", "left", "interval")[owners, None],
    )
    columns = [extent.log_shape] * (len(surface.free) - 1) + [np.zeros_like(extent.low)]
    if scanned := surface.family._scan(extent):
        first, last, step = scanned
        first = np.broadcast_to(first, last.shape)
        shares = np.linspace(0, 1, int(np.ceil((last - first).max() / step)) + 1)
        ends = len(surface.family._boundaries)
        before = _TO_A_BOUNDARY if ends > 0 else _OUTSKIRTS
        after = _TO_A_BOUNDARY if ends > 1 else _OUTSKIRTS
        columns[0] = np.hstack(
            [first - before[::-1], first + (last - first) * shares, last + after]
        )
    return np.stack(np.broadcast_arrays(*columns), axis=2)


def _profile(surface: Surface, owners: Index, starts: Array) -> tuple[Array, Array]:
    """The best points with the first coordinate held, and their values up to a constant."""
    job_owners = owners.repeat(starts.shape[1])
    first = starts[..., 0].ravel()
    points = np.empty((len(first), starts.shape[2]))
    values = np.empty(len(first))
    samples = surface.samples.distinct
    for jobs in blocks(len(first), samples.length):
        terms = surface.centred(samples, job_owners[jobs])
        solved = surface.family._fast_profile(terms, first[jobs])
        if solved is None:
            peaks = surface.climb(owners, starts, held=np.arange(starts.shape[2]) == 0)
            return peaks.point, peaks.value
        coordinates, values[jobs] = solved
        points[jobs] = np.column_stack(coordinates)
    values = np.nan_to_num(values, nan=-np.inf)
    return points.reshape(starts.shape), values.reshape(starts.shape[:2])
