"""Global maximum likelihood estimates for a batch of samples."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Array, complete_samples
from .._numerics import quiet
from ..distributions import MODELS, Distribution, InverseGaussian
from . import existence
from .charts import LIMITS
from .likelihood import Samples
from .search import rounding
from .surface import Surface


class Estimates(NamedTuple):
    surface: Surface
    point: Array
    model: Distribution  # with parameters of shape (samples, 1)
    loglik: Array
    failure: NDArray[np.object_]  # why a sample has no estimate, or ""

    def boundary(self) -> NDArray[np.object_]:
        names = np.full(len(self.point), None)
        for limit, end in zip(LIMITS.get(self.surface.family, ()), (-np.inf, np.inf), strict=False):
            names[self.point[:, 0] == end] = limit.__name__
        return names


def check_family(family: object) -> type[Distribution]:
    for known in MODELS:
        if family is known:
            return known
    raise ValueError(f"the model must be a class such as lifecore.Weibull, not {family!r}")


def estimate(family: type[Distribution], samples: Samples) -> Estimates:
    with quiet():
        surface = Surface(family, samples)
        failure = _hopeless(surface, samples)
        point = np.full((samples.size, len(surface.chart.coordinates)), np.nan)
        if (hopeful := np.flatnonzero(failure == "")).size:
            point[hopeful] = surface.maximum(hopeful)
        model = surface.model(np.arange(samples.size), point)
        loglik = samples.loglik(model)
        failure[(failure == "") & np.isnan(point).any(axis=1)] = existence.NOT_CONVERGED
        if (
            "log_shape" in surface.chart.coordinates
            and not samples.units("exact", "interval").all()
        ):
            _rule_out_ageless(surface, loglik, failure)
        failure[(failure == "") & ~_representable(model, point, loglik)] = existence.OVERFLOW
    return Estimates(surface, point, model, loglik, failure)


def _hopeless(surface: Surface, samples: Samples) -> NDArray[np.object_]:
    """What the pattern of the rows alone rules out. The plainest reason is written last."""
    failure = np.full(samples.size, "", dtype=object)
    coordinates = surface.chart.coordinates
    if "log_shape" in coordinates or surface.family is InverseGaussian:
        failure[existence.lacks_spread(samples)] = existence.NO_SPREAD
    if (inexact := samples.units("exact") == 0).any():
        too_few = existence.distinct_times(samples) < len(coordinates)
        failure[inexact & too_few] = existence.TOO_FEW_TIMES
        failure[inexact & (samples.units("interval", "right") == 0)] = existence.NO_SURVIVORS
        failure[inexact & (samples.units("interval", "left") == 0)] = existence.NO_FAILURES
    return failure


def _rule_out_ageless(surface: Surface, loglik: Array, failure: NDArray[np.object_]) -> None:
    limit, reached = existence.ageless_loglik(surface.samples), loglik.copy()
    stalled = np.flatnonzero((failure == existence.NOT_CONVERGED) & (limit > -np.inf))
    if stalled.size:
        reached[stalled] = surface.search(stalled)[0].value
    failure[reached <= limit + 10 * rounding(limit)] = existence.NO_AGEING


def _representable(model: Distribution, point: Array, loglik: Array) -> NDArray[np.bool_]:
    """Overflow and underflow must not pass for a boundary."""
    extreme = np.zeros(len(point), dtype=int)
    for name, value in model.params.items():
        if model._domains.get(name) != "finite":
            extreme += ~((value[:, 0] > 1e-305) & (value[:, 0] < 1e305))
    return np.isfinite(loglik) & (extreme == np.isinf(point[:, 0]))


@dataclass(frozen=True, eq=False)
class ManyFits:
    """The result of :func:`fit_many`. Every array has one entry for each sample."""

    params: dict[str, Array]
    """The estimates, by name."""
    loglik: Array
    """The maximised log-likelihoods."""
    boundary: NDArray[np.object_]
    """``None``, or the class name of the limit on which the maximum lies."""

    @property
    def aic(self) -> Array:
        """Akaike's criterion."""
        return 2 * len(self.params) - 2 * self.loglik


def fit_many(family: type[Distribution], samples: ArrayLike) -> ManyFits:
    """Fit a family to every row of a 2-D array of complete samples, all at once.

    Each fit is the global maximum, as from :func:`fit`. A row that has none raises
    :class:`NoEstimateError`, which names the row.
    """
    check_family(family)
    times = complete_samples(samples, "samples", ndim=(2,))
    step = max(1, 2**16 // times.shape[1])  # blocks keep the working memory small
    params, logliks, boundaries = [], [], []
    for first in range(0, len(times), step):
        found = estimate(family, Samples.complete(times[first : first + step]))
        for row in np.flatnonzero(found.failure != "")[:1]:
            raise existence.NoEstimateError(
                f"{family.__name__} has no estimate for samples[{first + row}]: "
                + found.failure[row]
            )
        params.append(found.model.params)
        logliks.append(found.loglik)
        boundaries.append(found.boundary())
    joined = {name: np.concatenate([part[name][:, 0] for part in params]) for name in params[0]}
    return ManyFits(joined, np.concatenate(logliks), np.concatenate(boundaries))
