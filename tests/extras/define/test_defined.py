"""Laws from ``define``, against built-in twins, values found with SciPy, and brute force."""

import pickle
import subprocess
import sys

import brute_force
import numpy as np
import published_laws
import pytest
from numpy import exp, expm1, inf, log1p
from numpy.testing import assert_allclose
from published_laws import Chen, GenExp
from scipy import special

import lifecore as lc
from lifecore.estimators import Samples
from lifecore.estimators.maximum_likelihood import estimate

REPAIRS, FANS = lc.datasets.repair_times(), lc.datasets.generator_fans()
Linear = lc.define("Linear", cumulative_hazard=lambda t, lam, theta: lam * t + theta * t**2 / 2)
Weibull = lc.define("Mine", cumulative_hazard=lambda t, shape, scale: (t / scale) ** shape)
NaiveWeibull = lc.define("Naive", cdf=lambda t, shape, scale: 1 - exp(-((t / scale) ** shape)))
Gamma = lc.define("MyGamma", cdf=lambda t, shape, scale: special.gammainc(shape, t / scale))
LogLogistic = lc.define("Fisk", cdf=lambda t, shape, scale: 1 / (1 + (t / scale) ** -shape))
# No rule gives the slope of log_ndtr, so this one is differentiated numerically.
LogNormal = lc.define(
    "MyLogNormal",
    cumulative_hazard=lambda t, mu, sigma: -special.log_ndtr((mu - np.log(t)) / sigma),
    bounds={"mu": (-inf, inf)},
)
TWINS = [
    (Weibull(1.7, 1e5), lc.Weibull(1.7, 1e5)),
    (Weibull(0.4, 0.01), lc.Weibull(0.4, 0.01)),
    (NaiveWeibull(1.7, 3), lc.Weibull(1.7, 3)),
    (Linear(0.7, 2), lc.LinearExponential(0.7, 2)),
    (Linear(0, 2), lc.LinearExponential(0, 2)),
    (Gamma(2.6, 3), lc.Gamma(2.6, 3)),
    (LogLogistic(2.5, 3), lc.LogLogistic(2.5, 3)),
    (LogLogistic(1.02, 3), lc.LogLogistic(1.02, 3)),
    (LogLogistic(1, 3), lc.LogLogistic(1, 3)),
    (LogNormal(-0.5, 0.8), lc.LogNormal(-0.5, 0.8)),
]


@pytest.mark.parametrize(("mine", "twin"), TWINS, ids=repr)
def test_every_method_agrees_with_the_built_in_twin(mine, twin):
    p = np.array([1e-30, 1e-5, 0.2, 0.9])
    t = np.r_[twin.ppf(p[1:]), twin.isf([1e-6, 1e-12, 1e-40])]
    for names, at, rtol in [
        ("logpdf logcdf logsf hazard cumulative_hazard reversed_hazard", t, 1e-7),
        ("ppf isf", p, 1e-3),
        ("mean_residual_life mean_inactivity_time residual_quantile", t[1:3], 1e-6),
        ("moment", [-3, -0.2, 0.5, 1, 2, 3], 1e-6),
    ]:
        for name in names.split():
            assert_allclose(getattr(mine, name)(at), getattr(twin, name)(at), rtol, err_msg=name)
    for name in ("mean", "var", "median", "mode"):
        assert getattr(mine, name)() == pytest.approx(getattr(twin, name)(), rel=1e-6), name
    assert mine.hazard(0) == pytest.approx(twin.hazard(0), rel=1e-3)
    assert list(mine.cdf([-1, 0, inf])) == [0, 0, 1]
    assert_allclose(twin.cdf(mine.rvs(50, 0)), -expm1(-np.random.default_rng(0).exponential(1, 50)))


def test_array_parameters_broadcast():
    shapes, p = np.array([[0.5], [3]]), [1e-3, 0.3, 0.99]
    for name in ("pdf", "logsf", "ppf", "moment"):
        expected = getattr(lc.Weibull(shapes, 2), name)(p)
        assert_allclose(getattr(NaiveWeibull(shapes, 2), name)(p), expected, rtol=1e-5)


@pytest.mark.parametrize(
    "excess", [lambda t: np.maximum(t - 5, 0), lambda t: (abs(t - 5) + t - 5) / 2]
)
def test_a_kink_that_defeats_a_complex_step(excess):
    stepped = lc.define("Stepped", cumulative_hazard=lambda t, a, b: a * t + b * excess(t))
    assert_allclose(stepped(1, 2).hazard([1, 4.9, 5.1, 50]), [1, 1, 3, 3], rtol=1e-9)
    times = np.array([0.5, 2, 4, 5.5, 6, 7])
    early, late = 3 / np.minimum(times, 5).sum(), 3 / excess(times).sum()
    assert lc.fit(stepped, times).params == pytest.approx({"a": early, "b": late - early}, rel=1e-5)


