"""The EM algorithm for the quasi-inverse Lindley (Kayid and Alsayed, 2022, Section 3.2).

The law mixes two inverse gamma laws of scale θ. Shape 1 has weight α/(1 + α), and shape 2 has the
rest. Write r = 1/t for a time's reciprocal. One step of EM has two halves.

- E step. A time came from shape 1 with chance p₁ = α/(α + θ r), and from shape 2 with p₂ = 1 - p₁.
- M step. The next α is Σp₁/Σp₂ (Eq. 23), and the next θ is Σ(p₁ + 2 p₂)/Σr (Eq. 24).
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import xlogy

from .._checks import Array, complete_samples, positive, whole_number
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


def _iterate(r: Array, sums: Array, alpha: Array, theta: Array) -> Array:
    """α, θ and the log-likelihood, for one sample in each row of r. ``sums`` are Σr and Σ log r.

    The log-likelihood is Σ log(α + θ r) + n log(θ/(1 + α)) - θ Σr + 2 Σ log r.
    """
    mixture = np.log(alpha[:, None] + theta[:, None] * r).sum(axis=1)
    loglik = mixture + r.shape[1] * np.log(theta / (1 + alpha)) - theta * sums[0] + 2 * sums[1]
    return np.array([alpha, theta, loglik])


def _e_step(r: Array, at: Array) -> tuple[Array, Array]:
    """The chances p₁ and p₂. Each comes from the odds, so that a small one keeps its digits."""
    alpha, theta, _ = at
    odds = (theta / alpha)[:, None] * r
    return 1 / (1 + odds), 1 / (1 + 1 / odds)


def _step(r: Array, sums: Array, at: Array) -> Array:
    from_shape_1, from_shape_2 = (p.sum(axis=1) for p in _e_step(r, at))
    alpha = from_shape_1 / from_shape_2
    theta = (from_shape_1 + 2 * from_shape_2) / sums[0]
    return _iterate(r, sums, alpha, theta)


def _q(r: Array, at: Array) -> Array:
    """Q(β | β) of Eq. 18, which is the log-likelihood less the entropy of p₁ and p₂."""
    return at[2] + sum(xlogy(p, p).sum(axis=1) for p in _e_step(r, at))


def _change(rule: str, r: Array, old: Array, new: Array) -> Array:
    """The size of a step, as the stopping rule measures it."""
    if rule == "loglik":
        return new[2] - old[2]
    if rule == "parameters":
        return np.abs(new / old - 1)[:2].max(axis=0)
    if rule == "q":
        return _q(r, new) - _q(r, old)
    return np.full(len(r), np.inf)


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
    sums = np.array([r.sum(axis=1), np.log(r).sum(axis=1)])
    # At α = 1, the mean of r is 1.5/θ.
    alpha, theta = (1, 1.5 * r.shape[1] / sums[0]) if start is None else start
    alpha = np.full(len(r), positive(alpha, "the starting alpha"))
    theta = np.full(len(r), positive(theta, "the starting theta"))

    running = np.arange(len(r))  # the samples that have not yet met the rule
    steps = np.zeros(len(r), dtype=int)
    with quiet():
        now = _iterate(r, sums, alpha, theta)
        history = [now.copy()]
        for _ in range(max_steps):
            some = r[running]
            old = now.take(running, 1)
            new = _step(some, sums.take(running, 1), old)
            now[:, running] = new
            steps[running] += 1
            if trace:
                history.append(now.copy())
            running = running[_change(stop, some, old, new) >= tolerance]
            if running.size == 0:
                break

    def per_sample(values: np.ndarray) -> Any:
        """Drop the samples' axis if the caller gave one sample."""
        return values if sample.ndim == 2 else values[..., 0][()]

    alpha, theta, loglik = per_sample(now)
    path = zip(("alpha", "theta", "loglik"), per_sample(np.stack(history, axis=1)), strict=True)
    return EMResult(
        params={"alpha": alpha, "theta": theta},
        loglik=loglik,
        steps=per_sample(steps),
        rule_met=per_sample(~np.isin(np.arange(len(r)), running)),
        trace=dict(path) if trace else {},
    )
