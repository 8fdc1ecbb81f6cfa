"""The method of Venzon and Moolgavkar (1988) for a profile limit, in a trust region.

An upper limit is the largest value of a quantity q(x) among the points x whose *slack*, the
log-likelihood less the cut-off, is not negative. A lower limit is the upper limit of -q. At the
limit, with a Lagrange multiplier m that is the rate at which the profile falls,

    slack(x) = 0    and    grad slack(x) + m grad q(x) = 0.

The method solves these equations by Newton's steps. Each step expands both functions to the second
order, refits the *nuisance* directions (those that leave q alone), and moves along the profile to
where its parabola meets the cut-off. Near a regular maximum, three or four steps suffice.

Three safeguards carry it along the curved ridges of laws with many parameters.

- It is a predictor-corrector scheme. A walk advances only from the *crest*, where refitting has
  little left to gain. Anywhere else it only refits.
- Advances and refits each stay within a *radius*, which grows after a success and shrinks after a
  failure.
- The *anchor* is the point inside the region with the largest q so far. An advance may leave the
  region, and the next few steps then lead back. If they do not, the walk returns to its anchor.

Venzon, D. J. and Moolgavkar, S. H. (1988). A method for computing profile-likelihood-based
confidence intervals. Journal of the Royal Statistical Society, Series C, 37(1), 87-94.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array, Index, Mask
from .._numerics import put, take
from ..estimators.newton import FIRST_SPACING, derivatives, parabola_of, stencil

# Takes the jobs that are meant, and points (S, J, d). Gives the slack and the quantity, (2, S, J).
Problem = Callable[[Index, Array], Array]

# The first differences are taken again, up to this often, while they are this many times too wide.
_MOST_REPEATS = 3
_TOO_COARSE = 30

# A walk has arrived when the slack and the gain from refitting are below these. The last step is
# still added, so the error in the slack is about the square of the first, plus the second.
_ARRIVED_SLACK = 3e-4
_ARRIVED_GAIN = 1e-6
# A point this close to the cut-off counts as on it. That is a quarter of a percent of the way
# from the estimate to a 95% limit, and is accepted as the limit only if a walk can do no better.
NEAR_CUTOFF = 1e-2
_CREST_GAIN = 0.05  # further from the crest, the expansion misjudges the ridge's direction

# Radii are in coordinates, which are mostly logs: the first changes a parameter by a factor of e.
_FIRST_RADIUS = 1.0
_LARGEST_RADIUS = 50.0
_LARGEST_REFIT_RADIUS = 4.0
_RADIUS_GROWTH = 2.0
_RADIUS_SHRINKAGE = 3.0
_MOST_STRAYS = 7  # steps in a row that set no new anchor
_EASY_STRAYS = 4  # the radius grows only after a success that needed no more than these
_HOPELESS_SLACK = -1e3  # refitting gains about a factor of e a step, so this is too far outside
_LEAST_CURVATURE = 1e-6  # differences cannot tell a smaller one from zero
_LEAST_GRADIENT = 1e-7  # below this a quantity is constant, as fixed parameters can make it

_MOST_STEPS = 100
# A walk's *pace* is what it made in this many steps, which allows for one return to its anchor.
_PACE_STEPS = 10
# It is stopped if its pace, as a share of the distance walked, falls below the first of these.
# A limit may be approached only as parameters run off along a ridge, so on the cut-off the second
# applies. The limit then counts as found, as it does for a walk stopped at a pace below the third.
_STALLED = 1e-4
_SETTLED = 5e-4
_CREEPING = 3e-3
# It is also stopped if another walk to the same limit is further ahead than this multiple of its
# pace, or is ahead of it by less than this share of a stride.
_CATCHING_UP = 5.0
_SAME_PATH = 0.2
# A parabola meets the cut-off at twice its mean slope. Far out on a ridge, a slope above this (in
# slack over the whole distance walked) is rounding error, and not the cut-off.
_STEEPEST = 30.0

# A walk that is this far from the origin in some coordinate is *far out* on a ridge. In a log, 12
# is a factor of 160,000.
_FAR_OUT = 12.0
_LAST_PART = 0.25  # of a walk, by which its profile is judged
_NO_FALL = 1e-3  # in the slack


class _Levelling(NamedTuple):
    """When a profile has levelled off above the cut-off, so that the data set no bound."""

    distance: float  # the quantity must have moved by this much
    # The fall over the last part of the walk must be below these shares
    of_whole_fall: float  # of the whole fall, where a parabola has 0.44,
    of_slack: float  # and of the slack that is left.


# A profile that nears its asymptote as slowly as 1/distance has only three more such falls in it.
_LEVEL = _Levelling(distance=12.0, of_whole_fall=0.2, of_slack=0.2)
# Where a walk can go no further, other parameters have usually run out of floating point.
_LEVEL_IF_STOPPED = _Levelling(distance=2.0, of_whole_fall=0.35, of_slack=1.0)


class Ends(NamedTuple):
    """Where each walk ended."""

    point: Array
    limit: Array  # inf if the data set no bound; if not `found`, the furthest value reached
    slope: Array  # the rate at which the profile falls there
    found: Mask


class Expansion(NamedTuple):
    """The slack and the quantity at each job's point, with their gradients and Hessians."""

    point: Array
    slack: Array
    slack_gradient: Array
    slack_hessian: Array
    value: Array
    gradient: Array
    hessian: Array
    spacings: Array  # the differences (J, d, d) that suit this point
    usable: Mask  # whether all of the above are finite
    infinite: Mask  # whether the quantity was +inf at a point inside the region


