"""What an interval can be for: a parameter, a quantile, or the reliability at a time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array
from .._numerics import to_log_cdf, to_log_cumulative_hazard
from ..distributions import Distribution


class Quantity(NamedTuple):
    """A function of the model, on a scale (its link) that covers the whole line."""

    link: Callable[[Distribution, Array], Array]  # takes an argument, such as the time
    unlink: Callable[[np.ndarray], np.ndarray]
    # Zero where the link has the given value, and close to linear in one of a chart's coordinates.
    residual: Callable[[Distribution, Array, Array], Array]


def _plain(link: Callable[[Distribution, Array], Array], unlink: Callable) -> Quantity:
    return Quantity(link, unlink, lambda model, argument, value: link(model, argument) - value)


def parameter(family: type[Distribution], name: str) -> Quantity:
    if family._domains.get(name) == "finite":
        return _plain(lambda model, _: getattr(model, name), np.positive)
    return _plain(lambda model, _: np.log(getattr(model, name)), np.exp)


def _minus_log_cumulative_hazard(model: Distribution, y: Array) -> Array:
    return -to_log_cumulative_hazard(model._logcdf(y), model._logsf(y))


def _reliability_residual(model: Distribution, y: Array, value: Array) -> Array:
    return model._log_quantile(to_log_cdf(-value), -np.exp(-value)) - y


QUANTILE = _plain(lambda model, p: model._log_quantile(np.log(p), np.log1p(-p)), np.exp)
RELIABILITY = Quantity(
    _minus_log_cumulative_hazard, lambda value: np.exp(-np.exp(-value)), _reliability_residual
)
