"""The model in plain NumPy, and the points at which we check it. Nothing here uses lifecore."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special, stats

from lifecore_book.calculus import area_over_decades, root, slope
from lifecore_book.formulas import grid

Curve = Callable[..., Any]

PAIRS = [{"alpha": a, "theta": b} for a, b in [(0.3, 1.7), (2.6, 0.4), (11.0, 3.2)]]
AT_TIMES = grid(PAIRS, t=[0.35, 1.3, 7.5])
FEW = np.array([0.4, 0.9, 2.3, 6.1])  # a sample small enough to list every assignment to components


def cdf(t: Any, alpha: Any, theta: Any) -> Any:
    return (1 + theta / (alpha + 1) / t) * np.exp(-theta / t)


def pdf(t: Any, alpha: Any, theta: Any) -> Any:
    return theta * (alpha * t + theta) / ((alpha + 1) * t**3) * np.exp(-theta / t)


def hazard(t: Any, alpha: float, theta: float) -> Any:
    return pdf(t, alpha, theta) / (1 - cdf(t, alpha, theta))


def reversed_hazard(t: Any, alpha: float, theta: float) -> Any:
    return slope(lambda u: np.log(cdf(u, alpha, theta)), t)


def mixture(t: Any, alpha: float, theta: float) -> Any:
    """The density once more, from SciPy's inverse gamma laws."""
    first, second = (stats.invgamma.pdf(t, shape, scale=theta) for shape in (1, 2))
    return (alpha * first + second) / (alpha + 1)


def extended_cdf(t: Any, theta: float, b: float, c: float) -> Any:
    """Alkarni's extended inverse Lindley. At b = 1 it is the power inverse Lindley."""
    return (1 + theta * b / (theta + b) / t**c) * np.exp(-theta / t**c)


def quantile(p: float, alpha: float, theta: float) -> float:
    return root(lambda t: cdf(t, alpha, theta) - p, 1e-6, 1e6)


def lambert_quantile(p: Any, alpha: float, theta: float) -> Any:
    lower_branch = special.lambertw(-(alpha + 1) * p * np.exp(-alpha - 1), -1).real
    return -theta / (alpha + 1 + lower_branch)


def residual_quantile(t: float, alpha: float, theta: float, p: float = 0.5) -> float:
    failed = cdf(t, alpha, theta)
    return root(lambda more: (cdf(t + more, alpha, theta) - failed) / (1 - failed) - p, 1e-6, 1e6)


def mean_inactivity_time(t: float, alpha: float, theta: float) -> float:
    return float(area(lambda u: cdf(u, alpha, theta), 0, t) / cdf(t, alpha, theta))


def partial_moment(k: float, low: float, high: float, alpha: float, theta: float) -> float:
    return area(lambda t: t**k * pdf(t, alpha, theta), low, high)


def kernel(power: float, theta: float, low: float = 0, high: float = np.inf) -> float:
    """The integral that the paper's proofs reduce to."""
    return area(lambda t: t**power * np.exp(-theta / t), low, high)


def area(curve: Curve, low: float, high: float) -> float:
    """An integral over times. At our parameters, nothing is lost below 1e-4 or above 1e40."""
    return area_over_decades(curve, max(low, 1e-4), min(high, 1e40))


def convergence(integrand: Curve) -> str:
    """An integral to infinity diverges if a later stretch of log time adds no less than one before.

    ``integrand`` takes the time and the two parameters.
    """

    def size(pair: Any) -> str:
        earlier, later = (area(lambda t: integrand(t, **pair), a, 1e3 * a) for a in (1e9, 1e12))
        return "infinite" if later / earlier > 1 - 1e-6 else "finite"

    return " or ".join(sorted(set(map(size, PAIRS))))
