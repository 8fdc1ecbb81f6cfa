"""Each way to give a law, against SciPy and closed forms; and what is refused, with its reason."""

import math
import pickle
from functools import partial

import numpy as np
import pytest
from numpy import exp, inf, log
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, optimize, special, stats
from scipy.stats import norm

import lifecore as lc
from lifecore.extras.define.formulas.stand_ins import _STANDARD_CDFS

SHARES = np.array([1e-4, 0.1, 0.5, 0.9, 1 - 1e-4])
FANS = lc.datasets.generator_fans()


def law(*values, **definition):
    return lc.define("Law", **definition)(*values)


def weibull(t, k, s):
    return 1 - exp(-((t / s) ** k))


def weibull_hazard(t, k, s):
    return k / s * (t / s) ** (k - 1)


def weibull_density(t, k, s):
    return weibull_hazard(t, k, s) * exp(-((t / s) ** k))


def kumaraswamy_weibull(t, a, b, k, s):
    return 1 - (1 - weibull(t, k, s) ** a) ** b


def gamma_density(t, a, s):
    return t ** (a - 1) * exp(-np.asarray(t) / s) / s**a / math.gamma(a)


def weibull_with_a_branch(t, k, s):
    if k == 1:
        return 1 - exp(-t / s)
    return weibull(t, k, s)


def opaque(function):
    """A symbol has no ``copy``, so this cannot be traced."""
    return lambda t, k, s: function(t.copy(), k, s)


@np.vectorize
def constant_by_quadrature(k):
    return integrate.quad(lambda u: exp(-(u**k)), 0, inf, epsabs=0, epsrel=1e-10)[0]


TWINS = {
    "narrow": ({"cdf": weibull}, (40, 100), stats.weibull_min(40, scale=100)),
    "sf": ({"sf": lambda t, a: (1 + t) ** -a}, (2.5,), stats.lomax(2.5)),
    "norm": ({"cdf": lambda t, s: norm.cdf(log(t) / s)}, (3,), stats.lognorm(3)),
    "erf": (
        {"cdf": lambda t, s: (1 + special.erf(log(t) / s / 2**0.5)) / 2},
        (3,),
        stats.lognorm(3),
    ),
    "frozen": (
        {"cdf": lambda t, a: stats.gamma(a, scale=3).cdf(t)},
        (0.05,),
        stats.gamma(0.05, 0, 3),
    ),
    "other stats": ({"cdf": lambda t, m: stats.invgauss.cdf(t, m)}, (0.5,), stats.invgauss(0.5)),
    "opaque": ({"cdf": opaque(weibull)}, (40, 1e5), stats.weibull_min(40, scale=1e5)),
    "if": ({"cdf": weibull_with_a_branch}, (2, 3), stats.weibull_min(2, scale=3)),
    "minimum": ({"cdf": lambda t, s: np.minimum(t / s, 1)}, (100,), stats.uniform(0, 100)),
    "where": (
        {"cdf": lambda t, a, m: np.where(t > m, 1 - (m / t) ** a, 0)},
        (3, 5),
        stats.pareto(3, scale=5),
    ),
    "support": (
        {"sf": lambda t, a: (5 / t) ** a, "support": (5, inf)},
        (1.5,),
        stats.pareto(1.5, scale=5),
    ),
    "pdf": ({"pdf": gamma_density}, (50, 1e5), stats.gamma(50, scale=1e5)),
    "pdf with poles": (
        {"pdf": lambda t, a, b: t ** (a - 1) * (1 - t) ** (b - 1) / special.beta(a, b)}
        | {"support": (0, 1)},
        (0.5, 0.6),
        stats.beta(0.5, 0.6),
    ),
    "opaque pdf": ({"pdf": opaque(weibull_density)}, (1.5, 9), stats.weibull_min(1.5, scale=9)),
    "pdf with a helper": (
        {"pdf": lambda t, k: exp(-(t**k)) / constant_by_quadrature(k)},
        (1.7,),
        stats.halfgennorm(1.7),
    ),
    "hazard": ({"hazard": weibull_hazard}, (0.05, 1), stats.weibull_min(0.05)),
    "steep hazard": ({"hazard": weibull_hazard}, (50, 1e5), stats.weibull_min(50, scale=1e5)),
    "constant hazard": ({"hazard": lambda t, rate: rate}, (2,), stats.expon(scale=0.5)),
    "bounded hazard": (
        {"hazard": lambda t, b: b / (7 - t), "support": (2, 7)},
        (3,),
        stats.beta(1, 3, 2, 5),
    ),
}


