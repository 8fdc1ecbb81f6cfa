"""Laws that hold a time of their own, and so are no scale families, against exact maxima."""

import numpy as np
import pytest
from numpy import inf, log
from scipy import optimize

import lifecore as lc


def wear_out(end):
    """H = a t + (t/end)^4. Its score in a falls steadily, so the maximum is one root."""

    def exact(t):
        wear = 4 * t**3 / end**4
        a = optimize.brentq(lambda a: (1 / (a + wear)).sum() - t.sum(), 0, 2 / t.mean(), xtol=1e-30)
        return {"a": a}, log(a + wear).sum() - (a * t + (t / end) ** 4).sum()

    return lc.define("WearOut", cumulative_hazard=lambda t, a: a * t + (t / end) ** 4), exact


def doubled(end):
    """The hazard doubles at ``end``."""

    def exact(t):
        a = len(t) / (t + np.maximum(t - end, 0)).sum()
        return {"a": a}, len(t) * (log(a) - 1) + (t > end).sum() * log(2)

    return lc.define("Doubled", hazard=lambda t, a: np.where(t <= end, a, 2 * a)), exact


def two_rates(end):
    """Each rate is its failures over its exposure."""

    def exact(t):
        failures = np.array([(t <= end).sum(), (t > end).sum()])
        rates = failures / [np.minimum(t, end).sum(), np.maximum(t - end, 0).sum()]
        return dict(zip("ab", rates, strict=True)), failures @ (log(rates) - 1)

    return lc.define("TwoRates", hazard=lambda t, a, b: np.where(t <= end, a, b)), exact


def late_weibull(end):
    """A Weibull law whose hazard triples at ``end``. With k held, the rate is in closed form."""

    def exposure(t, k):
        return t**k + 2 * (np.maximum(t, end) ** k - end**k)

    def exact(t):
        def profile(k):
            rate = len(t) / exposure(t, k).sum()
            return (log(rate * k) + (k - 1) * log(t) + log(3) * (t > end) - 1).sum()

        k = optimize.minimize_scalar(lambda k: -profile(k), bounds=(0.5, 4)).x
        return {"rate": len(t) / exposure(t, k).sum(), "k": k}, profile(k)

    return lc.define("Late", cumulative_hazard=lambda t, rate, k: rate * exposure(t, k)), exact


def test_the_rate_beside_a_known_wear_out():
    family, _ = wear_out(1000)
    fit = lc.fit(family, family(0.0005).rvs(100, 1))
    assert fit.params["a"] == pytest.approx(0.000508654, rel=1e-5)
    assert fit.loglik == pytest.approx(-724.372, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "right"),
    [(doubled, {"a": 0.00698108}), (two_rates, {"a": 0.00588225, "b": 0.0166903})],
)
def test_the_rates_beside_a_known_break(kind, right):
    times = 120 * np.random.default_rng(0).weibull(1.7, 60)
    assert lc.fit(kind(100)[0], times).params == pytest.approx(right, rel=1e-5)


@pytest.mark.parametrize("kind", [wear_out, doubled, two_rates, late_weibull])
@pytest.mark.parametrize("decade", range(-3, 7))
def test_a_fit_is_the_maximum_of_its_own_law_at_any_size_of_constant(kind, decade):
    rng = np.random.default_rng(decade + 3)
    end = 10.0**decade * rng.uniform(1, 3)
    family, exact = kind(end)
    times = end * rng.uniform(0.7, 1.4) * rng.weibull(1.3, 50)
    fit = lc.fit(family, times)
    params, loglik = exact(times)
    assert fit.loglik == pytest.approx(fit.model.logpdf(times).sum(), abs=1e-9)
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)
    assert fit.params == pytest.approx(params, rel=1e-4, abs=0)


def test_limits_use_the_law_itself_where_it_stops_being_a_scale_family():
    """This is the Weibull law while k is below 3, as it is at the estimate."""

    def cumulative_hazard(t, k, s):
        return (t / s) ** k + np.maximum(k - 3, 0) ** 2 * t

    times = 100 * np.random.default_rng(0).weibull(4, 15)
    fit = lc.fit(lc.define("Capped", cumulative_hazard=cumulative_hazard), times)
    k = fit.confint()["k"].upper

    def depth(s):
        hazard = k / s * (times / s) ** (k - 1) + (k - 3) ** 2
        return (cumulative_hazard(times, k, s) - log(hazard)).sum()

    assert 3 < k < lc.fit(lc.Weibull, times).confint()["shape"].upper
    lowest = optimize.minimize_scalar(depth, bounds=(50, 500)).fun
    assert fit.loglik + lowest == pytest.approx(1.92073, abs=1e-3)


def test_a_break_beyond_the_data_leaves_its_rate_unfixed_but_not_redundant():
    with pytest.raises(lc.NoEstimateError) as caught:
        lc.fit(two_rates(1e6)[0], lc.Lifetimes([1, 2, 3, 4], [1, 2, 3, inf]))
    assert (caught.value.kind, caught.value.parameters) == ("data", ("b",))
