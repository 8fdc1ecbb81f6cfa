from itertools import pairwise

import numpy as np
import pytest
from numpy import inf
from scipy import integrate, stats

import lifecore as lc

FANS, REPAIRS = lc.datasets.generator_fans(), lc.datasets.repair_times()
UNTIED = REPAIRS + np.linspace(0, 1e-3, 46)


def test_the_classical_statistics():
    model, i = lc.Weibull(0.9, 3), np.arange(1, 47)
    u = stats.weibull_min(0.9, scale=3).cdf(REPAIRS)
    expected = {
        "KS": stats.kstest(u, "uniform").statistic,
        "CvM": stats.cramervonmises(u, "uniform").statistic,
        "AD": -46 - np.mean((2 * i - 1) * np.log(u * (1 - u[::-1]))),
    }
    times, counts = np.unique(REPAIRS, return_counts=True)
    assert lc.edf_statistics(model, REPAIRS[::-1]) == pytest.approx(expected)
    assert lc.edf_statistics(model, lc.Lifetimes(times, times, counts)) == pytest.approx(expected)


def test_censored_statistics_are_integrals_against_kaplan_meier():
    model = lc.Weibull(1.2, 20_000)
    u, running = model.cdf(FANS.lower.repeat(FANS.count)), FANS.right_censored.repeat(FANS.count)
    empirical = stats.ecdf(stats.CensoredData.right_censored(u, running)).cdf.evaluate

    def total(weight):
        pieces = pairwise(np.unique(np.r_[0, u]))
        return 70 * sum(
            integrate.quad(lambda v: (empirical(v) - v) ** 2 * weight(v), *ends)[0]
            for ends in pieces
        )

    near = np.r_[u, u - 1e-13]
    expected = {
        "KS": np.abs(empirical(near) - near).max(),
        "CvM": total(lambda v: 1),
        "AD": total(lambda v: 1 / (v * (1 - v))),
    }
    assert lc.edf_statistics(model, FANS) == pytest.approx(expected)


def test_p_values_agree_with_scipy():
    ours = lc.goodness_of_fit(lc.fit(lc.Exponential, UNTIED), resamples=9999, rng=0)
    for row in ours.index:
        theirs = stats.goodness_of_fit(
            stats.expon, UNTIED, known_params={"loc": 0}, statistic=row.lower(), rng=1
        )
        assert ours.loc[row, "statistic"] == pytest.approx(theirs.statistic)
        assert ours.loc[row, "pvalue"] == pytest.approx(theirs.pvalue, abs=0.01)


@pytest.mark.parametrize(
    ("truth", "censoring"),
    [
        *((lc.Weibull(1.5, 2), kind) for kind in ("none", "random", "fixed time", "fixed count")),
        (lc.LinearExponential(0.3, 0.2), "random"),
    ],
    ids=str,
)
def test_size_under_the_null(truth, censoring):
    rng, runs, pvalues = np.random.default_rng(0), 300, []
    for _ in range(runs):
        times = truth.rvs(40, rng)
        limits = {
            "none": inf,
            "random": rng.uniform(0, 5, 40),
            "fixed time": 2,
            "fixed count": np.sort(times)[24],
        }
        limit = limits[censoring]
        data = lc.Lifetimes(np.minimum(times, limit), np.where(times <= limit, times, inf))
        pvalues.append(lc.goodness_of_fit(lc.fit(type(truth), data), 39, rng)["pvalue"])
    for size in (0.05, 0.5):
        rejected = np.mean(np.array(pvalues) <= size, axis=0)
        assert rejected == pytest.approx([size] * 3, abs=3.5 * np.sqrt(size * (1 - size) / runs))


def test_a_wrong_model_is_rejected():
    for data in (REPAIRS, FANS):
        assert (
            lc.goodness_of_fit(lc.fit(lc.InvertedRayleigh, data), 199, 0)["pvalue"] < 0.02
        ).all()


def test_resamples_with_no_estimate_are_counted_out():
    data = lc.Lifetimes([1, 2, 3], [1, 2, inf], [1, 1, 10**9])
    table = lc.goodness_of_fit(lc.fit(lc.Weibull, data), 2000, rng=0)
    assert table.attrs["resamples"] / 2000 == pytest.approx(1 - np.exp(-2), abs=0.025)


def test_other_censoring_is_refused():
    with pytest.raises(ValueError, match="cannot be tested on left- or interval-censored"):
        lc.goodness_of_fit(lc.fit(lc.Weibull, lc.Lifetimes([1, 10, 100], [10, 100, 1000])))


