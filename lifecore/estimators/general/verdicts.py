"""Whether the best point of a search is an estimate, and if it is not, which kind of failure.

The questions are asked in this order, and the first answer stands.

1. Has the peak converged, and is it isolated? Then it is the estimate. It carries a caution if the
   likelihood also has a spike, or a hidden ridge that is a little higher. A hidden ridge that is
   clearly higher is judged in its place.
2. Could no data tell some parameters apart? That is "redundant". It is asked of a boundary too,
   because a + b fits as well with b = 0 as anywhere.
3. Does the ridge through the peak lead to a higher peak? Then start again from that one.
4. Does the likelihood have a spike? That is "unbounded".
5. Is the ridge level in both directions? Then these "data" cannot fix the parameters along it.
6. Does it rise, ever more slowly, to far beyond any ordinary value? That is "limit".
7. Anything else is "numerical": nothing was shown about the model.
"""

from typing import NamedTuple

import numpy as np

from ..._checks import Array, Index, Mask
from .. import existence
from ..existence import Refusal
from ..newton import Peaks, climb
from ..search import Search
from ..surface import Surface
from ..tolerances import BOUNDARY_TIE, rounding
from . import messages
from .exploration import MANY_PARAMETERS, leaders
from .hidden_ridges import highest_far_point
from .redundancy import redundancy
from .ridges import LEVEL, Probes, Ridge, follow, probe, unprobed
from .spikes import has_spike, is_needle

# A ridge may lead to a peak that is on another ridge, but seldom twice.
_ROUNDS = 3
# The climb before the first round is enough for any ordinary peak, and later ones for a flat one.
_FIRST_STEPS = 20
_LATER_STEPS = 60
# A climb from the end of a walk has got no further if it gains less than this.
_NO_FURTHER = 1e-3
# It has turned back if it rises on its way inward by this much, which is a factor of e.
_TURNED_BACK = 1
# A hidden ridge is higher than a peak if it leads by the first of these, which is the last digit
# printed. It is clearly higher if it leads by the second: half the 95% point of χ² on one degree of
# freedom, so that the peak lies outside the ridge's confidence region.
_HIGHER = 1e-3
_CLEARLY_HIGHER = 1.92
# Where the likelihood is unbounded, this many other peaks are tried for an ordinary one.
_OTHER_PEAKS = 3
# A parameter runs off if its link moves this much over the second half of the ridge. One that
# grows only like the log of the lead moves by log 2.
_RUNS_OFF = 0.25
# A caution names the parameters whose links differ this much from the peak's: a factor of 150.
_FAR_MOVE = 5


class Verdicts(NamedTuple):
    """The keys are places in ``owners``."""

    best: Peaks
    refusals: dict[int, Refusal]
    cautions: dict[int, str]


def judge(surface: Surface, owners: Index, found: Search) -> Verdicts:
    """Judge the best point of each sample's search."""
    if surface.regular:
        return _judge_regular(surface, owners, found.best, surface.family._narrows)
    verdicts, unbounded = _judge_peaks(surface, owners, found.best)
    best, refusals, cautions = verdicts
    if any(refusal.kind == "redundant" for refusal in refusals.values()):
        return verdicts

    if len(surface.free) >= MANY_PARAMETERS:
        _heed_hidden_ridges(surface, owners, verdicts)
    unbounded |= has_spike(surface, owners)
    if found.spike is not None:
        unbounded |= found.spike.value > best.value
        only_spikes = unbounded & ~np.isfinite(best.value)
        best.put(only_spikes, found.spike.take(only_spikes))
    _settle_for_ordinary_peaks(surface, owners, found.visited, verdicts, unbounded)
    for job in np.flatnonzero(unbounded).tolist():
        if job in refusals:
            refusals[job] = messages.unbounded(refusals[job])
        else:
            cautions[job] = messages.unbounded_elsewhere(surface.family.__name__)

    no_spread = np.broadcast_to(existence.lacks_spread(surface.samples.take(owners)), len(owners))
    for job in refusals:
        if no_spread[job] and surface.free:
            refusals[job] = existence.NO_SPREAD
    _blame_thresholds(surface, refusals)
    return verdicts


