"""What an interval can be for: a parameter, a quantile, a reliability or the mean life."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._checks import Array
from ..distributions import Distribution
from ..estimators import Surface

ONLY_SAMPLE = np.zeros(1, dtype=np.intp)  # a fit's surface holds a batch of one sample


class Quantity(NamedTuple):
    """A function of the law, on a scale that covers the whole line. That scale is its *link*.

    It also takes an *argument*, such as the probability of a quantile, so that one call gives
    several quantities of a kind.
    """

    link: Callable[[Distribution, np.ndarray], Array]
    unlink: Callable[[np.ndarray], np.ndarray]
    # Another quantity, whose limits lie where this one is most likely to be finite, and infinite.
    guide: "Quantity | None" = None
    is_parameter: bool = False

    def at(self, surface: Surface, arguments: np.ndarray, points: Array) -> Array:
        """The links at points (..., R, d), with one argument for each of the R."""
        links = self.link(surface.model(ONLY_SAMPLE, points), arguments[:, None])
        return np.broadcast_to(links, (*points.shape[:-2], len(arguments), 1))[..., 0]


def free_parameters(surface: Surface) -> tuple[Quantity, np.ndarray]:
    """The estimated parameters, and their arguments, which are their places in ``surface.free``."""
    ranges = [surface.family._range(name) for name in surface.free]

    def link(model: Distribution, place: np.ndarray) -> Array:
        return np.choose(place, [model._link(name) for name in surface.free])

    def unlink(links: np.ndarray) -> np.ndarray:
        columns = [allowed.unlink(links[..., place]) for place, allowed in enumerate(ranges)]
        return np.stack(columns, axis=-1)

    return Quantity(link, unlink, is_parameter=True), np.arange(len(ranges))


# The arguments of these three are a probability, a log time and an order.
QUANTILE = Quantity(Distribution._log_ppf, np.exp)
RELIABILITY = Quantity(
    lambda model, y: -model._log_cumulative_hazard(y), lambda link: np.exp(-np.exp(-link))
)
# A moment's guide is the order at which moments become infinite.
_TAIL_POWER = Quantity(lambda model, _: np.log(model._moment_range()[1]), np.exp)
MOMENT = Quantity(lambda model, order: model._log_moment_or_inf(order), np.exp, _TAIL_POWER)
