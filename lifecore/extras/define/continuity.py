"""Whether a function is a continuous law at given values of its parameters, and if not, where.

A formula can jump only where one of its comparisons changes, or at an end of the support. An opaque
function can jump anywhere. So the breaks are first located, by zooming in on whatever is not
smooth, and then the law is looked at closely on both sides of each.
"""

import numpy as np

from lifecore._checks import Array, Index

from .curves import Curves, accurate_or_nan
from .definition import Definition, as_cdf
from .formulas import Approximation, Program

SLIGHT = 1e-6  # a smaller jump or fall, in F or in log H, is left to rounding
_EDGES = np.sinh(np.linspace(-7.2, 7.2, 37))  # log times; the times run from 1e-291 to 1e291
_PIECES = 16  # into which a rough cell is cut
_ZOOMS = 13  # which narrow the widest cell to 5e-14
_MOST_CELLS = 24  # of each law. A jump stays as rough as it was, and so outranks any kink
_DISTANCES = np.array([1e-5, 1e-8, 1e-11])  # from a break, in log time
_VAST = 1e100  # past this, a cumulative hazard may seem to fall where it overflows
_TAIL = 0.1  # in which plain floats can make a staircase of a continuous function
_BEYOND_THE_DATA = np.geomspace(0.05, 20, 16)  # in log time
_AMONG_THE_DATA = 96  # points


def faults(curves: Curves, size: int, span: Array | None = None) -> dict[int, str]:
    """What is wrong with each of ``size`` laws, whose parameters are flat arrays or numbers.

    ``span`` has the first and the last log time of each law's data. Without it, only jumps are
    looked for.
    """
    rows, breaks = _breaks(curves, size)
    found = _jumps(curves.pick((size,), rows), rows, breaks) if rows.size else {}
    if span is None:
        return found
    first, last = span[:, :, None]
    among = first + (last - first) * np.linspace(0, 1, _AMONG_THE_DATA)
    y = np.hstack([first - _BEYOND_THE_DATA, among, last + _BEYOND_THE_DATA])
    # A short piece that falls may lie between those points, but not between its own breaks.
    extra = np.repeat(first, np.bincount(rows).max(initial=0), axis=1)
    extra[rows, np.arange(len(rows)) - np.searchsorted(rows, rows)] = breaks
    y = np.sort(np.hstack([y, extra - _DISTANCES[1], extra + _DISTANCES[1]]))
    definition = curves.source.definition
    typed = definition.typed(y, curves.inputs.pick((size,), (slice(None), None)))[0]
    low, high = curves.log_support
    typed.value[(y <= low) | (y >= high)] = np.nan
    return falls(definition, np.exp(y), typed) | found


def falls(definition: Definition, times: Array, typed: Approximation) -> dict[int, str]:
    """Where the probability of failure surely falls, or leaves the range from 0 to 1.

    ``typed`` has a row of the function's values for each law, at rising times.
    """
    value, error = typed
    margin = error + SLIGHT * (1 + np.abs(value))
    if definition.is_rate:
        wrong = value < -error * 10 - SLIGHT / times
    else:
        rising = np.minimum(1 - value if definition.kind == "sf" else value, _VAST)
        wrong = rising + margin < np.fmax.accumulate(np.fmax(rising - margin, 0), axis=1)
        if definition.kind != "cumulative_hazard":
            wrong |= rising - margin > 1
    first = np.where(wrong, times, np.inf).min(axis=1)
    return {
        row: f"it gives a negative probability near t = {first[row]:.4g}"
        for row in np.flatnonzero(wrong.any(axis=1)).tolist()
    }


def _breaks(curves: Curves, size: int) -> tuple[Index, Array]:
    """The log times at which each law may jump, and the row of the law for each, in order."""
    definition = curves.source.definition
    ends = [end for end in curves.log_support if np.isfinite(end)]
    rows = np.arange(size).repeat(len(ends))
    breaks = np.tile(ends, size)
    if definition.has_branches and not definition.is_rate:
        more_rows, more = _zoom(curves, size)
        rows, breaks = np.r_[rows, more_rows], np.r_[breaks, more]
    order = np.argsort(rows, kind="stable")
    return rows[order], breaks[order]


def _zoom(curves: Curves, size: int) -> tuple[Index, Array]:
    """Cut every cell in which a fourth difference is not slight, until the cells are points."""
    definition = curves.source.definition
    signals = definition.varying("less")
    if definition.has_hidden_part:
        signals.append(1 / (1 + definition.of_log_time))  # bounded, whichever function was typed
    program = Program(signals)

    edges = np.unique(np.clip(_EDGES, *curves.log_support))
    rows = np.arange(size).repeat(len(edges) - 1)
    points = np.tile(np.linspace(edges[:-1], edges[1:], _PIECES + 1).T, (size, 1))
    for zoom in range(_ZOOMS):
        if zoom:
            rows = rows.repeat(_PIECES)
            points = np.linspace(points[:, :-1].ravel(), points[:, 1:].ravel(), _PIECES + 1).T
        roughness = np.zeros(len(rows))
        for signal in program.in_floats(points, curves.inputs.pick((size,), rows[:, None])):
            roughness = np.fmax(roughness, np.fmax.reduce(np.abs(np.diff(signal.value, 4)), axis=1))
        order = np.lexsort((-roughness, rows))
        rank = np.arange(len(rows)) - np.searchsorted(rows, rows)
        kept = order[(rank < _MOST_CELLS) & (roughness[order] > SLIGHT)]
        rows, points = rows[kept], points[kept]
        if not rows.size:
            break
    return rows, points[:, _PIECES // 2]


def _jumps(laws: Curves, rows: Index, breaks: Array) -> dict[int, str]:
    """Across ever shorter spans, a jump's rise settles at once. A steep rise keeps shrinking."""
    definition = laws.source.definition
    y = breaks + np.array([-_DISTANCES, _DISTANCES])[:, :, None]
    if definition.has_hidden_part and not definition.is_rate:
        low, high = laws.log_support
        cdf = as_cdf(definition.kind, definition.typed.in_floats(y, laws.inputs)[0].value)
        cdf = np.select([y <= low, y >= high], [0, 1], cdf)
        level = np.zeros(y.shape)
        flat = (cdf[0, 1] == cdf[0, 2]) & (cdf[1, 1] == cdf[1, 2])
        # Where a tail is used up, a jump is only an overflow within the function.
        tail = np.minimum(1 - cdf[0, 2], cdf[1, 2])
        cdf[..., tail < np.where(flat, _TAIL, SLIGHT)] = np.nan
    else:
        level = accurate_or_nan(laws.one("log_cumulative", y))
        cdf = -np.expm1(-np.exp(level))

    # Where F has rounded to 1, log H still shows a jump.
    before, after = np.stack([cdf, np.maximum(level, 0)], axis=2)
    wide, middle, narrow = after - before
    change = np.abs(middle - narrow)
    settled = change <= np.minimum(np.abs(wide - middle) / 10 + SLIGHT / 10, np.abs(narrow) / 100)
    jumps = (settled & (np.abs(narrow) > SLIGHT)).any(axis=0)
    how = ", as it runs in plain floats" if definition.has_hidden_part else ""
    return {
        int(row): f"it jumps at t = {np.exp(at):.4g}{how}"
        for row, at in zip(rows[jumps][::-1], breaks[jumps][::-1], strict=True)
    }
