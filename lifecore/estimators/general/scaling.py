"""How the parameters of a family change with the unit of time, found from the law itself.

Multiply every time by exp(c). In a scale family the same law is then had by adding c × *power* to
the link of each parameter. A scale has the power 1, a rate -1 and a shape 0, and the λ of λ t^k has
the power -k. With the powers known, a search takes the same steps, and finds the same maximum, in
whatever unit the data were given.

Each power is sought as a combination of 1, the parameters and their reciprocals. With g = log H,
the powers must satisfy

    Σ power × ∂g/∂link = -∂g/∂y

at every time and for all parameters, and that is linear in the coefficients. They are found by
least squares near the time 1, and rounded to simple fractions. A law with a time built in, such as
a t + (t/1000)^4, can pass for a scale family there. So each fit tries them over its own times.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from ..._checks import Array
from ...distributions import Distribution
from .sensitivity import law_at, sensitivities

# The equations are taken at these log times, for laws whose links are all near 0.
_LOG_TIMES = np.linspace(-1.5, 1.5, 13)
_SPREAD_OF_LINKS = 0.5
# There are 1 + 2d coefficients to a power, and each law pins down one combination of them.
_SPARE_LAWS = 6
# Coefficients are rounded to multiples of 1/12, which allows halves, thirds and quarters.
_DENOMINATOR = 12
# Directions that the equations fix less firmly than this are left at 0, as in a redundant law.
_WEAKEST = 1e-7
# The powers are tried by moving those laws to this many times across the data. They hold if that
# changes no log H by more than the second figure.
_TRIAL_UNITS = 4
_AGREEMENT = 1e-6

# For each parameter that has a unit, the parts (coefficient, name, exponent) of its power. Each is
# coefficient × (the parameter ``name``)^exponent, with an exponent of 0, 1 or -1.
Powers = dict[str, list[tuple[float, str, int]]]


def powers_over(family: type[Distribution], y: Array) -> Powers:
    """The powers of a family that is a scale family over these log times, or else none."""
    powers = _powers_near_one(family)
    if not powers:
        return {}
    units = np.linspace(np.nanmin(y), np.nanmax(y), _TRIAL_UNITS)
    units = np.r_[0, units][:, None]
    links = _trial_links(family)[None].repeat(len(units), axis=0)
    moved = law_at(family, {}, rescaled(family, {}, powers, links, units))
    near_one, *elsewhere = moved._log_cumulative_hazard(_LOG_TIMES + units[..., None])
    holds = np.isclose(elsewhere, near_one, rtol=0, atol=_AGREEMENT) | np.isnan(near_one)
    return powers if holds.all() else {}


def rescaled(
    family: type[Distribution], fixed: Mapping[str, Any], powers: Powers, links: Array, by: Array
) -> Array:
    """The free parameters' links (..., d), for the same laws with each log time raised ``by``."""
    free = [name for name in family._names if name not in fixed]
    moved = links.copy()
    for name, parts in powers.items():
        for coefficient, other, exponent in parts:
            factor = law_at(family, fixed, links).params[other][..., 0] if exponent else 1
            moved[..., free.index(name)] += by * coefficient * factor ** float(exponent)
    return moved


def _trial_links(family: type[Distribution]) -> Array:
    size = len(family._names)
    shape = 1 + 2 * size + _SPARE_LAWS, size
    return np.random.default_rng(0).uniform(-_SPREAD_OF_LINKS, _SPREAD_OF_LINKS, shape)


@lru_cache
def _powers_near_one(family: type[Distribution]) -> Powers:
    if family._support != (0, np.inf):
        return {}
    links = _trial_links(family)
    values = law_at(family, {}, links).params
    basis = [(family._names[0], 0), *((name, sign) for name in values for sign in (1, -1))]
    factors = np.hstack([values[name] ** exponent for name, exponent in basis])

    slopes = sensitivities(family, {}, links, _LOG_TIMES)
    known = np.isfinite(slopes).all(axis=2)
    design = (slopes[..., :-1, None] * factors[:, None, None, :]).reshape(*known.shape, -1)
    solution = np.linalg.lstsq(design[known], -slopes[known, -1], rcond=_WEAKEST)[0]
    coefficients = np.round(solution.reshape(len(values), -1) * _DENOMINATOR) / _DENOMINATOR
    powers = {
        name: [(float(c), *entry) for c, entry in zip(row, basis, strict=True) if c]
        for name, row in zip(values, coefficients, strict=True)
        if row.any()
    }
    # A power may depend only on parameters that have no unit.
    used = {other for parts in powers.values() for _, other, exponent in parts if exponent}
    return {} if used & powers.keys() else powers