@pytest.mark.parametrize("name", TWINS)
def test_each_form_agrees_with_scipy(name):
    definition, values, twin = TWINS[name]
    mine = law(*values, **definition)
    times = twin.ppf(SHARES)
    assert_allclose(mine.ppf(SHARES), times, rtol=1e-7)
    assert_allclose(mine.pdf(times), twin.pdf(times), rtol=1e-6)
    assert_allclose(mine.sf(times), twin.sf(times), rtol=1e-7)
    assert_allclose(mine.hazard(times), twin.pdf(times) / twin.sf(times), rtol=1e-6)
    assert_allclose([mine.mean(), mine.var()], twin.stats(), rtol=1e-6)
    assert_allclose(mine.ppf([0, 1]), twin.support(), rtol=1e-12)


@pytest.mark.parametrize("name", _STANDARD_CDFS)
def test_each_stand_in_is_the_law_that_scipy_means(name):
    theirs = getattr(stats, name)
    shapes = (1.7, 2.6)[: theirs.numargs]
    if theirs.support(*shapes)[0] < 0:
        mine = law(3.0, cdf=lambda t, s: theirs.cdf(np.arcsinh(t - 1 / t) ** 3, scale=s))
        times = np.array([0.5, 1.5, 3])
        assert_allclose(mine.cdf(times), theirs.cdf(np.arcsinh(times - 1 / times) ** 3 / 3))
        return
    mine = law(3.0, pdf=lambda t, s: theirs.pdf(t, *shapes, scale=s))
    times = theirs.ppf(SHARES, *shapes, scale=3)
    assert not mine._source.definition.has_opaque_part
    assert_allclose(mine.pdf(times), theirs.pdf(times, *shapes, scale=3), rtol=1e-9)


@pytest.mark.parametrize("kind", ["cdf", "pdf"])
def test_well_separated_mixtures(kind):
    part = {"cdf": weibull, "pdf": weibull_density}[kind]
    mixture = law(
        0.2,
        1e4,
        **{kind: lambda t, p, far: p * part(t, 50, far) + (1 - p) * part(t, 15, 1)},
        bounds={"p": (0, 1)},
    )
    first, second = (
        0.2 * 1e4**r * special.gamma(1 + r / 50) + 0.8 * special.gamma(1 + r / 15) for r in (1, 2)
    )
    assert_allclose([mixture.mean(), mixture.var()], [first, second - first**2], rtol=1e-7)
    assert mixture.ppf(0.9) == pytest.approx(1e4 * log(2) ** (1 / 50), rel=1e-8)


def test_a_narrow_bump_in_a_hazard_is_not_missed():
    bump = law(1e-3, 300, hazard=lambda t, rate, m: rate + exp(-(((t - m) / 0.1) ** 2)))
    assert bump.cumulative_hazard(1000) == pytest.approx(1 + 0.1 * np.pi**0.5, rel=1e-8)


def test_a_tail_that_rounding_would_lose():
    """The quantile is s (-log(1 - (1 - (1 - p)^(1/b))^(1/a)))^(1/k)."""
    printed = law(3, 0.1, 1.5, 1, cdf=kumaraswamy_weibull)
    assert printed.ppf(0.99) == pytest.approx(log(3e20) ** (1 / 1.5), rel=1e-10)
    assert printed.isf(1e-300) == pytest.approx((log(3) + 3000 * log(10)) ** (1 / 1.5), rel=1e-10)
    assert_allclose([printed.mean(), printed.var()], [4.578, 7.55], rtol=1e-3)
    assert printed.hazard(1e12) == pytest.approx(0.1 * 1.5 * 1e6, rel=1e-7)


