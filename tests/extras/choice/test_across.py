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
    assert_allclose(lives["estimate"], own[0, :, 0])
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
    assert "No supported law has a finite mean life" in " ".join(lives.attrs["notes"])


def test_the_notes_say_what_rests_on_the_model():
    notes = " ".join(lc.across_models(FANS, FEW).attrs["notes"])
    assert "The choice of law is open" in notes
    assert "The median and mean life lie beyond the longest time observed (11500)" in notes

    early = lc.across_models([5, 6, 9], [lc.Exponential])
    assert early["extrapolated"].tolist() == [True, True, True]
    notes = " ".join(early.attrs["notes"])
    assert "Only Exponential was fitted" in notes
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


def test_bad_requests():
    with pytest.raises(ValueError, match="level is 95"):
        lc.across_models(FANS, level=95)
    with pytest.raises(ValueError, match="models is empty"):
        lc.across_models(FANS, [])
    with pytest.raises(lc.NoEstimateError, match=r"no model fits.*no unit failed"):
        lc.across_models(lc.Lifetimes([5, 7], [inf, inf]))
