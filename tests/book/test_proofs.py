"""The algebra of each proof in *One family*, by SymPy, and its limit theorem, by simulation."""

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import optimize, special, stats
from sympy import Rational, exp, log, oo

import lifecore as lc
from lifecore_book import ratio_limit

t, y, w, rho, lam, theta, nu, alpha, a, b, c, d = sp.symbols(
    "t y w rho lam theta nu alpha a b c d", positive=True
)
u = lam * t + theta * t**2 / 2
LINEAR, HYPER, ADDITIVE = exp(-u), exp(-(u**alpha)), (1 + nu * t) * exp(-(lam + nu) * t)
AS_LINDLEY = {lam: theta * alpha / (1 + alpha), nu: theta / (1 + alpha)}


def same(left, right):
    return sp.simplify(left - right) == 0


def hazard(sf):
    return -sp.diff(sf, t) / sf


def inverted_density(sf):
    return sp.diff(sf.subs(t, 1 / t), t).subs(t, 1 / y)


@pytest.mark.parametrize(
    ("law", "sf"),
    [
        (lc.InvertedLinearExponential(0.7, 1.9), 1 - LINEAR.subs(t, 1 / t)),
        (lc.InvertedExponential(0.7), 1 - LINEAR.subs({t: 1 / t, theta: 0})),
        (lc.HyperLinearExponential(0.6, 0.7, 1.9), HYPER),
        (lc.ExponentialGamma(0.7, 1.3), ADDITIVE),
        (lc.QuasiInverseLindley(0.6, 1.9), 1 - ADDITIVE.subs(AS_LINDLEY).subs(t, 1 / t)),
    ],
)
def test_the_proofs_are_about_the_librarys_laws(law, sf):
    at = {lam: 0.7, theta: 1.9, nu: 1.3, alpha: 0.6}
    times = [0.2, 1, 4]
    assert law.sf(times) == pytest.approx([float(sf.subs(at).subs(t, time)) for time in times])


def test_the_hazards_of_the_base_laws():
    assert same(hazard(ADDITIVE), lam + nu - nu / (1 + nu * t))
    h = alpha * u ** (alpha - 1) * sp.diff(u, t)
    assert same(hazard(HYPER), h)
    bracket = (alpha - 1) * lam**2 + (2 * alpha - 1) * theta * u
    assert same(sp.diff(h, t) / (alpha * u ** (alpha - 2)), bracket)
    assert same(h.subs(alpha, Rational(1, 2)) ** 2, theta / 2 + lam**2 / (4 * u))


def test_the_hazards_of_the_inverted_laws():
    form = y**2 * (a + b * y) * exp(-c * y - d * y**2 / 2)
    assert same(inverted_density(LINEAR), form.subs({a: lam, b: theta, c: lam, d: theta}))
    lindley = form.subs({a: alpha, b: theta, c: theta, d: 0}) * theta / (1 + alpha)
    assert same(inverted_density(ADDITIVE.subs(AS_LINDLEY)), lindley)

    f = form.subs(y, 1 / t)
    eta = sp.simplify(-sp.diff(f, t) / f).subs(t, 1 / y)
    slope = 3 - a**2 / (a + b * y) ** 2 - 2 * c * y - 3 * d * y**2
    assert same(sp.diff(eta, y), slope)
    assert sp.diff(slope, y, 2).is_negative
    assert (slope.subs(y, 0), slope.subs(a, 0).subs(y, 0), sp.limit(eta, y, 0)) == (2, 3, 0)


def test_glasers_argument():
    sf = sp.Function("S")(t)
    f, h = -sp.diff(sf, t), hazard(sf)
    eta = -sp.diff(f, t) / f
    assert same(sp.diff(h, t), h * (f - eta * sf) / sf)
    assert same(sp.diff(f - eta * sf, t), -sp.diff(eta, t) * sf)


@pytest.mark.parametrize(("sf", "second"), [(LINEAR, theta / 2), (ADDITIVE, nu**2 / 2)])
def test_the_power_at_zero_that_decides_the_moments(sf, second):
    assert sp.limit((1 - sf) / t, t, 0) == lam
    assert same(sp.limit((1 - sf.subs(lam, 0)) / t**2, t, 0), second)


