import clean_paper as clean
import numpy as np
import pytest
from clean_paper import ALPHA, LAM, LAW, PRINTED, TIMES, VALUES, errors, grades, rows, says
from scipy import optimize, stats

import lifecore as lc
from lifecore.datasets import _compendium
from lifecore.review import check_paper


def check(printed, law=LAW, data=TIMES):
    submodels = clean.SUBMODELS if law is LAW else None
    return check_paper(law, data, printed=printed, submodels=submodels, rng=0)


def test_a_clean_paper_passes():
    report = check_paper(
        LAW, TIMES, formulas=clean.FORMULAS, printed=PRINTED, submodels=clean.SUBMODELS, rng=0
    )
    assert grades(report) == dict.fromkeys([*clean.FORMULAS, *PRINTED], "reproduced")
    assert "We found no error" in str(report)


@pytest.mark.parametrize("key", [key for key in PRINTED if key != "p(exponential)"])
def test_a_planted_error_is_found_and_nothing_else_is_blamed(key):
    is_large = abs(VALUES[key]) > 100
    wrong = VALUES[key] + 0.7 if is_large else VALUES[key] * 0.85
    report = check(PRINTED | clean.as_text({key: wrong}))
    assert errors(report) == {key}
    assert says(report, f"The paper gives {key} as {wrong:.4f}")


def point_below(drop):
    """The estimates, with alpha raised until the profile log-likelihood has fallen by `drop`."""

    def best_lam(alpha):
        falls = lambda lam: -clean.loglik(alpha, lam)  # noqa: E731
        return optimize.minimize_scalar(falls, bounds=(0.01, 0.2), options={"xatol": 1e-10}).x

    def excess(alpha):
        return VALUES["loglik"] - clean.loglik(alpha, best_lam(alpha)) - drop

    alpha = optimize.brentq(excess, ALPHA, 5 * ALPHA)
    return {"alpha": alpha, "lam": best_lam(alpha)}


@pytest.mark.parametrize(
    ("drop", "grade"), [(1e-3, "rounding"), (0.5, "result"), (6, "conclusion")]
)
def test_an_estimate_is_graded_by_its_drop_and_the_table_is_not_blamed_again(drop, grade):
    point = point_below(drop)
    report = check(clean.as_text(point | clean.table(**point)))
    assert grades(report)["alpha"] == grade
    assert errors(report) <= {"alpha", "lam"}


def test_a_misprinted_estimate_beside_a_right_table_is_not_called_a_false_conclusion():
    report = check(PRINTED | {"lam": f"{1 / LAM:.3f}"})
    assert errors(report) == {"lam"}
    assert grades(report)["lam"] == "result"
    assert "may be a misprint" in rows(report).at["lam", "cause"]


def test_a_table_from_where_an_optimiser_stopped_is_not_faulted():
    for alpha, lam in (point_below(1e-4).values(), (ALPHA, 1.001 * LAM), (0.999 * ALPHA, LAM)):
        assert errors(check(clean.as_text(clean.table(alpha, lam)))) == set()


def test_a_difference_that_does_not_matter_comes_last():
    report = check(PRINTED | {"lam": f"{point_below(0.03)['lam']:.4f}"})
    assert errors(report) == {"lam"}
    assert "too little to change the fit" in report.findings[-1]
    assert "We found no difference that matters" in str(report)


def test_coarse_estimates_do_not_excuse_a_wrong_table():
    coarse = {"alpha": f"{ALPHA:.0f}", "lam": f"{LAM:.2f}", "AIC": f"{VALUES['AIC'] + 0.6:.2f}"}
    assert errors(check(coarse)) == {"AIC"}


def test_an_estimate_out_of_range_is_a_finding():
    assert errors(check({"alpha": "-2.5", "lam": PRINTED["lam"]})) == {"alpha"}


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("loglik", -VALUES["loglik"], "−ℓ"),
        ("log-likelihood", -2 * VALUES["loglik"], "−2ℓ"),
        ("−2 log L", VALUES["loglik"], "the log-likelihood ℓ"),
        ("CAIC", VALUES["AICc"], "corrected AIC"),
        ("CAIC", VALUES["BIC"] + 2, "consistent AIC"),
        ("CvM", VALUES["W*"], "Chen and Balakrishnan"),
        ("W*", stats.cramervonmises(TIMES, clean.scipy_law(ALPHA, LAM).cdf).statistic, "plain"),
        ("K-S p-value", stats.kstwo.sf(VALUES["KS"], clean.N), "exact"),
    ],
)
def test_a_usual_variant_is_reproduced_and_named(key, value, words):
    report = check({key: f"{value:.4f}".replace("-", "−")})
    assert grades(report) == {key: "reproduced"}
    assert says(report, words)