class _Step(NamedTuple):
    move: Array  # in the coordinates
    advance: Array  # in the quantity
    on_crest: Mask
    gain: Array  # in the slack, from refitting the nuisance directions within the first radius
    slope: Array  # the rate at which the profile falls


class Course(NamedTuple):
    """What the walks have in common."""

    problem: Problem
    cutoff: float  # the size of the log-likelihood, which sets its rounding error
    origin: Array  # the point from which distances are measured. Along a NaN, none counts
    origin_value: Array  # each job's quantity there
    goal: Index  # which limit each job seeks: only the furthest end for each one matters
    regular: bool  # whether the likelihood keeps its digits far out, so that any slope is real


def _expand(course: Course, jobs: Index, points: Array, spacings: Array) -> Expansion:
    """Expand by central differences. No move changes a boundary, so its derivatives are zero."""
    size = points.shape[1]
    moves = np.vstack([np.zeros(size), stencil(size)]) @ spacings
    around = course.problem(jobs, points + moves.swapaxes(0, 1))
    slopes, seconds = derivatives((around[:, 1:] - around[:, :1]).mT, size)
    inverse = spacings.mT / (spacings**2).sum(axis=2)[:, None] * np.isfinite(points)[..., None]
    gradients = (inverse @ slopes[..., None])[..., 0]
    hessians = inverse @ seconds @ inverse.mT
    usable = np.asarray(np.isfinite(hessians).all(axis=(0, 2, 3)))
    gradients[:, ~usable] = hessians[:, ~usable] = 0
    seconds[:, ~usable] = np.nan
    better = parabola_of(slopes[0], seconds[0], np.array([course.cutoff]), spacings).spacings
    infinite = ((around[0] > 0) & (around[1] == np.inf)).any(axis=0)
    slack, quantity = zip(around[:, 0], gradients, hessians, strict=True)
    return Expansion(points, *slack, *quantity, better, usable, infinite)


def _expand_afresh(course: Course, points: Array) -> Expansion:
    """Expand where nothing is known of the curvature."""
    used = np.tile(FIRST_SPACING * np.eye(points.shape[1]), (len(points), 1, 1))
    found = _expand(course, np.arange(len(points)), points.copy(), used)
    for _ in range(_MOST_REPEATS):
        old, new = np.linalg.norm([used, found.spacings], axis=3).min(axis=2)
        jobs = np.flatnonzero((old > _TOO_COARSE * new) & ~found.infinite)
        if not jobs.size:
            break
        used = found.spacings.copy()
        put(found, jobs, _expand(course, jobs, points[jobs], used[jobs]))
    return found


def _newton_step(here: Expansion, radius: Array, refit_radius: Array) -> _Step:
    """The first pass takes q as linear, and so finds the multiplier for the second."""
    first = _step(here, np.zeros(len(radius)), radius, refit_radius)
    if not here.hessian.any():
        return first
    return _step(here, np.fmax(first.slope, 0), radius, refit_radius)