def test_a_late_unit_is_judged_from_its_entry():
    entry = REPAIRS * np.random.default_rng(0).choice([0, 0.3, 0.9], 46)
    law = stats.weibull_min(0.9, scale=3)
    u = 1 - law.sf(REPAIRS) / law.sf(entry)
    found = lc.edf_statistics(lc.Weibull(0.9, 3), lc.Lifetimes(REPAIRS, REPAIRS, entry=entry))
    assert found["KS"] == pytest.approx(stats.kstest(u, "uniform").statistic)
    assert found["CvM"] == pytest.approx(stats.cramervonmises(u, "uniform").statistic)


def test_with_no_memory_late_entry_changes_no_p_value():
    entry = np.random.default_rng(0).uniform(0, 50, 46)
    fresh, late = (
        lc.goodness_of_fit(lc.fit(lc.Exponential, data), 2999, rng=0)
        for data in (UNTIED, lc.Lifetimes(UNTIED + entry, UNTIED + entry, entry=entry))
    )
    assert late["statistic"].tolist() == pytest.approx(fresh["statistic"].tolist())
    assert late["pvalue"].tolist() == pytest.approx(fresh["pvalue"].tolist(), abs=0.012)


def test_fixed_parameters_are_not_refitted():
    def pvalues(*arguments):
        return lc.goodness_of_fit(lc.fit(*arguments), 299, rng=0)["pvalue"].tolist()

    assert pvalues(lc.Weibull, FANS, {"shape": 1}) == pvalues(lc.Exponential, FANS)
    known = lc.goodness_of_fit(lc.fit(lc.Exponential, UNTIED, {"scale": 3}), 2999, rng=0)
    exact = stats.kstest(UNTIED, stats.expon(scale=3).cdf).pvalue
    assert known.loc["KS", "pvalue"] == pytest.approx(exact, abs=0.03)


def test_a_time_that_the_model_rules_out_is_infinitely_far():
    assert lc.edf_statistics(lc.Weibull(500, 1), [1, 6, 7])["AD"] == inf


def nearest(times, step=1):
    return step * np.maximum(np.round(times / step), 1)


def censored(times, limits, rounding):
    ages = rounding(np.minimum(times, limits))
    return lc.Lifetimes(ages, np.where(times <= limits, ages, inf))


def entered_late(rng):
    times, entry = np.ceil(8 * rng.weibull(2, 600)), rng.integers(0, 8, 600)
    return lc.Lifetimes(times[times > entry], times[times > entry], entry=entry[times > entry])


ROUNDED = {
    "100 whole numbers": lambda rng: nearest(8 * rng.weibull(3, 100)),
    "1,000 rounded up": lambda rng: np.ceil(8 * rng.weibull(0.8, 1000)),
    "1,000 rounded down": lambda rng: 24 * np.floor(8 * rng.weibull(3, 1000)).clip(1),
    "months in years": lambda rng: nearest(8 / 12 * rng.weibull(2, 1000), 1 / 12).round(2),
    "stopped in a cell": lambda rng: censored(8 * rng.weibull(3, 1000), 7.7, nearest),
    "late entry": entered_late,
}


@pytest.mark.parametrize("design", ROUNDED)
def test_rounded_times_do_not_reject_the_true_law(design):
    """Uniform p-values average ½, with a standard error here of 0.065. Ties alone give 0.05."""
    rng = np.random.default_rng(0)
    fits = [lc.fit(lc.Weibull, ROUNDED[design](rng)) for _ in range(20)]
    pvalues = [lc.goodness_of_fit(fit, 19, rng)["pvalue"] for fit in fits]
    assert np.mean(pvalues, axis=0) == pytest.approx([0.525] * 3, abs=0.2)


def test_rounded_times_still_reject_a_wrong_law():
    rng = np.random.default_rng(0)
    fit = lc.fit(lc.Weibull, nearest(rng.lognormal(2, 0.4, 400)))
    assert (lc.goodness_of_fit(fit, 199, rng)["pvalue"] < 0.02).all()


def test_the_step_is_found_in_any_unit_and_despite_stray_times():
    rng = np.random.default_rng(0)
    times = np.r_[nearest(8 * rng.weibull(3, 100)), 2.5, 7.01]
    noise = rng.uniform(0, 50, times.size)
    tests = [
        lc.goodness_of_fit(lc.fit(lc.Weibull, data), 99, rng=0)
        for data in (times, 0.1 * times + noise - noise)
    ]
    assert [test.attrs["step"] for test in tests] == pytest.approx([1, 0.1], rel=0.01)
    assert tests[0]["pvalue"].tolist() == tests[1]["pvalue"].tolist()
    assert lc.goodness_of_fit(lc.fit(lc.Weibull, UNTIED), 19).attrs["step"] == 0


def test_times_too_coarse_for_the_law_are_refused():
    with pytest.raises(lc.NoEstimateError, match="rounded to 1 are too coarse"):
        lc.goodness_of_fit(lc.fit(lc.Weibull, [1, 1, 1, 2, 2]))
