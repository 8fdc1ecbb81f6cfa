"""Whether the best point of a search is an estimate, and if it is not, which kind of failure.

1. A peak that has converged and is isolated is an estimate.
2. If no data could tell some parameters apart, the law is "redundant". That is asked of a boundary
   too, because a + b fits as well with b = 0 as anywhere.
3. Any other point lies on a ridge, which is traced. If it is level in both directions, these "data"
   cannot fix the parameters along it. If it rises ever more slowly to far beyond any ordinary
   value, that is a "limit". If it leads to a peak, that peak is judged.
4. In a law of many parameters, a valley may hide a higher point from every start. So the profiles
   through an estimate are traced too. What is clearly higher is judged in its place, and what is a
   little higher makes it a local maximum.
5. If the likelihood has a spike, its highest ordinary peak is a local maximum. With no such peak it
   is "unbounded". A peak just below a ridge that was refused is a local maximum too.
6. Anything else is "numerical": nothing was shown about the model.
"""

from typing import NamedTuple

import numpy as np

from ..._checks import Array, Index, Mask
from ..._numerics import put, take
from .. import existence
from ..existence import NOT_CONVERGED, Refusal
from ..newton import Peaks, climb, highest
from ..search import Search
from ..surface import Surface
from ..tolerances import rounding
from . import messages
from .exploration import distinct
from .redundancy import redundancy
from .ridges import CLEAR, FAR, LEVEL, ROUGH, isolated, survey, trace
from .spikes import has_spike, is_needle, without_spikes
from .surface import Uncharted

# A ridge may lead to a peak that is on another ridge, but seldom.
_ROUNDS = 2
# These steps are enough for a climb to reach even a flat peak.
_STEPS = 60
# A trace along a ridge is given up once it has fallen by 0.01.
_ON_THE_RIDGE = -0.01, np.inf
# A ridge leads to a limit if its rise is dying away, or is below this for each factor of e in the
# lead.
_SMALL_RISE = 0.01
# A parameter runs off if its link moves by this much for each factor of e in the lead. One that
# grows only like the log of the lead moves by 1.
_RUNS_OFF = 0.35
_ANY_FINITE = np.finfo(float).max  # only a link at an end of its range exceeds this

# With fewer parameters than this, the scattered starts cover the surface well.
_MANY_PARAMETERS = 3
# A point is higher than a peak if it leads by the first of these, which is the last digit printed.
# It is clearly higher if it leads by the second: half the 95% point of χ² on one degree of freedom,
# so that the peak lies outside that point's confidence region.
_HIGHER = 1e-3
_CLEARLY_HIGHER = 1.92
# A caution names the parameters whose links differ this much from the peak's: a factor of 150.
_FAR_MOVE = 5
# Where the best point is refused, this many other peaks are tried for an ordinary one.
_OTHER_PEAKS = 4


class Verdicts(NamedTuple):
    """The keys are places in ``owners``."""

    best: Peaks
    refusals: dict[int, Refusal]
    cautions: dict[int, messages.Caution]


def judge(surface: Surface, owners: Index, found: Search) -> Verdicts:
    """Judge the best point of each sample's search."""
    best = found.best
    if surface.regular:
        return Verdicts(best, _inspected_once(surface, owners, best), {})
    is_peak = _reach_peaks(surface, owners, best, surface.frontier)
    if isinstance(surface, Uncharted) and not (is_peak.all() and np.isfinite(best.point).all()):
        fault = redundancy(surface)
        if fault is not None:
            return Verdicts(best, dict.fromkeys(range(len(owners)), fault), {})

    verdicts = Verdicts(best, _follow_ridges(surface, owners, best, ~is_peak), {})
    if len(surface.free) >= _MANY_PARAMETERS:
        _heed_hidden_hills(surface, owners, verdicts)
    if isinstance(surface, Uncharted):
        _refuse_what_is_no_law(surface, owners, verdicts)
        _settle_for_local_maxima(surface, owners, found, verdicts)

    refusals = verdicts.refusals
    no_spread = np.broadcast_to(existence.lacks_spread(surface.samples.take(owners)), len(owners))
    for job in refusals:
        if no_spread[job] and surface.free:
            refusals[job] = existence.NO_SPREAD
    return verdicts


