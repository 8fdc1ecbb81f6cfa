import numpy as np
import pytest
from numpy import inf
from numpy.testing import assert_allclose

import lifecore as lc

FANS = lc.datasets.generator_fans()
FEW = [lc.Exponential, lc.Weibull, lc.LogNormal, lc.InverseGaussian]


def own_limits(family, data, level=0.95):
    result = lc.fit(family, data)
    lives = [result.quantile(0.1, level), result.quantile(0.5, level), result.mean_life(level)]
    return np.array([[life.estimate, life.lower, life.upper] for life in lives])


def warranty(horizon=None):
    rng = np.random.default_rng(0)
    life, age = 4800 * rng.weibull(1.6, 4000), rng.uniform(200, 1800, 4000)
    returned = life < np.minimum(age, 365)
    days = np.ceil(np.where(returned, life, age))
    return lc.read_lifetimes(days, status=returned, horizon=horizon)


@pytest.mark.parametrize(("level", "supported"), [(0.8, 2), (0.95, 3), (0.995, 4)])
def test_the_limits_span_those_of_the_models_within_the_cut_off(level, supported):
    """The rivals are 0.7, 2.0 and 7.3 behind, and the cut-offs are 1.6, 3.8 and 7.9."""
    families = [lc.Exponential, lc.LogNormal, lc.Weibull, lc.InverseGaussian][:supported]
    own = np.array([own_limits(family, FANS, level) for family in families])
    lives = lc.across_models(FANS, FEW, level)
    assert list(lives.index) == ["B10 life", "median life", "mean life"]
    assert lives.attrs["models"] == [family.__name__ for family in families]
    assert lives.at["B10 life", "estimate"] == pytest.approx(own[0, 0, 0])
    assert_allclose(lives["lower"], own[:, :, 1].min(axis=0))
    assert_allclose(lives["upper"], own[:, :, 2].max(axis=0))
    assert lives.at["median life", "upper_model"] == families[own[:, 1, 2].argmax()].__name__


def test_a_clear_winner_keeps_its_own_limits():
    times = np.random.default_rng(0).lognormal(3, 1, 1500)
    lives = lc.across_models(times)
    assert_allclose(lives[["estimate", "lower", "upper"]], own_limits(lc.LogNormal, times))
    assert "LogNormal fits clearly better" in lives.attrs["notes"][0]
    assert not lives["extrapolated"].any()


def test_a_model_that_collapses_onto_the_winner_is_no_rival():
    models = [lc.InvertedExponential, lc.InvertedLinearExponential]
    lives = lc.across_models(lc.datasets.repair_times(), models)
    assert lives.attrs["models"] == ["InvertedExponential"]
    assert np.isnan(lives.at["mean life", "estimate"])
    assert "No supported law has a finite mean life" in " ".join(lives.attrs["notes"])


def test_the_notes_say_what_rests_on_the_model():
    notes = " ".join(lc.across_models(FANS, FEW).attrs["notes"])
    assert "The choice of law is open" in notes
    assert "The median life lies beyond the longest time observed (11500)" in notes
    assert "No estimate is given for the mean life" in notes

    early = lc.across_models([5, 6, 9], [lc.Exponential])
    assert early["extrapolated"].tolist() == [True, True, True]
    notes = " ".join(early.attrs["notes"])
    assert "Only Exponential was considered" in notes
    assert "The B10 and median life lie before the shortest time observed (5)" in notes
    assert f"depends on the {np.exp(-9 / (20 / 3)):.0%} of units" in notes


def test_a_warranty_sheet_gets_a_caution_and_no_figure_to_plan_by():
    with pytest.warns(UserWarning, match="No law explains these data.*horizon="):
        lives = lc.across_models(warranty())
    assert "planning" not in " ".join(lives.attrs["notes"])

    lives = lc.across_models(warranty(horizon=365), FEW)
    assert lives.attrs["cautions"] == []
    true_b10 = 4800 * (-np.log(0.9)) ** (1 / 1.6)
    assert lives.at["B10 life", "lower"] < true_b10 < lives.at["B10 life", "upper"]


def test_early_failures_that_a_law_explains_get_no_caution():
    rng = np.random.default_rng(0)
    life, age = 1e7 * rng.weibull(0.3, 1000), rng.uniform(200, 1800, 1000)
    data = lc.Lifetimes(np.minimum(life, age), np.where(life < age, life, inf))
    assert lc.across_models(data, FEW).attrs["cautions"] == []


def test_fixed_parameters_and_a_defined_law():
    mine = lc.define("Mine", cumulative_hazard=lambda t, shape, scale: (t / scale) ** shape)
    lives = lc.across_models(FANS, [mine], fixed={"shape": 2})
    assert_allclose(lives[["estimate", "lower", "upper"]], own_limits(lc.Rayleigh, FANS), rtol=1e-5)


