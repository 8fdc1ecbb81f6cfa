"""Newton's method for many functions at once, with numerical derivatives.

It is the modified Newton method with a line search. Each step fits a parabola by central
differences, and turns any upward curvature downward, so that the move always leads uphill.
``tolerances.py`` says when a climb ends.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import combinations
from typing import NamedTuple, Protocol

import numpy as np

from .._checks import Array, Index, Mask
from .._numerics import put, take
from . import tolerances

Function = Callable[[Array], Array]  # from points (P, J, d) to values (P, J)

# The first differences are this wide, which suits a peak whose width is from 0.001 to 10.
FIRST_SPACING = 1e-4
# ``hessian`` starts finer, as it has only two rounds in which to adapt to a sharp peak.
_FINE_SPACING = 1e-6
# Later ones are as wide as changes the value by this share of itself. That is the square root of
# the machine precision, which balances rounding against truncation. A value counts as at least 10.
_CHANGE_OVER_A_SPACING = 1e-8
_LEAST_VALUE = 10
# Along a flat axis they are no wider than this, which keeps the truncation error near 1e-6.
_WIDEST_SPACING = 2e-3
# Differences that met a point where the function is not finite are narrowed by this factor. In a
# climb they never narrow faster, nor widen by more than the second factor. At a cliff they would
# otherwise shrink to nothing, and then straddle it again.
_NARROWING = 100
_WIDENING = 10
# Differences that prove this many times too wide, or too fine, show only truncation or rounding. So
# the climb may not end on them.
_MISFIT = 25
# Differences finer than this are lost in the rounding of the point, so the climb gives up.
_FINEST_SPACING = 1e-14
# No move along an axis exceeds this, plus half the largest coordinate: a parabola holds no further.
_REACH = 3

# The line search shrinks a failed move by this factor, and after 14 trials it is down to 1e-7.
_SHRINKAGE = 0.3
_MOST_TRIALS = 14
# On a parabola, a move gains half of what its slope predicts. One that gains more is doubled.
_BETTER_THAN_A_PARABOLA = 0.6
# On a small sample, several lengths are tried in one call. Few of them are doublings, because a
# formula is slow to compute at extreme points.
_SHRINKS_AT_ONCE = 4
_STRETCHES_AT_ONCE = 2
# Near the top a gain cannot be seen in the values, so a move this short may lose a rounding error.
_SHORT_MOVE = 1e-2


class Peaks(NamedTuple):
    """Where climbs ended. The leading axes are (J,), or (samples, climbs for each)."""

    point: Array
    value: Array
    converged: Mask  # whether the climb ended with nothing left to gain

    @property
    def extent(self) -> Array:
        """The size of the largest finite coordinate."""
        return np.abs(np.where(np.isfinite(self.point), self.point, 0)).max(axis=-1, initial=0)


def joined(*parts: Peaks) -> Peaks:
    """All the climbs of each sample, from several rounds."""
    return Peaks._make(np.concatenate(columns, axis=1) for columns in zip(*parts, strict=True))


def highest(peaks: Peaks) -> Peaks:
    """Each sample's highest peak. This is the *boundary rule*.

    A climb toward a boundary stops just short of it, at a value that ties with the boundary's own.
    So a tie goes to the boundary, which is the simpler model and can be reported exactly. A lower
    end wins a tie with an upper one: that is why Afify's law reports θ = 0, and not λ = 0. Among
    the rest, a tie goes to a peak that has converged.
    """
    noise = tolerances.rounding(np.nan_to_num(peaks.value, neginf=0))
    at_lower_end = np.isneginf(peaks.point).sum(axis=2)
    at_upper_end = np.isposinf(peaks.point).sum(axis=2)

    boundary_bonus = (2 * at_lower_end + at_upper_end) * (tolerances.BOUNDARY_TIE + noise)
    converged_bonus = np.where(peaks.converged, tolerances.CONVERGED_TIE * noise, 0)
    winner = np.argmax(peaks.value + boundary_bonus + converged_bonus, axis=1)
    return take(peaks, (np.arange(len(winner)), winner))


class Objective(Protocol):
    """The functions to climb, one for each owner."""

    @property
    def cheap_points(self) -> int:
        """How many points can be evaluated for about the cost of one."""

    def values(self, owners: Index, points: Array) -> Array:
        """From points (P, J, d) to values (P, J)."""


class _Parabola(NamedTuple):
    """A function near each job's point, along the m principal axes of its Hessian."""

    axes: Array  # unit vectors (J, m, d)
    slopes: Array  # (J, m), and NaN where the function is not finite
    curvatures: Array  # (J, m), and positive at a peak
    spacings: Array  # vectors (J, m, d) along which to take the next differences