def _step(here: Expansion, multiplier: Array, radius: Array, refit_radius: Array) -> _Step:
    """The move to the cut-off, if the Lagrangian, slack + multiplier × q, is quadratic.

    Let n be the unit vector along grad q, and let -W be the Lagrangian's Hessian. Along each
    principal nuisance axis, W has a curvature k, the slack has a slope f, and W n has a component
    b. After a move of s along n, the best move on that axis is (f - b s) / k. The profile is then

        slack + sum(f² / 2k) - fall × s - bend × s² / 2,

    where fall = sum(b f / k) - n · grad slack, and bend = n' W n - sum(b² / k).
    """
    steepness = np.maximum(np.linalg.norm(here.gradient, axis=1), np.finfo(float).tiny)
    normal = here.gradient / steepness[:, None]
    lagrangian = -here.slack_hessian - multiplier[:, None, None] * here.hessian
    pull = (lagrangian @ normal[..., None])[..., 0]

    across = np.eye(normal.shape[1]) - normal[:, :, None] * normal[:, None, :]
    curvatures, axes = np.linalg.eigh(np.nan_to_num(across @ lagrangian @ across))
    axes = across @ axes  # which empties the one axis that is n itself
    slopes = (here.slack_gradient[:, None] @ axes)[:, 0]
    couplings = (pull[:, None] @ axes)[:, 0]

    # A curvature is raised until the move along its axis is uphill, and within the radius.
    curvatures = np.maximum(np.abs(curvatures), _LEAST_CURVATURE)
    gain = (slopes**2 / np.maximum(curvatures, np.abs(slopes) / _FIRST_RADIUS)).sum(axis=1) / 2
    curvatures = np.maximum(curvatures, np.abs(slopes) / refit_radius[:, None])
    near_gain = (slopes**2 / curvatures).sum(axis=1) / 2
    refit = (axes @ (slopes / curvatures)[..., None])[..., 0]
    # An advance does not follow an axis so flat that a whole radius along it costs next to nothing.
    negligible = np.minimum(np.abs(here.slack), 1) * _CREST_GAIN
    curvatures = np.maximum(curvatures, (negligible / radius**2)[:, None])
    tangent = normal - (axes @ (couplings / curvatures)[..., None])[..., 0]

    fall = (couplings * slopes / curvatures).sum(axis=1) - np.vecdot(normal, here.slack_gradient)
    bend = np.vecdot(normal, pull) - (couplings**2 / curvatures).sum(axis=1)
    longest = radius / np.maximum(np.linalg.norm(tangent, axis=1), 1)
    distance = np.clip(_root(here.slack + near_gain, fall, bend), -longest, longest)
    on_crest = near_gain < _CREST_GAIN
    distance = np.where(on_crest, distance, 0)
    move = np.nan_to_num(refit + distance[:, None] * tangent)
    return _Step(move, distance * steepness, on_crest, gain, fall / steepness)


def _root(height: Array, fall: Array, bend: Array) -> Array:
    """The larger root of height - fall × s - bend × s² / 2. A convex curve is taken as straight."""
    discriminant = np.maximum(fall**2 + 2 * np.maximum(bend, 0) * height, 0)
    denominator = fall + np.sqrt(discriminant)
    return np.where(denominator > 0, 2 * height / denominator, np.inf * np.sign(height))


