"""Observed and expected Fisher information, in a model's own parameters."""

from collections.abc import Callable

import numpy as np

from .._checks import Array, whole_number
from .._numerics import log_complement, quiet
from ..distributions.base import Distribution, exponential_rule
from ..estimators.likelihood import Samples, rows_of
from ..estimators.search import derivatives
from ..lifetimes import Data, as_lifetimes


def precise_derivatives(
    function: Callable[[Array], Array], x: Array, step: Array
) -> tuple[Array, Array]:
    """Gradients and Hessians of fourth order, by Richardson's extrapolation."""
    fine, coarse = derivatives(function, x, step), derivatives(function, x, 2 * step)
    return (4 * fine[0] - coarse[0]) / 3, (4 * fine[1] - coarse[1]) / 3


def observed_information(model: Distribution, data: Data) -> Array:
    """Minus the Hessian of the log-likelihood of ``data`` at ``model``, in parameter order.

    It is differentiated numerically. Parameters on, or too near, a boundary raise ``ValueError``.
    """
    return _information(model, Samples.of(as_lifetimes(data)))


def expected_information(model: Distribution, n: int = 1) -> Array:
    """The mean observed information of ``n`` exact lifetimes from ``model``, by quadrature."""
    size = whole_number(n, "n")
    _interior_values(model)
    log_drops, log_weights = exponential_rule(-4.5)
    keep = log_weights > -100
    with quiet():
        log_sf = -np.exp(log_drops[keep])
        y = model._log_quantile(log_complement(log_sf), log_sf)
    return size * _information(
        model, Samples(exact=rows_of(y[None], np.exp(log_weights[None, keep])))
    )


def _interior_values(model: Distribution) -> Array:
    if not isinstance(model, Distribution):
        raise ValueError(f"model must be an instance such as Weibull(2, 1), not {model!r}")
    for name, value in model.params.items():
        if np.ndim(value):
            raise ValueError(f"{name} must be one number, not an array")
        if value in (0, np.inf) and model._domains.get(name) != "finite":
            raise ValueError(f"{name} is {value}: the information is not defined on a boundary")
    return np.array(list(model.params.values()))


def _information(model: Distribution, samples: Samples) -> Array:
    x, names = _interior_values(model)[None], list(model.params)
    located = np.array([model._domains.get(name) == "finite" for name in names])
    failures = max(1.0, samples.units("exact", "left", "interval")[0])

    def loglik(points: Array) -> Array:
        return samples.loglik(
            model._unchecked(**dict(zip(names, points.T[..., None].swapaxes(1, 2), strict=True)))
        )

    with quiet():
        step = 0.004 * np.where(located, x.max(where=~located, initial=0), x)
        for _ in range(8):  # shrink the steps until the surface is close to a parabola across them
            bend = np.abs(np.diag(derivatives(loglik, x, step)[1][0])) * step**2 / failures
            if (bend < 1e-4).all():
                break
            step = step * np.fmax(np.minimum(1, np.sqrt(2e-5 / bend)), 0.03)
        information = -precise_derivatives(loglik, x, step)[1][0]
        noise = 1e-16 * (failures + np.abs(loglik(x[None]).item()))
    size = np.abs(np.diag(information)) * step[0] ** 2
    for name in np.array(names)[~(size > 1e3 * noise)]:
        raise ValueError(
            f"the likelihood is too flat in {name} to differentiate: it is near a boundary"
        )
    return information
