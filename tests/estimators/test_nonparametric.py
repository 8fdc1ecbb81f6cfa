import brute_force
import numpy as np
import pytest
from numpy import inf
from numpy.testing import assert_allclose

import lifecore as lc


def test_kaplan_meier_worked_out():
    curve = lc.nonparametric_survival(
        lc.Lifetimes([1, 1, 2, 3, 4], [1, inf, 2, inf, 4], [2, 1, 1, 1, 1])
    )
    assert list(curve["end"]) == [1, 2, 4]
    assert_allclose(curve["survival"], [4 / 6, 4 / 6 * 2 / 3, 0])
    spread = np.sqrt(2 / (6 * 4)) / np.log(6 / 4)
    assert curve["lower"][0] == pytest.approx((4 / 6) ** np.exp(1.959964 * spread))


def test_turnbull_is_kaplan_meier_on_right_censored_data():
    fans = lc.datasets.generator_fans()
    huge = lc.nonparametric_survival(lc.Lifetimes(fans.lower, fans.upper, fans.count * 10**7))
    assert huge["lower"].isna().all()
    assert_allclose(huge["survival"], lc.nonparametric_survival(fans)["survival"], atol=1e-6)


def test_turnbull_pools_inspections_that_violate_order():
    data = lc.Lifetimes([0, 1, 0, 2, 0, 3], [1, inf, 2, inf, 3, inf], [4, 6, 2, 8, 9, 1])
    curve = lc.nonparametric_survival(data)
    assert_allclose(curve[["start", "end", "survival"]], [[0, 1, 0.7], [2, 3, 0.1]], atol=1e-6)


@pytest.mark.parametrize("kind", ["left", "interval", "inspection", "mixed"])
def test_no_point_mass_improves_turnbull(kind):
    rng = np.random.default_rng(0)
    data = brute_force.censor(rng.weibull(1.5, 400), kind, rng)
    curve = lc.nonparametric_survival(data)

    def covers(times):
        return (times <= data.upper[:, None]) & (
            (times > data.lower[:, None]) | (times == data.upper[:, None])
        )

    chance = covers(np.r_[curve["end"], 1e9]) @ -np.diff(np.r_[1, curve["survival"], 0])
    assert (data.count / chance @ covers(np.r_[data.upper, 1e9])).max() < data.n * (1 + 1e-6)


def test_total_time_on_test_worked_out():
    share, total = lc.total_time_on_test([4, 1, 2, 2])
    assert_allclose(share, [0, 0.25, 0.5, 0.75, 1])
    assert_allclose(total, np.array([0, 4, 7, 7, 9]) / 9)


@pytest.mark.parametrize("kind", ["complete", "right", "left"])
def test_a_constant_hazard_follows_the_diagonal(kind):
    rng = np.random.default_rng(0)
    share, total = lc.total_time_on_test(brute_force.censor(rng.exponential(3, 5000), kind, rng))
    assert np.abs(share - total).max() < 0.04
