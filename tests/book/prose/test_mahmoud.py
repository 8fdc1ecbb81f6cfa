"""The chapter on the inverted linear exponential, against routes that do not use lifecore."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc
from lifecore_book.calculus import area_over_decades, course, slope
from lifecore_book.papers.mahmoud import (
    conclusions,
    curves,
    example,
    likelihood,
    mode,
    moments,
    reference,
)
from lifecore_book.papers.mahmoud.example import GAUSSIAN, NEW, SIMPLE
from lifecore_book.papers.mahmoud.reference import LAWS, LISTED


@pytest.fixture(scope="module")
def page(open_page):
    return open_page("mahmoud")


@pytest.fixture(scope="module")
def rows(page):
    audit = page.vars.chapter.audit
    audit.run(audit.paper.claims)
    return audit.rows().set_index("where")


def independent_fits(times):
    """Each model's estimates, in lifecore's order, and its distribution function."""
    best, beta, gamma = reference.maximum(times), stats.hmean(times), times.mean()
    alpha = 1 / np.mean(1 / times - 1 / gamma)
    return {
        NEW: (list(best.values()), np.vectorize(partial(reference.cdf, **best))),
        SIMPLE: ([beta], reference.inverted_exponential(beta).cdf),
        GAUSSIAN: ([gamma, alpha], reference.inverse_gaussian(alpha, gamma).cdf),
    }


def test_the_model(page):
    model = page.vars.model
    assert_allclose(model.mode(), mode.peak(**model.params))
    assert_allclose(model.median(), reference.quantile(**model.params))
    for order in (0.5, 1, 2):
        expected = moments.moment(order, **model.params)
        assert np.isfinite(expected) == (order < 1)
        assert_allclose(model.moment(order), expected)
    assert_allclose([1e6 * reference.hazard(1e6, **law) for law in LAWS], 1, rtol=1e-4)


def test_the_cubic_has_two_negative_roots():
    for law in LAWS:
        roots = np.sort(np.roots([float(c.subs(law)) for c in mode.COEFFICIENTS]))
        assert roots[0] < -law["theta"] / law["lam"] < roots[1] < 0 < roots[2]


@pytest.mark.parametrize("letter", "ab")
def test_the_curves_of_the_first_three_figures(page, letter):
    laws, ages = page.vars.PANELS[letter], page.vars.ages
    assert [law.params for law in laws] == reference.PANELS[letter]
    for law in laws:
        survival = partial(reference.sf, **law.params)
        for name in ("pdf", "hazard"):
            expected = [getattr(reference, name)(age, **law.params) for age in ages[1:]]
            assert_allclose(getattr(law, name)(ages[1:]), expected, rtol=1e-7)
        *means, median = page.vars.residual_lives(law, ages).values()
        for mean, cutoff in zip(means, (1e2, 1e4, 1e6), strict=True):
            expected = [area_over_decades(survival, t, cutoff) / survival(t) for t in ages[::11]]
            assert_allclose(mean[::11], expected, rtol=1e-6)
        assert_allclose([survival(t) for t in ages + median], [survival(t) / 2 for t in ages])
        assert course([median[law.hazard(ages).argmax() + 1 :]]) == "rises"


def test_the_stopped_integral_never_settles(page):
    model = page.vars.model
    stopped = {k: page.vars.area_under_survival(model, 1e-6, 10.0**k) for k in (1, 6, 12)}
    for k, found in stopped.items():
        expected = area_over_decades(partial(reference.sf, **model.params), 1e-12, 10.0**k)
        assert_allclose(found, expected, atol=1e-4)
    assert_allclose(stopped[12] - stopped[6], 6 * model.lam * np.log(10), rtol=1e-5)


def test_the_fits_and_their_curves(page):
    for name, (estimates, cdf) in independent_fits(LISTED).items():
        model, hours = page.vars.fits[name].model, page.vars.t[::7]
        assert_allclose(list(model.params.values()), estimates, rtol=1e-5)
        assert_allclose(page.vars.distances[name], stats.kstest(LISTED, cdf).statistic, rtol=1e-5)
        assert_allclose(model.sf(hours), 1 - cdf(hours), rtol=1e-5)
        hazard = [slope(cdf, t) for t in hours] / (1 - cdf(hours))
        assert_allclose(model.hazard(hours), hazard, atol=1e-5)
    assert list(page.vars.edges) == [0, 0.5, 1, 2, 4, 7]
    # Six repairs end in the first half hour, one after 0.2 hours and one after 0.3.
    assert_allclose(page.vars.empirical_hazard[0], 6 / (0.2 + 0.3 + 38 * 0.5))


def test_the_comparison_on_both_sets(page):
    for data, times in page.vars.samples.items():
        found = page.vars.results.loc[data]
        for name, (estimates, cdf) in independent_fits(times).items():
            loglik = sum(np.log(slope(cdf, t)) for t in times)
            assert_allclose(found.loc[name, "AIC"], 2 * len(estimates) - 2 * loglik)
            assert_allclose(found.loc[name, "K-S"], stats.kstest(times, cdf).statistic, rtol=1e-5)
        assert list(found["AIC"].sort_values().index) == [GAUSSIAN, SIMPLE, NEW]
        assert (found["p"] > 0.05).all()
    assert page.vars.full.params["theta"] == page.vars.lower == 0


def test_the_maximum_on_the_boundary(page):
    for top in likelihood.maxima():
        found = lc.fit(lc.InvertedLinearExponential, top["t"]).params
        assert_allclose(list(found.values()), [top["lam"], top["theta"]], atol=1e-6)
    samples = page.vars.new.model.rvs((1000, 40), rng=0)
    at_zero = lc.fit_many(lc.InvertedLinearExponential, samples).params["theta"] == 0
    assert (at_zero == (stats.variation(1 / samples, axis=1) >= 1)).all()
    assert likelihood.solve_score_equations(page.vars.all_times)[1] < 0


@pytest.mark.parametrize("name", [SIMPLE, GAUSSIAN])
def test_no_usual_variant_gives_a_printed_distance_that_differs(name):
    at_exact_estimates = independent_fits(LISTED)[name][1](LISTED)
    for fitted in (at_exact_estimates, example.at_printed_estimates()[name]):
        n, ranks = len(fitted), np.arange(1, len(fitted) + 1)
        one_sided = [(ranks / n - fitted).max(), (fitted - (ranks - 1) / n).max()]
        positions = [
            ranks / n,
            stats.rankdata(fitted, "max") / n,
            ranks / (n + 1),
            (ranks - 0.5) / n,
        ]
        found = np.round([*one_sided, *(np.abs(at - fitted).max() for at in positions)], 2).tolist()
        assert example.printed(f"K-S, {name}") not in found


def test_one_calculation_gives_all_three_printed_distances():
    largest_at = {}
    for name, fitted in example.at_printed_estimates().items():
        assert example.gap_at(5.4, fitted) == example.printed(f"K-S, {name}")
        largest_at[name] = LISTED[example.rounded_gaps(fitted).argmax()]
    assert largest_at[NEW] == largest_at[SIMPLE] == 5.4 != largest_at[GAUSSIAN]
    with_our_beta = reference.inverted_exponential(1.001).cdf(LISTED)
    assert example.gap_at(5.4, with_our_beta) != example.printed(f"K-S, {SIMPLE}")


def test_the_readings_of_the_short_list():
    everything, none = lc.datasets.repair_times(), np.array([])
    upper = np.where(everything > 7, np.inf, everything)
    censored = lc.fit(lc.InvertedLinearExponential, lc.Lifetimes(everything.clip(0, 7), upper))
    assert conclusions.theta_with(none, censored=6) == censored.params["theta"] == 0
    assert_allclose(conclusions.theta_with(none), 0.060988, rtol=1e-3)
    # A list that stops at 7 hours is a sample of reciprocals that enter late, at 1/7.
    rates = 1 / LISTED
    late = lc.Lifetimes(rates, rates, entry=np.full(len(rates), (1 - 1e-9) / 7))
    expected = lc.fit(lc.LinearExponential, late).params["theta"]
    assert_allclose(conclusions.theta_with(none, truncated=True), expected, atol=1e-5)


def test_the_answers(page):
    assert page.vars.mean > 4 * page.vars.model.median()
    assert_allclose(page.vars.median, page.vars.model.median(), rtol=0.01)
    assert 0 < page.vars.restored.index(0) <= 4  # before the two very long repairs


def test_the_verdicts_that_the_prose_states(page, rows):
    def verdicts(*labels):
        return set(rows["verdict"][rows.index.str.startswith(labels)])

    right = ("Eq. 1.", "Remark", curves.LATE_HAZARD, "Fig. 4b", "Section 2.2, closed form")
    assert verdicts(*right) == {"reproduced"}
    wrong = rows.query("verdict == 'differs'").index
    assert {where.split(",")[0] for where in wrong if where.startswith("Eq.")} == {
        "Eq. 2.3",
        "Eq. 2.4",
        "Eq. 2.11",
    }
    assert verdicts("Section 2.5.1, lambda", "Section 2.5.1, theta") == {"reproduced"}
    assert verdicts("Section 2.5.1, all three distances") == {"reproduced"}
    assert float(rows.loc["Section 2.5.1, inverse Gaussian hazard", "printed"]) < 0
    for name in ("alpha", f"K-S, {SIMPLE}", f"K-S, {GAUSSIAN}"):
        assert rows.loc[f"Section 2.5.1, {name}", "cause"].endswith("found after the fact")
    distances = page.vars.distances
    assert sorted(distances, key=distances.get) == [GAUSSIAN, NEW, SIMPLE]
    assert round(distances[NEW], 2) == round(distances[SIMPLE], 2)
    assert verdicts("Fig. 1", "Fig. 2") == {"uncheckable"}
    assert verdicts(curves.EARLY_HAZARD) == {"uncheckable"}


def test_the_numbers_in_the_prose(page):
    found, printed = page.vars, example.printed
    n, everything, omitted = len(LISTED), len(found.all_times), found.all_times[len(LISTED) :]
    base_mean = moments.base_moment(1, **found.model.params)
    taylor = 1 / base_mean + moments.base_variance(**found.model.params) / base_mean**3
    assert taylor < found.area_under_survival(found.model, 1e-6, 10)
    beta, alpha = found.fits[SIMPLE].params["beta"], found.fits[GAUSSIAN].params["lam"]
    assert round(n / np.sum(1 / LISTED[:30]), 3) == printed("beta")
    assert [way.holds for way in curves.ways_to_bin_early(found.fits)].count(True) == 2
    page.says(
        f"the six longest of the {everything} repair times",
        f"a mean of {taylor:.2f}. The integral passes that value before $c = 10$",
        r"adds about $\lambda \ln 10$",
        f"uses the {n} repair times",
        f"5% point of {example.CRITICAL:.2f}",
        f"the exact one of {stats.kstwo(n).isf(0.05):.3f}",
        "at 5.4 hours to two decimals",
        f"after 30 of the {n} times",
        f"list stops at {LISTED.max():g} hours",
        f"has {everything} values",
        f"lists the shortest {n}",
        "{}, {}, {}, {}, {} and {} hours".format(*omitted),
        f"make up {omitted.sum() / found.all_times.sum():.0%}",
        "a model rejected at 5%",
        f"only these {n} times",
        f"adds only {found.new.loglik - found.fits[SIMPLE].loglik:.2f} to the log-likelihood",
        f"the shortest {n} of the {everything} repair times",
        f"In {np.mean(found.thetas == 0):.0%} of samples of {n}",
        rf"$\hat\beta = {beta:.3f}$, and the printed {printed('beta')}",
        rf"$\hat\alpha = {alpha:.3f}$, and the printed {alpha * (n - 1) / n:.2f}",
        f"is that times {n - 1}/{n}",
        f"{found.distances[SIMPLE]:.3f} for the inverted exponential and "
        f"{found.distances[GAUSSIAN]:.3f} for the inverse Gaussian",
        f"prints {printed(f'K-S, {SIMPLE}')} and {printed(f'K-S, {GAUSSIAN}')}",
    )
    assert page.unheld_numbers() == []