def _judge_regular(surface: Surface, owners: Index, best: Peaks, narrows: bool) -> Verdicts:
    """A charted law with no late entry has a maximum, once some failure is pinned down."""
    refusals = existence.refuse(~best.converged, existence.NOT_CONVERGED)
    inspected_once = surface.samples.units("exact", "interval")[owners] == 0
    jobs = np.flatnonzero(inspected_once & np.isfinite(best.value))
    if jobs.size and narrows:
        isolated = probe(surface, owners[jobs], best.take(jobs)).isolated
        refusals |= dict.fromkeys(jobs[~isolated].tolist(), existence.NO_AGEING)
    elif jobs.size:
        (peaks, found, _), _ = _judge_peaks(surface, owners[jobs], best.take(jobs))
        best.put(jobs, peaks)
        refusals = {job: refusal for job, refusal in refusals.items() if job not in jobs}
        refusals |= {int(jobs[place]): refusal for place, refusal in found.items()}
    return Verdicts(best, refusals, {})


def _judge_peaks(surface: Surface, owners: Index, best: Peaks) -> tuple[Verdicts, Mask]:
    """Ask every question but that of spikes elsewhere. Also say which ridges ended in a spike."""
    size = len(owners)
    refusals = dict.fromkeys(range(size), existence.NOT_CONVERGED)  # until more is known
    pending = np.isfinite(best.value)
    spiked = np.zeros(size, dtype=bool)
    has_peak = np.zeros(size, dtype=bool)  # as a walk along the ridge has shown
    stopped_at = np.full(size, np.nan)  # the value at which a walk to a limit ended
    for attempt in range(_ROUNDS):
        jobs = np.flatnonzero(pending)
        if not jobs.size:
            break
        peaks = _finished(surface, owners[jobs], best.take(jobs), first_round=attempt == 0)
        turned_back = peaks.extent < best.extent[jobs] - _TURNED_BACK
        turned_back &= peaks.value > best.value[jobs] + LEVEL
        best.put(jobs, peaks)
        probes = _probed(surface, owners[jobs], peaks, has_peak[jobs] | (attempt == _ROUNDS - 1))
        is_maximum = probes.isolated & peaks.converged
        is_inner_maximum = is_maximum & np.isfinite(peaks.point).all(axis=1)
        if attempt == 0 and not surface.charted and not is_inner_maximum.all():
            fault = redundancy(surface)
            if fault is not None:
                refusals = dict.fromkeys(refusals, fault)
                return Verdicts(best, refusals, {}), spiked
        for job in jobs[is_maximum].tolist():
            del refusals[job]
        # A walk that was not conclusive is believed once a free climb has got no further.
        # A climb that turns back shows that the walk had passed over a peak.
        confirmed = (peaks.value < stopped_at[jobs] + _NO_FURTHER) & ~turned_back
        pending[jobs[is_maximum | confirmed]] = False

        on_ridge = pending[jobs] & ~probes.isolated
        jobs = jobs[on_ridge]
        if not jobs.size:
            continue
        ridge = follow(surface, owners[jobs], best.take(jobs), probes.take(on_ridge))
        best.put(jobs, ridge.top)
        best.converged[jobs] = False
        has_peak[jobs] = ridge.has_peak
        found = _ridge_refusals(surface, owners[jobs], ridge)
        for place, job in enumerate(jobs.tolist()):
            refusals[job] = found.get(place, existence.NOT_CONVERGED)
        explained = np.isin(np.arange(len(jobs)), list(found))
        stopped_at[jobs] = np.where(explained, ridge.top.value, np.nan)
        needle = is_needle(surface, owners[jobs], ridge.top.point)
        spiked[jobs] = needle & ~explained & ~ridge.has_peak
        pending[jobs] = ~(explained & ridge.conclusive) & ~spiked[jobs]
    refusals |= _not_laws(surface, owners, best, refusals)
    return Verdicts(best, refusals, {}), spiked


