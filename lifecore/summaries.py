"""Measures of shape that exist even when the moments do not.

Kayid and Alsayed (2022, Section 2) use them for a law that has no mean. Here q is the quantile
function. Each measure is a ratio of quantiles, and is taken in logs, because the quantiles
themselves may overflow.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._checks import as_floats, probabilities, require
from ._numerics import quiet
from .distributions import Distribution, Result


def macgillivray_skewness(model: Distribution, u: ArrayLike) -> Result:
    """Compute MacGillivray's skewness, (q(1 - u) + q(u) - 2 q(½)) / (q(1 - u) - q(u)).

    Parameters
    ----------
    model : Distribution
        The law, whose quantile function is q.
    u : float or array_like
        The probability in each tail, strictly between 0 and ½.

    Returns
    -------
    float or numpy.ndarray
        A number from -1 to 1, which is 0 for a symmetric law.

    Raises
    ------
    ValueError
        If ``u`` is out of range.

    Examples
    --------
    >>> lc.macgillivray_skewness(lc.Exponential(1), [0.05, 0.25]).round(3)
    array([0.564, 0.262])
    """
    tail = as_floats(u, "u")
    require((tail > 0) & (tail < 0.5), tail, "u", "strictly between 0 and 0.5")
    with quiet():
        low = model._log_ppf(tail)
        median = model._log_ppf(0.5)
        high = model._log_ppf(tail, order=-1)
        # The skewness is 2 (q(1 - u) - q(½)) / (q(1 - u) - q(u)) - 1. Divide through by q(1 - u).
        return 2 * np.expm1(median - high) / np.expm1(low - high) - 1


def bowley_skewness(model: Distribution) -> Result:
    """Compute Bowley's skewness, which is MacGillivray's at the quartiles.

    Parameters
    ----------
    model : Distribution
        The law.

    Returns
    -------
    float or numpy.ndarray
        A number from -1 to 1, for each set of the law's parameters.

    Examples
    --------
    >>> print(lc.bowley_skewness(lc.Exponential(1)).round(3))
    0.262
    """
    return macgillivray_skewness(model, 0.25)


def moors_kurtosis(model: Distribution) -> Result:
    """Compute Moors's kurtosis, (E₇ - E₅ + E₃ - E₁) / (E₆ - E₂), where Eᵢ = q(i/8).

    Parameters
    ----------
    model : Distribution
        The law, whose quantile function is q.

    Returns
    -------
    float or numpy.ndarray
        The kurtosis, for each set of the law's parameters. A normal law has 1.233.

    Examples
    --------
    >>> print(lc.moors_kurtosis(lc.Exponential(1)).round(3))
    1.306
    """
    with quiet():
        logs = {i: model._log_ppf(i / 8) for i in range(1, 8)}
        octile = {i: np.expm1(logs[i] - logs[6]) for i in logs}  # Eᵢ/E₆ - 1
        return (octile[7] - octile[5] + octile[3] - octile[1]) / -octile[2]


def quantile_lorenz(model: Distribution, p: ArrayLike, kind: int = 1) -> Result:
    """Compute a quantile Lorenz curve of Prendergast and Staudte, p q(p/2) / r.

    Parameters
    ----------
    model : Distribution
        The law, whose quantile function is q.
    p : float or array_like
        The poorest share of the population, from 0 to 1.
    kind : {1, 2, 3}, optional
        The reference r is the median for 1, q(1 - p/2) for 2, and the mean of q(p/2) and
        q(1 - p/2) for 3.

    Returns
    -------
    float or numpy.ndarray
        The curve's height at each ``p``. Perfect equality gives ``p`` itself.

    Raises
    ------
    ValueError
        If ``p`` or ``kind`` is out of range.

    Examples
    --------
    >>> lc.quantile_lorenz(lc.Exponential(1), [0, 0.5, 1]).round(3)
    array([0.   , 0.208, 1.   ])
    """
    if kind not in (1, 2, 3):
        raise ValueError(f"kind is {kind!r}, but must be 1, 2 or 3")
    share = probabilities(p, "p")
    tail = np.where(share > 0, share / 2, 0.5)  # at p = 0 any finite ratio gives the right 0
    with quiet():
        low = model._log_ppf(tail)
        high = model._log_ppf(tail, order=-1)
        log_references = {
            1: model._log_ppf(0.5),
            2: high,
            3: np.logaddexp(low, high) - np.log(2),
        }
        return share * np.exp(low - log_references[kind])
