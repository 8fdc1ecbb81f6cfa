"""Profile limits on ridges and on many rows, against likelihoods that are written by hand."""

import numpy as np
import pytest
from numpy import exp, inf, log
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifecore as lc
from lifecore.estimators import Samples
from lifecore.inference import venzon_moolgavkar

REPAIRS = lc.datasets.repair_times()
CUT = stats.chi2(1).ppf(0.95) / 2
ExpWeibull = lc.define("ExpWeibull", cdf=lambda t, a, k, s: (1 - exp(-((t / s) ** k))) ** a)


def exp_weibull_loglik(a, k, s):
    z = (REPAIRS / s) ** k
    return (log(a * k * z / REPAIRS) - z + (a - 1) * log(-np.expm1(-z))).sum()


def highest(loglik, start):
    """By Nelder-Mead, in the logs of the parameters."""
    options = {"xatol": 1e-7, "fatol": 1e-9}
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            lambda logs: -loglik(*exp(logs)), log(start), method="Nelder-Mead", options=options
        )
    return -found.fun


def test_a_ridge_sets_no_bound_on_one_side_and_an_exact_one_on_the_other():
    """As a grows and k falls, the law nears the inverse Weibull, which is within the cut-off."""
    result = lc.fit(ExpWeibull, REPAIRS)
    assert result.loglik - lc.fit(lc.InverseWeibull, REPAIRS).loglik < CUT
    limits = result.confint()
    assert (limits["a"].upper, limits["k"].lower, limits["s"].lower) == (inf, 0, 0)
    b10 = result.quantile(0.1).upper

    def with_b10(a, k):
        return exp_weibull_loglik(a, k, b10 / (-np.log1p(-(0.1 ** (1 / a)))) ** (1 / k))

    heights = [
        highest(lambda k, s: exp_weibull_loglik(limits["a"].lower, k, s), [0.5, 1]),
        highest(lambda a, s: exp_weibull_loglik(a, limits["k"].upper, s), [3, 1]),
        highest(lambda a, k: exp_weibull_loglik(a, k, limits["s"].upper), [3, 0.5]),
        highest(with_b10, [20, 0.3]),
    ]
    assert_allclose(result.loglik - np.array(heights), CUT, atol=1e-4)


@pytest.mark.parametrize("regular", [True, False])
def test_a_steep_limit_on_a_far_branch_is_believed_only_of_a_regular_likelihood(regular):
    """On a million rows, the second branch of Afify's law is this narrow and this far away."""

    def problem(jobs, points):
        mix, shape = np.moveaxis(points, -1, 0)
        return np.array([2 - (mix - 20) ** 2 / 2 - ((shape - 1) / 1e-3) ** 2 / 2, shape])

    origin = np.zeros(2)
    course = venzon_moolgavkar.Course(problem, 10, origin, np.zeros(1), np.zeros(1, int), regular)
    with np.errstate(all="ignore"):
        ends = venzon_moolgavkar.Walks(course, np.array([[20.0, 1.0]])).run()
    assert ends.found[0] == regular
    assert ends.limit[0] == pytest.approx(1.002, abs=1e-6)


def test_a_walk_that_is_cut_short_leaves_only_its_own_side_open(monkeypatch):
    expected = lc.fit(ExpWeibull, REPAIRS).confint()
    monkeypatch.setattr(venzon_moolgavkar, "_FAR_OUT", inf)  # no profile can then level off
    monkeypatch.setattr(venzon_moolgavkar, "_MOST_STEPS", 30)
    result = lc.fit(ExpWeibull, REPAIRS)
    with pytest.warns(UserWarning, match="limit of [aks] is left open"):
        assert_allclose([*result.confint().values()], [*expected.values()], rtol=1e-4)
    assert "The upper limit of a is left open" in str(result)


def many_rows(kind):
    rng = np.random.default_rng(0)
    times = 1000 * rng.weibull(1.5, 8000)
    if kind == "interval":
        return lc.Lifetimes(times * rng.uniform(0.5, 1, 8000), times * rng.uniform(1, 1.5, 8000))
    ends = np.r_[1e5, rng.uniform(0, 1500, 7999)]
    entry = np.minimum(times, ends) * rng.uniform(0, 0.5, 8000) if kind == "late" else 0
    return lc.Lifetimes(np.minimum(times, ends), np.where(times < ends, times, inf), entry=entry)


@pytest.mark.parametrize("kind", ["interval", "right", "late"])
def test_limits_from_condensed_rows_lie_on_the_profile_of_all_the_rows(kind):
    data = many_rows(kind)
    result = lc.fit(lc.Weibull, data)

    def loglik(shape, b10):
        law = stats.weibull_min(shape, scale=b10 / (-log(0.9)) ** (1 / shape))
        with np.errstate(divide="ignore"):
            between = log(law.sf(data.lower) - law.sf(data.upper))
        return (np.where(data.exact, law.logpdf(data.lower), between) - law.logsf(data.entry)).sum()

    for b10 in result.quantile(0.1)[2:4]:
        best = optimize.minimize_scalar(lambda shape, b10=b10: -loglik(shape, b10), (1.4, 1.5))
        assert result.loglik + best.fun == pytest.approx(CUT, abs=2e-5)


@pytest.mark.parametrize("shift", [0.005, 0.5], ids=["refined", "started again"])
def test_rows_that_condense_badly_are_all_used(monkeypatch, shift):
    data = many_rows("right")
    expected = lc.fit(lc.Weibull, data).quantile(0.1)
    shifted = Samples.of(data).condensed.less(np.r_[shift])
    monkeypatch.setattr(Samples, "condensed", shifted)
    assert_allclose(lc.fit(lc.Weibull, data).quantile(0.1)[:4], expected[:4], rtol=1e-6)


@pytest.mark.parametrize(
    ("family", "data", "ages"),
    [
        (lc.QuasiInverseLindley, lc.Lifetimes([5, 6, 9], [5, 6, inf], [1, 1, 1000]), [0.01, 0.1]),
        (lc.InverseGaussian, lc.Lifetimes([1, 2, 3], [2, 3, inf], [1, 1, 5]), [1e-3, 0.01]),
        (lc.HyperLinearExponential, lc.datasets.repair_times() ** 0.3, [1e-30]),
    ],
)
def test_the_plateau_beside_a_boundary_leaves_no_limit_open(family, data, ages):
    # A law that loses any visible share by these ages makes the observed failures far too unlikely.
    assert lc.fit(family, data).reliability(ages).lower == pytest.approx(1, abs=1e-9)


def test_an_early_reliability_has_the_limit_that_a_grid_gives():
    mu, lam = np.meshgrid(np.geomspace(1, 1e9, 60), np.geomspace(0.5, 5, 2000))
    laws = stats.invgauss(mu / lam, scale=lam)
    loglik = np.log((laws.cdf(2) - laws.cdf(1)) * (laws.cdf(3) - laws.cdf(2))) + 5 * laws.logsf(3)
    fit = lc.fit(lc.InverseGaussian, lc.Lifetimes([1, 2, 3], [2, 3, inf], [1, 1, 5]))
    inside = loglik > fit.loglik - stats.chi2.ppf(0.95, 1) / 2
    assert 1 - fit.reliability(0.1).lower == pytest.approx(laws.cdf(0.1)[inside].max(), rel=0.02)