def _finished(surface: Surface, owners: Index, peaks: Peaks, first_round: bool) -> Peaks:
    """Finish the climbs. In the first round, one past the frontier is left to be followed."""
    frontier = surface.frontier if first_round else np.inf
    steps = _FIRST_STEPS if first_round else _LATER_STEPS
    jobs = np.flatnonzero(~peaks.converged & (peaks.extent <= frontier))
    if jobs.size:
        start = peaks.point[jobs]
        peaks.put(jobs, climb(surface, owners[jobs], start, most_steps=steps, frontier=frontier))
    # A parameter that has no effect ties with its own boundary. It must not pass for an estimate,
    # so it is brought back inside, where a probe will find it level.
    for axis in range(peaks.point.shape[1]):
        jobs = np.flatnonzero(np.isinf(peaks.point[:, axis]))
        if not jobs.size:
            continue
        inside = np.array([peaks.point[jobs]] * 2)
        inside[..., axis] = [[0], [1]]
        changes = np.abs(surface.values(owners[jobs], inside) - peaks.value[jobs])
        idle = (changes < rounding(peaks.value[jobs])).all(axis=0)
        peaks.point[jobs[idle], axis] = 0
    return peaks


def _probed(surface: Surface, owners: Index, peaks: Peaks, trusting: Mask) -> Probes:
    """Probe the peaks. Past the frontier, a fall may be a failure to climb, and is doubted.

    It is believed if the peak has converged, and either every probe has too or we are ``trusting``.
    Any other peak out there is followed outward instead.
    """
    far = peaks.extent > surface.frontier
    probes = unprobed(peaks)
    jobs = np.flatnonzero(peaks.converged | ~far)
    if jobs.size:
        probes.put(jobs, probe(surface, owners[jobs], peaks.take(jobs)))
    doubted = far & probes.isolated & ~probes.sure & ~trusting
    probes.put(doubted, unprobed(peaks.take(doubted)))
    return probes


def _ridge_refusals(surface: Surface, owners: Index, ridge: Ridge) -> dict[int, Refusal]:
    """The refusals for the ridges that are level, or that lead to a limit."""
    _, halfway, end = ridge.stations
    moves = _links(surface, owners, end) - _links(surface, owners, halfway)
    approached = ridge.approached
    refusals = {}
    for job in np.flatnonzero((ridge.level | ridge.runs_off) & ~ridge.has_peak).tolist():
        moving = _ends(surface, np.where(np.abs(moves[job]) > _RUNS_OFF, moves[job], 0))
        if not moving:
            continue
        if ridge.level[job]:
            at_ends = _ends_reached(surface, owners[job : job + 1], end[job : job + 1])
            refusals[job] = messages.level(tuple(moving), at_ends)
        else:
            refusals[job] = messages.limit(moving, float(approached[job]), ridge.top.value[job])
    return refusals


def _heed_hidden_ridges(surface: Surface, owners: Index, verdicts: Verdicts) -> None:
    """Replace each estimate that a hidden ridge clearly beats, and caution any other it beats."""
    best, refusals, cautions = verdicts
    jobs = np.delete(np.arange(len(owners)), list(refusals))
    if not jobs.size:
        return
    far = highest_far_point(surface, owners[jobs], best.take(jobs))
    lead = far.value - best.value[jobs]
    moves = _links(surface, owners[jobs], far.point) - _links(
        surface, owners[jobs], best.point[jobs]
    )
    for place in np.flatnonzero(lead > _HIGHER).tolist():
        ends = _ends(surface, np.where(np.abs(moves[place]) > _FAR_MOVE, moves[place], 0))
        name = surface.family.__name__
        cautions[int(jobs[place])] = messages.higher_elsewhere(name, ends, far.value[place])

    beaten = lead > _CLEARLY_HIGHER
    if not beaten.any():
        return
    jobs = jobs[beaten]
    (peaks, refused, _), spiked = _judge_peaks(surface, owners[jobs], far.take(beaten))
    for place in np.flatnonzero(~spiked).tolist():
        job = int(jobs[place])
        best.put((job,), peaks.take((place,)))
        del cautions[job]
        if place in refused:
            refusals[job] = refused[place]


