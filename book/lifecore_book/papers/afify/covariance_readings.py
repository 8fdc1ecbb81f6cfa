"""The readings of the printed covariance matrix."""

from itertools import permutations

import numpy as np

from lifecore_book.readings import Reading

from . import N, matrices, paper, samples
from .chi_square import implied_total
from .covariance import LABEL, SLACK, information_on_rates, information_on_scale, printed_matrix
from .estimates import PRINTED


def _by_the_identity(meaning: str, matrix: np.ndarray, size: int = N) -> Reading:
    """Any sample's covariance matrix V has gᵀV⁻¹g = nα², which bounds two standard errors."""
    ratio = information_on_scale(PRINTED, matrix) / (size * PRINTED[0] ** 2)
    found = (
        f"it implies {ratio:.0f} times as much information on a common factor of λ and θ as any "
        "such sample holds"
    )
    return Reading(meaning, found, bool(ratio < SLACK))


def _by_standard_errors(meaning: str, ours: np.ndarray) -> Reading:
    ratios = ours[1:] / np.sqrt(np.diag(printed_matrix()))[1:]
    found = "the standard errors of λ and θ are {:.0f} and {:.0f} times those printed"
    return Reading(meaning, found.format(*ratios), bool(ratios.max() < SLACK))


@paper.readings(LABEL)
def meanings_of_the_matrix() -> list[Reading]:
    printed = printed_matrix()
    reordered = min(
        (printed[np.ix_(order, order)] for order in permutations(range(3))),
        key=lambda matrix: information_on_scale(PRINTED, matrix),
    )
    alone = 1 / np.sqrt(N * np.diag(matrices.expected(*PRINTED)))
    shares = (np.arange(N) + 0.5) / N
    other_times = matrices.quantile(shares ** (1 / PRINTED[0]), 1, *PRINTED[1:])
    other_law = np.linalg.inv(-samples.hessian(samples.other_loglik, other_times, PRINTED))
    least_on_alpha = N / PRINTED[0] ** 2
    excess = information_on_rates() / (N * PRINTED[0])
    return [
        _by_the_identity(f"the matrix is the inverse information of a sample of {N}", printed),
        _by_the_identity(
            f"the sample had {implied_total()} lifetimes, as the chi-square test suggests",
            printed,
            implied_total(),
        ),
        _by_the_identity("its rows are in the order that suits it best", reordered),
        Reading(
            "it is the inverse of the paper's own second derivatives",
            f"it implies at least {excess.min():.0f} times the information on λ and on θ that "
            "they can give",
            bool(excess.max() < SLACK),
        ),
        Reading(
            "it was never inverted",
            f"its entry for α must be at least {least_on_alpha:,.0f}, and is {printed[0, 0]:.3f}",
            bool(printed[0, 0] > least_on_alpha / SLACK),
        ),
        _by_standard_errors("each variance takes the other two parameters as known", alone),
        _by_standard_errors(
            "the law is that of Eq. 1.3, as our copy prints it", np.sqrt(np.diag(other_law))
        ),
    ]