def _inspected_once(surface: Surface, owners: Index, best: Peaks) -> dict[int, Refusal]:
    """A charted law with no late entry has a maximum, unless no failure is pinned down."""
    unpinned = surface.samples.units("exact", "interval")[owners] == 0
    doubtful = unpinned & np.isfinite(best.value) & ~isolated(surface, owners, best, np.inf)
    if surface.family._narrows:
        refusals = existence.refuse(doubtful, existence.NO_AGEING)
    else:
        refusals = _follow_ridges(surface, owners, best, doubtful)
    return existence.refuse(~best.converged, NOT_CONVERGED) | refusals


def _reach_peaks(surface: Surface, owners: Index, best: Peaks, frontier: float) -> Mask:
    """Finish the climbs within a frontier, and say which have ended on an isolated peak."""
    jobs = np.flatnonzero(~best.converged & (best.extent <= frontier))
    put(best, jobs, climb(surface, owners[jobs], best.point[jobs], False, 0, _STEPS, frontier))
    # A parameter that has no effect ties with its own boundary. It must not pass for an estimate,
    # so it is brought back inside, where a probe will find it level.
    for axis in np.flatnonzero(np.isinf(best.point).any(axis=0)):
        inside = np.array([best.point] * 2)
        inside[..., axis] = [[0], [1]]
        idle = (np.abs(surface.values(owners, inside) - best.value) < rounding(best.value)).all(0)
        best.point[idle & np.isinf(best.point[:, axis]), axis] = 0
    is_peak = best.converged.copy()
    if is_peak.any():
        is_peak[best.converged] = isolated(surface, owners[is_peak], take(best, is_peak), frontier)
    return is_peak


def _follow_ridges(
    surface: Surface, owners: Index, best: Peaks, doubtful: Mask
) -> dict[int, Refusal]:
    """Move each doubtful point to the top of its ridge, and refuse it unless that is a peak."""
    refusals = existence.refuse(doubtful, NOT_CONVERGED)  # until more is known
    jobs = np.flatnonzero(doubtful & np.isfinite(best.value))
    # Of a climb that ran off, the first round traces only the coordinate that went furthest.
    extent = best.extent[jobs, None]
    leads: Mask | bool = (extent <= surface.frontier) | (np.abs(best.point[jobs]) == extent)
    for _ in range(_ROUNDS):
        if not jobs.size:
            break
        traces = trace(surface, owners[jobs], take(best, jobs), _ON_THE_RIDGE, leads, rough=False)
        leads = True
        for place, job in enumerate(jobs.tolist()):
            top, refusals[job] = _diagnose(surface, owners[[job]], take(traces, place))
            put(best, job, top)

        jobs = jobs[[refusals[job] is NOT_CONVERGED for job in jobs.tolist()]]
        tops = take(best, jobs)
        is_peak = _reach_peaks(surface, owners[jobs], tops, np.inf)
        put(best, jobs, tops)
        for job in jobs[is_peak].tolist():
            del refusals[job]
        jobs = jobs[~is_peak]
    return refusals


def _diagnose(surface: Surface, owner: Index, traces: Peaks) -> tuple[Peaks, Refusal]:
    """The top of the traces (2d, strides) through one point, and what they show of its ridge."""
    traces.converged[:] = False  # as the leads were held
    top = summit = take(traces, np.unravel_index(traces.value.argmax(), traces.value.shape))
    for axis in np.argsort(-np.abs(traces.point[0, 0])):
        both_sides = take(traces, 2 * axis + np.arange(2))
        lead, place = np.unique(both_sides.point[..., axis], return_index=True)
        if len(lead) < 3:
            continue
        points, values, _ = take(both_sides, np.unravel_index(place, both_sides.value.shape))
        links = _links(surface, owner, points)
        if (values > top.value - LEVEL).all() and lead[0] < 0 < lead[-1]:
            moving = _ends(surface, links[-1] - links[0], _RUNS_OFF)
            return top, messages.level(tuple(moving), _ends(surface, links[-1], _ANY_FINITE))
        for side in (-1, 1):
            refusal = _limit(surface, side * lead[::side], values[::side], links[::side], top.value)
            if refusal is not None:
                return top, refusal
        if top.value in values[1:-1] and summit is top:
            summit = top._replace(point=_vertex(lead, points, values))
    return summit, NOT_CONVERGED


