"""Input checks whose messages name the offending value and its position."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Index = NDArray[np.intp]
Seed = int | np.random.SeedSequence | np.random.Generator | None


def _place(name: str, index: tuple[Any, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def as_floats(values: ArrayLike, name: str) -> Array:
    """Convert to floats, refusing what NumPy would convert with a loss of meaning."""
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(np.ma.asarray(values, dtype=float), np.nan)
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers") from error
    if array.dtype.kind in "fiu":  # floats, and integers with or without a sign
        return array.astype(float, copy=False)
    if array.dtype.kind in "mM":
        raise ValueError(f"{name} holds dates or durations; divide by a unit to get numbers")
    if array.dtype.kind in "bc":  # bools and complex numbers
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    floats = np.empty(array.shape)
    for index, value in np.ndenumerate(array.astype(object)):
        try:
            floats[index] = float(value)
        except (TypeError, ValueError):
            raise ValueError(f"{_place(name, index)} is {value!r}, not a number") from None
    return floats


def require(valid: ArrayLike, values: ArrayLike, name: str, rule: str) -> None:
    """Raise for the first element of ``values`` that is not ``valid``."""
    valid = np.asarray(valid)
    if np.count_nonzero(valid) < valid.size:  # quicker than all() on a small array
        index = np.unravel_index(np.argmin(valid), valid.shape)
        value = np.broadcast_to(values, valid.shape)[index]
        raise ValueError(f"{_place(name, index)} is {value}, but must be {rule}")


def positive(values: ArrayLike, name: str) -> Array:
    """Finite numbers above 0."""
    array = as_floats(values, name)
    require((array > 0) & (array < np.inf), array, name, "positive and finite")
    return array


def as_ages(values: ArrayLike, name: str = "x") -> Array:
    """Finite numbers from 0 up."""
    array = as_floats(values, name)
    require((array >= 0) & (array < np.inf), array, name, "finite and not negative")
    return array


def probabilities(values: ArrayLike, name: str) -> Array:
    """Numbers from 0 to 1, ends included."""
    array = as_floats(values, name)
    require((array >= 0) & (array <= 1), array, name, "between 0 and 1")
    return array


def fraction(value: float, name: str) -> float:
    """One number strictly between 0 and 1, such as a confidence level."""
    array = as_floats(value, name)
    if array.ndim:
        raise ValueError(f"{name} must be one number, not an array")
    require((array > 0) & (array < 1), array, name, "strictly between 0 and 1")
    return float(array)


def whole_number(value: int, name: str, least: int = 1) -> int:
    """One integer, such as a sample size."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise ValueError(f"{name} is {value!r}, but must be a whole number, at least {least}")
    return int(value)


def complete_samples(values: ArrayLike, name: str, ndim: tuple[int, ...] = (1, 2)) -> Array:
    """Exact lifetimes: one sample (1-D), or one sample per row (2-D)."""
    if hasattr(values, "right_censored"):  # a Lifetimes, whose module imports this one
        raise ValueError(f"{name} must be an array of exact times: no censoring, counts or entry")
    array = positive(values, name)
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if array.ndim not in ndim:
        wanted = " or ".join(f"{n}-D" for n in ndim)
        raise ValueError(f"{name} must be {wanted}, but has shape {array.shape}")
    return array
