"""Five steps of EM, from two random starts that the paper may mean, and from a fixed one."""

from typing import Any

import numpy as np

STEPS = 5
SPREAD = 0.2  # a start near the truth lies within this share of it
# The names under which the chapter's study keeps each estimator.
NEAR, FIXED, BLIND = f"{STEPS} steps", "from α = 1", "from (0, 1)"
WORDS = {
    NEAR: f"within {SPREAD:.0%} of the true values",
    FIXED: "at α = 1 and θ = 1.5/mean(1/t)",
    BLIND: "uniformly between 0 and 1",
}


def five_steps(samples: np.ndarray, alpha: Any, theta: Any) -> dict[str, np.ndarray]:
    """Eq. 23 and 24 on each row. Unlike lifecore's EM, it spends no time on the likelihood.

    A step uses its start only through θ/α. So starts on (0, 1) stand for those on any (0, c).
    """
    rates = 1 / samples
    n, total = rates.shape[1], rates.sum(axis=1)
    for _ in range(STEPS):
        odds = np.reshape(theta / alpha, (-1, 1)) * rates
        in_first = (1 / (1 + odds)).sum(axis=1)
        alpha = in_first / (n - in_first)
        theta = (2 * n - in_first) / total
    return {"alpha": alpha, "theta": theta}


def from_other_starts(
    samples: np.ndarray, rng: np.random.Generator
) -> dict[tuple[str, str], np.ndarray]:
    """Five steps from the two starts that do not use the true values, by start and parameter."""
    starts = {
        FIXED: (1.0, 1.5 / (1 / samples).mean(axis=1)),
        BLIND: tuple(rng.uniform(size=(2, len(samples)))),
    }
    return {
        (method, name): values
        for method, start in starts.items()
        for name, values in five_steps(samples, *start).items()
    }
