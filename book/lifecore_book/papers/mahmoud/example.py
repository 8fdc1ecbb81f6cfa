"""Section 2.5.1: the repair times, the three fits, and their Kolmogorov-Smirnov distances."""

from collections.abc import Mapping

import numpy as np
from scipy import special

from lifecore import Fit, datasets
from lifecore_book.checks import Statement, Value

from . import EXAMPLE, paper
from .reference import LISTED, Array, cdf, inverse_gaussian, inverted_exponential

NEW, SIMPLE, GAUSSIAN = "inverted linear exponential", "inverted exponential", "inverse Gaussian"
N = len(LISTED)
RANKS = np.arange(1, N + 1)
# Tables of the large-sample test give its 5% point as a constant of two decimals, over √n.
CRITICAL = round(special.kolmogi(0.05), 2) / np.sqrt(N)


def printed(name: str) -> float:
    return float(paper.published[f"{EXAMPLE}, {name}"])


def at_printed_estimates() -> dict[str, Array]:
    """Each model's distribution function at the listed times, with the paper's own estimates."""
    return {
        NEW: np.array([cdf(time, printed("lambda"), printed("theta")) for time in LISTED]),
        SIMPLE: inverted_exponential(printed("beta")).cdf(LISTED),
        GAUSSIAN: inverse_gaussian(printed("alpha"), printed("gamma")).cdf(LISTED),
    }


def rounded_gaps(fitted: Array) -> Array:
    """The gap at each listed time, if both terms are first rounded, half up, to two decimals."""
    return np.abs(np.floor(100 * RANKS / N + 0.5) - np.floor(100 * fitted + 0.5)) / 100


def gap_at(time: float, fitted: Array) -> float:
    return rounded_gaps(fitted)[np.flatnonzero(np.isclose(LISTED, time))[-1]]


@paper.table(EXAMPLE, result="fits", requires=["TIMES"])
def estimates(fits: Mapping[str, Fit]) -> dict[str, Value]:
    """This is the maximum likelihood estimate from the 40 listed repair times."""
    shape = fits[GAUSSIAN].params["lam"]
    unbiased = "it is the estimate times (n − 1)/n, which makes 1/α unbiased; found after the fact"
    short_sum = "it is 40 over the sum of only the first 30 reciprocals; found after the fact"
    return {
        "lambda": Value(fits[NEW].params["lam"]),
        "theta": Value(fits[NEW].params["theta"]),
        "beta": Value(fits[SIMPLE].params["beta"], slips={short_sum: N / np.sum(1 / LISTED[:30])}),
        "alpha": Value(shape, slips={unbiased: shape * (N - 1) / N}),
        "gamma": Value(fits[GAUSSIAN].params["mu"]),
    }


@paper.table(EXAMPLE, result="distances", requires=["TIMES"])
def distances(found: Mapping[str, float]) -> dict[str, Value]:
    """This is the Kolmogorov-Smirnov distance between the fitted model and the 40 listed times."""
    one_time = (
        "it is the gap at 5.4 hours alone, at the printed estimates, with both terms rounded to "
        "two decimals; this gives all three printed distances, but was found after the fact"
    )
    return {
        f"K-S, {name}": Value(found[name], slips={one_time: gap_at(5.4, fitted)})
        for name, fitted in at_printed_estimates().items()
    }


@paper.claim(f"{EXAMPLE}, 5% point of K-S")
def critical_value() -> Value:
    """This is the 5% point of the distance for 40 times. We use the usual large-sample formula."""
    return Value(CRITICAL)


@paper.claim(f"{EXAMPLE}, all three distances are below the 5% point", needs=["distances"])
def all_three_pass(found: Mapping[str, float]) -> Statement:
    """All three distances are below the 5% point, so each model can describe the data."""
    return Statement(True, max(found.values()) < CRITICAL)


@paper.claim(f"{EXAMPLE}, n")
def sample_size() -> Value:
    """The test is made at this sample size. We count the times in the paper's list."""
    return Value(N)


@paper.claim(f"{EXAMPLE}, the repair times listed")
def listed_times(label: str) -> Statement:
    """These repair times, in hours, come from Von Alven. We compare the shortest 40 of his."""
    shortest = np.sort(datasets.repair_times())[:N]
    return Statement(paper.published[label], ", ".join(f"{time:.1f}" for time in shortest))


@paper.claim(f"{EXAMPLE}, repair times in the data set")
def whole_data_set() -> Statement:
    """The 40 listed values are the repair times that Von Alven reported, as a complete sample."""
    cause = "the six longest times are left out, and with them the estimate of θ is zero"
    return Statement(str(N), str(len(datasets.repair_times())), cause=cause, impact="conclusion")
