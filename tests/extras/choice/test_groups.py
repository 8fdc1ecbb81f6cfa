import numpy as np
import pytest
from scipy import special, stats

import lifecore as lc
from lifecore.extras.choice.groups import likelihood_ratio_test
from lifecore.lifetimes import as_lifetimes


def test_each_group_has_its_column():
    groups = {"a": [1, 2, 6], "b": lc.Lifetimes([10, 30], [10, np.inf])}
    table = lc.fit_groups(lc.Exponential, groups)
    assert table.loc[["units", "failures"]].to_numpy().tolist() == [[3, 2], [3, 1]]
    assert table.loc["mean life"].to_dict() == pytest.approx({"a": 3, "b": 40})
    assert table.at["median life", "a"] == pytest.approx(3 * np.log(2))
    # At a profile limit the log-likelihood, -3 log(s) - 9/s, has fallen by half of χ²(0.95).
    limits = table.loc[["scale, lower", "scale, upper"], "a"].to_numpy()
    assert 3 * np.log(limits / 3) + 9 / limits - 3 == pytest.approx([1.920729] * 2, rel=1e-4)


def test_a_group_with_no_estimate_is_named_and_left_empty():
    with pytest.warns(UserWarning, match="group 'a'"):
        table = lc.fit_groups(lc.Weibull, {"a": [5, 5], "b": [1, 2, 6]})
    assert table.loc["shape"].isna().tolist() == [True, False]
    assert table.index[:3].tolist() == ["units", "failures", "shape"]


def test_data_that_are_not_groups():
    with pytest.raises(ValueError, match="by="):
        lc.fit_groups(lc.Weibull, [1, 2, 3])


def group_test(family, samples):
    groups = {str(place): as_lifetimes(data) for place, data in enumerate(samples)}
    fits = {name: lc.fit(family, data) for name, data in groups.items()}
    return likelihood_ratio_test(family, groups, fits)


@pytest.mark.parametrize("size", [10, 30])
def test_the_correction_for_small_lognormal_groups_is_the_exact_one(size):
    """n times the estimated variance is σ² χ²(n - 1), whose mean log is known."""

    def mean_log_variance(n):
        return special.digamma((n - 1) / 2) + np.log(2 / n)

    mean = 5 * size * (mean_log_variance(5 * size) - mean_log_variance(5))
    test = group_test(lc.LogNormal, np.random.default_rng(0).lognormal(size=(size, 5)))
    assert test.correction == pytest.approx(mean / (2 * size - 2), rel=0.05)
    assert test.pvalue == pytest.approx(stats.chi2.sf(test.statistic / test.correction, test.df))


def test_many_small_equal_groups_do_not_differ():
    """Uniform p-values average ½, with a standard error here of 0.046. Plain χ² gives 0.3."""
    samples = 100 * np.random.default_rng(0).weibull(2, (40, 10, 5))
    pvalues = [group_test(lc.Weibull, groups).pvalue for groups in samples]
    assert np.mean(pvalues) == pytest.approx(0.5, abs=0.12)


def test_the_p_value_is_the_same_each_time_in_any_order_and_unit():
    samples = np.random.default_rng(0).weibull(2, (4, 5))
    pvalues = [group_test(lc.Weibull, same).pvalue for same in (samples, 24 * samples[::-1])]
    assert pvalues[0] == pytest.approx(pvalues[1], rel=1e-6)


def test_large_groups_need_no_correction():
    assert group_test(lc.Weibull, np.random.default_rng(0).weibull(2, (3, 50))).correction == 1


def test_inspected_groups_and_large_fleets_with_few_failures_are_corrected_too():
    rng = np.random.default_rng(0)
    passed = np.floor(8 * rng.weibull(2, (6, 5)))
    inspected = [lc.Lifetimes(row, row + 1) for row in passed]
    ages = rng.uniform(1, 2, (2, 20_000))
    fleets = [lc.Lifetimes(row, np.r_[row[:3], row[3:] * np.inf]) for row in ages]
    for groups in (inspected, fleets):
        assert 1 < group_test(lc.Weibull, groups).correction < 1.6
