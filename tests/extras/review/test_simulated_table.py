import numpy as np
import pytest
from clean_paper import TIMES, errors, grades, rows, says

import lifecore as lc
from lifecore.review import check_paper

BETA = 2
SIZES = (10, 20, 40)


def exact(n):
    """The inverted exponential's estimate is n/Σ(1/t), whose bias and MSE have closed forms."""
    return {"bias": BETA / (n - 1), "mse": BETA**2 * (n + 2) / ((n - 1) * (n - 2))}


def row(n, **changed):
    cells = {heading: {"beta": f"{value:.4f}"} for heading, value in (exact(n) | changed).items()}
    return {"n": n, "true": {"beta": BETA}, "replications": 100_000, **cells}


def check(table, law=lc.InvertedExponential, replications=50_000):
    return check_paper(law, TIMES, simulation=table, replications=replications, rng=1)


def test_a_right_table_is_reproduced_and_ours_has_its_error():
    report = check([row(n) for n in SIZES])
    assert set(grades(report).values()) == {"reproduced"}
    bias, error = map(float, report.tables["The simulation"].at[0, "bias"].split("±"))
    spread = np.sqrt(exact(10)["mse"] - exact(10)["bias"] ** 2)
    assert error == pytest.approx(spread / np.sqrt(50_000), rel=0.05)
    assert abs(bias - exact(10)["bias"]) < 3 * error


@pytest.mark.parametrize(("heading", "factor"), [("bias", -1), ("mse", 0.7), ("mse", 1.5)])
def test_a_planted_error_is_found(heading, factor):
    report = check([row(10), row(20, **{heading: factor * exact(20)[heading]}), row(40)])
    assert errors(report) == {f"Table of simulations, n=20, beta=2, {heading} of beta"}


def test_a_mean_absolute_error_under_the_name_of_bias_is_left_open():
    sizes = np.abs(BETA * 10 / np.random.default_rng(0).gamma(10, size=100_000) - BETA)
    report = check([row(10, bias=sizes.mean())])
    assert errors(report) == set()
    assert "mean absolute error" in rows(report)["cause"].iloc[0]


def test_a_small_study_is_allowed_its_own_error():
    noisy = row(20, mse=1.2 * exact(20)["mse"])
    assert errors(check([noisy]))
    assert not errors(check([noisy | {"replications": 200}]))
    assert not errors(check([noisy | {"replications": None}]))


def test_samples_with_no_finite_estimate_are_counted_and_excuse_the_table():
    true = {"alpha": 2, "theta": 1}
    table = [{"n": 50, "true": true, "replications": 5000, "mse": {"theta": "0.0001"}}]
    report = check(table, lc.QuasiInverseLindley, 2000)
    share = float(report.tables["The simulation"].at[0, "no finite estimate"].rstrip("%")) / 100
    # The maximum is at alpha = inf about when the reciprocals vary more than an exponential's.
    reciprocals = 1 / lc.QuasiInverseLindley(**true).rvs((20_000, 50), rng=5)
    assert share == pytest.approx(np.mean(reciprocals.std(1) > reciprocals.mean(1)), abs=0.04)
    assert list(rows(report)["verdict"]) == ["uncheckable"]
    assert says(report, "no finite estimate")


def test_the_seed_fixes_the_report():
    assert str(check([row(10)], replications=200)) == str(check([row(10)], replications=200))