def _vertex(lead: Array, points: Array, values: Array) -> Array:
    """Where a parabola puts a profile's peak. A free climb would only crawl there along a ridge."""
    middle = values[1:-1].argmax() + 1
    near = slice(middle - 1, middle + 2)
    powers = np.vander(np.arcsinh(lead[near]))
    curvature, slope, _ = np.linalg.solve(powers, values[near])
    point = np.vander([-slope / curvature / 2], 3)[0] @ np.linalg.solve(powers, points[near])
    return np.where(np.isfinite(point), point, points[middle])


def _limit(
    surface: Surface, lead: Array, values: Array, links: Array, top: Array
) -> Refusal | None:
    """The refusal for a profile that ends at the top, far out.

    On the slowest ridges the gap below the limit is (A + B log x) / x in the lead x. If the slope
    in log x is g, and shrinks there like the power -p of x, that gap equals (2 - p) g. A faster
    ridge has been followed until next to nothing is left.
    """
    if lead[-1] < FAR or values[-1] < top - CLEAR:
        return None
    steps = np.diff(np.log(lead[-3:].clip(1)))
    before, last = np.diff(values[-3:]) / steps
    power = np.log(before / last) / steps.mean()
    moving = _ends(surface, links[-1] - links[-2], _RUNS_OFF * steps[1])
    if not moving:
        return None
    if last > _SMALL_RISE and not power > 0:
        return messages.still_rising(moving)
    power = np.fmax(power, 0)
    to_come = max(last * np.exp(-power * steps[1] / 2) * (2 - min(power, 2)), 0)
    return messages.limit(moving, float(top + to_come), float(top))


def _heed_hidden_hills(surface: Surface, owners: Index, verdicts: Verdicts) -> None:
    """Climb from wherever a profile through an estimate rises again, and judge what is higher."""
    best, refusals, cautions = verdicts
    jobs = np.delete(np.arange(len(owners)), list(refusals))
    if not jobs.size:
        return
    sketch = surface.sketch
    traces, risen = survey(sketch, owners[jobs], best.point[jobs])
    tops = np.where(risen, traces.value, -np.inf).argmax(axis=2)
    hills = traces.point[*np.indices(tops.shape), tops]
    hills[~risen.any(axis=2)] = np.nan
    rivals = sketch.climb(owners[jobs], hills, **ROUGH, frontier=surface.frontier)
    rivals.converged[:] = False
    rivals = highest(without_spikes(sketch, owners[jobs], rivals))
    rivals.point[rivals.value == -np.inf] = np.nan
    rivals.value[:] = surface.values(owners[jobs], rivals.point[None])[0]

    higher = rivals.value > best.value[jobs] + _HIGHER
    jobs, rivals = jobs[higher], take(rivals, higher)
    is_peak = _reach_peaks(surface, owners[jobs], rivals, surface.frontier)
    clear = rivals.value > best.value[jobs] + _CLEARLY_HIGHER
    refused = _follow_ridges(surface, owners[jobs], rivals, clear & ~is_peak)
    for place, job in enumerate(jobs.tolist()):
        rival = take(rivals, place)
        if place in refused:
            refusals[job] = refused[place]
        if is_peak[place] or clear[place]:
            put(best, job, rival)
        else:
            cautions[job] = _beaten(surface, owners[[job]], take(best, job), rival)


