"""Five steps of EM, from two random starts that the paper may mean, and from a fixed one."""

from collections.abc import Mapping
from typing import Any

import numpy as np

import lifecore as lc

STEPS = 5
SPREAD = 0.2  # a start near the truth lies within this share of it
# The names under which the chapter's study keeps each estimator.
NEAR, FIXED, BLIND = f"{STEPS} steps", "from α = 1", "from (0, 1)"
WORDS = {
    NEAR: f"within {SPREAD:.0%} of the true values",
    FIXED: "at α = 1 and θ = 1.5/mean(1/t)",
    BLIND: "uniformly between 0 and 1",
}


def five_steps(samples: np.ndarray, start: Any) -> Mapping[str, Any]:
    """A step uses its start only through θ/α. So starts on (0, 1) stand for those on any (0, c)."""
    return lc.quasi_inverse_lindley_em(
        samples, start, stop="steps", max_steps=STEPS, trace=False
    ).params


def from_other_starts(
    samples: np.ndarray, rng: np.random.Generator
) -> dict[tuple[str, str], np.ndarray]:
    """Five steps from the two starts that do not use the true values, by start and parameter."""
    starts = {
        FIXED: None,  # the default start
        BLIND: tuple(rng.uniform(size=(2, len(samples)))),
    }
    return {
        (method, name): values
        for method, start in starts.items()
        for name, values in five_steps(samples, start).items()
    }
