"""A search for the recipe behind Afify's covariance matrix, which finds none."""

from itertools import permutations, product

import numpy as np
from numpy.testing import assert_allclose

from lifecore_book.formulas import numeric
from lifecore_book.papers.afify import N, covariance, estimates, information, matrices, samples
from lifecore_book.papers.afify.chi_square import implied_total
from lifecore_book.papers.afify.estimates import PRINTED, TRUTH
from lifecore_book.papers.afify.reference import base

LAST_STEPS = {
    "invert": lambda matrix, n: np.linalg.inv(matrix),
    "invert, and divide by n": lambda matrix, n: np.linalg.inv(matrix) / n,
    "invert, and take square roots": lambda matrix, n: np.sqrt(np.abs(np.linalg.inv(matrix))),
    "take each entry's reciprocal": lambda matrix, n: 1 / matrix,
    "do not invert": lambda matrix, n: matrix,
    "only divide by n": lambda matrix, n: matrix / n,
}


def as_printed(times, alpha, lam, theta):
    """Minus the printed second derivatives. The missing (α, λ) entry copies the form of (α, θ)."""
    n, u = times.shape[-1], base(times, lam, theta)
    first, second = u ** (alpha - 1), alpha * (alpha - 1) * u ** (alpha - 2)

    def with_alpha(power):
        log_of_total = np.log((times**power * u).sum(-1))
        return (times**power * first).sum(-1) / power * (1 + alpha * log_of_total)

    aa = (u**alpha).sum(-1) * np.log(u.sum(-1)) ** 2
    al, at = with_alpha(1) - n / lam, with_alpha(2) - n / theta
    ll = alpha * n / lam**2 + (times**2 * second).sum(-1)
    lt = (times**3 * second).sum(-1) / 2
    tt = alpha * n / theta**2 + (times**4 * second).sum(-1) / 4
    return np.moveaxis(np.array([[aa, al, at], [al, ll, lt], [at, lt, tt]]), (0, 1), (-2, -1))


def four_sources(q):
    """Uniform numbers as samples of the model, of Eq. 1.3, of the linear exponential, and raw."""
    alpha, *rates = TRUTH
    from_model = matrices.quantile(q, alpha, *rates)
    from_eq_1_3 = matrices.quantile(q ** (1 / alpha), 1, *rates)
    return np.vstack([from_model, from_eq_1_3, matrices.quantile(q, 1, *rates), q])


def matrices_tried(times, law):
    """The true information, and the printed one with its missing entry zero or filled in."""
    filled = as_printed(times, *law)
    return matrices.observed(times, *law), filled * [[1, 0, 1], [0, 1, 1], [1, 1, 1]], filled


def miss(candidates, target):
    """The factor by which the best candidate's worst entry misses, ignoring signs and order."""
    gaps = [
        np.abs(np.log(np.abs(candidates[:, order][:, :, order] / target))).max(axis=(1, 2)).min()
        for order in map(list, permutations(range(3)))
    ]
    return np.exp(min(gaps))


def test_the_printed_derivatives_are_those_of_the_ledger():
    entries = {
        (0, 0): information.alpha_twice,
        (1, 1): information.lambda_twice,
        (2, 2): information.theta_twice,
        (2, 0): information.theta_and_alpha,
        (1, 2): information.lambda_and_theta,
    }
    for (entry, claim), point in product(entries.items(), samples.ANYWHERE):
        t, law = samples.unpack(**point)
        formula = claim()
        assert_allclose(
            as_printed(t, *law)[entry], -numeric(formula.printed, formula.where)(**point)
        )


def test_the_papers_equations_give_neither_its_estimates_nor_its_variances():
    times = matrices.quantile(np.random.default_rng(2026).random((20_000, N)), *TRUTH)
    assert estimates.hazard_totals(times).max() < 0.9 * 2 * N
    on_rates = PRINTED**2 * covariance.variances(as_printed(times[:1000], *PRINTED))
    assert on_rates[:, 1:].max() < N * PRINTED[0] < covariance.information_on_rates().min()


def test_no_recipe_comes_within_a_factor_of_ten_of_the_printed_matrix():
    rng, target = np.random.default_rng(2026), covariance.printed_matrix()
    drawn = [four_sources(rng.random((100, size))) for size in (N, implied_total())]
    for times, law in product(drawn, (PRINTED, TRUTH)):
        for matrix, (step, finish) in product(matrices_tried(times, law), LAST_STEPS.items()):
            with np.errstate(divide="ignore"):
                assert miss(finish(matrix, times.shape[1]), target) > 10, step
    assert_allclose(miss(-target[None, ::-1, ::-1], target), 1)
