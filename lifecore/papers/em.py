"""The EM algorithm for the quasi-inverse Lindley (Kayid and Alsayed, 2022, Section 3.2).

The law mixes two inverse gamma laws of scale θ. Shape 1 has weight α/(1 + α), and shape 2 has the
rest. Write r = 1/t for a time's reciprocal. One step of EM has two halves.

- E step. A time came from shape 1 with chance p₁ = α/(α + θ r), and from shape 2 with p₂ = 1 - p₁.
- M step. The next α is Σp₁/Σp₂ (Eq. 23), and the next θ is Σ(p₁ + 2 p₂)/Σr (Eq. 24).
"""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .._checks import Array, Index, complete_samples, positive, whole_number
from .._numerics import quiet

_RULES = ("loglik", "parameters", "q", "steps")


@dataclass(frozen=True, eq=False)
class EMResult:
    """Where EM stopped. For 2-D input, every value has one entry for each sample."""

    params: dict[str, Any]
    """``alpha`` and ``theta`` after the last step."""
    loglik: Any
    """The log-likelihood there."""
    steps: Any
    """The number of steps taken."""
    rule_met: Any
    """Whether the stopping rule was met. EM creeps along ridges, so that shows no maximum."""
    trace: dict[str, Array]
    """``alpha``, ``theta`` and ``loglik`` at the start and after each step, along axis 0."""


class _Reciprocals(NamedTuple):
    """The reciprocal times r, one sample to a row, with the sums that every step needs."""

    r: Array
    total: Array
    total_log: Array

    def take(self, samples: Index) -> "_Reciprocals":
        return _Reciprocals(self.r[samples], self.total[samples], self.total_log[samples])


class _Iterate(NamedTuple):
    """Each sample's parameters, and its log-likelihood there."""

    alpha: Array
    theta: Array
    loglik: Array

    def take(self, samples: Index) -> "_Iterate":
        return _Iterate(self.alpha[samples], self.theta[samples], self.loglik[samples])

    def replaced(self, samples: Index, new: "_Iterate") -> "_Iterate":
        columns = np.array(self)
        columns[:, samples] = new
        return _Iterate(*columns)


def _iterate_at(data: _Reciprocals, alpha: Array, theta: Array) -> _Iterate:
    """The log-likelihood is Σ log(α + θ r) + n log(θ/(1 + α)) - θ Σr + 2 Σ log r."""
    n = data.r.shape[1]
    mixture = np.log(alpha[:, None] + theta[:, None] * data.r).sum(axis=1)
    loglik = mixture + n * np.log(theta / (1 + alpha)) - theta * data.total + 2 * data.total_log
    return _Iterate(alpha, theta, loglik)


def _e_step(data: _Reciprocals, at: _Iterate) -> tuple[Array, Array]:
    """The chances p₁ and p₂. Each comes from the odds, so that a small one keeps its digits."""
    odds = (at.theta / at.alpha)[:, None] * data.r
    return 1 / (1 + odds), 1 / (1 + 1 / odds)


def _step(data: _Reciprocals, at: _Iterate) -> _Iterate:
    p1, p2 = _e_step(data, at)
    from_shape_1 = p1.sum(axis=1)
    from_shape_2 = p2.sum(axis=1)
    alpha = from_shape_1 / from_shape_2
    theta = (from_shape_1 + 2 * from_shape_2) / data.total
    return _iterate_at(data, alpha, theta)


def _q(data: _Reciprocals, at: _Iterate) -> Array:
    """Q(β | β) of Eq. 18, which is the log-likelihood less the entropy of p₁ and p₂."""
    p1, p2 = _e_step(data, at)
    entropy = -(xlogy(p1, p1).sum(axis=1) + xlogy(p2, p2).sum(axis=1))
    return at.loglik - entropy


def _change(rule: str, data: _Reciprocals, old: _Iterate, new: _Iterate) -> Array:
    """The size of a step, as the stopping rule measures it."""
    if rule == "loglik":
        return new.loglik - old.loglik
    if rule == "parameters":
        return np.maximum(np.abs(new.alpha / old.alpha - 1), np.abs(new.theta / old.theta - 1))
    if rule == "q":
        return _q(data, new) - _q(data, old)
    return np.full(len(data.r), np.inf)