@pytest.mark.parametrize(
    ("family", "data", "params", "loglik"),
    [
        (Chen, REPAIRS, [0.237895, 0.377381], -111.287403),
        (Chen, REPAIRS * 1000, [0.0109129, 0.183691], -427.343838),
        (GenExp, REPAIRS, [0.958279, 0.269369], -104.982907),
        (GenExp, FANS, [1.097458, 4.13078e-5], -135.131210),
    ],
)
def test_maxima_found_with_scipy(family, data, params, loglik):
    result = lc.fit(family, data)
    assert_allclose(list(result.params.values()), params, rtol=5e-6)
    assert (result.loglik, result.boundary) == (pytest.approx(loglik, abs=1e-6), None)


@pytest.mark.parametrize("family", published_laws.TRUTHS, ids=lambda family: family.__name__)
@pytest.mark.parametrize("size", [0.01, 1e5])
def test_published_laws_against_brute_force(family, size):
    """Nelder-Mead, from the truth and around it, on the user's own function."""
    definition, rng = published_laws.DEFINITIONS[family], np.random.default_rng(1)
    truth = np.array(published_laws.TRUTHS[family](size), dtype=float)
    data = brute_force.censor(
        family(*truth).rvs(100, rng), "right" if size > 1 else "complete", rng
    )
    times = data.lower * np.array([[1 - 1e-5], [1], [1 + 1e-5]])

    def height(params):
        for name, (low, high) in definition.get("bounds", {}).items():
            if not low <= params[family.__match_args__.index(name)] <= high:
                return -inf
        if "cdf" in definition:
            before, now, after = -log1p(-definition["cdf"](times, *params))
        else:
            before, now, after = definition["cumulative_hazard"](times, *params)
        total = np.log((after - before) / (2e-5 * data.lower))[data.exact].sum() - now.sum()
        return total if np.isfinite(total) else -inf

    found = estimate(family, Samples.of(data))
    # Four parameters are often more than a sample supports. Then no peak may beat the ridge.
    assert not found.refusals or (len(truth) == 4 and found.error().kind == "limit")
    if not found.refusals:
        params = [value.item() for value in found.model.params.values()]
        assert height(params) == pytest.approx(found.loglik[0], abs=1e-3)
    starts = [np.full(len(truth), 0.01), rng.normal(0, 0.1, len(truth))]
    assert found.loglik[0] > brute_force.climb(lambda x: height(truth * exp(x)), starts) - 1e-3


@pytest.mark.parametrize(("mine", "twin"), [(Weibull, lc.Weibull), (LogNormal, lc.LogNormal)])
def test_intervals_and_tests_agree_with_the_twin(mine, twin):
    ours, theirs = lc.fit(mine, FANS), lc.fit(twin, FANS)
    assert_allclose(ours.covariance, theirs.covariance, rtol=1e-4)
    for method in ("profile", "wald", "bootstrap"):
        options = {"method": method, "resamples": 39, "rng": 0}
        for ask in (
            lambda fit, o=options: list(fit.confint(**o).values()),
            lambda fit, o=options: fit.quantile(0.1, **o)[:4],
        ):
            assert_allclose(ask(ours), ask(theirs), rtol=1e-4)
    assert_allclose(ours.mean_life()[:4], theirs.mean_life()[:4], rtol=1e-4)
    assert_allclose(lc.goodness_of_fit(ours, 19, 0), lc.goodness_of_fit(theirs, 19, 0), rtol=1e-5)
    x = np.random.default_rng(0).weibull(2, (6, 20)) * np.logspace(-4, 6, 6)[:, None]
    assert_allclose(lc.fit_many(mine, x).loglik, lc.fit_many(twin, x).loglik, atol=1e-7)


def test_a_boundary_is_reported_as_one():
    ours, theirs = lc.fit(Linear, REPAIRS), lc.fit(lc.LinearExponential, REPAIRS)
    assert (ours.boundary, ours.params["theta"]) == ("theta = 0", 0)
    assert ours.loglik == pytest.approx(-105.006215, abs=1e-6)
    assert np.isnan(list(ours.stderr.values())).all()
    assert_allclose(list(ours.confint().values()), list(theirs.confint().values()), rtol=1e-6)
    assert_allclose(ours.reliability([1, 20])[2:4], theirs.reliability([1, 20])[2:4], rtol=1e-5)


def test_boundaries_fall_where_the_exact_fit_puts_them():
    x = 1e5 * np.random.default_rng(0).exponential(size=(60, 15))
    ours, exact = lc.fit_many(Linear, x), lc.fit_many(lc.LinearExponential, x)
    assert 10 < (exact.params["theta"] == 0).sum() < 50
    assert np.array_equal(ours.params["theta"] == 0, exact.params["theta"] == 0)
    assert_allclose(ours.loglik, exact.loglik, atol=1e-7)


