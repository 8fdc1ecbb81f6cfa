"""The chapter on Kayid and Alsayed: its prose, its results by other routes, and its causes."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import lifecore as lc
from lifecore_book.calculus import shape_of
from lifecore_book.papers.kayid import (
    anderson_darling,
    application,
    diagnostics,
    em,
    likelihood,
    model,
    paper,
    starts,
    stopped_em,
    tables,
)
from lifecore_book.stored import read_derived

QIL = lc.QuasiInverseLindley
TIMES = lc.datasets.repair_times()
DRAWN = list(product([0.2, 5], [1, 2.5]))
LEDGER = read_derived("claims", "kayid").set_index("where")


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("kayid")


def verdicts(*labels):
    under = [w for w in LEDGER.index for x in labels if w == x or w.startswith(x + ",")]
    return set(LEDGER.loc[under, "verdict"])


def profile_loglik(alpha):
    def loss(theta):
        return -np.log(model.pdf(TIMES, alpha, theta)).sum()

    return -optimize.minimize_scalar(loss, bounds=(1, 3)).fun


def the_model(page):
    equations = {where.split(",")[0] for where in LEDGER.index if where.startswith("Eq. ")}
    assert verdicts(*equations) == {"reproduced", "definition"}
    assert verdicts("Proposition 1", "Proposition 2", "Proposition 3") == {"reproduced"}
    assert verdicts("Section 2, hazard", "Section 2, reversed hazard") == {"differs"}
    assert {shape_of(law.hazard(np.geomspace(0.05, 50))) for law in page.vars.laws} == {"unimodal"}
    page.says(f"None of the {len(equations)} numbered equations is wrong")


def the_stopping_rule(page):
    early = page.vars.early
    shortfall = page.vars.fit.loglik - likelihood.loglik(TIMES, **early.params)
    assert early.steps == 1
    page.says(f"it stops {shortfall:.1f} below the maximum")


def the_em_rows(page):
    v = page.vars
    mse = v.study[0]["MSE"].xs("theta", axis=1, level=1)
    beats = mse.lt(mse["MLE"], axis=0)
    assert beats[[starts.NEAR, starts.FIXED]].all(axis=None) and beats[starts.BLIND].mean() < 0.5
    assert all(0.5 <= alpha <= 2 for alpha, _ in v.PAIRS)
    assert verdicts("Section 4, EM beats the MLE") == {"uncheckable"}
    assert verdicts("Table 1, EM") == {"uncheckable"} and "differs" in verdicts("Table 1, MLE")
    off = np.subtract(v.draw(QIL(1, 1), 2, 2000, np.random.default_rng(0))[1], 1)
    assert_allclose(np.abs(off).max(), starts.SPREAD, rtol=0.01)
    page.says(f"draws {v.REPLICATIONS:,} samples", f"within {starts.SPREAD:.0%} of the true values")
    page.quotes("Table 1, EM", "match {} cells", "24 of the 36")
    page.quotes("Table 1, EM", "0 and 1 match {}", "10")
    page.quotes("Section 4, EM beats the MLE", "clearly win in only one", "in 1 of the")


def the_long_run(page):
    v = page.vars
    assert v.gap.min() > -1e-8 and v.gap.max() < 0.01
    mse = [np.mean((found.params["theta"] - v.truth.theta) ** 2) for found in (v.long_run, v.best)]
    assert_allclose(*mse, rtol=0.05)
    assert shape_of(v.mse) == "increasing"
    assert stats.spearmanr(v.wide, v.blind).statistic > 0.95
    assert (stats.variation(1 / v.samples[np.isinf(v.best.params["alpha"])], axis=1) > 1).all()
    count, n = v.samples.shape
    ideal = stopped_em.ideal_sample()
    assert tuple(stopped_em.IDEAL.values()) == v.PAIRS[1]
    page.says(
        f"only {count} samples, for up to {v.long_run.steps.max():,} steps",
        f"EM on {count} samples with α = {v.truth.alpha:g}, θ = {v.truth.theta:g} and n = {n}.",
        f"Take {len(ideal):,} evenly spaced quantiles",
        r"$\alpha = {}$ and $\theta = {}$".format(*v.PAIRS[1]),
        rf"whose MLE of $\alpha$ is {lc.fit(QIL, ideal).params['alpha']:.2f}",
    )
    page.quotes("Section 4, five steps suffice", "the MSE of θ by {}", "2.5 to 5.4")
    page.quotes("Section 4, five-step EM is consistent", "end anywhere from {}", "1.50 to 2.74")


def the_mle_rows(page):
    v = page.vars
    infinite = {cell: np.isinf(found["MLE", "alpha"]).mean() for cell, found in v.estimates.items()}
    assert min(infinite.values()) > 0
    assert set(LEDGER.filter(regex="^Table 1, MLE.* of alpha$", axis=0)["verdict"]) == {"differs"}
    printed = [diagnostics.printed_cell("MLE", cell, "bias", "theta") for cell in infinite]
    assert max(printed) < 0 and (v.study[0]["bias", "MLE", "theta"] > np.divide(printed, 10)).all()
    for letter in "αθ":
        ratio = v.solver[f"bias of {letter}"] / v.solver[f"printed for {letter}"]
        assert ratio.between(1 / 3, 3).all()
    for pair in v.PAIRS:
        lower, upper = np.quantile(v.estimates[*pair, 250]["MLE", "alpha"], [0.25, 0.75])
        assert upper > 1.5 * lower
    smallest = [infinite[*pair, 50] for pair in v.PAIRS]
    share = f"{min(smallest):.0%} to {max(smallest):.0%}"
    page.says(
        "on {} samples of {} for each pair".format(*v.drawn[0].shape),
        f"At $n = 50$ its estimate is infinite in {share} of samples",
        f"infinite in {share} of samples of 50 in the paper's settings",
        f"still far apart at $n = {v.SIZES[-1]}$",
    )


def the_boundary(page):
    v = page.vars
    assert v.fit.boundary == "InvertedExponential" and shape_of(v.profile) == "increasing"
    assert_allclose(v.fit.loglik, stats.invgamma.logpdf(TIMES, 1, scale=stats.hmean(TIMES)).sum())
    assert_allclose(v.profile[:-1], [profile_loglik(w / (1 - w)) for w in v.weights], rtol=1e-8)
    drop = 2 * (v.fit.loglik - profile_loglik(v.interval.lower))
    assert_allclose(drop, stats.chi2.ppf(0.95, 1), rtol=1e-4)
    assert v.interval.upper == np.inf
    assert v.variation < 1 and np.isfinite(v.shape)
    mle, by_em = (diagnostics.PRINTED_FITS[method][0] for method in ("MLE", "EM"))
    page.says(
        f"uses the {len(TIMES)} repair times",
        f"coefficient of variation of {stats.variation(1 / TIMES):.2f}",
        rf"$\alpha = {mle}$ for maximum likelihood and $\alpha = {by_em}$ for EM",
        f"with {len(v.path['alpha']) - 1} steps of EM",
        f"EM needs {np.searchsorted(v.path['alpha'], by_em)} steps",
    )


def the_comparison(page):
    ours, times = page.vars.compared.T, np.geomspace(0.1, 30, 200)
    for name, fit in page.vars.fits.items():
        row = application.row_at(name, *fit.params.values())
        assert_allclose(ours.loc[name, list(row)], list(row.values()), rtol=1e-6)
        by_hand = application.CDFS[name](times, *fit.params.values())
        assert_allclose(fit.model.cdf(times), by_hand)
        assert_allclose(fit.model.hazard(times), fit.model.pdf(times) / (1 - by_hand))
    for name in ("IG", "IW", "PIL"):
        assert_allclose(ours.at[name, "AIC"], application.row_at_maximum(name)["AIC"], rtol=1e-9)
    aic = application.row_at("QIL", *diagnostics.PRINTED_FITS["MLE"])["AIC"]
    assert list(ours["AIC"].sort_values().index) == ["IG", "IW", "QIL", "PIL"]
    assert ours.at["QIL", "AIC"] < aic < ours.at["PIL", "AIC"] and np.ptp(ours["AIC"]) < 1
    assert (ours[["KS", "CvM", "AD"]].idxmin() == "QIL").all()
    refitted = page.vars.bootstrap.to_numpy()
    assert (refitted > 0.05).all() and (refitted < ours.filter(like="p-value").to_numpy()).all()
    assert not LEDGER.filter(like="Table 3", axis=0)["cause"].str.startswith("unknown").any()
    for row, found in page.vars.at_printed.items():
        by_hand = application.row_at(application.ROWS[row], *application.printed_estimates(row))
        assert_allclose(found[list(by_hand)], list(by_hand.values()), rtol=1e-6)
    assert lc.fit(lc.InvertedExponential, TIMES).aic < ours["AIC"].min()
    printed = paper.published
    page.says(
        f"is {aic:.4f}, not the printed {printed['Table 3, QIL (MLE), AIC']}",
        f"is {ours.at['IW', 'alpha']:.4f}. Our copy has {printed['Table 3, IW, alpha']}",
    )


def test_the_prose(page):
    the_model(page)
    the_stopping_rule(page)
    the_em_rows(page)
    the_long_run(page)
    the_mle_rows(page)
    the_boundary(page)
    the_comparison(page)
    assert page.unheld_numbers() == []


@pytest.mark.parametrize("pair", DRAWN, ids=str)
def test_the_curves_of_the_first_two_figures(pair):
    law, times = QIL(*pair), np.linspace(0.05, 4, 8)
    assert_allclose(law.pdf(times), model.mixture(times, *pair))
    assert_allclose(law.hazard(times), model.hazard(times, *pair))
    for name in ("residual_quantile", "mean_inactivity_time"):
        expected = [getattr(model, name)(t, *pair) for t in times]
        assert_allclose(getattr(law, name)(times), expected, rtol=1e-6)


@pytest.mark.parametrize("pair", DRAWN, ids=str)
def test_the_measures_of_shape(pair):
    law, q = QIL(*pair), {i: model.quantile(i / 8, *pair) for i in range(1, 8)}
    assert_allclose(model.lambert_quantile(np.arange(1, 8) / 8, *pair), list(q.values()))
    assert_allclose(lc.bowley_skewness(law), (q[6] + q[2] - 2 * q[4]) / (q[6] - q[2]))
    assert_allclose(lc.moors_kurtosis(law), (q[7] - q[5] + q[3] - q[1]) / (q[6] - q[2]))
    assert_allclose(lc.macgillivray_skewness(law, 1 / 8), (q[7] + q[1] - 2 * q[4]) / (q[7] - q[1]))
    for kind, base in enumerate([q[4], q[6], (q[2] + q[6]) / 2], 1):
        assert_allclose(lc.quantile_lorenz(law, 0.5, kind), 0.5 * q[2] / base)


def test_the_extended_inverse_lindley_absorbs_a_unit_and_holds_the_model():
    times, k, (theta, b, c) = np.arange(1, 9), 60, (1.7, 2.4, 1.3)
    rescaled = model.extended_cdf(k * times, theta * k**c, b * k**c, c)
    assert_allclose(rescaled, model.extended_cdf(times, theta, b, c))
    assert_allclose(model.extended_cdf(times, theta, b, 1), QIL(theta / b, theta).cdf(times))


@pytest.mark.parametrize("pair", model.PAIRS, ids=str)
def test_a_step_of_em_maximises_the_expected_log_likelihood(pair):
    start = tuple(pair.values())
    step = lc.quasi_inverse_lindley_em(model.FEW, start, stop="steps", max_steps=1)
    assert_allclose(list(step.params.values()), em.next_iterate(*start), rtol=1e-6)


def test_the_other_starts_are_those_that_the_table_names():
    samples = QIL(2, 0.1).rvs((20, 30), rng=0)
    found = starts.from_other_starts(samples, np.random.default_rng(1))
    blind = np.random.default_rng(1).uniform(size=(2, 20))
    fixed = 1, 1.5 / (1 / samples).mean(axis=1)
    # A wider uniform range changes nothing.
    for method, start in [(starts.FIXED, fixed), (starts.BLIND, tuple(7 * blind))]:
        expected = lc.quasi_inverse_lindley_em(samples, start, stop="steps", max_steps=5).params
        for name in expected:
            assert_allclose(found[method, name], expected[name])


def test_the_stated_errors_of_the_summaries_of_alpha_match_their_spread():
    alpha = lc.fit_many(QIL, QIL(1, 0.02).rvs((2000, 50), rng=3)).params["alpha"]
    stated = tables.summarise_alpha(alpha).loc["error"]
    resamples = np.random.default_rng(4).choice(alpha, (200, len(alpha)))
    quartiles = np.quantile(resamples, [0.25, 0.5, 0.75], axis=1, method="lower")
    shares = [(resamples == edge).mean(axis=1) for edge in (0, np.inf)]
    assert_allclose(stated, np.std([*quartiles, *shares], axis=1), rtol=0.3)


def test_the_information_is_the_covariance_of_the_scores():
    expected = likelihood.information(0.7, 0.5)
    assert_allclose(lc.expected_information(QIL(0.7, 0.5)), expected, rtol=1e-5)


def test_the_expansion_of_the_likelihood_along_its_ridge():
    n, w, v = len(TIMES), 1e-4, stats.variation(1 / TIMES)
    theta = n / np.sum(1 / TIMES)
    rise = np.log(model.pdf(TIMES, 1 / w - 1, theta * (1 + w)) / model.cdf(TIMES, np.inf, theta))
    rise -= np.log(theta / TIMES**2)
    assert_allclose(rise.sum(), n / 2 * (1 - v**2) * w**2, rtol=0.01)


def test_the_total_time_on_test():
    shares, exposure = application.RANKS / len(TIMES), application.total_time_on_test()
    assert_allclose(np.interp(shares, *lc.total_time_on_test(TIMES)), exposure)
    assert list(application.RANKS[:-1][(exposure > shares)[:-1]]) == [*range(1, 8), len(TIMES) - 1]


@pytest.mark.parametrize("n", [10, 46])
def test_the_anderson_darling_pvalue_against_simulation(n):
    u = np.sort(np.random.default_rng(1).random((100_000, n)))
    null = -n - (np.log(u) + np.log1p(-u[:, ::-1])) @ np.arange(1, 2 * n, 2) / n
    for statistic in (0.15, 0.35, 1.0, 1.8, 3.0):
        p = anderson_darling.pvalue(statistic, n)
        assert abs((null >= statistic).mean() - p) < 4 * np.sqrt(p * (1 - p) / len(null))


def test_the_root_finder_is_given_the_score_equations():
    at = {"t": model.FEW, "n": len(model.FEW), "alpha": 0.3, "theta": 1.7}
    expected = [claim().check(**at) for claim in (likelihood.alpha_score, likelihood.theta_score)]
    found = diagnostics.scores(np.array([0.3, 1.7]), model.FEW, np.sum(1 / model.FEW))
    assert_allclose(found, expected, rtol=1e-6)


@pytest.mark.parametrize("n", [150, 250])
def test_the_root_finder_also_drifts_from_a_finite_maximum_in_larger_samples(n):
    rng, pair = np.random.default_rng(n), (2, 0.1)
    samples = QIL(*pair).rvs((100, n), rng=rng)
    found = diagnostics.solve_scores(samples, np.c_[list(pair)] * rng.uniform(0.8, 1.2, (2, 100)))
    best = lc.fit_many(QIL, samples).params
    lost = found["failed"] & np.isfinite(best["alpha"])
    assert lost.mean() > 0.1 and (found["theta"] - best["theta"])[lost].mean() < 0
    errors = found["theta"] - pair[1]
    for summary, ours in [("bias", errors.mean()), ("MSE", np.mean(errors**2))]:
        assert 0.5 < ours / diagnostics.printed_cell("MLE", (*pair, n), summary, "theta") < 2