def climb(
    objective: Objective,
    owners: Index,
    start: Array,
    held: Mask | bool = False,
    enough: float = 0,
    most_steps: int | None = None,
    frontier: float = np.inf,
) -> Peaks:
    """Climb from each start (J, d), until a step gains no more than rounding, or than ``enough``.

    Coordinates that are ``held``, or infinite, stay where they are. A climb is cut short if it is
    only creeping past the ``frontier``, or is far past it, as a ridge is quicker to follow.
    """
    if not len(start):
        return Peaks(start.copy(), np.empty(0), np.empty(0, dtype=bool))
    free = np.isfinite(start) & ~np.asarray(held)
    free_count = free.sum(axis=1)
    value = objective.values(owners, start[None])[0]
    peaks = Peaks(start.copy(), value, np.isfinite(value) & (free_count == 0))
    for count in set(free_count[free_count > 0]):  # jobs with equally many go together
        jobs = np.flatnonzero(np.isfinite(value) & (free_count == count))
        free_axes = free[jobs].nonzero()[1].reshape(-1, count)
        spacings = FIRST_SPACING * np.eye(start.shape[1])[free_axes]
        for _ in range(most_steps or tolerances.MOST_STEPS):
            if not jobs.size:
                break
            here = peaks.point[jobs]
            before = peaks.value[jobs]
            local = _differences(partial(objective.values, owners[jobs]), here, before, spacings)
            parabola = parabola_of(*local, before, spacings)
            move, gain = _uphill(parabola, np.where(free[jobs], here, 0))
            there, after = _line_search(objective, owners[jobs], here, before, move, gain)

            noise = tolerances.rounding(before)
            stalled = after - before < tolerances.STALLED_GAIN * noise + enough
            little_to_gain = gain < tolerances.ARRIVED_GAIN * noise + enough
            arrived = little_to_gain & (np.abs(move).max(axis=1) < tolerances.ARRIVED_MOVE)
            spacings, reliable = _next_spacings(spacings, parabola.spacings)
            ended = (stalled | arrived) & reliable
            # The gain that a slope predicts is twice the true one, so ``enough`` gets a margin.
            converged = ended & (gain < tolerances.CONVERGED_GAIN * noise + 3 * enough)
            ended |= ~(_lengths(spacings).min(axis=1) > _FINEST_SPACING)
            put(peaks, jobs, Peaks(there, after, converged))
            if frontier < np.inf:
                extent = np.abs(np.where(free[jobs], there, 0)).max(axis=1)
                creeping = after - before < tolerances.CREEPING_GAIN
                ended |= extent > np.where(
                    creeping, frontier, tolerances.FAR_PAST_FRONTIER * frontier
                )
            jobs = jobs[~ended]
            spacings = spacings[~ended]
    return peaks


def hessian(function: Function, point: Array, rough: Function | None = None) -> Array:
    """The Hessian at one point (1, d), to the fourth order by Richardson's extrapolation.

    ``rough`` is a cheaper likeness of the function, on which to choose the spacings.
    """
    rough = rough or function
    rough_value = rough(point[None])[0]
    spacings = _FINE_SPACING * np.eye(point.shape[1])[None]
    for _ in range(2):
        differences = _differences(rough, point, rough_value, spacings)
        spacings = parabola_of(*differences, rough_value, spacings).spacings
    value = rough_value if rough is function else function(point[None])[0]
    spacings = 4 * spacings  # a rule of higher order is best on wider differences
    fine = _differences(function, point, value, spacings)[1][0]
    coarse = _differences(function, point, value, 2 * spacings)[1][0]
    inverse = np.linalg.inv(spacings[0])
    return inverse @ (16 * fine - coarse) @ inverse.T / 12


@cache
def stencil(size: int) -> Array:
    """The moves (S, size): along each axis and each sum of two, and then their opposites."""
    axes = np.eye(size)
    directions = np.array([*axes, *(a + b for a, b in combinations(axes, 2))]).reshape(-1, size)
    return np.concatenate([directions, -directions])


def derivatives(rises: Array, size: int) -> tuple[Array, Array]:
    """Gradients (..., size) and Hessians (..., size, size), from rises (..., S) on the stencil.

    They are in units of the steps. Let r(v) = f(x + v) - f(x), and call r(v) + r(-v) the *bend*
    along v. To the second order, for steps u and v,

        slope(u) = {r(u) - r(-u)} / 2,
        second(u, u) = bend(u),
        second(u, v) = {bend(u + v) - bend(u) - bend(v)} / 2.
    """
    half = rises.shape[-1] // 2
    forward = rises[..., :half]
    backward = rises[..., half:]
    bends = forward + backward
    hessians = bends[..., :size, None] * np.eye(size)
    for both, (i, j) in enumerate(combinations(range(size), 2), start=size):
        mixed = (bends[..., both] - bends[..., i] - bends[..., j]) / 2
        hessians[..., i, j] = mixed
        hessians[..., j, i] = mixed
    return (forward - backward)[..., :size] / 2, hessians