def stopped(times, limits):
    return lc.Lifetimes(np.minimum(times, limits), np.where(times < limits, times, inf))


def test_the_answer_is_the_same_in_years_and_in_months():
    times = 3 * np.random.default_rng(1).weibull(2, 30)
    years, months = (lc.across_models(stopped(unit * times, unit * 1.8)) for unit in (1, 12))
    numbers = ["estimate", "lower", "upper"]
    assert_allclose(months[numbers], 12 * years[numbers], rtol=1e-4)
    assert months.attrs["models"] == years.attrs["models"]
    assert years.at["median life", "estimate"] == pytest.approx(3 * np.log(2) ** 0.5, rel=0.25)


def test_a_law_that_depends_on_the_unit_answers_only_by_itself():
    repairs = lc.datasets.repair_times()
    assert lc.across_models(repairs, [lc.InverseLindley]).attrs["models"] == ["InverseLindley"]
    both = lc.across_models(repairs, [lc.InverseLindley, lc.Weibull])
    assert both.attrs["models"] == ["Weibull"]


def young_fleet(seed):
    rng = np.random.default_rng(seed)
    return stopped(10 * rng.weibull(1.5, 500), 1.8 * np.ceil(36 * rng.random(500)) / 36)


def test_a_young_fleet_gets_no_absurd_estimate():
    """The winner puts the median life at 1.8e8, where the truth is 7.83."""
    lives = lc.across_models(young_fleet(57))
    assert lives.at["median life", "lower"] < 7.83 < lives.at["median life", "upper"]
    assert lives["estimate"].isna().tolist() == [False, True, True]
    assert lives.at["B10 life", "estimate"] == pytest.approx(2.23, rel=2)
    assert "No estimate is given for the median and mean" in " ".join(lives.attrs["notes"])


def test_beyond_the_data_the_estimate_is_the_weighted_median():
    families = [lc.InverseGamma, lc.InverseWeibull, lc.Exponential, lc.LogNormal, lc.Weibull]
    data = FANS
    lives = lc.across_models(data, families)
    fits = [lc.fit(getattr(lc, name), data) for name in lives.attrs["models"]]
    medians = [fit.model.median() for fit in fits]
    weights = np.exp([(fits[0].aic - fit.aic) / 2 for fit in fits])
    expected = np.quantile(medians, 0.5, weights=weights, method="inverted_cdf")
    assert expected != medians[0]
    assert lives.at["median life", "estimate"] == pytest.approx(expected)


@pytest.mark.parametrize(
    "data",
    [
        lc.Lifetimes([500], [1000], [30]),
        lc.Lifetimes([0, 500], [500, inf], [3, 27]),
        lc.Lifetimes([3, 4, 9], [inf, inf, 9]),
    ],
    ids=["one gap", "one inspection", "a lone last failure"],
)
def test_there_is_no_answer_if_a_law_with_no_estimate_may_fit_best(data):
    with pytest.raises(lc.NoEstimateError, match=r"may fit best.*Weibull has no estimate"):
        lc.across_models(data)
    with pytest.raises(lc.NoEstimateError, match="may fit best"):
        lc.across_models(data, [lc.Exponential, lc.HyperLinearExponential])
    assert lc.across_models(data, [lc.Weibull], fixed={"shape": 2})["lower"].gt(0).all()


def test_a_defined_law_whose_limit_fits_best_leaves_no_answer():
    """The Lomax tends to the exponential, which beats the Rayleigh here, but not itself."""
    lomax = lc.define("Lomax", cumulative_hazard=lambda t, a, s: a * np.log1p(t / s))
    times = lc.Weibull(1.15, 1).ppf(np.linspace(0.01, 0.99, 50))
    with pytest.raises(lc.NoEstimateError, match=r"may fit best.*Lomax"):
        lc.across_models(times, [lc.Rayleigh, lomax])
    notes = lc.across_models(times, [lc.Exponential, lomax]).attrs["notes"]
    assert "With no estimate, Lomax had to be left out of the limits." in notes


def test_two_inspections_are_enough_for_an_answer():
    lives = lc.across_models(lc.Lifetimes([0, 5, 10], [5, 10, inf], [10, 20, 10]))
    assert 5 < lives.at["median life", "estimate"] < 10


def test_bad_requests():
    with pytest.raises(ValueError, match="level is 95"):
        lc.across_models(FANS, level=95)
    with pytest.raises(ValueError, match="models is empty"):
        lc.across_models(FANS, [])
    with pytest.raises(lc.NoEstimateError, match=r"no model fits.*no unit failed"):
        lc.across_models(lc.Lifetimes([5, 7], [inf, inf]))
