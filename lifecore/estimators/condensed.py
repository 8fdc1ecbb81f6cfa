"""A large sample condensed to a few hundred or thousand rows, by Gaussian quadrature.

The log-likelihood is a sum over rows of a smooth function of log time. So the rows of each term
are cut into cells, and the rows of a cell are replaced by the two-point Gauss rule of their own
distribution: two weighted times with the same count, mean, variance and skewness. The sum is then
exact for any function that is cubic within each cell.
"""

from typing import NamedTuple

import numpy as np

from .._checks import Array, Index
from .._numerics import Rows, Terms

# Quantiles of this many rows place the cuts well enough, and save sorting them all.
_ROWS_FOR_CUTS = 10_000


class Cuts(NamedTuple):
    """Each axis is cut into this many parts by rank, and as many by value.

    That resolves both clusters and outliers. An interval has two axes: its log start, and the log
    of its log width.
    """

    time: int
    start: int
    width: int


COARSE = Cuts(time=16, start=7, width=2)  # keeps every peak of a likelihood
FINE = Cuts(time=48, start=28, width=8)  # keeps its shape, to about a hundredth


def condense(terms: Terms, width: Array | float, cuts: Cuts) -> tuple[Terms, Array | float]:
    """The rows of one sample, and its intervals' widths. A short term is left as it is."""
    fewer = dict(terms)
    for term, rows in terms.items():
        present = rows.weight > 0
        y = rows.y[present]
        weight = rows.weight[present]
        if term == "interval" and len(y) > 16 * cuts.start * cuts.width:
            y, width, weight = _condensed_intervals(y, np.extract(present, width), weight, cuts)
        elif term != "interval" and len(y) > 8 * cuts.time:
            cells = _Cells(_parts(y, cuts.time), weight)
            y, shares = cells.gauss_rule(y)
            weight = shares * cells.units
        else:
            continue
        fewer[term] = Rows(y.reshape(1, -1), weight.reshape(1, -1))
    return fewer, width


def _condensed_intervals(
    y: Array, width: Array, weight: Array, cuts: Cuts
) -> tuple[Array, Array, Array]:
    """The product of two rules: for the start, and for the width less its regression on that."""
    log_width = np.log(width)
    cells = _Cells(_parts(y, cuts.start) * 2 * cuts.width + _parts(log_width, cuts.width), weight)
    centre = cells.mean(y)
    offset = y - centre[cells.of_row]
    variance = cells.mean(offset**2)
    covariance = cells.mean(offset * (log_width - cells.mean(log_width)[cells.of_row]))
    slope = np.divide(covariance, variance, out=np.zeros_like(variance), where=variance > 0)

    starts, start_shares = cells.gauss_rule(y)
    residuals, residual_shares = cells.gauss_rule(log_width - slope[cells.of_row] * offset)
    widths = np.exp(residuals[:, None] + slope * (starts - centre))
    weights = residual_shares[:, None] * start_shares * cells.units
    return np.broadcast_to(starts, widths.shape), widths.ravel(), weights


def _parts(values: Array, cuts: int) -> Index:
    """For each value, the number of its part, which is below 2 × ``cuts``."""
    shares = np.arange(1, cuts) / cuts
    by_rank = np.quantile(values[:: 1 + len(values) // _ROWS_FOR_CUTS], shares)
    by_value = values.min() + np.ptp(values) * shares
    return np.searchsorted(np.union1d(by_rank, by_value), values)


class _Cells:
    """Weighted rows in cells. Empty cells are dropped."""

    def __init__(self, labels: Index, weight: Array) -> None:
        self.of_row = (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
        self.weight = weight
        self.units = np.bincount(self.of_row, weight)

    def mean(self, values: Array) -> Array:
        return np.bincount(self.of_row, self.weight * values) / self.units

    def gauss_rule(self, values: Array) -> tuple[Array, Array]:
        """Each cell's two nodes and their shares of its units, both of shape (2, cells).

        In standard units the nodes are the roots of z² - skewness × z - 1, and the node z has the
        share 1 / (1 + z²).
        """
        mean = self.mean(values)
        offset = values - mean[self.of_row]
        square = offset * offset
        deviation = np.sqrt(self.mean(square))
        cube = deviation**3
        skewness = np.divide(self.mean(square * offset), cube, out=0 * cube, where=cube > 0)
        upper = np.exp(np.arcsinh(skewness / 2))
        roots = np.array([-1 / upper, upper])
        return mean + deviation * roots, 1 / (1 + roots**2)