def test_each_law_gives_back_its_parameters():
    assert same(hazard(LINEAR), lam + theta * t)
    h = sp.simplify(hazard(ADDITIVE))
    assert (h.subs(t, 0), sp.limit(h, t, oo).expand()) == (lam, lam + nu)
    assert [sp.limit(log(u) / log(t), t, end) for end in (0, oo)] == [1, 2]
    twin = HYPER.subs({alpha: alpha / 2, lam: 0, theta: 2 * lam**2}, simultaneous=True)
    assert same(HYPER.subs(theta, 0), twin)


def test_the_linear_exponentials_likelihood():
    times = sp.symbols("y1:3", positive=True)
    m1, m2 = (sum(time**power for time in times) / 2 for power in (1, 2))
    loglik = sum((log(lam + theta * t) - u).subs(t, time) for time in times)
    along_a_ray = sp.diff(loglik.subs({lam: c * lam, theta: c * theta}), c).subs(c, 1)
    assert same(along_a_ray, 2 * (1 - lam * m1 - theta * m2 / 2))
    profile = loglik.subs({lam: (1 - w) / m1, theta: 2 * w / m2})
    assert same(sp.diff(profile, w).subs(w, 0), 2 * (2 * m1**2 / m2 - 1))


def test_the_boundary_rule_of_the_inverted_linear_exponential():
    samples = np.random.default_rng(0).exponential(size=(300, 8))
    fitted = lc.fit_many(lc.InvertedLinearExponential, 1 / samples).params["theta"]
    spread = samples.std(axis=1) >= samples.mean(axis=1)
    assert spread.any() and ((fitted == 0) == spread).all()


TERM = log(rho) - rho * t + log(1 - w + w * rho * t)
GAIN = log(1 + w) - w + log(1 - w + w * (1 + w) * t)  # one unit's share of P(w), with x for t


def test_the_exponential_gammas_likelihood():
    density = -sp.diff(ADDITIVE, t).subs({lam: rho * (1 - w), nu: rho * w})
    assert same(density, exp(TERM))
    assert same(rho * sp.diff(TERM, rho) - w * (1 - w) * sp.diff(TERM, w), 1 + w - rho * t)
    # In units of the mean time, the two sides differ by a multiple of t - 1, whose sum is 0.
    assert same(TERM.subs(rho, 1 + w) + t, GAIN - w * (t - 1))
    # So does the score for ρ on that curve, up to terms in w².
    score = sp.diff(TERM, rho).subs(rho, 1 + w)
    assert same(score.subs(w, 0), 1 - t) and same(sp.diff(score, w).subs(w, 0), t - 1)


def test_two_maxima_of_the_exponential_gamma_can_tie():
    def gain(last):
        mean = (9 + last) / 10
        return 9 * GAIN.subs(t, 1 / mean) + GAIN.subs(t, last / mean)

    variance = sp.Rational(9, 100) * (c - 1) ** 2 / ((9 + c) / 10) ** 2
    assert variance.subs(c, 7) > 1 and sp.factor(sp.diff(variance, c)).subs(c, 7 + a).is_positive
    assert gain(sp.Integer(7)).subs(w, 1) > 0
    parts = 10 * (log(1 + w) - w) + 9 * (log(1 - w) + w) + log(1 + 9 * w + 10 * w**2) - 9 * w
    assert same(exp(9 * GAIN.subs(t, 0) + GAIN.subs(t, 10)), exp(parts))

    away, profile = np.linspace(0.2, 1, 801), sp.lambdify((w, c), gain(c))
    tie = optimize.brentq(lambda last: profile(away, last).max(), 7, 12)
    below, above = (lc.fit(lc.ExponentialGamma, [1] * 9 + [tie + step]) for step in (-1e-3, 1e-3))
    assert above.params["nu"] == 0 and below.params["nu"] > below.params["lam"]


