"""How fast the likelihood ratio of the exponential-gamma nears its limit, in exponential samples.

*One family* only reads the results. ``python -m lifecore_book.ratio_limit`` repeats them, in about
five minutes on one core.
"""

import numpy as np
import pandas as pd
from scipy import stats

import lifecore as lc

from .stored import DATA

FILE = DATA / "precomputed" / "ratio-limit.csv"
SEED = 2026
SAMPLES = {10: 100_000, 30: 100_000, 100: 100_000} | dict.fromkeys(
    [300, 1000, 3000, 10_000], 20_000
)
LEVELS = [0.1, 0.05, 0.01]
TIMES_AT_ONCE = 100_000


def limit(level: float) -> float:
    """The critical value of ½χ²₀ + ½χ²₁."""
    return stats.chi2.isf(2 * level, 1)


def simulate(n: int, samples: int) -> pd.DataFrame:
    """At each level, the critical value, and the share of samples that the limit's would reject."""

    def statistics(count: int, rng: np.random.Generator) -> np.ndarray:
        times = rng.exponential(size=(count, n))
        return -2 * np.log(lc.exponential_gamma_likelihood_ratio(times))

    stream = np.random.default_rng([SEED, n])
    found = lc.simulate(statistics, samples, rng=stream, chunk_size=TIMES_AT_ONCE // n)
    rows = [
        (n, level, np.quantile(found, 1 - level), np.mean(found > limit(level)), samples)
        for level in LEVELS
    ]
    return pd.DataFrame(rows, columns=["n", "level", "critical", "rejected", "samples"])


if __name__ == "__main__":
    runs = pd.concat(simulate(n, samples) for n, samples in SAMPLES.items())
    runs.to_csv(FILE, index=False, float_format="%.6g", lineterminator="\n")