def _settle_for_ordinary_peaks(
    surface: Surface, owners: Index, visited: Peaks, verdicts: Verdicts, unbounded: Mask
) -> None:
    """Where an unbounded likelihood's best point was refused, take its highest isolated peak."""
    rows = np.array([job for job in verdicts.refusals if unbounded[job]], dtype=np.intp)
    if not rows.size:
        return
    others = visited.take(rows)
    values = np.where(others.extent < surface.frontier, others.value, -np.inf)
    chosen = leaders(values, _OTHER_PEAKS * len(surface.free), np.zeros_like(others.converged))
    starts = np.where(chosen[..., None], others.point, np.nan)
    others = surface.climb(owners[rows], starts, most_steps=_FIRST_STEPS, frontier=surface.frontier)

    # A boundary cannot be probed, and this one is not the highest point, so look just inside it.
    inside = np.where(
        np.isinf(others.point), np.sign(others.point) * surface.frontier, others.point
    )
    rises_inward = (
        others.value + BOUNDARY_TIE < surface.values(owners[rows], inside.swapaxes(0, 1)).T
    )
    values = np.where(others.converged & ~rises_inward, others.value, -np.inf)
    place, climbs = leaders(values, _OTHER_PEAKS, np.zeros_like(others.converged)).nonzero()
    if not place.size:
        return
    jobs = rows[place]
    peaks = _finished(surface, owners[jobs], others.take((place, climbs)), first_round=True)
    ordinary = probe(surface, owners[jobs], peaks).isolated
    ordinary[list(_not_laws(surface, owners[jobs], peaks, {}))] = False
    for peak in np.argsort(peaks.value).tolist():  # each sample's highest is written last
        if ordinary[peak]:
            verdicts.best.put((jobs[peak],), peaks.take((peak,)))
            verdicts.refusals.pop(int(jobs[peak]), None)


def _blame_thresholds(surface: Surface, refusals: dict[int, Refusal]) -> None:
    """Where the search failed or met a spike, name any parameter that moves an end of the law."""
    jobs = [job for job, refusal in refusals.items() if refusal.kind in ("numerical", "unbounded")]
    if not jobs:
        return
    names = tuple(name for name in surface.family._thresholds() if name in surface.free)
    if names:
        refusals |= {job: messages.at_threshold(refusals[job], names) for job in jobs}


def _not_laws(
    surface: Surface, owners: Index, best: Peaks, refused: dict[int, Refusal]
) -> dict[int, Refusal]:
    """The refusals for the maxima at which a formula is no longer a law."""
    jobs = np.delete(np.arange(len(owners)), list(refused))
    if surface.charted or not jobs.size:
        return {}
    is_law = surface.without_unit.model(owners[jobs], best.point[jobs])._is_law()
    refusals = {}
    for job in jobs[~np.broadcast_to(is_law, (len(jobs), 1))[:, 0]].tolist():
        at_ends = _ends_reached(surface, owners[job : job + 1], best.point[job : job + 1])
        if at_ends:
            refusals[job] = messages.limit(at_ends, float(best.value[job]), best.value[job])
        else:
            refusals[job] = messages.NOT_A_LAW
    return refusals


def _links(surface: Surface, owners: Index, points: Array) -> Array:
    """The free parameters (J, d), each on a scale that grows like a log toward both its ends."""
    model = surface.model(owners, points)
    links = np.empty(points.shape)
    for i, name in enumerate(surface.free):
        allowed = surface.family._range(name)
        links[:, i] = model._link(name)[:, 0]
        if allowed.whole_line:
            links[:, i] = np.arcsinh(links[:, i])
        elif (allowed.low, allowed.high) != (0, np.inf):
            links[:, i] = points[:, i]  # next to its end a parameter rounds, but not its coordinate
    return links


def _ends(surface: Surface, directions: Array) -> dict[str, float]:
    """The end of its range toward which each parameter moves, for those that move."""
    ends = {}
    for name, direction in zip(surface.free, directions, strict=True):
        allowed = surface.family._range(name)
        if direction:
            ends[name] = allowed.high if direction > 0 else allowed.low
    return ends


def _ends_reached(surface: Surface, owner: Index, point: Array) -> dict[str, float]:
    links = _links(surface, owner, point)[0]
    return _ends(surface, np.where(np.isinf(links), links, 0))
