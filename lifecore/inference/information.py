"""Observed and expected Fisher information, in a model's own parameters."""

import numpy as np

from .._checks import Array, whole_number
from .._numerics import Rows, exponential_rule, quiet
from ..distributions import Distribution, check_law
from ..estimators import Samples, hessian
from ..lifetimes import Data, as_lifetimes

# The quadrature starts where a share of about 1e-13 has failed, and drops weights below 1e-14.
# Further out, rounding in the differences would exceed what the nodes add.
_FIRST_NODE = -3.3
_LEAST_LOG_WEIGHT = -32
_FLAT = 1e-8  # a curvature below this share of the log-likelihood's size is rounding error


def observed_information(model: Distribution, data: Data) -> Array:
    """Minus the Hessian of the log-likelihood, by numerical differences.

    Parameters
    ----------
    model : Distribution
        One law. It need not be the maximum.
    data : Lifetimes or array_like
        The lifetimes, with any censoring.

    Returns
    -------
    numpy.ndarray
        A square matrix, in the order of ``model.params``.

    Raises
    ------
    ValueError
        If a parameter is on a boundary, or too near one.

    Examples
    --------
    >>> lc.observed_information(lc.Exponential(2), [1, 2, 3]).round(4)  # n / scale²
    array([[0.75]])
    """
    _require_interior(model)
    return _information(model, Samples.of(as_lifetimes(data)))


def expected_information(model: Distribution, n: int = 1) -> Array:
    """The mean observed information of exact lifetimes from a law, by quadrature.

    Parameters
    ----------
    model : Distribution
        One law.
    n : int
        The number of lifetimes.

    Returns
    -------
    numpy.ndarray
        A square matrix, in the order of ``model.params``.

    Raises
    ------
    ValueError
        If a parameter is on a boundary, or too near one.

    Examples
    --------
    >>> lc.expected_information(lc.Exponential(2), n=10).round(4)  # n / scale²
    array([[2.5]])
    """
    size = whole_number(n, "n")
    _require_interior(model)
    # H(T) is standard exponential, so one rule serves every law.
    log_nodes, log_weights = exponential_rule(_FIRST_NODE)
    kept = log_weights > _LEAST_LOG_WEIGHT
    with quiet():
        y = model._log_time_at(log_nodes[kept])
    nodes = Samples(exact=Rows(y[None], np.exp(log_weights[None, kept])))
    return size * _information(model, nodes)


def _require_interior(model: Distribution) -> None:
    check_law(model)
    for name, value in model.params.items():
        if value in model._range(name).ends:
            raise ValueError(f"{name} is {value}: the information is not defined on a boundary")


def _unit_of_change(model: Distribution, name: str) -> float:
    """A parameter's distance from the nearer end of its range, or its own size if it has none."""
    value = model.params[name]
    allowed = model._range(name)
    if allowed.whole_line:
        return float(np.hypot(1, value))
    return min(value - allowed.low, allowed.high - value)


def _information(model: Distribution, samples: Samples) -> Array:
    names = model._names
    values = np.array(list(model.params.values()))
    units = np.array([_unit_of_change(model, name) for name in names])

    def loglik(moves: Array) -> Array:
        columns = np.moveaxis(values + units * moves, -1, 0)[..., None]
        moved = type(model)._unchecked(**dict(zip(names, columns, strict=True)))
        return samples.loglik(moved)

    origin = np.zeros((1, len(names)))
    with quiet():
        information = -hessian(loglik, origin)
        noise = _FLAT * (1 + np.abs(loglik(origin[None]).item()))
    curved = np.abs(np.diag(information)) > noise
    if not curved.all():
        flat = names[curved.argmin()]
        raise ValueError(
            f"the likelihood is too flat in {flat} to differentiate: it is near a boundary"
        )
    return information / units / units[:, None]
