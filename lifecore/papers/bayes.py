"""Bayes estimators for the inverted exponential.

The source is S. Dey, "Inverted exponential distribution as a life distribution model from a
Bayesian viewpoint", and the equation numbers are that paper's.

The parameter is θ = 1/β. Let S be the sum of the n reciprocal times, so that S/θ has a gamma law of
shape n. The prior ∝ θ^-(a+1) exp(-b/θ) gives an inverse gamma posterior of shape n + a and scale
S + b. Dey's prior is a = b = 0 (Eq. 4). Under his two losses the estimate is a multiple c of that
scale, and its risk has a closed form. Any other loss is integrated by ``expected_loss``.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Index, as_floats, complete_samples, positive, require, whole_number
from .._numerics import quiet, x_minus_log1p
from ..distributions import InverseGamma, Result
from .expected_loss import gamma_mean, least_loss

Loss = Callable[[Any, Any], Any]

_RISK_PRECISION = 1e-7  # above the noise of an estimate that is itself found numerically
_SAMPLES_AT_ONCE = 200  # bounds the memory of a search


@dataclass(frozen=True)
class SquaredError:
    """The loss (estimate - θ)². Call it as ``loss(estimate, theta)``.

    Examples
    --------
    >>> print(lc.bayes.SquaredError()(3, theta=1))
    4.0
    """

    def __call__(self, estimate: ArrayLike, theta: ArrayLike) -> Result:
        return (as_floats(estimate, "estimate") - positive(theta, "theta")) ** 2

    def _multiplier(self, shape: float) -> float:
        """The estimate is the posterior mean (Eq. 9)."""
        if shape <= 1:
            raise ValueError(
                "the posterior mean is infinite unless n + a > 1, so Dey's prior needs more than a "
                "single observation"
            )
        return 1 / (shape - 1)

    def _risk(self, c: float, n: int, b: float, theta: Array) -> Result:
        """The variance of c (S + b), plus its squared bias (Eq. 18 and 19)."""
        return theta**2 * (n * c**2 + (c * (n + b / theta) - 1) ** 2)


@dataclass(frozen=True)
class Linex:
    """The loss exp(aΔ) - aΔ - 1, with Δ = estimate/θ - 1. Call it as ``loss(estimate, theta)``.

    Parameters
    ----------
    a : float
        The asymmetry. A positive ``a`` makes an overestimate the costlier error.

    Raises
    ------
    ValueError
        If ``a`` is 0, or is not one finite number.

    Examples
    --------
    >>> lc.bayes.Linex(2)([0.5, 1.5], theta=1).round(3)
    array([0.368, 0.718])
    """

    a: float

    def __post_init__(self) -> None:
        a = as_floats(self.a, "a")
        require(np.isfinite(a) & (a != 0) & (a.ndim == 0), a, "a", "one finite number, not 0")

    def __call__(self, estimate: ArrayLike, theta: ArrayLike) -> Result:
        relative_error = as_floats(estimate, "estimate") / positive(theta, "theta") - 1
        return _linex(self.a * relative_error)

    def _multiplier(self, shape: float) -> float:
        """Eq. 14."""
        return -np.expm1(-self.a / (shape + 1)) / self.a

    def _risk(self, c: float, n: int, b: float, theta: Array) -> Result:
        """E exp(aΔ) - a E(Δ) - 1, where E exp(aΔ) = exp(a c b/θ - a) (1 - a c)⁻ⁿ (Eq. 15, 16)."""
        if self.a * c >= 1:
            return np.full(theta.shape, np.inf)[()]
        # log E exp(aΔ) is the sum of these two terms. Keeping them apart avoids cancellation.
        mean = self.a * (c * (n + b / theta) - 1)
        excess = n * x_minus_log1p(np.asarray(-self.a * c))
        return _linex(mean + excess) + excess


def _linex(x: Array) -> Result:
    """exp(x) - x - 1. Near 0, where the terms cancel, it is u - log(1 + u) for u = exp(x) - 1."""
    with quiet():
        return np.where(np.abs(x) < 1, x_minus_log1p(np.expm1(x)), np.expm1(x) - x)[()]


def _checked_prior(prior: tuple[float, float], n: int) -> tuple[float, float]:
    pair = as_floats(prior, "prior")
    if pair.shape != (2,) or not np.isfinite(pair).all() or pair[1] < 0:
        raise ValueError(f"prior is {prior!r}, but must be two finite numbers (a, b), with b >= 0")
    if n + pair[0] <= 0:
        raise ValueError(f"the posterior is no law unless n + a > 0, and here it is {n + pair[0]}")
    return float(pair[0]), float(pair[1])


def _on_arrays(loss: Loss, name: str) -> Callable[[Array, Array], Array]:
    """The loss for arrays, even if it is written for two numbers, with ``if`` or ``math``."""
    if not callable(loss) or isinstance(loss, type):
        raise ValueError(f"{name} is {loss!r}, but must be a function of (estimate, theta)")

    def one(estimate: float, theta: float) -> float:
        try:
            return loss(estimate, theta)
        except (ArithmeticError, ValueError):  # where NumPy would give inf or NaN
            return np.nan

    def many(estimate: Array, theta: Array) -> Array:
        estimate, theta = np.broadcast_arrays(estimate, theta)
        try:
            return np.broadcast_to(loss(estimate, theta), theta.shape).astype(float)
        except (TypeError, ValueError):
            return np.vectorize(one, otypes=[float])(estimate, theta)

    return many


def _estimates(loss: Loss, shape: float, scale: Array, name: str) -> Array:
    """The Bayes estimate for each scale of the posterior, or NaN where none is found."""
    if isinstance(loss, SquaredError | Linex):
        return loss._multiplier(shape) * scale
    scales, function = np.ravel(scale), _on_arrays(loss, name)
    parts = np.array_split(scales, 1 + scales.size // _SAMPLES_AT_ONCE)
    with quiet():
        found = np.concatenate([least_loss(function, shape, part) for part in parts])
    return found.reshape(np.shape(scale))[()]


def posterior(times: ArrayLike, prior: tuple[float, float] = (0, 0)) -> InverseGamma:
    """Give the posterior law of θ (Dey's Eq. 8).

    Parameters
    ----------
    times : array_like
        One complete sample, or a 2-D array with a sample in each row.
    prior : (float, float), optional
        The (a, b) of a density ∝ θ^-(a+1) exp(-b/θ). It may be improper, as Dey's (0, 0) is.

    Examples
    --------
    This is a 95% credible interval for θ.

    >>> lc.bayes.posterior(lc.datasets.repair_times()).ppf([0.025, 0.975]).round(2)
    array([0.67, 1.2 ])
    """
    sample = complete_samples(times, "times")
    a, b = _checked_prior(prior, sample.shape[-1])
    return InverseGamma(shape=sample.shape[-1] + a, scale=(1 / sample).sum(axis=-1) + b)


def estimate(times: ArrayLike, loss: Loss, prior: tuple[float, float] = (0, 0)) -> Result:
    """Give the estimate of θ that has the least posterior expected loss (Dey's Eq. 9 and 14).

    Parameters
    ----------
    times, prior
        As for :func:`posterior`.
    loss : callable
        ``SquaredError()``, ``Linex(a)``, or any function of ``(estimate, theta)``. A function of
        your own is integrated numerically, and its estimate has about five correct digits.

    Raises
    ------
    ValueError
        If the expected loss is infinite, has no minimum, or cannot be integrated surely.
        ``SquaredError()`` gives the posterior mean whenever that is finite.

    Examples
    --------
    >>> print(lc.bayes.estimate([1, 2, 4], lc.bayes.SquaredError()))
    0.875
    >>> median = lc.bayes.estimate([1, 2, 4], lambda guess, theta: abs(guess - theta), (2, 1))
    >>> print(f"{median:.3f}")
    0.589
    """
    law = posterior(times, prior)
    found = _estimates(loss, float(law.shape), law.scale, "loss")
    if np.isnan(found).any():
        raise ValueError(
            "this loss gives no Bayes estimate: its posterior mean is infinite, has no minimum, "
            "or cannot be integrated surely"
        )
    return found


def risk(
    n: int, estimator: Loss, loss: Loss, theta: ArrayLike = 1.0, prior: tuple[float, float] = (0, 0)
) -> Result:
    """Give the mean loss of a Bayes estimator over samples (Dey's Eq. 15, 16, 18 and 19).

    Parameters
    ----------
    n : int
        The sample size.
    estimator : callable
        The loss whose Bayes estimate is used, as for :func:`estimate`.
    loss : callable
        The loss by which that estimate is judged.
    theta : float or array_like, optional
        The true θ.
    prior : (float, float), optional
        The estimator's prior, as for :func:`posterior`.

    Returns
    -------
    float or numpy.ndarray
        The risk at each ``theta``. It is infinite where the mean loss diverges.

    Raises
    ------
    ValueError
        If the estimator does not exist, or we cannot tell whether the risk is finite.

    Examples
    --------
    >>> squared = lc.bayes.SquaredError()
    >>> print(lc.bayes.risk(5, estimator=squared, loss=squared))
    0.375
    """
    size, truth = whole_number(n, "n"), positive(theta, "theta")
    a, b = _checked_prior(prior, size)
    if isinstance(estimator, SquaredError | Linex) and isinstance(loss, SquaredError | Linex):
        return loss._risk(estimator._multiplier(size + a), size, b, truth)
    thetas, judge = truth.ravel(), _on_arrays(loss, "loss")

    def loss_at(g: Array, job: Index) -> Array:
        guess = _estimates(estimator, size + a, thetas[job] * g + b, "estimator")
        return np.where(np.isnan(guess), np.nan, judge(guess, thetas[job]))

    with quiet():
        found = gamma_mean(loss_at, size, np.full(thetas.size, size), _RISK_PRECISION)
    if np.isnan(found).any():
        raise ValueError(
            "the risk cannot be given: the estimator does not exist for some samples, or the mean "
            "of the loss may be infinite"
        )
    return found.reshape(truth.shape)[()]
