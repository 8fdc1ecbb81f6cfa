"""Each kind of "no estimate", against a law whose answer is known by another route."""

import pickle
import warnings

import brute_force
import numpy as np
import pytest
from numpy import exp, expm1, inf, log
from numpy.testing import assert_allclose
from scipy import special, stats

import lifecore as lc

REPAIRS = lc.datasets.repair_times()
TIGHT = np.random.default_rng(0).weibull(4, 30)
BATHTUB = np.r_[
    [1, 4, 7, 9, 12, 50, 79, 140, 161, 224, 254, 354, 356, 413, 421, 441, 451, 454, 473, 488],
    [533, 533, 625, 628, 681, 688, 763, 804, 930, 1056],
].astype(float)


def by_hazard(function, **options):
    return lc.define("Law", cumulative_hazard=function, **options)


def by_cdf(function, **options):
    return lc.define("Law", cdf=function, **options)


Lomax = by_cdf(lambda t, a, s: 1 - (1 + t / s) ** -a)
ExpWeibull = by_cdf(lambda t, a, c, lam: (1 - exp(-((lam * t) ** c))) ** a)
Additive = by_hazard(lambda t, a, b, c, d: a * t**b + c * t**d)
Threshold = by_hazard(lambda t, k, s, m: (np.maximum(t - m, 0) / s) ** k)
Piecewise = by_hazard(lambda t, early, late: early * np.minimum(t, 6) + late * np.maximum(t - 6, 0))


def refusal(family, data, **options):
    with pytest.raises(lc.NoEstimateError) as caught:
        lc.fit(family, data, **options)
    return caught.value


def exponential_maximum(times):
    return -len(times) * (1 + log(np.mean(times)))


@pytest.mark.parametrize(
    ("family", "names"),
    [
        (by_hazard(lambda t, a, b, k: (a + b) * t**k), ("a", "b")),
        (by_hazard(lambda t, a, k, unused: a * t**k), ("unused",)),
        (by_hazard(lambda t, a, b, unused: a * b * t), ("a", "b", "unused")),
        (by_hazard(lambda t, a, k, s: a * (t / s) ** k), ("a", "s")),
        (by_hazard(lambda t, a, b, k: a * b * expm1(t**k)), ("a", "b")),
        (by_cdf(lambda t, a, b, c, s: 1 - (1 - (1 - exp(-t / s)) ** (a * c)) ** b), ("a", "c")),
        # The Marshall-Olkin log-logistic is a log-logistic with another scale.
        (by_cdf(lambda t, a, k, s: (t / s) ** k / (a + (t / s) ** k)), ("a", "s")),
    ],
)
@pytest.mark.parametrize("unit", [1, 1e4])
def test_redundant_parameters_are_named(family, names, unit):
    error = refusal(family, REPAIRS * unit)
    assert (error.kind, error.parameters) == ("redundant", names)
    assert all(name in str(error) for name in names)


def test_holding_a_redundant_parameter_gives_the_simpler_fit():
    family = by_hazard(lambda t, a, b, k: (a + b) * t**k)
    weibull = lc.fit(lc.Weibull, REPAIRS).loglik
    assert refusal(family, REPAIRS).loglik == pytest.approx(weibull, abs=1e-6)
    assert lc.fit(family, REPAIRS, {"b": 0.01}).loglik == pytest.approx(weibull, abs=1e-6)


@pytest.mark.parametrize(
    ("family", "times", "pushed", "words"),
    [
        (Lomax, TIGHT, ("a", "s"), "a to infinity and s to infinity"),
        (by_hazard(lambda t, a, b: a / b * (exp(b * t) - 1)), REPAIRS, ("b",), "b to 0"),
    ],
)
@pytest.mark.parametrize("unit", [1e-3, 1e5])
def test_a_limit_that_is_the_exponential(family, times, pushed, words, unit):
    error = refusal(family, times * unit)
    assert (error.kind, error.parameters) == ("limit", pushed)
    assert error.loglik == pytest.approx(exponential_maximum(times * unit), abs=1e-5)
    assert words in str(error)
    assert f"{error.loglik:.3f}" in str(error)


def test_a_limit_beyond_floating_point_is_extrapolated():
    times = lc.InverseGamma(1, 1).rvs(60, rng=3) ** 2
    error = refusal(ExpWeibull, times)
    assert (error.kind, error.parameters) == ("limit", ("a", "c", "lam"))
    approached = lc.fit(lc.InverseWeibull, times).loglik
    assert ExpWeibull(**error.last).logpdf(times).sum() < approached - 0.1
    assert error.loglik == pytest.approx(approached, abs=0.05)
    assert "toward about" in str(error)


def test_a_limit_whose_support_ends_at_the_last_failure():
    times = 80 * np.random.default_rng(1).random(40) ** 1.4
    error = refusal(ExpWeibull, times)
    power = -1 / log(times / times.max()).mean()
    approached = stats.powerlaw(power, scale=times.max()).logpdf(times).sum()
    assert (error.kind, error.parameters) == ("limit", ("a", "c"))
    assert error.loglik == pytest.approx(approached, abs=0.01)


