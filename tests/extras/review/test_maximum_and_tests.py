import clean_paper as clean
import numpy as np
import pytest
from clean_paper import LAW, TIMES, errors, grades, says
from scipy import stats

import lifecore as lc
from lifecore.extras.review import maximum
from lifecore.review import check_paper

REPAIRS = lc.datasets.repair_times()
TESTS = "Tests against the sub-models"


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
    def fails(*arguments):
        raise lc.NoEstimateError("the search did not converge", kind="numerical")

    monkeypatch.setattr(maximum, "fit", fails)
    report = check_paper(LAW, TIMES, printed=clean.PRINTED, submodels=clean.SUBMODELS)
    assert errors(report) == set()
    assert says(report, "says nothing against the paper")
    assert "What affects the conclusions" not in str(report)


def test_estimates_that_beat_our_search_are_not_called_wrong(monkeypatch):
    def falls_short(family, data, fixed):
        return lc.fit(family, data, {"alpha": 2} if family is LAW else fixed)

    monkeypatch.setattr(maximum, "fit", falls_short)
    report = check_paper(LAW, TIMES, printed={"alpha": clean.PRINTED["alpha"]})
    assert grades(report) == {"alpha": "uncheckable"}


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
    assert "that the paper leaves out fits better" in report.findings[0]
    assert f"LogNormal (by {own - aic(stats.lognorm):.1f})" in report.findings[0]
    assert "InverseGaussian" not in report.findings[0]


def test_a_law_is_not_its_own_rival():
    law = lc.define("Mine", cumulative_hazard=lambda t, k, s: (t / s) ** k)
    laws = set(check_paper(law, TIMES).tables["Other laws"]["law"])
    assert "Mine" in laws
    assert "Weibull" not in laws


def test_a_local_peak_is_credited_when_the_likelihood_is_higher_elsewhere(monkeypatch):
    def runs_off(family, data, fixed):
        if family is LAW:
            raise lc.NoEstimateError("it rises", kind="limit", parameters=["alpha"], loglik=0.0)
        return lc.fit(family, data, fixed)

    monkeypatch.setattr(maximum, "fit", runs_off)
    at_peak = check_paper(LAW, TIMES, printed={"alpha": clean.PRINTED["alpha"]})
    assert says(at_peak, "do lie at a local peak")
    assert errors(at_peak) == set()
    assert errors(check_paper(LAW, TIMES, printed={"alpha": "30"})) == {"alpha"}
