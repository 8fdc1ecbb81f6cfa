"""How the parameters of a family change with the unit of time, found from the law itself.

Multiply every time by exp(c). In a scale family the same law is then had by adding c × *power* to
the link of each parameter. A scale has the power 1, a rate -1 and a shape 0, and the λ of λ t^k has
the power -k. With the powers known, a search can work in the unit in which the centre is 0. It
then takes the same steps, and finds the same maximum, in whatever unit the data were given.

Each power is sought as a combination of 1, the parameters and their reciprocals. With g = log H,
the powers must satisfy

    Σ power × ∂g/∂link = -∂g/∂y

at every time and for all parameters, and that is linear in the coefficients. They are found by
least squares, rounded to simple fractions, and then checked on a real change of unit.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..._numerics import quiet
from ...distributions import Distribution
from .sensitivity import law_at, log_cumulative_hazard, sensitivities

# The equations are taken at these log times, for laws whose links are all near 0.
_LOG_TIMES = np.linspace(-1.5, 1.5, 13)
_SPREAD_OF_LINKS = 0.5
# There are 1 + 2d coefficients to a power, and each law pins down one combination of them.
_SPARE_LAWS = 6
# A law with a threshold says nothing at about half of those times. Fewer than this will not do.
_LEAST_KNOWN = 0.2
# Coefficients are rounded to multiples of 1/12, which allows halves, thirds and quarters.
_DENOMINATOR = 12
# Directions that the equations fix less firmly than this are left at 0, as in a redundant law.
_WEAKEST = 1e-7
# The powers hold if this change of log unit moves no log H by more than _AGREEMENT.
_TRIAL_CHANGE = 0.7
_AGREEMENT = 1e-6


class Part(NamedTuple):
    """A part of one parameter's power: ``coefficient`` × (the parameter ``name``)^``exponent``."""

    coefficient: float
    name: str
    exponent: int  # 0, 1 or -1


Powers = dict[str, list[Part]]  # for the parameters that have a unit

_KNOWN: WeakKeyDictionary[type, Powers | None] = WeakKeyDictionary()


def powers_of(family: type[Distribution]) -> Powers | None:
    """The powers of a scale family, or None for a family whose fit depends on the unit."""
    if family not in _KNOWN:
        with quiet():
            _KNOWN[family] = _find_powers(family)
    return _KNOWN[family]


def power(parts: list[Part], values: Mapping[str, Any]) -> Any:
    """One parameter's power, from the values of the parameters that have no unit."""
    total = 0.0
    for coefficient, name, exponent in parts:
        factor = np.power(values[name], float(exponent)) if exponent else 1.0
        total = total + coefficient * factor
    return total


def _find_powers(family: type[Distribution]) -> Powers | None:
    if family._support != (0, np.inf):
        return None
    names = family._names
    basis = [("", 0), *((name, exponent) for name in names for exponent in (1, -1))]
    shape = len(basis) + _SPARE_LAWS, len(names)
    links = np.random.default_rng(0).uniform(-_SPREAD_OF_LINKS, _SPREAD_OF_LINKS, shape)
    model = law_at(family, {}, links)
    factors = np.hstack(
        np.broadcast_arrays(*(power([Part(1, *entry)], model.params) for entry in basis))
    )

    slopes = sensitivities(family, {}, links, _LOG_TIMES)
    known = np.isfinite(slopes.by_link).all(axis=2) & np.isfinite(slopes.by_log_time)
    if known.mean() < _LEAST_KNOWN:
        return None
    design = slopes.by_link[..., None] * factors[:, None, None, :]
    design = design[known].reshape(known.sum(), -1)
    solution = np.linalg.lstsq(design, -slopes.by_log_time[known], rcond=_WEAKEST)[0]
    coefficients = np.round(solution.reshape(len(names), -1) * _DENOMINATOR) / _DENOMINATOR
    powers = {
        name: [Part(float(c), *entry) for c, entry in zip(row, basis, strict=True) if c]
        for name, row in zip(names, coefficients, strict=True)
        if row.any()
    }
    if any(part.name in powers for parts in powers.values() for part in parts):
        return None  # a power may depend only on parameters that have no unit

    moved = law_at(family, {}, links + _TRIAL_CHANGE * factors @ coefficients.T)
    before = log_cumulative_hazard(model, _LOG_TIMES)
    after = log_cumulative_hazard(moved, _LOG_TIMES + _TRIAL_CHANGE)
    return powers if (np.abs(after - before)[known] < _AGREEMENT).all() else None
