"""The one likelihood, for any model on a batch of samples, censored or not."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, Self

import numpy as np

from .._checks import Array, Index
from .._numerics import log_add, log_complement
from ..distributions import Distribution
from ..lifetimes import Lifetimes

_BLOCK = 2**15  # elements handled at a time: bounds memory, and stays in the processor's cache


class Rows(NamedTuple):
    """Log times ``y`` of one kind, one sample to a row. A weight of 0 pads a short sample."""

    y: Array
    weight: Array  # how many units share each time
    width: Array  # log(upper / lower) of intervals, kept apart so that narrow ones stay exact

    def total(self, values: Array) -> Array:
        """The sum over each sample's units."""
        return np.einsum("...i,...i->...", values, self.weight)


class Samples:
    """A batch of samples, split by kind: "exact", "right", "left" and "interval"."""

    def __init__(self, **kinds: Rows) -> None:
        self.kinds = {kind: rows for kind, rows in kinds.items() if rows.y.size}
        self.size = len(next(iter(self.kinds.values())).y)

    @classmethod
    def complete(cls, times: Array) -> Self:
        return cls(exact=rows_of(np.log(times), np.ones(times.shape)))

    @classmethod
    def of(cls, data: Lifetimes, counts: Array | None = None) -> Self:
        """One sample; or, with a row of ``counts`` for each, many that share the same times."""
        counts = data.count[None].astype(float) if counts is None else counts

        def pick(mask: np.ndarray, times: Array) -> Rows:
            index = np.flatnonzero(mask)
            y = np.log(times.take(index))[None].repeat(len(counts), axis=0)
            return rows_of(y, counts.take(index, axis=1))

        exact = data.exact
        if exact.all():
            return cls(exact=pick(exact, data.lower))
        inside = data.interval_censored
        lower, upper = data.lower[inside], data.upper[inside]
        interval = pick(inside, data.lower)
        width = np.broadcast_to(np.log1p((upper - lower) / lower), interval.y.shape)
        return cls(
            exact=pick(exact, data.lower),
            right=pick(data.right_censored, data.lower),
            left=pick(data.left_censored, data.upper),
            interval=interval._replace(width=width),
        )

    def _map(self, change: Callable[[Rows], Rows]) -> "Samples":
        return Samples(**{kind: change(rows) for kind, rows in self.kinds.items()})

    def take(self, index: Index) -> "Samples":
        """Some of the samples. A lone sample is left to broadcast."""
        if self.size == 1:
            return self
        return self._map(lambda rows: Rows(*(column[index] for column in rows)))

    def merged(self) -> "Samples":
        """A lone sample with its equal rows counted together."""

        def merge(rows: Rows) -> Rows:
            keys = rows.y[0] + 1j * rows.width[0] if rows.width.any() else rows.y[0]
            keys, group = np.unique(keys, return_inverse=True)
            counts = np.bincount(group, rows.weight[0]).astype(float)
            return Rows(keys.real[None], counts[None], keys.imag[None])

        return self._map(merge) if self.size == 1 else self

    def reciprocal(self) -> "Samples":
        kinds = self._map(lambda rows: rows._replace(y=-rows.y - rows.width)).kinds
        swap = {"right": "left", "left": "right"}
        return Samples(**{swap.get(kind, kind): rows for kind, rows in kinds.items()})

    def units(self, *kinds: str) -> Array:
        """How many units of these kinds each sample holds."""
        counts = (rows.weight.sum(axis=1) for kind, rows in self.kinds.items() if kind in kinds)
        return sum(counts, np.zeros(self.size))

    def crossing(self) -> tuple[Array, Array]:
        """The latest time that a unit is known to reach, and the earliest known failure."""
        latest_lower, earliest_upper = np.full(self.size, -np.inf), np.full(self.size, np.inf)
        for kind, (y, count, width) in self.kinds.items():
            if kind != "left":
                latest_lower = np.maximum(latest_lower, np.where(count > 0, y, -np.inf).max(axis=1))
            if kind != "right":
                upper = np.where(count > 0, y + width, np.inf)
                earliest_upper = np.minimum(earliest_upper, upper.min(axis=1))
        return latest_lower, earliest_upper

    def blocks(self, length: int, copies: int = 1) -> Iterator[slice]:
        """Cut ``length`` jobs, each ``copies`` passes over a sample, into blocks."""
        width = sum(rows.y.shape[1] for rows in self.kinds.values())
        step = max(1, _BLOCK // (width * copies))
        return (slice(start, start + step) for start in range(0, length, step))

    def loglik(self, model: Distribution) -> Array:
        """Parameters broadcast against (samples, 1). The last axis is summed away."""
        total = np.array(0.0)
        for kind, rows in self.kinds.items():
            if kind == "interval":
                terms = _log_probability(model, rows.y, rows.width)
            else:
                terms = getattr(model, _TERMS[kind])(rows.y)
            part = rows.total(terms)
            if np.isnan(part).any():  # padding times -inf
                part = rows.total(np.where(rows.weight > 0, terms, 0))
            total = total + part
        return total


_TERMS = {"exact": "_logpdf", "right": "_logsf", "left": "_logcdf"}


def rows_of(y: Array, count: Array) -> Rows:
    return Rows(y, count, np.zeros((len(y), 1)))


def _log_probability(model: Distribution, y: Array, width: Array) -> Array:
    """log P(lower < X ≤ upper), as a difference of whichever tails are smaller."""
    below, above = model._logcdf(y + width), model._logsf(y)
    tail = np.minimum(below, above)
    drop = np.where(below < above, model._logcdf(y), model._logsf(y + width)) - tail
    result = np.where(tail == -np.inf, tail, tail + log_complement(drop))
    narrow = (width < 1e-3) & (drop > -1e-3)
    if narrow.any():  # the difference has lost digits; Simpson's rule has not
        start, middle, end = (model._logpdf(at) + at for at in (y, y + width / 2, y + width))
        simpson = log_add(log_add(start, end), middle + np.log(4)) + np.log(width / 6)
        result = np.where(narrow, simpson, result)
    return result
