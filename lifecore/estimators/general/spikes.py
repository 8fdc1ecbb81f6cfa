"""Likelihoods that are unbounded, because the density can grow without bound at one failure time.

A mixture of two Weibull laws is the usual example: one part narrows onto a single failure, and the
other covers the rest. Such a spike is no estimate. The highest ordinary peak is reported in its
place, with a warning.
"""

from functools import partial
from typing import TypeGuard

import numpy as np

from ..._checks import Array, Index, Mask
from ..._numerics import Rows
from ..newton import Peaks
from ..surface import Surface, blocks
from ..tolerances import SAME_TIME
from .surface import Uncharted

# A law is a needle at a failure if its density there, times the distance to the nearest other
# failure, exceeds this. Its total mass is only 1, so it is then narrower than the data can resolve.
_NEEDLE = 3
# A failure with no neighbour counts as having one this far off in log time.
_WIDEST_GAP = 1.0
# ``has_spike`` makes one link this large, a factor of 1e7 to 3e10, or this close to 0.
_HUGE = np.array([16.0, 20.0, 24.0])
_TINY = np.exp([-8.0, -12.0, -16.0])
# From each of those to the next, a spike's log density rises by 2.5 or more, and with it the
# log-likelihood. Anything that is bounded has levelled off long before.
_LEAST_RISE = 2


def _may_spike(surface: Surface) -> TypeGuard[Uncharted]:
    """A built-in law narrows only onto data with no spread, and only a density can exceed 1."""
    return not surface.charted and "exact" in surface.samples.terms


def is_needle(surface: Surface, owners: Index, points: Array) -> Mask:
    """Whether the law at each point (J, d) has narrowed onto one failure time."""
    needle = np.zeros(len(owners), dtype=bool)
    if not (_may_spike(surface) and owners.size):
        return needle
    surface = surface.without_unit
    samples = surface.samples.distinct
    for jobs in blocks(len(owners), samples.length):
        y, gaps = _gaps(samples.take(owners[jobs]).terms["exact"])
        model = surface.model(owners[jobs], points[jobs])
        log_density = model._logpdf(np.nan_to_num(y)) + y  # of the log time
        needle[jobs] = (log_density + np.log(gaps) > np.log(_NEEDLE)).any(axis=1)
    return needle


def without_spikes(surface: Surface, owners: Index, peaks: Peaks) -> Peaks:
    """The same climbs, with the value -inf for each that is still rising on a needle."""
    spikes = np.isfinite(peaks.value) & ~peaks.converged
    spikes[spikes] = is_needle(surface, owners[spikes.nonzero()[0]], peaks.point[spikes])
    return peaks._replace(value=np.where(spikes, -np.inf, peaks.value))


def _gaps(failed: Rows) -> tuple[Array, Array]:
    """The sorted log times, with NaN for padding, and each one's distance to a different one."""
    y = np.sort(np.where(failed.weight > 0, failed.y, np.nan), axis=1)
    differs = np.diff(y, axis=1) > SAME_TIME
    earlier = np.maximum.accumulate(np.where(differs, y[:, :-1], -np.inf), axis=1)
    later = np.minimum.accumulate(np.where(differs, y[:, 1:], np.inf)[:, ::-1], axis=1)[:, ::-1]
    gaps = np.full(y.shape, _WIDEST_GAP)
    gaps[:, 1:] = np.fmin(gaps[:, 1:], y[:, 1:] - earlier)
    gaps[:, :-1] = np.fmin(gaps[:, :-1], later - y[:, :-1])
    return y, gaps


def has_spike(surface: Surface, owners: Index) -> Mask:
    """Whether a spike can be shown directly in each sample's likelihood.

    A search finds a spike only by chance, so this tries the usual ones outright. Take the time of
    the first failure, or the last, as the unit. With every link at 0, each scale and threshold of
    the law then lies at that failure. Now follow each of ``_paths``, and watch the likelihood.
    """
    shown = np.zeros(len(owners), dtype=bool)
    if not (_may_spike(surface) and surface.powers):
        return shown
    samples = surface.samples.distinct.take(owners)
    law_at = partial(surface.without_unit.model, owners[:1])
    paths = _paths(len(surface.free))
    log_density = law_at(paths)._logpdf(np.zeros(1))
    narrows = _keeps_rising(np.broadcast_to(log_density, (*paths.shape[:-1], 1)))[:, 0, 0]
    y, weight = samples.terms["exact"]
    failures = np.where(weight > 0, y, np.nan)
    for path in np.flatnonzero(narrows):
        model = law_at(paths[:, path])
        for time in (np.fmin.reduce(failures, 1), np.fmax.reduce(failures, 1)):
            shown |= _keeps_rising(samples.less(time).loglik(model))
    return shown


def _paths(size: int) -> Array:
    """Three points on each path to a spike, (3, paths, 1, d).

    Either one shape becomes huge or tiny, as in a mixture. Or a threshold closes in on the failure
    while one shape is held off 1, as in the Weibull law with a threshold and a shape below 1.
    """
    axes = np.vstack([np.eye(size), -np.eye(size)])
    narrowing = [np.outer(_HUGE, shape) for shape in axes]
    closing_in = [
        np.outer(_TINY, threshold) + shape
        for threshold in axes
        for shape in axes
        if not threshold @ shape
    ]
    return np.stack(narrowing + closing_in, axis=1)[:, :, None]


def _keeps_rising(values: Array) -> Mask:
    rises = np.diff(values, axis=0)
    return np.asarray(((rises > _LEAST_RISE) & (rises < np.inf)).all(axis=0))
