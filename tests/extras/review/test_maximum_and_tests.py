import clean_paper as clean
import numpy as np
import pytest
from clean_paper import LAW, TIMES, errors, grades, says
from scipy import special, stats

import lifecore as lc
from lifecore.datasets import _compendium
from lifecore.estimators.existence import Refusal
from lifecore.extras.review import maximum
from lifecore.review import check_paper

REPAIRS = lc.datasets.repair_times()
TESTS = "Tests against the sub-models"
TWO_PEAKS = np.loadtxt(_compendium() / "tests" / "data" / "two_peaks.txt")
LINDLEY_GAMMA = lc.define(
    "LindleyGamma",
    pdf=lambda t, mu, sigma: (
        mu**2
        / (mu + 1)
        * (1 + mu ** (sigma - 2) * t ** (sigma - 1) / special.gamma(sigma))
        * np.exp(-mu * t)
    ),
)


def spoil_the_search(monkeypatch, law, spoil):
    """`spoil` takes a way to estimate with some parameters held, and gives the search's result."""
    estimate = maximum.estimate

    def spoilt(family, samples, fixed, starts=()):
        if family is not law or fixed:
            return estimate(family, samples, fixed)
        return spoil(lambda **held: estimate(family, samples, held))

    monkeypatch.setattr(maximum, "estimate", spoilt)


def test_redundant_parameters_open_the_report():
    law = lc.define("Redundant", cumulative_hazard=lambda t, a, b, k: (a + b) * t**k)
    shape, _, scale = stats.weibull_min.fit(REPAIRS, floc=0)
    printed = {"a": "0.1000", "b": f"{scale**-shape - 0.1:.4f}", "k": f"{shape:.3f}", "se(a)": "2"}
    report = check_paper(law, REPAIRS, printed=printed)
    assert "no data could tell a and b apart" in report.findings[0]
    expected = {"a": "uncheckable", "b": "uncheckable", "k": "reproduced", "se(a)": "result"}
    assert grades(report) == expected


def test_a_limit_is_reported_with_the_log_likelihood_approached():
    lomax = lc.define("Lomax", cdf=lambda t, a, s: 1 - (1 + t / s) ** -a)
    at_printed = stats.lomax(500, scale=18000).logpdf(TIMES).sum()
    report = check_paper(
        lomax, TIMES, printed={"a": "500", "s": "18000", "loglik": f"{at_printed:.2f}"}
    )
    exponential = stats.expon(scale=TIMES.mean()).logpdf(TIMES).sum()
    assert "no maximum" in report.findings[0]
    assert f"{exponential:.2f}" in report.findings[0]
    assert grades(report) == {"a": "conclusion", "s": "conclusion", "loglik": "reproduced"}
    assert report.fit is None


def test_a_failure_of_our_search_is_not_held_against_the_paper(monkeypatch):
    failure = {0: Refusal("numerical", "the search did not converge")}
    spoil_the_search(monkeypatch, LAW, lambda search: search()._replace(refusals=failure))
    report = check_paper(LAW, TIMES, printed=clean.PRINTED, submodels=clean.SUBMODELS)
    assert errors(report) == set()
    assert says(report, "says nothing against the paper")
    assert "What affects the conclusions" not in str(report)


def test_estimates_that_beat_our_search_are_not_called_wrong(monkeypatch):
    spoil_the_search(monkeypatch, LAW, lambda search: search(alpha=2))
    report = check_paper(LAW, TIMES, printed={"alpha": clean.PRINTED["alpha"]})
    assert grades(report) == {"alpha": "uncheckable"}


@pytest.mark.parametrize(
    "printed", [{"loglik": "-69.255", "AIC": "142.51"}, {"mu": "1.672", "sigma": "5.145"}]
)
def test_the_higher_of_two_peaks_is_reproduced(printed):
    report = check_paper(LINDLEY_GAMMA, TWO_PEAKS, printed=printed)
    assert set(grades(report).values()) == {"reproduced"}


def test_the_lower_of_two_peaks_is_called_a_local_maximum():
    report = check_paper(LINDLEY_GAMMA, TWO_PEAKS, printed={"mu": "0.615", "sigma": "0.904"})
    assert says(report, "The printed estimates lie at a local maximum")
    assert errors(report)


def test_the_search_climbs_from_the_printed_estimates():
    """The law fits only in a notch of b, of which the likelihood shows nothing from afar."""
    law = lc.define(
        "Notched",
        cumulative_hazard=lambda t, s, b: (t / s) ** (1 + 0.5 * np.exp(-(((b - 37) / 0.01) ** 2))),
    )
    scale = np.mean(TIMES**1.5) ** (1 / 1.5)
    report = check_paper(law, TIMES, printed={"s": f"{scale:.2f}", "b": "37.000"})
    assert grades(report) == {"s": "reproduced", "b": "reproduced"}


