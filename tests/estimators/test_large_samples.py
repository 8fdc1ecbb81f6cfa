"""A large sample is explored on a sketch of its rows. That must never cost a maximum."""

import brute_force
import numpy as np
import published_laws
import pytest
from scipy import stats

import lifecore as lc
from lifecore.estimators import likelihood

SHAPES = {
    "two modes": lambda rng, n: rng.lognormal(np.where(rng.random(n) < 0.4, -3, 1), 0.3),
    "near a boundary": lambda rng, n: rng.exponential(1, n),
    "many peaks": lambda rng, n: lc.HyperLinearExponential(0.2, 2, 3).rvs(n, rng),
}
SCANNED = [
    *(lc.HyperLinearExponential, lc.ExponentialGamma, lc.QuasiInverseLindley, lc.InverseGaussian),
    *(lc.LinearExponential, lc.InvertedLinearExponential, lc.PowerInverseLindley),
]


def sample(shape, kind, n):
    rng = np.random.default_rng(7)
    times = SHAPES[shape](rng, n)
    if kind == "own intervals":
        return lc.Lifetimes(times * rng.uniform(0.7, 1, n), times * rng.uniform(1, 1.4, n))
    data = brute_force.censor(times, "right", rng)
    return lc.Lifetimes(data.lower, data.upper, entry=data.lower * rng.random(n) * (kind == "late"))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", ["right", "own intervals"])
def test_hyper_linear_exponential_against_a_profile_of_weibull_fits(shape, kind):
    """With r = θ/2λ held, t + rt² is Weibull, and that likelihood has a single peak."""
    data, heights = sample(shape, kind, 10_000), []
    for r in np.exp(np.arange(-9, 13, 1.5)):
        moved = lc.Lifetimes(data.lower * (1 + r * data.lower), data.upper * (1 + r * data.upper))
        jacobian = np.log1p(2 * r * data.lower[data.exact]).sum()
        heights.append(lc.fit(lc.Weibull, moved).loglik + jacobian)
    result = lc.fit(lc.HyperLinearExponential, data)
    assert result.loglik == pytest.approx(brute_force.loglik(result.model, data), abs=1e-6)
    assert result.loglik > max(heights) - 1e-6


@pytest.mark.parametrize(
    ("shape", "kind"),
    [
        ("two modes", "own intervals"),
        ("near a boundary", "right"),
        ("two modes", "late"),
    ],
)
def test_the_sketch_finds_what_a_search_of_every_row_finds(shape, kind, monkeypatch):
    data = sample(shape, kind, 450)
    families = [*SCANNED, lc.Weibull, published_laws.ModifiedWeibull]
    assert likelihood.Samples.of(data).sketch.length < 400
    quick = lc.compare(data, families)
    monkeypatch.setattr(likelihood, "_FEW_ROWS", 10**9)
    slow = lc.compare(data, families).loc[quick.index]
    np.testing.assert_allclose(quick["loglik"], slow["loglik"], rtol=0, atol=1e-6)
    assert list(quick["boundary"]) == list(slow["boundary"])


def test_the_sketch_holds_where_entry_and_exit_nearly_cancel(monkeypatch):
    rng = np.random.default_rng(0)
    entry = rng.uniform(0, 1.5, 600)
    life, end = np.cbrt(entry**3 + rng.exponential(size=600)), entry + 0.05
    data = lc.Lifetimes(np.minimum(life, end), np.where(life < end, life, np.inf), entry=entry)
    quick = lc.fit(lc.HyperLinearExponential, data)
    monkeypatch.setattr(likelihood, "_FEW_ROWS", 10**9)
    assert quick.loglik == pytest.approx(lc.fit(lc.HyperLinearExponential, data).loglik, abs=1e-6)


def test_equal_rows_are_counted_together_without_loss():
    data = sample("two modes", "late", 40)
    columns = (np.tile(column, 50) for column in (data.lower, data.upper, data.count, data.entry))
    counted = lc.Lifetimes(data.lower, data.upper, 50 * data.count, data.entry)
    repeated = lc.fit(lc.InverseGaussian, lc.Lifetimes(*columns))
    assert repeated.params == pytest.approx(lc.fit(lc.InverseGaussian, counted).params, rel=1e-6)


def test_rows_that_are_summed_in_pieces_all_count():
    rng = np.random.default_rng(3)
    exact, lower = rng.weibull(1.5, (2, 2 * likelihood._CACHED_ROWS + 7))
    upper = lower * rng.uniform(1.1, 3, lower.size)
    fit = lc.fit(lc.Weibull, lc.Lifetimes(np.r_[exact, lower], np.r_[exact, upper]))
    law = stats.weibull_min(fit.params["shape"], scale=fit.params["scale"])
    expected = law.logpdf(exact).sum() + np.log(law.sf(lower) - law.sf(upper)).sum()
    assert fit.loglik == pytest.approx(expected, abs=1e-6)


def test_equal_intervals_are_told_apart_by_both_their_ends():
    lower, upper, count = [1, 1, 3, 3], [2, 4, 4, 6], [100, 200, 150, 50]
    repeated = lc.Lifetimes(np.repeat(lower, count), np.repeat(upper, count))
    assert likelihood.Samples.of(repeated).distinct.length == 4
    counted = lc.fit(lc.Gamma, lc.Lifetimes(lower, upper, count))
    assert lc.fit(lc.Gamma, repeated).params == pytest.approx(counted.params, rel=1e-6)