def _first_iterate(data: _Reciprocals, start: tuple[ArrayLike, ArrayLike] | None) -> _Iterate:
    samples, n = data.r.shape
    if start is None:
        start = (1.0, 1.5 * n / data.total)  # at α = 1, the mean of r is 1.5/θ
    alpha, theta = start
    return _iterate_at(
        data,
        np.full(samples, positive(alpha, "the starting alpha")),
        np.full(samples, positive(theta, "the starting theta")),
    )


def quasi_inverse_lindley_em(
    times: ArrayLike,
    start: tuple[ArrayLike, ArrayLike] | None = None,
    *,
    stop: Literal["loglik", "parameters", "q", "steps"] = "loglik",
    tolerance: float = 1e-10,
    max_steps: int = 10_000,
    trace: bool = True,
) -> EMResult:
    """Run the EM algorithm of Kayid and Alsayed for the quasi-inverse Lindley.

    This is for replication. :func:`fit` finds the maximum directly, even on a boundary.

    Parameters
    ----------
    times : array_like
        One complete sample, or a 2-D array with a sample in each row.
    start : (alpha, theta), optional
        The default is alpha = 1, with the theta that matches the mean reciprocal time.
    stop : {"loglik", "parameters", "q", "steps"}, optional
        What must fall under ``tolerance`` for a sample to stop.

        - ``"loglik"``: the rise in the log-likelihood.
        - ``"parameters"``: the larger relative change of alpha and theta.
        - ``"q"``: the rise in Q(β | β). This is the paper's rule. Q can fall, which meets it.
        - ``"steps"``: nothing, so exactly ``max_steps`` steps are taken.
    tolerance : float, optional
        The threshold of the stopping rule.
    max_steps : int, optional
        The most steps to take.
    trace : bool, optional
        Whether to keep every step. Turn it off to save memory on many samples.

    Returns
    -------
    EMResult
        Where each sample stopped.

    Raises
    ------
    ValueError
        If a time or a starting value is not positive, or the data are censored.

    Examples
    --------
    >>> times = lc.datasets.repair_times()
    >>> result = lc.quasi_inverse_lindley_em(times, stop="steps", max_steps=5)
    >>> result.trace["loglik"].round(2)
    array([-101.58, -101.49, -101.41, -101.34, -101.29, -101.24])
    """
    sample = complete_samples(times, "times")
    if stop not in _RULES:
        raise ValueError(f"stop is {stop!r}, but must be one of {_RULES}")
    positive(tolerance, "tolerance")
    whole_number(max_steps, "max_steps", least=0)
    r = 1 / np.atleast_2d(sample)
    data = _Reciprocals(r, r.sum(axis=1), np.log(r).sum(axis=1))

    running = np.arange(len(r))  # the samples that have not yet met the rule
    steps = np.zeros(len(r), dtype=int)
    with quiet():
        now = _first_iterate(data, start)
        history = [now]
        for _ in range(max_steps):
            some = data.take(running)
            old = now.take(running)
            new = _step(some, old)
            now = now.replaced(running, new)
            steps[running] += 1
            if trace:
                history.append(now)
            running = running[_change(stop, some, old, new) >= tolerance]
            if running.size == 0:
                break

    def per_sample(values: np.ndarray) -> Any:
        """Drop the samples' axis if the caller gave one sample."""
        return values if sample.ndim == 2 else values[..., 0][()]

    path = {}
    if trace:
        for name in _Iterate._fields:
            path[name] = per_sample(np.array([getattr(iterate, name) for iterate in history]))
    return EMResult(
        params={"alpha": per_sample(now.alpha), "theta": per_sample(now.theta)},
        loglik=per_sample(now.loglik),
        steps=per_sample(steps),
        rule_met=per_sample(~np.isin(np.arange(len(r)), running)),
        trace=path,
    )
