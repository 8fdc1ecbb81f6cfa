"""Every curve of a law from its density or its hazard, by integration over the position x.

For each setting of the parameters, the line is cut at a fixed skeleton and at the times that are
asked for. Running sums of the pieces then give H from the left, or F and S from both sides.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from lifecore._checks import Array, Index, Mask
from lifecore._numerics import log_complement, to_log_cdf, to_log_cumulative_hazard

from .definition import Definition, time_of_position
from .features import Features
from .formulas import Approximation, Inputs, Program
from .formulas.algebra import log
from .formulas.digits import ROUNDING
from .formulas.slopes import slope
from .quadrature import Cells, integrate

_OUTWARD = np.array([4, 8, 12, 18, 30, 100, 1e3, 1e6, 1e15])
_SKELETON = np.concatenate([-_OUTWARD[::-1], [0], _OUTWARD])
# An opaque density that falls short of 1 is tried again on this, in case a narrow peak was missed.
_FINE_SKELETON = np.union1d(_SKELETON, np.arange(-30, 30, 0.05))
ORDINARY = 30.0  # positions within this are where lifetimes usually lie
# An opaque function is integrated only where the time is a float. A density stops sooner, because
# its underflow, times so large a time, would be taken for probability.
_OPAQUE_HAZARD = (-680.0, 680.0)
_OPAQUE_DENSITY = (-680.0, 300.0)
_LOG_OPAQUE_FLOOR = -230.0  # and a smaller integral of it may have lost parts to overflow
_MOST_EDGES = 2**14  # handled at a time, which bounds the memory
TOTAL_TOLERANCE = 1e-6  # how far from 1 the integral of a density may be


class Sums(NamedTuple):
    """The logs of the integral up to each position, from it onward, and over the whole line."""

    before: Array
    before_error: Array
    after: Array
    after_error: Array
    total: Array


class Integrated:
    """A law that is given by its density or by its hazard."""

    farthest = 1e12  # the largest log time that can be asked for, well inside the skeleton

    def __init__(self, definition: Definition) -> None:
        self.definition = definition
        self._is_density = definition.kind == "pdf"
        typed = log(definition.of_log_time)
        self._typed = Program([typed], [typed])
        integrand = log(definition.of_position * slope(time_of_position(definition.support)))
        self._integrand = Program([integrand], [integrand])
        self._features = Features(definition.of_position)
        self._limits = _SKELETON[[0, -1]]
        if definition.has_opaque_part:
            self._limits = np.array(_OPAQUE_DENSITY if self._is_density else _OPAQUE_HAZARD)

    def __call__(self, names: tuple[str, ...], y: Array, inputs: Inputs) -> list[Approximation]:
        (typed,) = self._typed(y, inputs)
        curves = {"logpdf" if self._is_density else "log_hazard": typed}
        if not curves.keys() >= set(names):
            sums = self.sums(self.definition.position_at(y), inputs, not self._is_density)
            curves = self._curves(typed, sums)
        return [Approximation(*map(np.array, curves[name])) for name in names]

    def _curves(self, typed: Approximation, sums: Sums) -> dict[str, Approximation]:
        """Every curve follows from log H and the typed function, as S = exp(-H) and f = h S."""
        level = _level_of_density(sums) if self._is_density else Approximation(*sums[:2])
        cumulative = np.exp(level.value)
        # The error of log H passes into H itself. It is capped, so that an overflow stays exact.
        sf = Approximation(
            -cumulative, np.where(cumulative < np.inf, cumulative * level.error, 0.0)
        )
        log_cdf = to_log_cdf(level.value)
        sensitivity = np.fmin(np.exp(level.value - cumulative - log_cdf), 1)
        cdf = Approximation(log_cdf, sensitivity * level.error)
        if self._is_density:
            density, hazard = typed, _quotient(typed, sf)
        else:
            log_density = np.where(cumulative == np.inf, -np.inf, typed.value - cumulative)
            density, hazard = Approximation(log_density, typed.error + sf.error), typed
        return {
            "logpdf": density,
            "logcdf": cdf,
            "logsf": sf,
            "log_hazard": hazard,
            "log_reversed_hazard": _quotient(density, cdf),
            "log_cumulative": level,
        }

    def sums(self, position: Array, inputs: Inputs, thorough: bool = False) -> Sums:
        """The integrals of the typed function, at positions that broadcast with the parameters.

        If ``thorough``, short features are looked for. For a density that is needed only where its
        total falls short of 1, and is then done in any case.
        """
        shape = np.broadcast_shapes(np.shape(position), inputs.shape)
        settings, row = _distinct_settings(inputs, shape)
        position = np.broadcast_to(position, shape)
        if not self._is_density:  # a density's sums are already noise beyond the limits
            lost = (position > self._limits[1]) | self._features.too_wavy(position, inputs)
            position = np.where(lost, np.nan, position)
        wanted = np.clip(position.ravel(), *self._limits)
        if not wanted.size:
            return Sums._make(np.empty(shape) for _ in Sums._fields)
        table, column = _tabulated(np.fmax(wanted, self._limits[0]), row)

        found = self._sums_in_blocks(table, settings, thorough)
        if self._is_density:
            short = np.flatnonzero(found[-1, :, 0] < -TOTAL_TOLERANCE)
            if short.size:
                some = settings.pick((len(table),), short)
                found[:, short] = self._sums_in_blocks(table[short], some, thorough=True)
        picked = found[:, row, column]
        picked[:, np.isnan(wanted)] = np.nan
        return Sums._make(part.reshape(shape) for part in picked)

    def _sums_in_blocks(self, table: Array, settings: Inputs, thorough: bool) -> Array:
        skeleton = _FINE_SKELETON if thorough and self.definition.has_hidden_part else _SKELETON
        step = max(1, _MOST_EDGES // (table.shape[1] + len(skeleton)))
        blocks = (slice(first, first + step) for first in range(0, len(table), step))
        parts = [
            self._sums(table[b], settings.pick((len(table),), b), skeleton, thorough)
            for b in blocks
        ]
        return np.concatenate(parts, axis=1)

    def _sums(self, table: Array, settings: Inputs, skeleton: Array, thorough: bool) -> Array:
        """The fields of ``Sums``, stacked, for a table with a row of positions for each setting."""
        rows, count = table.shape
        fixed = np.broadcast_to(skeleton, (rows, len(skeleton)))
        edges = np.clip(np.hstack([table, fixed]), *self._limits)
        if not self._is_density:  # a hazard is not needed beyond the last time asked for
            edges = np.minimum(edges, table.max(axis=1, keepdims=True))
        order = np.argsort(edges, axis=1, kind="stable")
        edges = np.take_along_axis(edges, order, axis=1)
        asked = order < count

        def integrand(row: Index, x: Array) -> Approximation:
            return self._heights(x, settings.pick((rows,), row[:, None]))

        def hides(row: Index, x: Array) -> Mask:
            return self._features.between(x, settings.pick((rows,), row[:, None]))

        yardstick = partial(self._yardstick, asked=asked)
        cells = integrate(integrand, edges, yardstick, hides if thorough else None)
        # What lies beyond the skeleton is not integrated, so it must be negligible.
        limits = np.broadcast_to(self._limits, (rows, 2))
        ends = integrand(np.arange(rows), limits).value + np.log(np.abs(limits))
        if self.definition.has_opaque_part:
            ends = np.maximum(ends, _LOG_OPAQUE_FLOOR)
        before = _running(cells, ends[:, :1])
        after = _running(Cells._make(part[:, ::-1] for part in cells), ends[:, 1:])

        place = np.argsort(order, axis=1)[:, :count]
        columns = [*before, *(part[:, ::-1] for part in after)]
        total = np.broadcast_to(before.value[:, -1:], table.shape)
        return np.array([*(np.take_along_axis(part, place, axis=1) for part in columns), total])

    def _heights(self, x: Array, inputs: Inputs) -> Approximation:
        """The log of the integrand. Where it is not a number, it may count as 0.

        For a density that is safe, as the total is checked. A hazard has no such check, so it is
        forgiven only at times that are too near the start for it to be computed.
        """
        (heights,) = self._integrand(x, inputs)
        forgiven = ~(heights.value < np.inf) if self._is_density else np.isnan(heights.value)
        if not self._is_density:
            forgiven &= x < -ORDINARY
        heights.value[forgiven] = -np.inf
        return heights

    def _yardstick(self, logs: Array, asked: Mask) -> Array:
        """For each cell, the smallest of the sums that were asked for and that it is part of."""
        scale = _next_sum(logs, asked)
        if self._is_density:
            scale = np.fmin(scale, _next_sum(logs[:, ::-1], asked[:, ::-1])[:, ::-1])
        return scale


def _distinct_settings(inputs: Inputs, shape: tuple[int, ...]) -> tuple[Inputs, Index]:
    """The distinct settings of the parameters, and which of them each entry has."""
    columns = [*inputs.values.values(), *inputs.logs.values()]
    table = np.column_stack([np.broadcast_to(part, inputs.shape).ravel() for part in columns])
    _, first, row = np.unique(table, axis=0, return_index=True, return_inverse=True)
    flat = inputs.pick(inputs.shape, np.ones(inputs.shape, dtype=bool))
    return flat.pick((len(table),), first), np.broadcast_to(
        row.reshape(inputs.shape), shape
    ).ravel()


def _tabulated(values: Array, row: Index) -> tuple[Array, Index]:
    """A table with each value in its row, and its column there. A short row repeats a value."""
    order = np.argsort(row, kind="stable")
    counts = np.bincount(row)
    starts = np.cumsum(counts) - counts
    column = np.empty_like(row)
    column[order] = np.arange(len(row)) - starts.repeat(counts)
    table = values[order[starts], None].repeat(counts.max(), axis=1)
    table[row, column] = values
    return table, column


def _running(cells: Cells, log_outside: Array) -> Approximation:
    """The log of the integral up to each edge, and its error."""
    nothing = np.full_like(log_outside, -np.inf)
    value = np.logaddexp.accumulate(np.hstack([nothing, cells.log_area]), axis=1)
    doubt = np.logaddexp.accumulate(np.hstack([log_outside, cells.log_doubt]), axis=1)
    value = np.fmax(value, doubt, where=~np.isnan(value), out=value)  # or else it is only noise
    return Approximation(value, np.where(np.isinf(value), 0.0, np.exp(doubt - value)))


def _next_sum(logs: Array, asked: Mask) -> Array:
    """For each cell, the running sum at the next edge that was asked for, or else the total."""
    sums = np.logaddexp.accumulate(logs, axis=1)
    wanted = np.where(asked[:, 1:], sums, sums[:, -1:])
    return np.fmin.accumulate(wanted[:, ::-1], axis=1)[:, ::-1]


def _quotient(above: Approximation, below: Approximation) -> Approximation:
    rounding = np.spacing(np.abs(np.nan_to_num(below.value, posinf=0, neginf=0)))
    return Approximation(above.value - below.value, above.error + below.error + rounding)


def _level_of_density(sums: Sums) -> Approximation:
    """log H, from the smaller of the two integrals."""
    early = sums.before < sums.after
    proper = np.abs(sums.total) < TOTAL_TOLERANCE
    small = np.where(proper, np.minimum(sums.before, sums.after) - sums.total, np.nan)
    level = np.where(early, to_log_cumulative_hazard(small, log_complement(small)), np.log(-small))
    # The round trip through log H costs a vast log S its last digits.
    late_error = sums.after_error / -small + ROUNDING * np.abs(np.nan_to_num(level, posinf=0))
    return Approximation(level, np.where(early, sums.before_error, late_error))
