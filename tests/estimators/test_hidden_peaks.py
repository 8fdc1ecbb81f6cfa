"""Second peaks and far ridges, against a grid and against the laws that the ridges lead to."""

import warnings

import brute_force
import numpy as np
import pytest
from numpy import exp, inf, log
from scipy import special, stats

import lifecore as lc
from lifecore.estimators import Samples, estimate

CUT = stats.chi2(1).ppf(0.95) / 2


def two_gammas(t, mu, sigma):
    second = mu ** (sigma - 2) * t ** (sigma - 1) / special.gamma(sigma)
    return mu**2 / (mu + 1) * (1 + second) * exp(-mu * t)


TwoGammas = lc.define("TwoGammas", pdf=two_gammas)
GenGamma = lc.define("GenGamma", cdf=lambda t, a, k, s: special.gammainc(a, (t / s) ** k))


def mixed_lives(seed):
    """Fifty lives from ``two_gammas`` at (0.75, 1.3)."""
    rng = np.random.default_rng(seed)
    return rng.gamma(np.where(rng.random(50) < 0.75 / 1.75, 1, 1.3)) / 0.75


def top_of_a_grid(times):
    mu, sigma = exp(np.mgrid[-1.5:1.5:151j, -1.5:2.5:101j])[..., None]
    return log(two_gammas(times, mu, sigma)).sum(axis=2).max()


def weibull_lives(seed, size):
    return 100 * np.random.default_rng(seed).weibull(2, size)


def power_law(times):
    """The best law F = (t/end)^p, which the generalised gamma nears as k grows and a shrinks."""
    end = times.max()
    return stats.powerlaw(1 / log(end / times).mean(), scale=end).logpdf(times).sum()


def test_the_higher_of_two_peaks_is_found():
    """In the first eight samples the higher peak is the narrow one, at a sigma near 4."""
    samples = np.array([mixed_lives(seed) for seed in (29, 59, 120, 128, 210, 225, 297, 304, 0, 1)])
    fits = lc.fit_many(TwoGammas, samples)
    assert (fits.params["sigma"][:8] > 3).all()
    gains = fits.loglik - [top_of_a_grid(times) for times in samples]
    assert ((gains > 0) & (gains < 0.02)).all()


def test_two_peaks_in_rounded_times():
    fit = lc.fit(TwoGammas, np.loadtxt("tests/data/two_peaks.txt"))
    assert fit.params == pytest.approx({"mu": 1.672, "sigma": 5.145}, abs=1e-3)
    assert fit.loglik == pytest.approx(-69.255, abs=1e-3)


def test_a_search_also_climbs_from_given_values():
    """Only values of m within 1% of 777 change this law, so no scattered start could see them."""

    def hazard(t, rate, m):
        return rate * t ** (1 + exp(-((100 * log(m / 777)) ** 2)) / 2)

    times = weibull_lives(0, 200) ** 2
    times = (times / times.mean()) ** (1 / 1.3)
    family = lc.define("Narrow", cumulative_hazard=hazard)
    found = estimate(family, Samples.complete(times[None]), starts=[{"rate": 1, "m": 772}])
    assert found.loglik[0] == pytest.approx(lc.fit(lc.Weibull, times).loglik, abs=1e-6)


def test_a_peak_below_a_ridge_is_a_local_maximum():
    times = weibull_lives(39, 20)
    with pytest.warns(UserWarning, match="local maximum.*k to infinity"):
        fit = lc.fit(GenGamma, times)
    assert fit.local_maximum
    assert fit.loglik == pytest.approx(-101.80, abs=0.005)
    highest = estimate(GenGamma, Samples.complete(times[None])).cautions[0].loglik
    assert fit.loglik + 0.2 < highest < power_law(times)


def test_the_lognormal_is_a_limit():
    times = weibull_lives(45, 20)
    with pytest.raises(lc.NoEstimateError) as caught:
        lc.fit(GenGamma, times)
    lognormal = stats.norm(*stats.norm.fit(log(times))).logpdf(log(times)) - log(times)
    assert caught.value.kind == "limit"
    assert caught.value.loglik == pytest.approx(lognormal.sum(), abs=0.005)


@pytest.mark.parametrize("seed", [7, 11])
def test_limits_cover_a_ridge_beyond_a_valley(seed):
    times = weibull_lives(seed, 30)
    fit = lc.fit(GenGamma, times)
    limits = fit.confint()
    assert (limits["a"].lower, limits["k"].upper) == (0, inf)

    def loglik(logs):
        (a, k), z = exp(logs), times / limits["s"].upper
        return (log(k / times) + a * k * log(z) - z**k - special.gammaln(a)).sum()

    on_the_ridge = brute_force.climb(loglik, [log([0.01, 100])])
    assert fit.loglik - on_the_ridge == pytest.approx(CUT, abs=1e-3)


def test_limits_leave_out_a_ridge_below_the_cut_off():
    times = weibull_lives(0, 30)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        fit = lc.fit(GenGamma, times)
        upper = fit.confint()["k"].upper
    assert power_law(times) < fit.loglik - CUT
    assert upper < 20


def test_a_parameter_under_rounding_is_said_to_act_in_steps():
    family = lc.define("Whole", cumulative_hazard=lambda t, k, s: (t / s) ** (1 + np.round(k)))
    with pytest.raises(lc.NoEstimateError, match="only in steps with k") as caught:
        lc.fit(family, weibull_lives(0, 30))
    assert (caught.value.kind, caught.value.parameters) == ("numerical", ("k",))


def test_a_failure_at_the_end_of_the_support_is_named():
    family = lc.define("Kumaraswamy", cdf=lambda t, a, b: 1 - (1 - t**a) ** b, support=(0, 1))
    with pytest.raises(lc.NoEstimateError, match="failed at 1, an end of the law's support"):
        lc.fit(family, [0.2, 0.5, 0.6, 0.9, 1])
