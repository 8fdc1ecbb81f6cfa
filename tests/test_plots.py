import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy import inf
from numpy.testing import assert_allclose
from scipy import special, stats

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


@pytest.mark.parametrize("band", ["wald", "profile"])
def test_the_band_on_probability_paper(ax, band):
    """The exponential's rate has a known interval, and the band is 1 - exp(-rate t) at its ends."""
    times = DATA["complete"]
    z = stats.norm.ppf(0.95)
    ratios = np.exp(np.array([-z, z]) / np.sqrt(46))
    if band == "profile":
        ratios = -special.lambertw(-np.exp(-1 - z**2 / 92), [0, -1]).real
    lc.plots.probability(lc.fit(lc.Exponential, times), ax, band=band, level=0.9)
    x, y = ax.collections[0].get_paths()[0].vertices.T
    edges = np.unique((-np.log1p(-y) / x * times.mean()).round(5))
    assert_allclose(edges, ratios, atol=1e-5)
    assert ax.collections[0].get_label() == "90% band of Exponential"


def test_the_band_can_be_left_out(ax):
    result = lc.fit(lc.Weibull, DATA["right"])
    assert not lc.plots.probability(result, ax, band=None).collections
    with pytest.raises(ValueError, match="band is 'fit'"):
        lc.plots.probability(result, ax, band="fit")


def test_when_every_unit_enters_late_the_data_and_the_fit_share_an_origin(ax):
    rng = np.random.default_rng(0)
    entry, times = rng.choice([8, 12], 4000), 10 * rng.weibull(2, 4000)
    seen = times > entry
    result = lc.fit(lc.Weibull, lc.Lifetimes(times[seen], times[seen], entry=entry[seen]))
    for line in lc.plots.survival(result, ax).lines:
        x, y = line.get_data()
        assert_allclose(y, np.exp(0.64 - (x / 10) ** 2), atol=1.63 / np.sqrt(1000))  # KS at 1%
    assert ax.get_ylabel() == "fraction surviving, from age 8"
    x, y = lc.plots.probability(result, Figure().subplots()).lines[0].get_data()
    assert_allclose(y, stats.weibull_min(2, scale=10).cdf(x), atol=0.06)
    with pytest.raises(ValueError, match="no band of the kind 'fit'"):
        lc.plots.survival(result, ax, band="fit")


def test_a_defined_law_and_a_fixed_parameter_are_drawn_and_named(ax):
    law = lc.define(
        "Mine", cumulative_hazard=lambda t, mu: t / np.exp(mu), bounds={"mu": (-inf, inf)}
    )
    fits = [lc.fit(law, DATA["right"]), lc.fit(lc.Weibull, DATA["right"], fixed={"shape": 1})]
    _, mine, held = lc.plots.probability(fits, ax).lines
    assert [mine.get_label(), held.get_label()] == ["Mine", "Weibull, shape = 1"]
    assert_allclose(mine.get_ydata(), held.get_ydata(), rtol=1e-5)
    assert lc.plots.style(law) not in [lc.plots.style(family) for family in lc.MODELS]
    mu, height = lc.plots.profile(fits[0], "mu", Figure().subplots()).lines[0].get_data()
    gap = mu - np.log(28703.333)
    assert_allclose(height, 12 * (1 - gap - np.exp(-gap)), atol=1e-5)
