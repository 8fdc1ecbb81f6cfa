"""Plain numerical calculus for the independent checks, which must not lean on ``lifecore``."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import integrate, optimize

Function = Callable[[Any], Any]
SHAPES = {
    "rises": "increasing",
    "falls": "decreasing",
    "rises, then falls": "unimodal",
    "falls, then rises": "bathtub",
}


def slope(function: Function, at: Any) -> Any:
    """A central difference of fourth order. Its step is relative, so ``at`` cannot be zero."""
    step = 1e-4 * at
    values = [function(at + k * step) for k in (-2, -1, 1, 2)]
    return np.dot([1, -8, 8, -1], values) / (12 * step)


def area(function: Function, lower: float, upper: float) -> float:
    return integrate.quad(function, lower, upper, epsabs=0, epsrel=1e-10, limit=200)[0]


def area_over_decades(function: Function, lower: float, upper: float) -> float:
    """An integral over many powers of ten, taken on the logarithmic scale."""
    return area(lambda y: np.exp(y) * function(np.exp(y)), np.log(lower), np.log(upper))


def area_to_infinity(function: Function, lower: float) -> float:
    """The integral of a positive function. It is infinite if its decades have stopped shrinking."""
    near, far = (area_over_decades(function, 10.0**k, 10.0 ** (k + 1)) for k in (12, 24))
    return np.inf if far > 0.99 * near else area_over_decades(function, lower, 1e25)


def root(function: Function, lower: float, upper: float) -> float:
    return optimize.brentq(function, lower, upper, xtol=1e-13)


def turning_point(function: Function, lower: float, upper: float) -> float:
    """Where the slope is zero. That is far more accurate than comparing values near the top."""
    return root(lambda at: slope(function, at), lower, upper)


def course(curves: Iterable[ArrayLike]) -> str:
    """How the curves run, such as "rises, then falls". Different courses are joined by "or"."""
    courses = set()
    for curve in curves:
        signs = np.sign(np.diff(curve))
        signs = signs[signs != 0]
        runs = signs[np.r_[True, np.diff(signs) != 0]]
        courses.add(", then ".join("rises" if sign > 0 else "falls" for sign in runs))
    return " or ".join(sorted(courses))


def shape_of(values: Any) -> str:
    """The papers' word for how a curve runs."""
    found = course([values])
    return SHAPES.get(found, found)
