"""Maximise many functions at once: Newton's method inside a scan of one coordinate."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import elementwise

from .._checks import Array, Index, Mask

# An inner point must beat a boundary by this much, so that noise never hides the simpler model.
_BOUNDARY_TIE = 2e-8
_MOST_STEPS = 100

# Which function each of R jobs is for, and points (S, R, d), to values (S, R).
Objective = Callable[[Index, Array], Array]


class Peaks(NamedTuple):
    point: Array
    value: Array
    converged: Mask

    @classmethod
    def joined(cls, parts: Iterable["Peaks"]) -> "Peaks":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))


# Which function, the scanned coordinate and a start for the others, to the maximum over those.
Profile = Callable[[Index, Array, Array], Peaks]


@cache
def _stencil(dimension: int) -> Array:
    axes = np.eye(dimension)
    directions = np.array([*axes, *(a + b for a, b in combinations(axes, 2))])
    return np.concatenate([np.zeros((1, dimension)), directions, -directions])


def derivatives(function: Callable[[Array], Array], x: Array, step: Array) -> tuple[Array, Array]:
    """Gradients (R, d) and Hessians (R, d, d) at the points x (R, d), by central differences."""
    dimension = x.shape[1]
    values = function(x + _stencil(dimension)[:, None] * step)
    forward, backward = np.split(values[1:] - values[0], 2)
    bend = forward + backward
    hessian = bend[:dimension].T[:, :, None] * np.eye(dimension)
    for both, (i, j) in zip(bend[dimension:], combinations(range(dimension), 2), strict=True):
        hessian[:, i, j] = hessian[:, j, i] = (both - bend[i] - bend[j]) / 2
    gradient = (forward - backward)[:dimension].T / (2 * step)
    return gradient, hessian / (step[..., None] * step[..., None, :])


def rounding(value: Array) -> Array:
    """Log-likelihoods closer than this are equal."""
    return 1e-9 + 1e-14 * np.abs(value)


def newton(objective: Objective, which: Index, start: Array) -> Peaks:
    """Climb from each start. Converged means a negative definite Hessian and nothing to gain."""
    x = start.copy()
    value = objective(which, x[None])[0]
    converged = np.isfinite(value) & (x.shape[1] == 0)
    active = np.flatnonzero(np.isfinite(value) & ~converged)
    for _ in range(_MOST_STEPS):
        if not active.size:
            break
        step, gain, concave = _newton_step(objective, which[active], x[active])
        # A gain this small cannot be seen in the values, so the last step is taken on trust.
        last = concave & (gain < 10 * rounding(value[active])) & (np.abs(step).max(axis=1) < 1e-2)
        x[active[last]] += step[last]
        converged[active[last]] = True
        active, step, gain, concave = (part[~last] for part in (active, step, gain, concave))
        length, value[active] = _line_search(
            objective, which[active], x[active], value[active], step, gain
        )
        x[active] += length[:, None] * step
        converged[active] = concave & (length == 0) & (gain < 100 * rounding(value[active]))
        active = active[length > 0]
    return Peaks(x, objective(which, x[None])[0], converged)


def _newton_step(objective: Objective, which: Index, x: Array) -> tuple[Array, Array, Mask]:
    """An uphill step, the gain that its slope promises, and whether the function is concave."""
    spacing = 1e-4 * np.maximum(1, np.abs(x) / 30)
    gradient, hessian = derivatives(lambda points: objective(which, points), x, spacing)
    usable = np.isfinite(hessian).all(axis=(1, 2))
    gradient[~usable], hessian[~usable] = 0, 0
    curvatures, axes = np.linalg.eigh(-hessian)
    slopes = np.einsum("rji,rj->ri", axes, gradient)
    reach = 3 + np.abs(x).max(axis=1, keepdims=True) / 2
    lengths = np.nan_to_num(slopes / np.maximum(np.abs(curvatures), np.abs(slopes) / reach))
    step = np.einsum("rij,rj->ri", axes, lengths)
    return step, (slopes * lengths).sum(axis=1), curvatures[:, 0] > 0


def _line_search(
    objective: Objective, which: Index, x: Array, value: Array, step: Array, gain: Array
) -> tuple[Array, Array]:
    """Shrink a step until it climbs, or stretch it while it does better than a parabola would."""
    best, height, trial = np.zeros(len(x)), value.copy(), np.ones(len(x))
    active = np.flatnonzero(gain > 0)
    for _ in range(14):
        if not active.size:
            break
        length = trial[active]
        reached = objective(which[active], (x[active] + length[:, None] * step[active])[None])[0]
        better = reached > height[active]
        best[active[better]], height[active[better]] = length[better], reached[better]
        stretch = better & (length >= 1) & (reached - value[active] > 0.6 * gain[active])
        trial[active] *= np.where(stretch, 2, 0.3)
        active = active[stretch | (best[active] == 0)]
    return best, height


def profile_of(objective: Objective) -> Profile:
    """Hold the first coordinate, and climb in the others."""

    def profile(which: Index, held: Array, start: Array) -> Peaks:
        def rest(job: Index, points: Array) -> Array:
            first = np.broadcast_to(held[job, None], (*points.shape[:2], 1))
            return objective(which[job], np.concatenate([first, points], axis=2))

        peaks = newton(rest, np.arange(len(which)), start)
        return peaks._replace(point=np.column_stack([held, peaks.point]))

    return profile


def scan(
    profile: Profile, which: Index, grid: Array, start: Array, precision: float = 3e-8
) -> tuple[Peaks, Peaks]:
    """The global maximum of each function, and every point of its profile that was visited.

    Each local maximum on a row of ``grid`` is refined. An infinite end of the grid is a boundary
    that belongs to the family, and it wins a tie. A maximum at a finite end has not converged.
    """
    jobs, size = grid.shape
    owner = np.repeat(np.arange(jobs), size)
    visited = profile(which[owner], grid.ravel(), start[owner])
    heights = visited.value.reshape(jobs, size)
    left, middle, right = heights[:, :-2], heights[:, 1:-1], heights[:, 2:]
    stands_out = middle - np.minimum(left, right) > rounding(middle) / 10
    bracketed = np.isfinite(grid[:, :-2] + grid[:, 2:])
    job, place = np.nonzero((middle > left) & (middle >= right) & stands_out & bracketed)
    at_finite_end = np.isfinite(grid) & np.isin(np.arange(size), [0, size - 1])
    visited.converged[at_finite_end.ravel()] = False
    if job.size:
        seeds, tops = visited.point[job * size + place + 1, 1:], middle[job, place]

        def depth(held: Array, number: Array) -> Array:
            peak = number.astype(np.intp)
            return np.minimum(-profile(which[job[peak]], held, seeds[peak]).value, 1e9 - tops[peak])

        bracket = [grid[job, place + offset] for offset in range(3)]
        tolerances = {"xatol": precision, "xrtol": 0, "frtol": 2e-16, "fatol": 1e-15}
        found = elementwise.find_minimum(
            depth, bracket, args=(np.arange(job.size),), tolerances=tolerances
        )
        refined = profile(which[job], np.where(np.isfinite(found.x), found.x, bracket[1]), seeds)
        refined.converged[found.status == -2] = False  # out of iterations
        visited = Peaks.joined([visited, refined])
        owner = np.concatenate([owner, job])
    held = visited.point[:, 0]
    tie = _BOUNDARY_TIE + rounding(visited.value)
    favour = np.select([held == -np.inf, held == np.inf], [2 * tie, tie])
    best = best_of_each(owner, np.nan_to_num(visited.value + favour, nan=-np.inf))
    return Peaks._make(part[best] for part in visited), visited


def best_of_each(owner: Index, score: Array) -> Index:
    """For each owner in order, the position of its highest score."""
    order = np.lexsort((-score, owner))
    return order[np.flatnonzero(np.diff(owner[order], prepend=-1))]
