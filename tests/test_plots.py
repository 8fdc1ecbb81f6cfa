import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy import inf
from numpy.testing import assert_allclose
from scipy import stats

import lifecore as lc

DATA = {
    "complete": lc.datasets.repair_times(),
    "right": lc.datasets.generator_fans(),
    "interval": lc.Lifetimes([0, 1, 2, 4, 3], [1, 2, 4, 8, inf], [2, 5, 6, 3, 1]),
    "one failure": lc.Lifetimes([1, 5], [1, inf], [1, 3]),
}


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("data", DATA)
@pytest.mark.parametrize(
    ("plot", "function"), [("survival", "sf"), ("probability", "cdf"), ("hazard", None)]
)
def test_the_fitted_curve_is_drawn(ax, data, plot, function):
    result = lc.fit(lc.Weibull, DATA[data])
    law = stats.weibull_min(result.params["shape"], scale=result.params["scale"])
    assert getattr(lc.plots, plot)(result, ax, xlabel=r"cost $\nonsense{$") is ax
    ax.figure.savefig(io.BytesIO())  # would fail if the label were read as maths
    x, y = ax.lines[-1].get_data()
    assert_allclose(y, getattr(law, function)(x) if function else law.pdf(x) / law.sf(x))


@pytest.mark.parametrize(("data", "name"), [("right", "Kaplan-Meier"), ("interval", "Turnbull")])
def test_survival_has_the_estimate_and_a_band(ax, data, name):
    lc.plots.survival(lc.fit(lc.Weibull, DATA[data]), ax)
    assert ax.lines[0].get_label() == name
    x, y = ax.lines[0].get_data()
    assert ax.collections[0].get_paths()[0].contains_point((x[4] * 1.01, y[4]))


def test_probability_points_are_mid_ranks(ax):
    lc.plots.probability(lc.fit(lc.Weibull, [3, 1, 2, 7]), ax)
    assert_allclose(ax.lines[0].get_data(), [[1, 2, 3, 7], [1 / 8, 3 / 8, 5 / 8, 7 / 8]])


def test_total_time_on_test(ax):
    lc.plots.total_time_on_test(lc.fit(lc.Weibull, [1, 3]), ax)
    assert_allclose(ax.lines[0].get_data(), [[0, 0.5, 1], [0, 0.5, 1]])


def test_the_profile_of_the_lognormal_location(ax):
    logs = np.log(DATA["complete"])
    mu, height = (
        lc.plots.profile(lc.fit(lc.LogNormal, DATA["complete"]), "mu", ax).lines[0].get_data()
    )
    assert_allclose(height, -23 * np.log1p((mu - logs.mean()) ** 2 / logs.var()), atol=1e-8)
    assert height[[0, -1]].max() < ax.lines[1].get_ydata()[0] == pytest.approx(-1.920729)


def test_a_profile_that_rises_to_its_boundary(ax):
    lc.plots.profile(lc.fit(lc.QuasiInverseLindley, DATA["complete"]), "alpha", ax)
    height = ax.lines[0].get_ydata()
    assert (np.diff(height) > 0).all()
    assert height[-1] == pytest.approx(0, abs=0.01)


def test_fits_to_different_data_are_refused(ax):
    with pytest.raises(ValueError, match="same data"):
        lc.plots.survival([lc.fit(lc.Weibull, [1, 2]), lc.fit(lc.Weibull, [1, 3])], ax)


def test_every_model_has_a_look_of_its_own():
    assert len({str(lc.plots.style(family)) for family in lc.MODELS}) == len(lc.MODELS)
