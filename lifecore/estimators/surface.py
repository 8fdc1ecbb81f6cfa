"""One family's log-likelihood on a batch of samples, as a function of its chart's coordinates."""

from functools import cached_property

import numpy as np

from .._checks import Array, Index
from ..distributions import Distribution, HyperLinearExponential
from ..distributions.constructions import Reciprocal
from . import reductions
from .charts import CHARTS, first_log_shape
from .likelihood import Rows, Samples, rows_of
from .search import Peaks, newton, profile_of, scan


def _centre(samples: Samples) -> Array:
    """A log time where the failures are: their mean, or else the middle of the rows' overlap."""
    centre = np.full(samples.size, np.nan)
    if exact := samples.kinds.get("exact"):
        centre = exact.total(exact.y) / samples.units("exact")
    if np.isnan(centre).any():
        ends = np.array(samples.crossing())
        middle = ends.sum(axis=0, where=np.isfinite(ends)) / np.isfinite(ends).sum(axis=0)
        centre = np.where(np.isnan(centre), middle, centre)
    return centre


class Surface:
    """Values leave out the Jacobian of a reciprocal family, which is a constant."""

    def __init__(self, family: type[Distribution], samples: Samples) -> None:
        self.family, self.chart = family, CHARTS[family]
        self.base = getattr(family, "_base_family", family)
        self.samples = samples if self.base is family else samples.reciprocal()
        self.centre = _centre(self.samples)

    def _build(self, which: Index, points: Array) -> Distribution:
        coordinates = (points[..., i, None] for i in range(points.shape[-1]))
        return self.chart.build(self.centre[which, None], *coordinates)

    def model(self, which: Index, points: Array) -> Distribution:
        """The models at points (..., R, d), with parameters of shape (..., R, 1)."""
        model = self._build(which, points)
        return self.family._from_base(model) if issubclass(self.family, Reciprocal) else model

    @cached_property
    def _distinct(self) -> Samples:
        return self.samples.merged()

    def values(self, which: Index, points: Array) -> Array:
        values = np.empty(points.shape[:2])
        for block in self._distinct.blocks(len(which), copies=len(points)):
            model = self._build(which[block], points[:, block])
            values[:, block] = self._distinct.take(which[block]).loglik(model)
        return np.where(values < np.inf, values, -np.inf)

    def _range(self, which: Index) -> tuple[Array, Array]:
        """The least and greatest centred log times."""
        kinds = self.samples.kinds.values()
        lows = [np.where(rows.weight > 0, rows.y, np.inf).min(axis=1) for rows in kinds]
        highs = [
            np.where(rows.weight > 0, rows.y + rows.width, -np.inf).max(axis=1) for rows in kinds
        ]
        low, high = np.min(lows, axis=0) - self.centre, np.max(highs, axis=0) - self.centre
        return low[which], high[which]

    def grid(self, which: Index) -> Array | None:
        if self.chart.grid is None:
            return None
        return self.chart.grid(*self._range(which), self.samples.units(*self.samples.kinds)[which])

    def _centred(self, which: Index) -> tuple[Rows, Rows]:
        """The failures alone, and followed by the units still running."""
        kinds = self.samples.take(which).kinds
        ordered = [kinds[kind] for kind in ("exact", "right") if kind in kinds]
        y = np.concatenate([rows.y for rows in ordered], axis=1)
        count = np.concatenate([rows.weight for rows in ordered], axis=1)
        y, last = np.where(count > 0, y - self.centre[which, None], 0), ordered[0].y.shape[1]
        return rows_of(y[:, :last], count[:, :last]), rows_of(y, count)

    def _hyper_linear_profile(self, which: Index, mix: Array, start: Array) -> Peaks:
        peaks = Peaks.joined(
            reductions.hyper_linear_profile(*self._centred(which[block]), mix[block])
            for block in self.samples.blocks(len(which))
        )
        jacobian = (self.samples.units("exact") * self.centre)[which]
        return peaks._replace(value=peaks.value - jacobian)

    def _reducible(self) -> bool:
        return self.samples.kinds.keys() <= {"exact", "right"}

    def search(self, which: Index) -> tuple[Peaks, Peaks]:
        """The global maxima, and the points visited on the way to them."""
        start = np.zeros((len(which), len(self.chart.coordinates)))
        if "log_shape" in self.chart.coordinates:
            start[:, -2] = first_log_shape(*self._range(which))
        grid = self.grid(which)
        if grid is None:
            peaks = newton(self.values, which, start)
            return peaks, peaks
        reduced = self.base is HyperLinearExponential and self._reducible()
        profile = self._hyper_linear_profile if reduced else profile_of(self.values)
        return scan(profile, which, grid, start[:, 1:])

    def maximum(self, which: Index) -> Array:
        """The coordinates of the global maxima; NaN where the search did not converge."""
        known = reductions.RIGHT_CENSORED if "right" in self.samples.kinds else reductions.COMPLETE
        if self._reducible() and self.base in known:
            return np.column_stack(known[self.base](*self._centred(which)))
        peaks, _ = self.search(which)
        return np.where(peaks.converged[:, None], peaks.point, np.nan)