def _differences(
    function: Function, point: Array, value: Array, spacings: Array
) -> tuple[Array, Array]:
    """Gradients (J, m) and Hessians (J, m, m) by central differences, in units of the spacings."""
    size = spacings.shape[1]
    rises = function(point + (stencil(size) @ spacings).swapaxes(0, 1)) - value
    return derivatives(rises.T, size)


def parabola_of(gradient: Array, second: Array, value: Array, spacings: Array) -> _Parabola:
    """The parabola with these ``derivatives``, and the next spacings for a value of this size.

    Differences are best taken along the principal axes, each a small share of the peak's width on
    that axis. That keeps them accurate on a narrow ridge.
    """
    lengths = _lengths(spacings)[..., None]
    second = second / lengths / lengths.mT
    usable = np.asarray(np.isfinite(second).all(axis=(1, 2)))
    gradient[~usable] = np.nan
    second[~usable] = 0
    curvatures, rotation = np.linalg.eigh(-second)
    axes = rotation.mT @ (spacings / lengths)
    slopes = (rotation.mT @ (gradient[..., None] / lengths))[..., 0]

    change = _CHANGE_OVER_A_SPACING * (_LEAST_VALUE + np.abs(value[:, None]))
    best_lengths = np.minimum(np.sqrt(change / np.abs(curvatures)), _WIDEST_SPACING)
    better = np.where(usable[:, None, None], axes * best_lengths[..., None], spacings / _NARROWING)
    return _Parabola(axes, slopes, curvatures, better)


def _next_spacings(used: Array, wanted: Array) -> tuple[Array, Mask]:
    """The spacings, changed by no more than is allowed; and whether those used were about right."""
    old = _lengths(used)
    new = _lengths(wanted)
    allowed = np.clip(new, old / _NARROWING, old * _WIDENING)
    reliable = np.asarray(((new * _MISFIT > old) & (new < _MISFIT * old)).all(axis=1))
    return wanted * (allowed / new)[..., None], reliable


def _lengths(spacings: Array) -> Array:
    return np.sqrt(np.vecdot(spacings, spacings))


def _uphill(parabola: _Parabola, point: Array) -> tuple[Array, Array]:
    """Newton's move, made uphill on every axis and kept in reach, and its slope times itself."""
    reach = _REACH + np.abs(point).max(axis=1, keepdims=True) / 2
    least_curvature = np.abs(parabola.slopes) / reach + np.finfo(float).tiny
    lengths = parabola.slopes / np.maximum(np.abs(parabola.curvatures), least_curvature)
    move = (lengths[:, None] @ parabola.axes)[:, 0]
    return move, (parabola.slopes * lengths).sum(axis=1)


def _line_search(
    objective: Objective, owners: Index, point: Array, value: Array, move: Array, gain: Array
) -> tuple[Array, Array]:
    """Shrink a move until it climbs, or stretch it while it does better than a parabola would."""
    best_point = point.copy()
    best_value = value.copy()
    allowance = np.where(np.abs(move).max(axis=1) < _SHORT_MOVE, tolerances.rounding(value), 0)
    whole_move = np.zeros(len(point), dtype=bool)

    jobs = np.flatnonzero(gain > 0)
    multiples = _SHRINKAGE ** np.arange(_MOST_TRIALS)
    while jobs.size and multiples.size:
        at_once = min(max(objective.cheap_points // jobs.size, 1), _SHRINKS_AT_ONCE)
        tried = multiples[:at_once]
        multiples = multiples[at_once:]
        trials = point[jobs] + tried[:, None, None] * move[jobs]
        reached = objective.values(owners[jobs], trials)
        better = reached > value[jobs] - allowance[jobs]
        climbed = better.any(axis=0)
        longest = better.argmax(axis=0)[climbed]
        best_point[jobs[climbed]] = trials[longest, climbed]
        best_value[jobs[climbed]] = reached[longest, climbed]
        whole_move[jobs[climbed]] = tried[longest] == 1
        jobs = jobs[~climbed]

    worth_stretching = value + _BETTER_THAN_A_PARABOLA * gain + allowance
    jobs = np.flatnonzero(whole_move & (best_value > worth_stretching))
    multiples = 2.0 ** np.arange(1, _MOST_TRIALS)
    while jobs.size and multiples.size:
        at_once = min(max(objective.cheap_points // jobs.size, 1), _STRETCHES_AT_ONCE)
        tried = multiples[:at_once]
        multiples = multiples[at_once:]
        trials = point[jobs] + tried[:, None, None] * move[jobs]
        going = np.ones(len(jobs), dtype=bool)
        for trial, reached in zip(trials, objective.values(owners[jobs], trials), strict=True):
            going &= reached > best_value[jobs] - allowance[jobs]
            best_point[jobs[going]] = trial[going]
            best_value[jobs[going]] = reached[going]
            going &= reached > worth_stretching[jobs]
        jobs = jobs[going]
    return best_point, best_value