@pytest.mark.parametrize(
    "printed",
    [
        {key: clean.PRINTED[key] for key in ("loglik", "AIC", "KS", "se(lam)")},
        {"LR(exponential)": clean.PRINTED["LR(exponential)"]},
    ],
)
def test_a_fit_above_ours_is_not_convicted_if_we_may_have_missed_it(printed, monkeypatch):
    spoil_the_search(monkeypatch, LAW, lambda search: search(alpha=1.1))
    report = check_paper(LAW, TIMES, printed=printed, submodels=clean.SUBMODELS, rng=0)
    assert set(grades(report).values()) == {"uncheckable"}
    assert "claims a better fit than any that we found" in report.findings[0]
    assert "What affects the conclusions" not in str(report)


def test_a_fit_above_a_sure_maximum_is_convicted():
    assert errors(check_paper(lc.Weibull, REPAIRS, printed={"AIC": "200.0"})) == {"AIC"}


def test_our_own_local_maximum_is_called_one():
    law = lc.define("GenGamma", cdf=lambda t, a, k, s: special.gammainc(a, (t / s) ** k))
    times = 100 * np.random.default_rng(39).weibull(2, 20)
    higher = stats.gengamma(0.001288, 1000, scale=165.2573).logpdf(times).sum()
    report = check_paper(law, times, printed={"loglik": f"{higher:.2f}"})
    assert says(report, "only a local maximum")
    assert not says(report, "has a maximum")
    assert errors(report) == set()


def test_a_law_that_trails_the_papers_own_rival_is_told_so():
    times = lc.read_lifetimes(_compendium() / "data" / "collection" / "aarset.csv")
    modified = lc.define("MW", cumulative_hazard=lambda t, a, b, c: a * t**b * np.exp(c * t))
    report = check_paper(lc.HyperLinearExponential, times, compared=[modified])
    assert "The paper's own rival fits better by AIC: MW (by 17.5)." in report.findings[:2]
    assert not says(report, "beats")


def test_an_ordinary_test_uses_the_chi_square():
    report = check_paper(LAW, TIMES, submodels=clean.SUBMODELS)
    (test,) = report.tables[TESTS].to_dict("records")
    assert test["method"] == "chi-square"
    assert test["p-value"] == pytest.approx(clean.VALUES["p(exponential)"], rel=1e-4)


def test_a_test_on_a_boundary_is_simulated():
    times = stats.weibull_min(1.06).rvs(200, random_state=11)
    ratio = 2 * (lc.fit(lc.LinearExponential, times).loglik + 200 * (np.log(times.mean()) + 1))
    chi_square = stats.chi2.sf(ratio, 1)
    report = check_paper(
        lc.LinearExponential,
        times,
        printed={"p(exponential)": f"{chi_square:.3f}"},
        submodels={"exponential": {"theta": 0}},
        rng=0,
    )
    (test,) = report.tables[TESTS].to_dict("records")
    assert "simulated" in test["method"]
    assert 0.01 < chi_square < 0.5
    # In large samples, half of the statistics on a boundary are 0 (Self and Liang).
    assert abs(test["p-value"] - chi_square / 2) < 3 * test["its Monte Carlo error"]


def test_a_parameter_that_vanishes_in_the_sub_model_forces_a_simulation():
    # At b = 1 the two hazards are one, and only a + c matters.
    law = lc.define("Sum", cumulative_hazard=lambda t, a, c, b: a * t + c * t**b)
    report = check_paper(
        law, TIMES[::3], submodels={"exponential": {"b": 1}}, replications=20, rng=0
    )
    assert report.tables[TESTS].at[0, "method"] != "chi-square"


def test_a_family_that_is_not_nested_is_not_tested():
    report = check_paper(lc.Weibull, REPAIRS, submodels={"other": lc.InvertedExponential})
    assert np.isnan(report.tables[TESTS].at[0, "p-value"])
    assert says(report, "fits better than the law itself")


def test_a_standard_law_that_the_paper_left_out_is_named():
    def aic(law):
        return 4 - 2 * law(*law.fit(REPAIRS, floc=0)).logpdf(REPAIRS).sum()

    report = check_paper(LAW, REPAIRS, compared=[lc.InverseGaussian, lc.Gamma])
    own = 4 - 2 * clean.loglik(*clean.estimates(REPAIRS), REPAIRS)
    compared, left_out = report.findings[:2]
    assert "own rival fits better by AIC: InverseGaussian" in compared
    assert "that the paper leaves out fits better" in left_out
    assert f"LogNormal (by {own - aic(stats.lognorm):.1f})" in left_out
    assert "InverseGaussian" not in left_out


def test_a_law_is_not_its_own_rival():
    law = lc.define("Mine", cumulative_hazard=lambda t, k, s: (t / s) ** k)
    laws = set(check_paper(law, TIMES).tables["Other laws"]["law"])
    assert "Mine" in laws
    assert "Weibull" not in laws


def test_a_local_peak_is_credited_when_the_likelihood_is_higher_elsewhere(monkeypatch):
    limit = {0: Refusal("limit", "it rises", ("alpha",), 0.0)}
    spoil_the_search(monkeypatch, LAW, lambda search: search()._replace(refusals=limit))
    at_peak = check_paper(LAW, TIMES, printed={"alpha": clean.PRINTED["alpha"]})
    assert says(at_peak, "lie at a local maximum")
    assert errors(at_peak) == set()
    assert errors(check_paper(LAW, TIMES, printed={"alpha": "30"})) == {"alpha"}
