"""A function that jumps or falls is refused, and a hazard is integrated rightly or refused."""

import numpy as np
import pytest
from numpy import exp, inf, log, pi, sin, where
from numpy.testing import assert_allclose
from scipy import special, stats

import lifecore as lc

X = lc.Weibull(1.7, 5).rvs(60, np.random.default_rng(0))


def hidden(function):
    return lambda t, s: function(t.copy(), s)


def test_a_jump_far_from_1_is_refused_at_once():
    with pytest.raises(ValueError, match="jumps at t = 400"):
        lc.define(
            "Law",
            cumulative_hazard=lambda t, a, b: where(t <= 400, t / a, 400 / a + t / b),
            bounds={"a": (1, inf), "b": (1, inf)},
        )


@pytest.mark.parametrize("wrap", [lambda function: function, hidden], ids=["traced", "opaque"])
@pytest.mark.parametrize("kind", ["cdf", "sf", "cumulative_hazard"])
@pytest.mark.parametrize("at", [1e-3, 6, 1e6])
def test_a_jump_is_refused_and_a_kink_is_not(at, kind, wrap):
    as_kind = {"cdf": lambda H: 1 - exp(-H), "sf": lambda H: exp(-H)}.get(kind, lambda H: H)
    times = at * X / 5

    def fitted(gap):
        def function(t, s):
            return as_kind(where(t * t <= at * at, t, 2 * t - at + gap * at) / s)

        return lc.fit(lc.define("Law", **{kind: wrap(function)}), times)

    with pytest.raises(ValueError, match="jumps at t"):
        fitted(0.001)
    exposure = np.maximum(times, 2 * times - at)
    assert fitted(0).params["s"] == pytest.approx(exposure.mean(), rel=1e-5)


@pytest.mark.parametrize(
    "definition",
    [
        {"cdf": lambda t, s: 1 - exp(-np.floor(t) / s)},
        {"cdf": lambda t, s: where(t < 2000, 1 - exp(-t / s), 1)},
        {"cdf": lambda t, s: where(t < 2, 0, 1 - exp(-t / s))},
        {"cumulative_hazard": lambda t, s: (t + np.floor(t / 700)) / s},
        {"cumulative_hazard": lambda t, s: t / s + 0.1 * ((t > 360) & (t < 361))},
        {"cdf": lambda t, s: 1 - exp(-t / s), "support": (0, 2000)},
        {"hazard": lambda t, s: 1 / s, "support": (0, 2000)},
    ],
)
def test_other_jumps_are_refused_in_a_fit_and_in_a_law(definition):
    with pytest.raises(ValueError, match="jumps at t"):
        lc.fit(lc.define("Law", **definition), 100 * X)
    with pytest.raises(ValueError, match="jumps at t"):
        lc.define("Law", **definition)(500)


@pytest.mark.parametrize("power", [0.001, 0.05, 0.5])
def test_a_steep_rise_is_no_jump(power):
    law = lc.define("Law", cumulative_hazard=lambda t, k: np.maximum(t - 6, 0) ** k)(power)
    assert law.sf(8) == pytest.approx(exp(-(2**power)))
    law = lc.define("Law", sf=lambda t, k: (1 - t / 7) ** k, support=(0, 7))(power)
    assert law.sf(3.5) == pytest.approx(0.5**power)


@pytest.mark.parametrize(
    "definition",
    [
        {"cdf": lambda t, s: 1 - exp(-t / s + 0.2 * np.clip(t - 400, 0, 1) * (s > 5))},
        {"hazard": lambda t, s: 1 / s - 0.01 * (t > 5000) * (t < 20000) * (s > 5)},
    ],
)
def test_a_function_that_is_no_law_at_its_estimate_is_refused(definition):
    family = lc.define("Law", **definition)
    with pytest.raises(lc.NoEstimateError, match="negative probability near t"):
        lc.fit(family, 100 * X)


@pytest.mark.parametrize(
    "hazard",
    [
        lambda t, r: r + 0.1 * (t % 12 < 1),
        lambda t, r: r * np.interp(t, [0, 360, 365, 370], [1, 1, 20, 1]),
        lambda t, r: r * (1 + (np.floor(t) == 360)),
        np.vectorize(lambda t, r: 20 * r if 360 < t < 361 else r),
    ],
)
def test_a_hazard_whose_features_cannot_be_seen_is_refused(hazard):
    with pytest.raises(ValueError, match=r"cannot be integrated surely.*cumulative_hazard="):
        lc.define("Law", hazard=lambda t, r: hazard(t, r))