@pytest.mark.parametrize("family", [lc.Weibull, lc.LogNormal, lc.LogLogistic])
def test_late_entry_can_push_a_built_in_law_to_paretos(family):
    times = np.exp(np.random.default_rng(0).weibull(0.6, 40))
    error = refusal(family, lc.Lifetimes(times, times, entry=1))
    assert error.kind == "limit"
    approached = exponential_maximum(log(times)) - log(times).sum()
    assert error.loglik == pytest.approx(approached, abs=1e-3)


def test_a_peak_just_below_a_hidden_ridge_stands_with_a_warning():
    with pytest.warns(UserWarning, match="only a local maximum.*c to infinity") as caught:
        fit = lc.fit(ExpWeibull, BATHTUB)
    assert_allclose(list(fit.params.values()), [0.08778, 7.065, 0.00106], rtol=1e-3)
    assert "only a local maximum" in " ".join(str(fit).split())

    # The ridge leads to the power-function law that ends at the longest life.
    shape = 1 / log(BATHTUB.max() / BATHTUB).mean()
    limit = stats.powerlaw(shape, scale=BATHTUB.max()).logpdf(BATHTUB).sum()
    reached = float(str(caught[0].message).split()[-1].rstrip("."))
    assert fit.loglik < reached < limit + 1e-3


def test_a_hidden_ridge_that_is_clearly_higher_is_a_limit():
    """The gamma-Fréchet has a poor peak here, and tends to the lognormal far from it."""
    family = by_cdf(lambda t, a, k, s: special.gammainc(a, -log(1 - exp(-((t / s) ** -k)))))
    times = np.random.default_rng(0).weibull(1.1, 120)
    error = refusal(family, times)
    lognormal = stats.norm(*stats.norm.fit(log(times))).logpdf(log(times)) - log(times)
    assert error.kind == "limit"
    assert error.loglik == pytest.approx(lognormal.sum(), abs=0.1)


def test_a_ridge_toward_a_threshold_is_extrapolated():
    """The Kumaraswamy-Weibull tends to a Weibull law cut off below the shortest life."""
    family = by_cdf(lambda t, a, b, k, s: 1 - (1 - (1 - exp(-((t / s) ** k))) ** a) ** b)
    rng = np.random.default_rng(2026)
    _, times = family(3, 0.5, 1.2, 1).rvs((2, 100), rng)
    k = np.linspace(0.5, 2, 3001)[:, None]
    rate = 1 / (times**k - times.min() ** k).mean(axis=1, keepdims=True)
    limit = (log(rate * k) + (k - 1) * log(times) - 1).sum(axis=1).max()
    error = refusal(family, times)
    assert (error.kind, error.parameters) == ("limit", ("a", "b", "s"))
    assert error.loglik == pytest.approx(limit, abs=0.04)


def test_a_peak_with_extreme_parameters_is_not_a_limit():
    times = TIGHT + 10
    fit = lc.fit(by_hazard(lambda t, a, b: a / b * expm1(b * t)), times)
    assert fit.params["a"] < 1e-15
    gumbel = stats.gumbel_l(*stats.gumbel_l.fit(times))  # which it then equals
    assert fit.loglik == pytest.approx(gumbel.logpdf(times).sum(), abs=1e-6)


def test_a_peak_whose_rate_underflows_is_not_a_limit():
    """In a unit near the times this is an ordinary Weibull fit, but here the rate is 1e-500."""
    times = 1e5 * np.random.default_rng(0).weibull(100, 30)
    error = refusal(by_hazard(lambda t, rate, k: rate * t**k), times)
    assert error.kind == "numerical"
    assert "a unit that puts the times near 1" in str(error)
    assert error.loglik == pytest.approx(lc.fit(lc.Weibull, times).loglik, abs=1e-6)


def test_a_rise_that_does_not_die_away_is_given_no_limit():
    """Makeham's second term can narrow onto the last failure, so there is no bound to approach."""
    family = by_hazard(lambda t, c, a, b: c * t + a / b * expm1(b * t))
    times = np.random.default_rng(0).weibull(0.7, 30)
    error = refusal(family, times)
    assert (error.kind, error.parameters) == ("numerical", ("a", "b"))
    assert "rises as far as it could be followed" in str(error)

    c, b = 1 / times.mean(), 1e9
    second = exp(b * (times - times.max()))  # its cumulative hazard, which is 1 at that failure
    assert (log(c + b * second) - c * times - second).sum() > error.loglik + 10


