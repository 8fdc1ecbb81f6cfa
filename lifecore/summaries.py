"""Measures of shape that exist even when the moments do not."""

import numpy as np
from numpy.typing import ArrayLike

from ._checks import Array, as_floats, probabilities, require
from .distributions.base import Distribution, Result


def macgillivray_skewness(model: Distribution, u: ArrayLike) -> Result:
    """(q(1-u) + q(u) - 2 q(½)) / (q(1-u) - q(u)), for the quantile function q and 0 < u < ½."""
    tail = as_floats(u, "u")
    require((tail > 0) & (tail < 0.5), tail, "u", "strictly between 0 and 0.5")
    low, high = model.ppf(tail), model.isf(tail)
    return (high + low - 2 * model.median()) / (high - low)


def bowley_skewness(model: Distribution) -> Result:
    """MacGillivray's skewness at the quartiles."""
    return macgillivray_skewness(model, 0.25)


def moors_kurtosis(model: Distribution) -> Result:
    """(E₇ - E₅ + E₃ - E₁) / (E₆ - E₂), where Eᵢ is the i-th octile."""
    octile = {i: model.ppf(i / 8) for i in range(1, 8)}
    return (octile[7] - octile[5] + octile[3] - octile[1]) / (octile[6] - octile[2])


def quantile_lorenz(model: Distribution, p: ArrayLike, kind: int = 1) -> Result:
    """A quantile Lorenz curve of Prendergast and Staudte: p q(p/2) over a reference quantile.

    The reference is the median for ``kind`` 1, q(1 - p/2) for 2, and the mean of q(p/2) and
    q(1 - p/2) for 3.
    """
    if kind not in (1, 2, 3):
        raise ValueError(f"kind is {kind!r}, but must be 1, 2 or 3")
    share = probabilities(p, "p")
    low, high = model.ppf(share / 2), model.isf(share / 2)
    references: dict[int, Array] = {1: model.median(), 2: high, 3: np.add(low, high) / 2}
    return share * low / references[kind]