@pytest.mark.parametrize("method", ["ppf", "isf", "logpdf", "logsf", "hazard", "moment"])
def test_no_entry_changes_another(method):
    family = lc.define("Law", cdf=kumaraswamy_weibull)
    at = np.array([1e-200, 1e-4, 0.5, 0.99, 1 - 1e-15])
    scales = np.array([[1e-4], [1], [1e3]])
    together = getattr(family(3, 0.1, 1.5, scales), method)(at)
    alone = [[getattr(family(3, 0.1, 1.5, s), method)(x) for x in at] for s in scales[:, 0]]
    assert_allclose(together, alone, rtol=1e-13)


def test_draws_stay_within_the_support():
    uniform = law(100, cdf=lambda t, s: np.minimum(t / s, 1))
    assert_allclose(uniform.ppf([0.99, 0.9999]), [99, 99.99], rtol=1e-12)
    assert 99 < uniform.rvs(2000, rng=0).max() <= 100
    crowded = law(0.05, 0.05, cdf=lambda t, a, b: 1 - (1 - (t / 100) ** a) ** b, support=(0, 100))
    draws = crowded.rvs(500, rng=0)
    assert 0 < draws.min() < draws.max() <= 100
    assert_array_equal(crowded.sf([0, 100, 101]), [1, 0, 0])
    assert_array_equal(crowded.pdf([-1, 101]), [0, 0])


def test_conditional_lives_on_a_bounded_support():
    uniform = law(1, cdf=lambda t, a: ((t - 2) / 8) ** a, support=(2, 10))
    assert_allclose(uniform.mean_residual_life([0, 1, 4, 11]), [6, 5, 3, 0], rtol=1e-8)
    assert_allclose(uniform.mean_inactivity_time([1, 4, 12]), [0, 1, 6], rtol=1e-8)
    assert_allclose(uniform.residual_quantile([1, 4]), [5, 3], rtol=1e-8)


@pytest.mark.parametrize(
    "ask",
    [
        lambda staircase: staircase.ppf([0.5, 0.99]),
        lambda staircase: staircase.cdf(11),
        lambda staircase: staircase.sf(13),
        lambda staircase: staircase.hazard(11),
        lambda staircase: staircase.mean(),
        lambda staircase: staircase.rvs(100, rng=0),
    ],
)
def test_digits_that_cannot_be_had_are_refused(ask):
    staircase = law(1.5, 1, cdf=opaque(lambda t, k, s: kumaraswamy_weibull(t, 3, 0.1, k, s)))
    with pytest.raises(ValueError, match=r"cannot be computed.*loses its digits.*plain floats"):
        ask(staircase)


@pytest.mark.parametrize(
    "definition",
    [
        {"cdf": opaque(lambda t, k, s: 1 - (1 + t / s) ** -k)},
        {"pdf": opaque(lambda t, k, s: k / s * (1 + t / s) ** (-k - 1))},
    ],
)
def test_a_heavy_tail_that_is_out_of_reach_is_not_continued(definition):
    with pytest.raises(ValueError, match=r"moment of order 1 .* cannot be computed"):
        law(1, 1, **definition).mean()


@pytest.mark.parametrize("definition", [{"pdf": weibull_density}, {"hazard": weibull_hazard}])
def test_a_fit_by_integration_is_that_of_the_twin(definition):
    family = lc.define("Law", **definition)
    ours = lc.fit(family, FANS)
    theirs = lc.fit(lc.Weibull, FANS)
    assert_allclose(list(ours.params.values()), list(theirs.params.values()), rtol=1e-5)
    assert pickle.loads(pickle.dumps(ours.model)) == ours.model