class Walks:
    """Many walks in step, so that each evaluation of the likelihood serves them all.

    ``run`` raises each job's quantity from its start, which lies in the region, to its limit.
    """

    def __init__(self, course: Course, starts: Array) -> None:
        count = len(starts)
        self.course = course
        self.same_goal = course.goal[:, None] == course.goal
        self.here = _expand_afresh(course, starts)
        self.anchor = take(self.here, np.arange(count))
        self.anchor_value = self.here.value.copy()
        # A coordinate on its boundary is infinitely far, so it is measured from the start.
        self.origin = np.where(np.isinf(course.origin), starts, course.origin)
        self.origin_value = course.origin_value
        self.anchor_height = self.here.slack.copy()  # the slack once the anchor is refitted
        # Those two after each step, which trace the profile.
        self.past_values = [self.anchor_value.copy()]
        self.past_heights = [self.anchor_height.copy()]

        self.radius = np.full(count, _FIRST_RADIUS)
        self.refit_radius = np.full(count, _FIRST_RADIUS)
        self.stride = np.full(count, _FIRST_RADIUS)  # the length of the last step from the anchor
        self.strays = np.zeros(count, dtype=int)
        self.stopped = ~self.here.usable
        constant = self.here.usable & (np.abs(self.here.gradient) < _LEAST_GRADIENT).all(axis=1)
        self.ends = Ends(
            point=starts.copy(),
            limit=np.where(self.here.infinite, np.inf, self.here.value),
            slope=np.zeros(count),
            found=self.here.infinite | constant,
        )

    def run(self) -> Ends:
        for _ in range(_MOST_STEPS):
            jobs = np.flatnonzero(~self.ends.found & ~self.stopped)
            if not jobs.size:
                break
            self._advance(jobs)
        jobs = np.flatnonzero(~self.ends.found & self.anchor.usable)
        if jobs.size:
            self._judge_stopped(jobs)
        return self.ends

    def _advance(self, jobs: Index) -> None:
        """End the walks that have arrived or levelled off, and move the others by one step."""
        here = take(self.here, jobs)
        step = _newton_step(here, self.radius[jobs], self.refit_radius[jobs])
        arrived = (np.abs(here.slack) < _ARRIVED_SLACK) & (step.gain < _ARRIVED_GAIN)
        self._end_at_cutoff(jobs, here, step, arrived)
        self._move_anchors(jobs, here, step)
        self._end_if_level(jobs, _LEVEL)
        self.stopped[jobs] = self._has_stalled(jobs) | self._is_needless(jobs)

        going = ~self.ends.found[jobs] & ~self.stopped[jobs]
        if going.any():
            self._move(jobs[going], take(here, going), take(step, going))

    def _move_anchors(self, jobs: Index, here: Expansion, step: _Step) -> None:
        # A point just outside the region is credited with the value that it has on the cut-off.
        overshoot = np.where(here.slack < 0, -here.slack / np.maximum(step.slope, 0), 0)
        value = here.value - overshoot
        last_chance = self.strays[jobs] >= _MOST_STRAYS
        further = (here.slack > -NEAR_CUTOFF) & (value >= self.anchor_value[jobs])
        success = further & (step.on_crest | last_chance) & (self.strays[jobs] > 0)

        easy = jobs[success & (self.strays[jobs] <= _EASY_STRAYS)]
        self.radius[easy] = _grown(self.radius[easy], self.stride[easy])
        put(self.anchor, jobs[success], take(here, success))
        self.anchor_value[jobs[success]] = value[success]
        self.anchor_height[jobs[success]] = (here.slack + step.gain.clip(0, _CREST_GAIN))[success]
        self.strays[jobs[success]] = 0
        self.past_values.append(self.anchor_value.copy())
        self.past_heights.append(self.anchor_height.copy())

    def _move(self, jobs: Index, here: Expansion, step: _Step) -> None:
        there = _expand(self.course, jobs, here.point + step.move, here.spacings)
        self.ends.limit[jobs[there.infinite]] = np.inf
        self.ends.found[jobs[there.infinite]] = True
        length = np.linalg.norm(step.move, axis=1)
        from_anchor = self.strays[jobs] == 0
        self.stride[jobs[from_anchor]] = length[from_anchor]

        # A refit is kept only if it raises the Lagrangian.
        rise = there.slack - here.slack + np.fmax(step.slope, 0) * (there.value - here.value)
        refitted = ~step.on_crest & there.usable & (rise > 0)
        undone = ~step.on_crest & ~refitted
        self.refit_radius[jobs[undone]] = _shrunk(self.refit_radius[jobs], length)[undone]
        put(self.here, jobs[~undone], take(there, ~undone))

        fell = step.on_crest & ~(there.usable & (there.slack > _HOPELESS_SLACK))
        lost = jobs[fell | (self.strays[jobs] >= _MOST_STRAYS)]
        # An advance includes a refit, so one that lands inside is a success for both.
        landed = step.on_crest & ~fell & (there.slack > np.minimum(here.slack, 0) - NEAR_CUTOFF)
        grown = np.minimum(_grown(self.refit_radius[jobs], length), _LARGEST_REFIT_RADIUS)
        self.refit_radius[jobs[landed]] = grown[landed]
        self.strays[jobs] += 1
        if lost.size:
            put(self.here, lost, take(self.anchor, lost))
            self.radius[lost] = _shrunk(self.radius[lost], self.stride[lost])
            self.refit_radius[lost] = np.minimum(self.refit_radius[lost], self.radius[lost])
            self.strays[lost] = 0

    def _travelled(self, jobs: Index) -> Array:
        return self.anchor_value[jobs] - self.origin_value[jobs]

    def _pace(self, jobs: Index, steps: int) -> Array:
        """What each walk has made in its last steps, or inf if it has taken too few to tell."""
        if len(self.past_values) <= steps:
            return np.full(len(jobs), np.inf)
        return self.anchor_value[jobs] - self.past_values[-1 - steps][jobs]

    def _has_stalled(self, jobs: Index) -> Mask:
        distance = np.abs(self._travelled(jobs))
        on_cutoff = self.anchor_height[jobs] < NEAR_CUTOFF
        settled = on_cutoff & (self._pace(jobs, _PACE_STEPS) <= _SETTLED * distance)
        return settled | (self._pace(jobs, 2 * _PACE_STEPS) <= _STALLED * distance)

    def _is_needless(self, jobs: Index) -> Mask:
        """Whether another walk to the same limit is out of reach, or is just ahead on one path."""
        rivals = self.same_goal[jobs]
        reached = np.where(self.ends.found, self.ends.limit, self.anchor_value)
        gap = np.where(rivals, reached, -np.inf).max(axis=1) - self.anchor_value[jobs]
        beaten = (gap == np.inf) | (gap > _CATCHING_UP * self._pace(jobs, _PACE_STEPS))

        apart = np.nan_to_num(np.abs(self.anchor.point[jobs, None] - self.anchor.point)).max(axis=2)
        together = apart < _SAME_PATH * np.minimum(self.stride[jobs], _FIRST_RADIUS)[:, None]
        ahead = (self.anchor_value > self.anchor_value[jobs, None]) & ~self.stopped
        return beaten | (rivals & together & ahead).any(axis=1)

    def _is_far_out(self, jobs: Index, points: Array) -> Mask:
        return np.nan_to_num(np.abs(points - self.origin[jobs]), posinf=0).max(axis=1) > _FAR_OUT

    def _end_if_level(self, jobs: Index, rule: _Levelling) -> None:
        """End the walks whose profile has levelled off above the cut-off, far from the origin."""
        jobs = jobs[(self._travelled(jobs) > rule.distance) & ~self.ends.found[jobs]]
        for job in jobs[self._is_far_out(jobs, self.anchor.point[jobs])]:
            values = np.array([past[job] for past in self.past_values])
            heights = np.array([past[job] for past in self.past_heights])
            if _has_levelled_off(values - self.origin_value[job], heights, rule):
                self.ends.point[job] = self.anchor.point[job]
                self.ends.limit[job] = np.inf
                self.ends.found[job] = True

    def _judge_stopped(self, jobs: Index) -> None:
        """Say what can be said of the walks that could go no further than their anchors."""
        anchor = take(self.anchor, jobs)
        self.ends.point[jobs] = anchor.point
        self.ends.limit[jobs] = self.anchor_value[jobs]
        self._end_if_level(jobs, _LEVEL_IF_STOPPED)

        radius = np.full(len(jobs), _FIRST_RADIUS)
        step = _newton_step(anchor, radius, radius)
        near = np.abs(anchor.slack) + step.gain < NEAR_CUTOFF
        settled = self._pace(jobs, _PACE_STEPS) < _CREEPING * self._travelled(jobs)
        self._end_at_cutoff(jobs, anchor, step, near & settled & ~self.ends.found[jobs])

    def _end_at_cutoff(self, jobs: Index, here: Expansion, step: _Step, arrived: Mask) -> None:
        if not arrived.any():
            return
        steepest = np.inf if self.course.regular else _STEEPEST
        steep = step.slope * np.abs(here.value - self.origin_value[jobs]) > steepest
        arrived = arrived & (step.slope > 0) & ~(steep & self._is_far_out(jobs, here.point))
        ended = jobs[arrived]
        self.ends.point[ended] = here.point[arrived]
        self.ends.limit[ended] = (here.value + step.advance)[arrived]
        self.ends.slope[ended] = step.slope[arrived]
        self.ends.found[ended] = True


def _has_levelled_off(distances: Array, heights: Array, rule: _Levelling) -> bool:
    """Whether a profile, given as heights above the cut-off, has stopped falling."""
    last_fall = np.interp((1 - _LAST_PART) * distances[-1], distances, heights) - heights[-1]
    whole_fall = heights.max() - heights[-1]
    flattening = last_fall < rule.of_whole_fall * whole_fall + _NO_FALL
    return flattening and last_fall < rule.of_slack * heights[-1] and heights[-1] > NEAR_CUTOFF


def _grown(radius: Array, length: Array) -> Array:
    """The radius after a step of this length has succeeded."""
    return np.clip(_RADIUS_GROWTH * length, radius, _LARGEST_RADIUS)


def _shrunk(radius: Array, length: Array) -> Array:
    """The radius after a step of this length has failed."""
    return np.maximum(np.minimum(radius, length) / _RADIUS_SHRINKAGE, np.finfo(float).eps)