def test_a_flat_peak_far_along_a_ridge_is_found():
    """The generalised gamma is here a hair better than the lognormal, at a shape near 300."""
    family = by_cdf(lambda t, k, p, s: special.gammainc(k, (t / s) ** p))
    rng = np.random.default_rng(1)
    data = brute_force.censor(family(2, 1.5, 1e5).rvs(100, rng), "right", rng)
    fit = lc.fit(family, data)
    assert fit.params["k"] > 100
    gain = fit.loglik - lc.fit(lc.LogNormal, data).loglik
    assert 0 < gain < 0.02


@pytest.mark.parametrize("unit", [1, 1e3])
def test_an_unbounded_likelihood_gives_its_ordinary_peak_and_a_warning(unit):
    times = np.r_[BATHTUB, BATHTUB.max()] / unit
    with pytest.warns(UserWarning, match="unbounded"):
        fit = lc.fit(Additive, times)

    def loglik(logs):
        a, b, c, d = exp(logs)
        z = times / times.max()
        hazard = (a * b * z ** (b - 1) + c * d * z ** (d - 1)) / times.max()
        return (log(hazard) - a * z**b - c * z**d).sum()

    assert fit.loglik == pytest.approx(brute_force.climb(loglik, [[0, -0.5, 1, 1]]), abs=1e-4)
    assert loglik([0, -0.5, 0, 30]) > fit.loglik + 20
    assert fit.local_maximum
    # On the spike any median is within the cut-off, so the limits are those of the peak's own hill.
    life = fit.quantile(0.5)
    assert life.estimate / 2 < life.lower < life.upper < 2 * life.estimate


def test_a_survivor_beyond_the_last_failure_bounds_that_likelihood():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        lc.fit(Additive, lc.Lifetimes(np.r_[BATHTUB, 1100], np.r_[BATHTUB, inf]))


@pytest.mark.parametrize(("family", "times"), [(Additive, [1, 2, 3, 5, 5]), (Threshold, REPAIRS)])
def test_an_unbounded_likelihood_with_no_ordinary_peak(family, times):
    error = refusal(family, times)
    assert (error.kind, error.loglik) == ("unbounded", inf)


@pytest.mark.filterwarnings("ignore:.*unbounded")
def test_a_mixture_has_the_same_fit_in_any_unit():
    family = by_cdf(
        lambda t, p, j, r, k, s: 1 - p * exp(-((t / r) ** j)) - (1 - p) * exp(-((t / s) ** k)),
        bounds={"p": (0, 1)},
    )
    rng = np.random.default_rng(4)
    times = np.where(rng.random(1000) < 0.2, rng.weibull(15, 1000), rng.weibull(1.5, 1000))
    values = [lc.fit(family, times * unit).loglik + 1000 * log(unit) for unit in (1, 1e3, 1e5)]
    assert_allclose(values, values[0], atol=1e-6)
    truth = 0.2 * stats.weibull_min(15).pdf(times) + 0.8 * stats.weibull_min(1.5).pdf(times)
    assert values[0] > log(truth).sum()


def test_a_parameter_that_these_data_never_reach_is_not_redundant():
    error = refusal(Piecewise, [1, 2, 3])
    assert (error.kind, error.parameters) == ("data", ("late",))


def test_data_outside_the_support():
    error = refusal(by_cdf(lambda t, a: t**a, support=(0, 1)), [0.2, 0.5, 1.5])
    assert error.kind == "data"
    assert "lived to 1.5" in str(error)


def test_a_threshold_is_a_failure_of_the_search():
    error = refusal(by_cdf(lambda t, a, m: np.where(t > m, 1 - (m / t) ** a, 0)), REPAIRS)
    assert (error.kind, error.parameters) == ("numerical", ("m",))
    assert "threshold" in str(error)


def test_fit_many_skips_and_counts_what_theory_says_has_no_maximum():
    """The Lomax has a maximum if the data are more spread than an exponential's."""
    samples = stats.lomax(6).rvs((40, 50), random_state=0)
    spread = samples.std(axis=1) > samples.mean(axis=1)
    with pytest.raises(lc.NoEstimateError, match=rf"samples\[{np.argmin(spread)}\]"):
        lc.fit_many(Lomax, samples)
    fits = pickle.loads(pickle.dumps(lc.fit_many(Lomax, samples, errors="skip")))
    assert 5 < fits.skipped == (~spread).sum()
    assert list(fits.no_estimate) == [None if exists else "limit" for exists in spread]
    assert np.array_equal(np.isnan([fits.params["a"], fits.loglik]), [~spread, ~spread])
    with pytest.raises(ValueError, match="errors is 'ignore'"):
        lc.fit_many(Lomax, samples, errors="ignore")


def test_the_error_survives_pickling_and_an_older_one_gets_a_kind():
    error = refusal(Lomax, TIGHT)
    again = pickle.loads(pickle.dumps(error))
    assert (str(again), vars(again)) == (str(error), vars(error))
    older = lc.NoEstimateError(str(refusal(lc.Weibull, [5, 5])))
    assert (older.kind, older.parameters, older.loglik, older.last) == ("data", (), None, None)