@pytest.mark.parametrize(
    ("key", "value"),
    [("AIC", VALUES["BIC"]), ("W*", VALUES["A*"]), ("se(alpha)", VALUES["se(alpha)"] ** 2)],
)
def test_another_quantity_is_no_convention(key, value):
    assert errors(check(clean.as_text({key: value}))) == {key}


def test_chen_and_balakrishnans_statistics_are_those_of_r():
    # The R package AdequacyModel gives the first pair for the Lomax on these times.
    times = lc.read_lifetimes(_compendium() / "data" / "collection" / "bladder_remission.csv")
    lomax = lc.define("Lomax", cdf=lambda t, a, s: 1 - (1 + t / s) ** -a)
    report = check({"W*": "0.0807", "A*": "0.487", "CvM": "0.213", "AD": "1.38"}, lomax, times)
    assert set(grades(report).values()) == {"reproduced"}
    assert not says(report, "convention")


def test_censored_data_have_criteria_but_no_agreed_distances():
    # Nelson's fans: R's survreg gives this log-likelihood for the Weibull.
    printed = {"loglik": "-135.15", "BIC": f"{270.305 + 2 * np.log(12):.1f}", "KS": "0.1"}
    report = check(printed, lc.Weibull, lc.datasets.generator_fans())
    assert grades(report) == {"loglik": "reproduced", "BIC": "reproduced", "KS": "uncheckable"}


def test_equal_times_have_no_standardised_distance():
    plain = stats.cramervonmises([5.0] * 6, stats.expon(scale=5).cdf).statistic
    assert grades(check({"W*": f"{plain:.3f}"}, lc.Exponential, [5.0] * 6)) == {"W*": "reproduced"}
    assert errors(check({"W*": "0.1"}, lc.Exponential, [5.0] * 6)) == {"W*"}


def test_a_mixture_whose_parts_swap_names_is_not_faulted():
    law = lc.define("TwoRates", cdf=lambda t, a, b: 1 - (np.exp(-a * t) + np.exp(-b * t)) / 2)
    times = np.r_[
        stats.expon.rvs(size=40, random_state=1), stats.expon(0, 30).rvs(40, random_state=2)
    ]

    def falls(rates):
        return -np.log(sum(stats.expon.pdf(times, scale=1 / rate) for rate in rates)).sum()

    rates = optimize.minimize(falls, [1, 0.03], method="Nelder-Mead", tol=1e-12).x
    for a, b in (rates, rates[::-1]):
        assert set(grades(check(clean.as_text({"a": a, "b": b}), law, times)).values()) == {
            "reproduced"
        }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"printed": {"alpha": 3.1}}, "give the number as text"),
        ({"printed": {"alpha": "3,1"}}, "give the number as text"),
        ({"printed": {"beta": "1"}}, "'beta', which names nothing"),
        ({"printed": {"LR(gamma)": "1"}}, "names nothing"),
        ({"printed": {"se(lam)": "1", "SE(lam)": "2"}}, "the same quantity"),
        ({"printed": ["alpha"]}, "must be a dict"),
        ({"formulas": {"skew": np.exp}}, "the key 'skew'"),
        ({"formulas": {"pdf": lambda t, a, lam: t}}, r"must take \(t, alpha, lam\)"),
        ({"formulas": {"mean": lambda alpha: alpha.foo}}, "'mean' raised AttributeError"),
        ({"formulas": {"mean": lambda alpha: None}}, "not one number"),
        ({"submodels": {"x": {"beta": 1}}}, "the sub-model 'x'"),
        ({"submodels": {"x": lc.Weibull}}, "fewer parameters"),
        ({"compared": lc.Weibull}, "must be a list"),
        ({"simulation": [{"n": 20}]}, "'n' and 'true'"),
        ({"simulation": [{"n": 20, "true": {"alpha": 1}}]}, "'true' must give"),
        ({"replications": 3}, "at least 20"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, message):
    with pytest.raises(ValueError, match=message):
        check_paper(LAW, TIMES, **arguments)
