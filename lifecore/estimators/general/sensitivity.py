"""How a law responds to its parameters, whatever the data: the derivatives of g = log H."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._checks import Array
from ...distributions import Distribution

# Central differences of the fourth and sixth orders at this spacing have errors near 1e-12.
_SPACING = 1e-3
_OFFSETS = _SPACING * np.array([-3, -2, -1, 1, 2, 3])
_SIXTH_ORDER = np.array([-1, 9, -45, 45, -9, 1]) / (60 * _SPACING)
_FOURTH_ORDER = np.array([0, 1, -8, 8, -1, 0]) / (12 * _SPACING)
# Derivatives are kept only where the two orders agree to this share of the largest at that time.
# That leaves out kinks, and tails in which a formula has lost digits.
_AGREEMENT = 1e-9


def law_at(family: type[Distribution], fixed: Mapping[str, Any], links: Array) -> Distribution:
    """The laws whose free parameters have these links (..., d). Each has the shape (..., 1)."""
    free = [name for name in family._names if name not in fixed]
    logs = {}
    plain = {name: np.broadcast_to(v, (*links.shape[:-1], 1)) for name, v in fixed.items()}
    for i, name in enumerate(free):
        allowed = family._range(name)
        if (allowed.low, allowed.high) == (0, np.inf):
            logs[name] = links[..., i, None]
        else:
            plain[name] = allowed.unlink(links[..., i, None])
    return family._unchecked(logs, **plain)


def sensitivities(
    family: type[Distribution], fixed: Mapping[str, float], links: Array, y: Array
) -> Array:
    """The derivatives (laws, times, d + 1) at ``links`` (laws, d) and the log times ``y``.

    The last is by the log time. They are NaN where they cannot be trusted.
    """
    size = links.shape[1]
    moves = _OFFSETS[:, None, None, None] * np.eye(size + 1)[:, None, :]
    model = law_at(family, fixed, links + moves[..., :size])
    values = model._log_cumulative_hazard(y + moves[..., size:])
    values = np.broadcast_to(values, (len(_OFFSETS), size + 1, len(links), y.shape[-1]))
    rises = values - values[0]  # exactly 0 for a parameter that has no effect
    slopes = np.tensordot(_SIXTH_ORDER, rises, 1)
    errors = np.abs(slopes - np.tensordot(_FOURTH_ORDER, rises, 1))
    trusted = errors.max(axis=0) < _AGREEMENT * np.abs(slopes).max(axis=0)
    return np.moveaxis(np.where(trusted, slopes, np.nan), 0, -1)