@pytest.mark.parametrize(
    "cdf",
    [
        lambda t, s, m: stats.lognorm.cdf(t, s, scale=m),
        lambda t, s, m: 0.5 + 0.5 * special.erf(log(t / m) / s / 2**0.5),
    ],
)
def test_an_outlier_does_not_stop_a_fit(cdf):
    times = np.r_[np.random.default_rng(0).lognormal(0, 0.05, 300), 1e4]
    fitted = lc.fit(lc.define("Law", cdf=cdf), times).params
    assert_allclose([fitted["s"], log(fitted["m"])], [log(times).std(), log(times).mean()], 1e-6)


@pytest.mark.parametrize(
    "definition",
    [
        {"cumulative_hazard": lambda t, e, m: np.where(t <= 6, e * t, 6 * e + m * (t - 6))},
        {"cumulative_hazard": lambda t, e, m: e * np.minimum(t, 6) + m * np.maximum(0, t - 6)},
        {"hazard": lambda t, e, m: np.where(t <= 6, e, m)},
    ],
)
def test_a_failure_on_a_kink_belongs_to_the_earlier_piece(definition):
    fit = lc.fit(lc.define("Law", **definition), [2, 4, 6, 6, 6, 6, 7, 9, 12, 15, 19, 26])
    assert fit.params == pytest.approx({"e": 6 / 66, "m": 6 / 52}, rel=1e-6)


def test_rounding_does_not_hide_the_peak_of_an_exponentiated_weibull():
    times = [1, 4, 7, 9, 12, 50, 79, 140, 161, 224, 254, 354, 356, 413, 421, 441, 451, 454, 473]
    times += [488, 533, 533, 625, 628, 681, 688, 763, 804, 930, 1056]
    family = lc.define("Law", cdf=lambda t, a, c, r: (1 - exp(-((r * t) ** c))) ** a)
    with pytest.warns(UserWarning, match="only a local maximum"):
        fit = lc.fit(family, times)
    assert fit.params == pytest.approx({"a": 0.08778, "c": 7.065, "r": 0.00106}, rel=1e-3)
    assert fit.loglik == pytest.approx(-203.968, abs=1e-3)


def test_rounding_does_not_hide_the_peak_of_a_beta_exponential():
    """At the longest lives 1 - exp(-t/s) rounds to 1, although the survival is above 1e-3."""
    times = -log(np.random.default_rng(1).beta(0.08, 3, 200))
    assert times.max() > 40

    def minus_loglik(logs):
        a, b, s = exp(logs)
        terms = (a - 1) * log(-np.expm1(-times / s)) - b * times / s - log(s) - special.betaln(a, b)
        return -terms.sum()

    expected = optimize.minimize(minus_loglik, log([3, 0.08, 1]), method="Nelder-Mead", tol=1e-9)
    family = lc.define("Law", cdf=lambda t, a, b, s: special.betainc(a, b, 1 - exp(-t / s)))
    assert lc.fit(family, times).loglik == pytest.approx(-expected.fun, abs=1e-6)


def test_a_bound_argument_is_held():
    times = lc.datasets.repair_times()
    fit = lc.fit(lc.define("Law", cdf=partial(weibull, k=1)), times)
    assert fit.params == pytest.approx({"s": times.mean()}, rel=1e-6)


def test_an_opaque_function_may_overflow():
    gompertz = law(1, 1, cumulative_hazard=opaque(lambda t, k, s: k * np.expm1(t / s)))
    assert_array_equal([gompertz.sf(1e4), gompertz.pdf(1e4), gompertz.cdf(1e4)], [0, 0, 1])
    assert gompertz.mean() == pytest.approx(np.e * special.exp1(1), rel=1e-6)


def test_a_normal_quantile_keeps_the_digits_of_both_tails():
    same = law(2, cdf=lambda t, s: norm.cdf(norm.ppf(1 - exp(-t / s))))
    assert_allclose(same.logsf([1e-30, 2, 2000]), [-5e-31, -1, -1000], rtol=1e-8)


