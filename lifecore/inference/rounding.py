"""Rounded failure times: the grid that they lie on, and how a test of fit allows for it.

Ties alone put a staircase between the data and any continuous law. So the failures that share a
cell of the grid are spread evenly over it, by a law that was fitted to the cells. Done alike to
the data and to each resample, that leaves only the gaps that rounding cannot explain.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._checks import Array, Index
from ..distributions import Distribution
from ..estimators import NoEstimateError
from ..lifetimes import Lifetimes
from .fits import Fit, fit
from .resampling import Histories

# Times may have been rounded to the nearest step, up or down. The middle of a cell then lies this
# many steps from the time recorded.
_SHIFTS = (0, -0.5, 0.5)
# "Up" or "down" must beat "nearest" by this log-likelihood, a one-sided test at 5%. A free choice
# would absorb part of every gap, and the test of fit would reject too seldom.
_CLEAR_LEAD = 1.35
# A time may miss the grid by this share of a step, as when months are written as 0.08, 0.17, 0.25.
_SLACK = 0.25
_ON_EDGE = 1e-6  # in steps: noise must not decide the cell of a time that lies between two
_DIGITS = 10  # times that agree to this many are tied: a subtraction leaves noise in the rest


class Grid(NamedTuple):
    """Cells of one width. The first has its middle at ``origin``, but reaches back to age 0."""

    origin: float
    step: float

    def cell(self, times: Array) -> tuple[Array, Array]:
        """The ends of the cell that holds each time."""
        place = np.floor((times - self.origin) / self.step + 0.5 + _ON_EDGE).clip(0)
        start, end = (self.origin + (place + side) * self.step for side in (-0.5, 0.5))
        return np.where(place > 0, start, 0), end


def grid_of(data: Lifetimes) -> Grid | None:
    """The grid of the failure times, or None if they show none.

    The step is the gap between the two neighbouring times that are most heavily tied. That is
    where rounding matters most, and a few times off the grid cannot mislead it.
    """
    logs, which = np.unique(np.log(data.lower[data.exact]).round(_DIGITS), return_inverse=True)
    times, tied = np.exp(logs), np.bincount(which, data.count[data.exact])
    if len(times) < 2 or tied.max() == 1:
        return None
    gaps = np.diff(times)
    pair = np.lexsort((gaps, -np.minimum(tied[:-1], tied[1:])))[0]
    step = gaps[np.abs(gaps / gaps[pair] - 1) < _SLACK].mean()
    return Grid((times[pair] - _SLACK * step) % step + _SLACK * step, step)


def fit_to_cells(exact: Fit, grid: Grid) -> tuple[Fit, Grid]:
    """The fit that knows only each failure's cell, and the grid moved to where those cells lie."""
    fits = {}
    for shift in _SHIFTS:
        with suppress(NoEstimateError):
            fits[shift] = fit(type(exact.model), _in_cells(exact.data, grid, shift), exact.fixed)
    if not fits:
        message = f"no test: times that are rounded to {grid.step:g} are too coarse to fix this law"
        raise NoEstimateError(message, kind="data")
    shift = max(fits, key=lambda shift: fits[shift].loglik - _CLEAR_LEAD * bool(shift))
    return fits[shift], Grid(grid.origin + shift * grid.step, grid.step)


def _in_cells(data: Lifetimes, grid: Grid, shift: float) -> Lifetimes:
    start, end = grid.cell(data.lower)
    # No failure is recorded at its age at entry, so a watch begins where that cell ends.
    entry = np.where(data.late, grid.cell(data.entry)[1], 0)
    # A study that stopped saw an unknown part of its last cell, so it is cut where that begins.
    stop = start.max() if start.max() in start[data.right_censored] else np.inf
    failed = data.exact & (start < stop)
    lower = np.where(failed, start, np.minimum(data.lower, stop))
    kept = (entry <= start) & (entry < stop)
    if not (failed & kept).any():
        raise NoEstimateError("no failure is left", kind="data")
    # Every age moves, so that the likelihoods compare. One far below the grid stays positive.
    ages = np.array([lower, np.where(failed, end, np.inf), entry])[:, kept]
    lower, upper, entry = np.where(ages > 0, np.maximum(ages + shift * grid.step, ages / 4), 0)
    return Lifetimes(lower, upper, data.count[kept], entry)


def spread_data(cells: Fit, grid: Grid) -> Lifetimes:
    """The data of a fit to cells, with a time of its own for each failure."""
    data = cells.data
    rows = np.repeat(np.arange(len(data)), np.where(data.right_censored, 1, data.count))
    failed, ages = ~data.right_censored[rows], data.lower[rows]
    middles = data.upper[rows[failed]] - grid.step / 2
    ages[failed] = np.exp(_spread(cells.model, grid, middles[None])[0])
    count = np.where(failed, 1, data.count[rows])
    return Lifetimes(ages, np.where(failed, ages, np.inf), count, data.entry[rows])


def spread_resamples(model: Distribution, grid: Grid, drawn: Histories) -> Histories:
    """Resamples whose failures are rounded to the grid and spread, as those of the data were."""
    ages = drawn.exit.copy()
    failures = ages[:, : drawn.failures]
    present = drawn.units[:, : drawn.failures] > 0
    spread = _spread(model, grid, np.where(present, np.exp(failures), np.inf))
    np.copyto(failures, spread, where=present)
    return drawn._replace(exit=ages)


def _spread(model: Distribution, grid: Grid, times: Array) -> Array:
    """Log times, a sample to a row. The i-th of m in a cell has (i - ½)/m of its chance below."""
    order = np.argsort(times, axis=1, kind="stable")
    start, end = grid.cell(np.take_along_axis(times, order, axis=1))
    before, after = _equals_before(end), _equals_before(end[:, ::-1])[:, ::-1]
    share = (before + 0.5) / (before + after + 1)

    # Resamples repeat the same few places, and a quantile can be costly.
    _, first, back = np.unique(end + share * grid.step, return_index=True, return_inverse=True)
    start, end, share = start.take(first), end.take(first), share.take(first)
    log_cdf, log_sf = (
        np.logaddexp(np.log1p(-share) + tail(start), np.log(share) + tail(end))
        for tail in (model.logcdf, model.logsf)
    )
    spread = np.empty(times.shape)
    np.put_along_axis(spread, order, model._log_quantile(log_cdf, log_sf)[back], axis=1)
    return spread


def _equals_before(values: Array) -> Index:
    """How many of the values just before each one, in its row, equal it."""
    place = np.arange(values.shape[1])
    opens = np.diff(values, prepend=np.nan) != 0
    return place - np.maximum.accumulate(place * opens, axis=1)