TIGHT = np.random.default_rng(0).weibull(4, 30)
Product = lc.define("Product", cumulative_hazard=lambda t, a, b: a * b * t)


@pytest.mark.parametrize(
    ("family", "data", "reason"),
    [
        (published_laws.Lomax, TIGHT, "no single maximum"),  # it tends to the exponential
        (published_laws.NadarajahHaghighi, TIGHT, "no single maximum"),  # to a Gompertz
        (published_laws.Gompertz, REPAIRS, "no single maximum"),  # to b = 0, where a/b is lost
        (Product, REPAIRS, "cannot be told apart"),
        (Weibull, [5.0] * 10, "no spread"),
        (Weibull, lc.Lifetimes([1, 2, 0, 1], [3, 4, 5, inf]), "no spread"),
        (Chen, lc.Lifetimes([1, 2], [inf, inf]), "no unit failed"),
    ],
)
def test_no_maximum_is_never_an_estimate(family, data, reason):
    with pytest.raises(lc.NoEstimateError, match=reason):
        lc.fit(family, data)


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"cumulative_hazard": lambda t, a: exp(-a * t)}, "not a cumulative hazard.*negative prob"),
        ({"cumulative_hazard": lambda t, a: exp(a * t)}, "starts from 0.632"),
        ({"cumulative_hazard": lambda t, a: -expm1(-a * t)}, "ends at 0.632, not at 1"),
        ({"cumulative_hazard": lambda t, a, k: a * k * t ** (k - 1)}, "negative probability"),
        ({"cumulative_hazard": lambda t, a: a}, "starts from"),
        ({"cumulative_hazard": lambda t, a: a * t if t < 1 else t}, "must work on NumPy arrays"),
        ({"cdf": lambda t, a: a * t}, "not a cdf.*negative probability near t = 0.7"),
        ({"cdf": lambda t, a: np.sqrt(-a - t)}, "never a number"),
        ({"cdf": lambda t: t}, "each parameter by its name"),
        ({"cdf": lambda t, *values: t}, "each parameter by its name"),
        ({"cumulative_hazard": lambda t, mean: t / mean}, "cannot be called 'mean'"),
        ({"cumulative_hazard": lambda t, a: a * t, "bounds": {"b": (0, 1)}}, "bounds must map"),
        ({"cumulative_hazard": lambda t, a: a * t, "bounds": {"a": (1, 0)}}, "bounds must map"),
        ({}, "give one function"),
    ],
)
def test_a_bad_definition_is_explained(definition, message):
    with pytest.raises(ValueError, match=message):
        lc.define("Bad", **definition)


def test_parameters_are_checked():
    for make in (lambda: Chen(-1, 1), lambda: Chen(0, 1), lambda: Chen(1, inf)):
        with pytest.raises(ValueError, match="must be positive and finite"):
            make()
    with pytest.raises(ValueError, match=r"lam is 2\.0, but must be between -1 and 1"):
        published_laws.Transmuted(1, 1, 2)


def test_a_lambda_survives_pickling_and_another_process():
    result = lc.fit(Chen, REPAIRS, fixed={"beta": 0.4})
    assert pickle.loads(pickle.dumps(Chen)) is Chen
    assert pickle.loads(pickle.dumps(result)).model == result.model
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).loglik)"
    law = lc.define("Local", cumulative_hazard=lambda t, rate: rate * t)
    stored = pickle.dumps(lc.fit(law, REPAIRS))
    shown = subprocess.run([sys.executable, "-c", code], input=stored, capture_output=True).stdout
    assert float(shown) == pytest.approx(-105.006215, abs=1e-6)


def test_a_limit_that_lies_on_a_ridge_toward_another_family():
    """As its shape grows the Lomax becomes exponential, and its function loses digits."""
    assert_allclose(published_laws.Lomax([1e4, 1e7], [1e4 - 1, 1e7 - 1]).mean(), 1, rtol=1e-6)
    life = lc.fit(published_laws.Lomax, FANS).mean_life()
    top, failures, exposure = lc.fit(published_laws.Lomax, FANS).loglik, 12, FANS.lower @ FANS.count
    drop = top + failures * np.log(life.lower) + exposure / life.lower
    assert (2 * drop, life.upper) == (pytest.approx(3.841459, abs=1e-3), inf)


@pytest.mark.parametrize("time", [lambda t: t, lambda t: t.copy()], ids=["traced", "opaque"])
def test_the_order_at_which_moments_end(time):
    """It guides the search for a mean life's limits."""
    fisk = lc.define("Fisk", cdf=lambda t, shape, scale: 1 / (1 + (time(t) / scale) ** -shape))
    shapes = np.array([0.7, 2.5])
    with np.errstate(all="ignore"):
        assert_allclose(fisk(shapes, 1e4)._moment_range(), [-shapes, shapes], rtol=1e-2)
        assert Weibull(0.5, 3)._moment_range()[1] == inf