# What is added to a constant hazard, and its integral up to 600.
FEATURES = {
    "window": (lambda t: (t > 360) & (t < 360.1), 0.1),
    "window in t²": (lambda t: (t**2 > 360**2) & (t**2 < 360.1**2), 0.1),
    "window of a quadratic": (lambda t: t * t - 720 * t + 360**2 < 0.01, 0.2),
    "periodic windows": (lambda t: sin(pi * t / 30) > np.cos(pi / 600), 1),
    "periodic peaks": (lambda t: exp(500 * (np.cos(pi * t / 30) - 1)), 600 * special.i0e(500)),
    "seasons": (lambda t: (1 + sin(pi * t / 6)) / 600, 1),
    "bump in √t": (lambda t: exp(-(((t**0.5 - 19) / 0.001) ** 2)), 0.038 * pi**0.5),
    "gamma bump": (lambda t: stats.gamma.pdf(t, 1e5, scale=0.0036), 1),
    "Weibull bump": (lambda t: stats.weibull_min.pdf(t, 2000, scale=360), 1),
    "two logistic steps": (
        lambda t: special.expit(99 * (t - 360)) * special.expit(99 * (361 - t)),
        1,
    ),
    "triangle": (lambda t: np.maximum(0, 1 - abs(t - 360)), 1),
    "shock at a time asked for": (lambda t: where(t > 100, 1e3 * exp(1e3 * (100 - t)), 0), 1),
    "special function": (lambda t: special.k1(1 + t), special.k0(1)),
}


@pytest.mark.parametrize("name", FEATURES)
def test_a_short_feature_of_a_hazard_is_integrated(name):
    feature, area = FEATURES[name]
    law = lc.define("Law", hazard=lambda t, r: r + feature(t))(0.001)
    assert law.cumulative_hazard([100, 600])[1] == pytest.approx(0.6 + area, rel=1e-6)


def test_a_seasonal_hazard_is_fitted_unless_it_has_too_many_cycles():
    bounds = {"c": (0, 1)}
    wavy = lc.define("Law", hazard=lambda t, r, c: r * (1 + c * sin(t)), bounds=bounds)
    closed = lc.define(
        "Law", cumulative_hazard=lambda t, r, c: r * (t + c * (1 - np.cos(t))), bounds=bounds
    )
    times = closed(0.1, 0.6).rvs(30, rng=0)
    assert lc.fit(wavy, times).params == pytest.approx(lc.fit(closed, times).params, rel=1e-6)
    assert wavy(1e-3, 0.6).sf(3100) == pytest.approx(closed(1e-3, 0.6).sf(3100), rel=1e-8)
    for ask in (lambda: lc.fit(wavy, 1e3 * times), lambda: wavy(1e-3, 0.6).sf(3200)):
        with pytest.raises(ValueError, match=r"500 cycles.*cumulative_hazard="):
            ask()


@pytest.mark.parametrize("shapes", [(2, 3), (1.7, 2.6), (3, 12)])
def test_an_overflow_at_absurd_times_does_not_disqualify_a_law(shapes):
    law = lc.define("Law", cdf=lambda t, k, s: stats.mielke.cdf(t, k, s))(*shapes)
    assert law.median() == pytest.approx(stats.mielke.median(*shapes))


def test_a_cdf_that_floats_spoil_near_0_is_a_law():
    """An exponential whose rate is uniform on (0, a)."""
    law = lc.define("Law", cdf=lambda t, a: 1 - (1 - exp(-a * t)) / (a * t))(2)
    t = np.array([1e-3, 1, 1e4])
    assert_allclose(law.pdf(t), special.gammainc(2, 2 * t) / (2 * t**2), rtol=1e-6)
    assert_allclose(law.sf(law.ppf([0.01, 0.9])), [0.99, 0.1], rtol=1e-8)
    assert law.mean() == inf
    fit = lc.fit(type(law), X)
    rates = fit.params["a"] * np.array([[0.999], [1], [1.001]])
    heights = log(special.gammainc(2, rates * X) / (rates * X**2)).sum(axis=1)
    assert (heights.argmax(), heights[1]) == (1, pytest.approx(fit.loglik))
