"""Adaptive Clenshaw-Curtis quadrature of many positive functions at once, all in logs.

Each function has a row of edges, and is integrated over every *cell* between two of them. A cell
is cut into *panels* until each is resolved. The rule includes the ends of a panel, so a step in a
monotone function cannot fall between two panels unseen.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from lifecore._checks import Array, Index, Mask

from .formulas import Approximation

_DEGREE = 12
_POINTS = chebyshev.chebpts2(_DEGREE + 1)
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_POINTS, _DEGREE))
_NODES = (_POINTS + 1) / 2  # on [0, 1]
_WEIGHTS = chebyshev.chebval(1, chebyshev.chebint(_TO_COEFFICIENTS, lbnd=-1)) / 2
_LAST_TWO = _TO_COEFFICIENTS[-2:].T

# A panel is resolved when its last two Chebyshev coefficients are this small a share of what is
# being measured. The true error of a smooth integrand is then about a thousand times smaller.
_LOG_TOLERANCE = np.log(1e-9)
_PIECES = 4  # an unresolved panel is cut into this many
_MOST_ROUNDS = 28  # 4**28 is past the resolution of floats
_MOST_PANELS_IN_A_CELL = 500  # at once; more means an integrand that will never be resolved

# From rows (N,) and points (N, K), the log of the integrand with its error.
Integrand = Callable[[Index, Array], Approximation]
# From the same, which panels may hide something between their points.
Lookout = Callable[[Index, Array], Mask]
# From the logs of all the cells' integrals, the log of the quantity that each cell is part of.
Yardstick = Callable[[Array], Array]


class Cells(NamedTuple):
    """The logs of the integrals, and of bounds on their errors."""

    log_area: Array
    log_doubt: Array


class _Panels(NamedTuple):
    cell: Index  # into the flattened table of cells
    start: Array
    width: Array
    log_area: Array
    log_miss: Array  # the error of the rule
    log_noise: Array  # the error that the integrand brings with it
    suspect: Mask  # whether the lookout thinks that its points miss something


def integrate(
    integrand: Integrand, edges: Array, yardstick: Yardstick, lookout: Lookout | None = None
) -> Cells:
    """The integrals between consecutive ``edges``, which are finite and sorted in each row."""
    widths = np.diff(edges, axis=1)
    shape = widths.shape

    def measured(cell: Index, start: Array, width: Array) -> _Panels:
        points = start[:, None] + width[:, None] * _NODES
        row = cell // shape[1]
        suspect = lookout(row, points) if lookout else np.zeros(len(cell), dtype=bool)
        return _Panels(cell, start, width, *_apply_rule(integrand(row, points), width), suspect)

    cell = np.flatnonzero(widths > 0)
    panels = measured(cell, edges[:, :-1].ravel()[cell], widths.ravel()[cell])
    for _ in range(_MOST_ROUNDS):
        # Every panel is judged afresh, as an early total may have been far too large.
        scale = yardstick(_sum_by_cell(panels.log_area, panels.cell, shape))
        scale = np.broadcast_to(scale, shape).ravel()[panels.cell]
        rough = panels.log_miss > np.maximum(scale + _LOG_TOLERANCE, panels.log_noise + 1)
        rough |= panels.suspect
        crowd = np.bincount(panels.cell[rough], minlength=widths.size)
        rough &= crowd[panels.cell] < _MOST_PANELS_IN_A_CELL
        if not rough.any():
            break
        width = panels.width[rough] / _PIECES
        starts = panels.start[rough, None] + width[:, None] * np.arange(_PIECES)
        finer = measured(panels.cell[rough].repeat(_PIECES), starts.ravel(), width.repeat(_PIECES))
        panels = _Panels._make(
            np.concatenate([old[~rough], new]) for old, new in zip(panels, finer, strict=True)
        )
    doubts = np.where(panels.suspect, np.nan, np.logaddexp(panels.log_miss, panels.log_noise))
    return Cells(*(_sum_by_cell(logs, panels.cell, shape) for logs in (panels.log_area, doubts)))


def _apply_rule(heights: Approximation, width: Array) -> tuple[Array, Array, Array]:
    top = heights.value.max(axis=1, initial=-np.inf)
    unbounded = np.isinf(top)
    scaled = np.exp(heights.value - np.where(unbounded, 0.0, top)[:, None])
    log_unit = top + np.log(width)

    area = np.where(unbounded, top, log_unit + np.log(scaled @ _WEIGHTS))
    miss = log_unit + np.log(np.abs(scaled @ _LAST_TWO).sum(axis=1))
    noise = log_unit + np.log((scaled * np.fmin(heights.error, 1)) @ _WEIGHTS)
    return area, np.where(unbounded, -np.inf, miss), np.where(unbounded, -np.inf, noise)


def _sum_by_cell(logs: Array, cell: Index, shape: tuple[int, ...]) -> Array:
    size = shape[0] * shape[1]
    top = np.full(size, -np.inf)
    np.maximum.at(top, cell, logs)
    shift = np.where(np.isinf(top), 0.0, top)
    sums = np.bincount(cell, np.exp(logs - shift[cell]), minlength=size)
    return (shift + np.log(sums)).reshape(shape)