def _beaten(surface: Surface, owner: Index, peak: Peaks, higher: Peaks) -> messages.Caution:
    here, there = _links(surface, owner, np.array([peak.point, higher.point]))
    ends = _ends(surface, there - here, _FAR_MOVE)
    return messages.higher_elsewhere(surface.family.__name__, ends, float(higher.value))


def _refuse_what_is_no_law(surface: Uncharted, owners: Index, verdicts: Verdicts) -> None:
    """At a peak, and above all on a boundary, a formula may no longer be a law."""
    best, refusals, _ = verdicts
    jobs = np.delete(np.arange(len(owners)), list(refusals))
    for job in jobs[~_is_law(surface, owners[jobs], best.point[jobs])].tolist():
        links = _links(surface, owners[[job]], best.point[[job]])[0]
        ends = _ends(surface, links, _ANY_FINITE)
        value = float(best.value[job])
        refusals[job] = messages.limit(ends, value, value) if ends else messages.NOT_A_LAW


def _is_law(surface: Uncharted, owners: Index, points: Array) -> Mask:
    is_law = surface.without_unit.model(owners, points)._is_law() if owners.size else True
    return np.broadcast_to(is_law, (len(owners), 1))[:, 0]


def _settle_for_local_maxima(
    surface: Uncharted, owners: Index, found: Search, verdicts: Verdicts
) -> None:
    """Below a spike, or just below a point that was refused, take the highest ordinary peak."""
    best, refusals, cautions = verdicts
    spike = found.spike or best
    unbounded = has_spike(surface, owners) | (spike.value > best.value)
    only_spikes = unbounded & (best.value == -np.inf)
    put(best, only_spikes, take(spike, only_spikes))
    lost = [job for job, refusal in refusals.items() if refusal.kind == "numerical"]
    unbounded[lost] |= is_needle(surface, owners[lost], best.point[lost])

    for job in list(refusals):
        top = take(best, job)
        others = take(found.visited, job)
        wanted = others.converged & (others.value > top.value - _CLEARLY_HIGHER) | unbounded[job]
        peak = _ordinary_peak(surface, owners[[job]], take(others, wanted))
        if peak is not None:
            if top.value > peak.value + _HIGHER:
                cautions[job] = _beaten(surface, owners[[job]], peak, top)
            put(best, job, peak)
            del refusals[job]
        elif unbounded[job]:
            refusals[job] = messages.unbounded(refusals[job])
    for job in np.flatnonzero(unbounded).tolist() - refusals.keys():
        cautions[job] = messages.unbounded_elsewhere(surface.family.__name__)


def _ordinary_peak(surface: Uncharted, owner: Index, climbs: Peaks) -> Peaks | None:
    """The highest isolated peak that these climbs of one sample lead to, within the frontier."""
    inside = np.where(climbs.extent < surface.frontier, climbs.value, -np.inf)
    peaks = take(climbs, distinct(inside)[:_OTHER_PEAKS])
    owners = owner.repeat(len(peaks.value))
    is_peak = _reach_peaks(surface, owners, peaks, surface.frontier)
    peaks = take(peaks, is_peak & _is_law(surface, owners, peaks.point))
    return take(peaks, peaks.value.argmax()) if peaks.value.size else None


def _links(surface: Surface, owner: Index, points: Array) -> Array:
    """The free parameters at one sample's points, each on a scale like a log toward both ends."""
    if isinstance(surface, Uncharted):
        links = surface.links(owner, points)
    else:
        model = surface.model(owner, points)
        links = np.hstack([model._link(name) for name in surface.free])
    unbounded = [surface.family._range(name).whole_line for name in surface.free]
    return np.where(unbounded, np.arcsinh(links), links)


def _ends(surface: Surface, moves: Array, least: float) -> dict[str, float]:
    """The end of its range toward which each parameter moves, if it moves by over ``least``."""
    ends = {}
    for name, move in zip(surface.free, moves, strict=True):
        allowed = surface.family._range(name)
        if abs(move) > least:
            ends[name] = allowed.high if move > 0 else allowed.low
    return ends