REAL = {"bounds": {"b": (-inf, inf)}}


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"cdf": lambda t, a, b: 1 - (1 - t**a) ** b}, r"a=1.3, b=0.63, .* ends at 0.8"),
        ({"cdf": lambda t, a: (t * (2 - t)) ** a}, r"negative probability near t = 1.0"),
        ({"cdf": lambda t, a: (t / 100) ** a}, r"negative probability near t = 1\d\d"),
        ({"sf": lambda t, a: t**-a}, "negative probability"),
        ({"pdf": lambda t, a: a * t ** (a - 1)}, "integrates to inf"),
        ({"hazard": lambda t, a: a / (1 - t)}, "negative probability near t = 1"),
        ({"cdf": lambda t, b, s: norm.cdf(t, b, s)} | REAL, r"starts from 0.\d+, not from 0"),
        ({"pdf": lambda t, m, s: norm.pdf(t, m, s)}, r"integrates to 0.\d+, not to 1"),
        ({"cumulative_hazard": lambda t, a, b: a / b * (exp(b * t) - 1)} | REAL, "ends at 0.943"),
        ({"hazard": lambda t, a, b: a * exp(b * t)} | REAL, "ends at 0.943"),
        ({"pdf": lambda t, a, b: a * exp(b * t - a / b * np.expm1(b * t))} | REAL, "to 0.942"),
        ({"cdf": lambda t, a, m: 1 - (m / t) ** a}, "negative probability"),
        ({"pdf": lambda t, a, m: a * m**a / t ** (a + 1)}, "integrates to inf"),
        ({"cdf": lambda t, k, s, m: weibull(t - m, k, s)}, "starts from"),
        ({"cdf": lambda t, s: t / s}, "negative probability near t = 1.3"),
        ({"cdf": lambda t, c, s: (1 - exp(-t / s)) * (1 + c * exp(-t / s))}, "c=1.3.* negative"),
        ({"pdf": lambda t, a: 2 * a * exp(-a * t)}, "integrates to 2, not to 1"),
        ({"pdf": lambda t, a: 0.9999 * a * exp(-a * t)}, "integrates to 0.9999, not to 1"),
        ({"pdf": lambda t, a: (2 * a * t - 1) * a * exp(-a * t)}, "negative probability"),
        ({"pdf": lambda t, a: a * (1 - t) ** (a - 1)}, "no number at t = 1"),
        ({"hazard": lambda t, a: a / t}, "starts from 1, not from 0"),
        ({"sf": lambda t, a: 1 - exp(-a * t)}, "not a survival function.*negative probability"),
        ({"cdf": lambda t, a: t**a, "support": (0, 2)}, "negative probability near t = 1.0"),
        ({"cdf": lambda t, s: t / s}, r"(?s)bounds=.*support=.*threshold.*negative times.*never"),
        ({"cdf": lambda t, a: t**a, "support": (-1, 1)}, "0 <= low < high"),
        ({"cdf": weibull, "pdf": weibull_density}, "give one function"),
    ],
)
def test_a_refusal_names_the_fault_and_the_remedies(definition, message):
    with pytest.raises(ValueError, match=message):
        lc.define("Law", **definition)


def test_a_density_is_checked_again_at_the_values_that_it_is_given():
    family = lc.define("Law", pdf=lambda t, a: np.minimum(a, 5) * exp(-a * t))
    with pytest.raises(ValueError, match=r"integral of the density .* is 0.(5|49).*must be 1"):
        family(10)


def test_a_threshold_is_named_when_it_stops_a_fit():
    pareto = lc.define("Pareto", cdf=lambda t, a, m: np.where(t >= m, 1 - (m / t) ** a, 0))
    times = lc.datasets.repair_times()
    with pytest.raises(lc.NoEstimateError, match="m is a threshold"):
        lc.fit(pareto, times)
    held = lc.fit(pareto, times, fixed={"m": 0.2})
    assert held.params["a"] == pytest.approx(1 / log(times / 0.2).mean(), rel=1e-6)