def test_the_hyper_linear_exponentials_likelihood():
    logs = sp.symbols("z1:3", real=True)  # of v
    mean = sum(exp(alpha * z) for z in logs) / 2
    loglik = sum(log(alpha / c) + (alpha - 1) * z - exp(alpha * z) / c for z in logs)  # c = σ^α
    assert same(sp.diff(loglik, c).subs(c, mean), 0)
    profile = 2 * log(alpha) - 2 * log(mean) + (alpha - 1) * sum(logs) - 2
    assert same(sp.expand_log(loglik).subs(c, mean), profile)
    spread = (logs[0] - logs[1]) ** 2 * exp(alpha * sum(logs)) / (2 * mean) ** 2
    assert same(sp.diff(profile, alpha, 2), -2 / alpha**2 - 2 * spread)


def test_the_hyper_linear_exponential_can_have_two_peaks():
    times, p = np.array([1.0, 2, 100, 200]), special.expit(np.linspace(-9, 9, 37))[:, None]

    def best(v):
        shape, _, scale = stats.weibull_min.fit(v, floc=0)
        return stats.weibull_min.logpdf(v, shape, scale=scale).sum()

    jacobian = np.log(1 - p + 2 * p * times).sum(axis=1)
    profile = [best(v) for v in (1 - p) * times + p * times**2] + jacobian
    rises = np.diff(profile) > 0
    assert rises[0] and rises[-1] and np.count_nonzero(np.diff(rises)) == 2
    assert 0 < profile.argmax() < len(p) - 1


def test_the_expansion_of_the_likelihood_ratio():
    assert same(sp.diff(log(-sp.diff(ADDITIVE, t)), nu).subs(nu, 0), 0)

    z, moments = sp.Symbol("z"), [1, 0, *sp.symbols("mu2:5")]
    mu2, mu3, mu4 = moments[2:]

    def coefficient(power):
        each = sp.diff(GAIN, w, power).subs(w, 0).subs(t, 1 + z) / sp.factorial(power)
        return sum(factor * moments[j] for (j,), factor in sp.Poly(each, z).terms())

    def exponential_mean(value):
        return sp.integrate(sp.expand(value) * exp(-t), (t, 0, oo))

    found = [coefficient(power) for power in range(1, 5)]
    stated = [0, (1 - mu2) / 2, (1 - 3 * mu2 + mu3) / 3, -(3 - 2 * mu2 - 4 * mu3 + mu4) / 4]
    assert all(map(same, found, stated))
    limits = {moments[j]: exponential_mean((t - 1) ** j) for j in (2, 3, 4)}
    assert list(limits.values()) == [1, 2, 9]
    assert [each.subs(limits) for each in found[1:]] == [0, 0, Rational(-1, 2)]

    second = (2 - b / a**2) / 2  # of w², from the sample's first two moments
    linear = sp.diff(second, a) * (t - 1) + sp.diff(second, b) * (t**2 - 2)
    influence = linear.subs({a: 1, b: 2})
    assert same(influence, 2 * t - 1 - t**2 / 2)
    assert (exponential_mean(influence), exponential_mean(influence**2)) == (0, 1)


def test_the_ratio_and_the_estimate_near_their_limits():
    n, samples = 4000, np.random.default_rng(0).exponential(size=(500, 4000))
    ratio = -2 * np.log(lc.exponential_gamma_likelihood_ratio(samples))
    fitted = lc.fit_many(lc.ExponentialGamma, samples).params
    v = np.sqrt(n) * (fitted["nu"] / (fitted["lam"] + fitted["nu"])) ** 2
    for z in (0.25, 0.5, 1, 1.5):  # within about three standard errors of 500 samples
        assert np.mean(ratio > z**2) == pytest.approx(stats.norm.sf(z), abs=0.065)
        assert np.mean(v > z) == pytest.approx(stats.norm.sf(z), abs=0.065)


def test_the_stored_simulation_can_be_repeated():
    stored = pd.read_csv(ratio_limit.FILE)
    assert stored.groupby("n")["samples"].first().to_dict() == ratio_limit.SAMPLES
    again = ratio_limit.simulate(10, ratio_limit.SAMPLES[10])
    np.testing.assert_allclose(again, stored.query("n == 10"), rtol=1e-4)


def test_the_exponential_gamma_is_the_quasi_lindley():
    density = theta * (alpha + theta * t) * exp(-theta * t) / (1 + alpha)
    assert same(density.subs({theta: lam + nu, alpha: lam / nu}), -sp.diff(ADDITIVE, t))
