"""The usual generators on several base laws, typed as printed, against the same text in mpmath."""

from itertools import pairwise, product

import generated_laws
import mpmath
import numpy as np
import pytest
from generated_laws import BASES, EXACT, GENERATORS
from numpy.testing import assert_allclose
from scipy import special

from lifecore.extras.define.formulas import program

SHAPES = [
    (0.05, 0.05, 1.5),
    (50, 0.05, 50),
    (0.05, 50, 0.5),
    (3, 0.1, 5),
    (50, 20, 0.05),
]
SCALES = [1e-3, 1, 1e5]
SHARES = [1e-4, 0.02, 0.4, 0.98, 1 - 1e-4]
DIGITS = 300  # with a shape of 0.05, a tail of 1e-12 is a power of 1e-240


def settings():
    """Each pair of generator and base, with shapes and units taken in turn."""
    for turn, (generator, base) in enumerate(product(GENERATORS, BASES)):
        values = (*SHAPES[turn % len(SHAPES)], SCALES[turn // 2 % len(SCALES)])
        yield pytest.param(generator, base, values, id=f"{generator}-{base}-{values}")


def exact_cdf(generator, base, values):
    typed = generated_laws.cdf(EXACT, generator, base)
    return lambda t: typed(mpmath.mpf(t), *map(mpmath.mpf, values))


@pytest.mark.parametrize(("generator", "base", "values"), list(settings()))
def test_quantiles_tails_and_densities(generator, base, values):
    law = generated_laws.family(generator, base)(*values)
    cdf = exact_cdf(generator, base, values)
    times = law.ppf(SHARES)
    in_range = (times > 1e-100) & (times < 1e100)  # or else the oracle needs yet more digits
    assert in_range.sum() >= 2
    with mpmath.workdps(DIGITS):
        for share, t in zip(np.array(SHARES)[in_range], times[in_range], strict=True):
            step = t * mpmath.mpf(1e-11)
            before, after = cdf(t - step), cdf(t + step)
            density = float((after - before) / (2 * step))
            # The error of the quantile, relative to itself.
            assert abs(float((before + after) / 2 - share)) / (density * t) < 1e-7
            assert law.pdf(t) == pytest.approx(density, rel=1e-7)
            assert law.sf(t) == pytest.approx(1 - share, rel=1e-7)


def exact_mean_and_variance(law, cdf):
    """Gauss's rule for ∫ S dt and ∫ 2 t S dt. The law under test only places the panels."""
    lower = np.log(law.ppf([1e-9, 1e-6, 1e-4, 1e-3, 0.01, 0.05, 0.15, 0.3]).clip(1e-100))
    tails = np.r_[0.5, 0.3, 0.15, 0.05, 0.01, 10.0 ** -np.arange(3, 90, 3)]
    upper = np.log(law.isf(tails))
    share_of_square = 2 * upper + np.log(tails)
    upper = upper[: np.flatnonzero(share_of_square > share_of_square.max() - 20)[-1] + 2]
    edges = np.unique(np.r_[lower, upper, np.arange(upper[-1], upper[-1] - 80, -3)])
    edges = edges[edges >= max(lower[0], upper[-1] - 80)]
    nodes, weights = np.polynomial.legendre.leggauss(8)
    first = mpmath.mpf(np.exp(edges[0]))  # S is 1 before this, or the time is negligible
    second = first**2
    for start, end in pairwise(edges):
        for node, weight in zip(nodes, weights, strict=True):
            t = mpmath.exp((start + end) / 2 + mpmath.mpf((end - start) / 2 * node))
            area = weight * (mpmath.mpf(end) - start) / 2 * t * (1 - cdf(t))
            first += area
            second += 2 * t * area
    return float(first), float(second - first**2)


@pytest.mark.parametrize("generator", GENERATORS)
def test_mean_and_variance(generator):
    turn = list(GENERATORS).index(generator)
    values = (*SHAPES[turn % 4], SCALES[turn % 3])
    law = generated_laws.family(generator, "Weibull")(*values)
    with mpmath.workdps(DIGITS):
        expected = exact_mean_and_variance(law, exact_cdf(generator, "Weibull", values))
    assert_allclose([law.mean(), law.var()], expected, rtol=1e-5)


@pytest.mark.parametrize(("a", "b", "k"), [(0.05, 50, 0.05), (50, 0.05, 50), (2, 0.5, 4.004)])
def test_heavy_tails_have_the_moments_of_the_generalised_beta_law(a, b, k):
    """The beta log-logistic has E T^r = s^r B(a + r/k, b - r/k) / B(a, b), for -ak < r < bk."""
    law = generated_laws.family("beta", "log-logistic")(a, b, k, 1e3)
    orders = np.array([-0.999 * a * k, 1, 2, 0.999 * b * k])
    logs = special.betaln(a + orders / k, b - orders / k) - special.betaln(a, b)
    kept = np.abs(orders) < 10
    assert_allclose(law.moment(orders[kept]), (1e3**orders * np.exp(logs))[kept], rtol=1e-6)
    assert list(law.moment([-a * k, b * k, 1.001 * b * k])) == [np.inf] * 3


@pytest.mark.parametrize(
    ("generator", "index"),
    [
        ("exponentiated", 1),
        ("Kumaraswamy", 0.3),
        ("gamma", 1),
        ("Marshall-Olkin", 1),
        ("Topp-Leone", 2),
        ("transmuted", 1),
        ("odd log-logistic", 5),
        ("mixture", 0.3),
    ],
)
@pytest.mark.parametrize("base", ["log-logistic", "Lomax", "Fréchet"])
def test_a_mean_is_infinite_exactly_when_the_tail_is_too_heavy(generator, base, index):
    """Each base has S ~ t^-k, and each generator raises that to a known power, its index."""
    law = generated_laws.family(generator, base)(5, 0.3, np.array([0.99, 1.01]) / index, 10)
    assert list(np.isinf(law.mean())) == [True, False]


@pytest.mark.parametrize("generator", GENERATORS)
def test_floats_are_trusted_only_where_the_careful_numbers_agree(generator, monkeypatch):
    """Far past underflow, and at shapes that only a search visits, mpmath needs too many digits."""
    rng = np.random.default_rng(0)
    values = np.exp(rng.normal(size=(4, 500)) * [[6], [6], [1.5], [3]])
    y = np.log(values[3]) + np.sinh(rng.normal(0, 2, 500)) / values[2]
    for base in BASES:
        law = generated_laws.family(generator, base)(*values)
        for curve in (type(law)._logpdf, type(law)._logcdf, type(law)._logsf):
            with np.errstate(all="ignore"), monkeypatch.context() as patch:
                usual = curve(law, y)
                patch.setattr(program, "_FLOAT_TOLERANCE", 0)
                careful = curve(law, y)
            both = ~np.isnan(usual) & ~np.isnan(careful)
            assert both.mean() > 0.75, base
            assert_allclose(usual[both], careful[both], rtol=1e-7, atol=2e-6, err_msg=base)
