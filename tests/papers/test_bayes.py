import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from lifecore import bayes

TIMES = np.array([0.4, 1.1, 2.5, 0.7, 9.0, 3.2])
LOSSES = [bayes.SquaredError(), bayes.Linex(2), bayes.Linex(-0.5)]


def kernel(theta):
    return np.prod(stats.invweibull(1, scale=1 / theta).pdf(TIMES)) / theta


def test_the_posterior_is_prior_times_likelihood():
    ratios = [bayes.posterior(TIMES).pdf(theta) / kernel(theta) for theta in (0.3, 1, 4)]
    assert ratios == pytest.approx([ratios[0]] * 3)


@pytest.mark.parametrize("loss", LOSSES, ids=repr)
def test_the_estimate_minimises_the_posterior_loss(loss):
    theta = np.geomspace(0.02, 1e3, 4000)
    weight = stats.invgamma(6, scale=sum(1 / TIMES)).pdf(theta) * theta
    best = optimize.minimize_scalar(lambda guess: loss(guess, theta) @ weight, bounds=(0.1, 2))
    assert bayes.estimate(TIMES, loss) == pytest.approx(best.x, rel=1e-4)
    assert bayes.estimate([TIMES, TIMES / 2], loss) == pytest.approx([best.x, 2 * best.x], rel=1e-4)


@pytest.mark.parametrize("estimator", LOSSES, ids=repr)
@pytest.mark.parametrize("loss", LOSSES, ids=repr)
def test_risks_against_quadrature(estimator, loss):
    def integrand(total):
        estimate = bayes.estimate(np.full(8, 8 / total), estimator)
        return loss(estimate, 1.7) * stats.gamma.pdf(total, 8, scale=1.7)

    expected = integrate.quad(integrand, 0, 300)[0]
    assert bayes.risk(8, estimator, loss, theta=1.7) == pytest.approx(expected, rel=1e-8)


def test_the_linex_loss():
    assert bayes.Linex(2)(3, 2) == pytest.approx(np.e - 2)
    assert bayes.Linex(1e-9)(2, 1) == pytest.approx(5e-19, rel=1e-8, abs=0)


def test_a_divergent_risk_is_infinite():
    assert bayes.risk(3, bayes.SquaredError(), bayes.Linex(2)) == np.inf


def test_bad_input():
    with pytest.raises(ValueError, match="a is 0"):
        bayes.Linex(0)
    with pytest.raises(ValueError, match="single observation"):
        bayes.estimate([1.0], bayes.SquaredError())
    with pytest.raises(ValueError, match=r"times\[1\] is -2"):
        bayes.posterior([1, -2])


PRIOR = (2.5, 1.5)
SHAPE, SCALE = 6 + PRIOR[0], sum(1 / TIMES) + PRIOR[1]
POSTERIOR = stats.invgamma(SHAPE, scale=SCALE)


def squared(d, theta):
    return (d - theta) ** 2


def entropy(d, theta):
    return d / theta - np.log(d / theta) - 1


def linex(a):
    return lambda d, theta: np.exp(a * (d / theta - 1)) - a * (d / theta - 1) - 1


def plain_linex(a):
    return lambda d, theta: np.exp(a * (d - theta)) - a * (d - theta) - 1


def test_a_prior_multiplies_the_posterior():
    law = bayes.posterior(TIMES, PRIOR)
    prior = stats.invgamma(PRIOR[0], scale=PRIOR[1]).pdf
    ratios = [law.pdf(theta) / (theta * kernel(theta) * prior(theta)) for theta in (0.3, 1, 4)]
    assert ratios == pytest.approx([ratios[0]] * 3)


@pytest.mark.parametrize(
    ("loss", "expected"),
    [
        (squared, POSTERIOR.mean()),
        (bayes.SquaredError(), POSTERIOR.mean()),
        (entropy, SCALE / SHAPE),
        (lambda d, t: (d - t) ** 2 / d, POSTERIOR.moment(2) ** 0.5),
        (lambda d, t: abs(d - t), POSTERIOR.median()),
        (lambda d, t: 9 * (t - d) if t > d else d - t, POSTERIOR.ppf(0.9)),
        (lambda d, t: math.log(d / t) ** 2, SCALE / np.exp(special.digamma(SHAPE))),
        # The posterior density of log θ is equal at the two ends of the band.
        (lambda d, t: abs(np.log(d / t)) > 0.2, SCALE * np.sinh(0.2) / (0.2 * SHAPE)),
        (linex(2), bayes.estimate(TIMES, bayes.Linex(2), PRIOR)),
        (linex(-3), SCALE * np.expm1(3 / (SHAPE + 1)) / 3),
        # -log E exp(-θ)
        (
            plain_linex(1),
            -np.log(2 * SCALE ** (SHAPE / 2) * special.kv(SHAPE, 2 * SCALE**0.5))
            + special.gammaln(SHAPE),
        ),
    ],
)
def test_any_loss_gives_its_closed_form(loss, expected):
    assert bayes.estimate(TIMES, loss, PRIOR) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("n", [3, 40, 20_000])
def test_a_loss_of_ones_own_in_any_unit_and_on_many_samples(n):
    samples = np.geomspace(1e-9, 1e9, 7)[:, None] * np.ones(n)
    expected = n / (n - 1) / samples[:, 0]
    assert bayes.estimate(samples, squared) == pytest.approx(expected, rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("n", "loss"),
    [
        *[(n, plain_linex(a)) for n in (6, 46, 1000, 100_000) for a in (-1, -1e-6)],
        (6, lambda d, t: math.exp(t - d) + d - t - 1),
        (2, squared),
        (1, lambda d, t: abs(d - t)),
        (30, lambda d, t: (d - t) ** 30),
        (30, lambda d, t: np.expm1((d / t - 1) ** 2)),
        (6, lambda d, t: 1 / abs(d - t)),
        (6, lambda d, t: d / t),
        (6, lambda d, t: 1.0),
        (6, lambda d, t: np.sqrt(t - d)),
    ],
)
def test_an_estimate_that_does_not_exist_is_refused(n, loss):
    with pytest.raises(ValueError, match="no Bayes estimate"):
        bayes.estimate(np.ones(n), loss)


@pytest.mark.parametrize("estimator", LOSSES, ids=repr)
@pytest.mark.parametrize(("closed", "own"), [(LOSSES[0], squared), (LOSSES[1], linex(2))])
def test_the_closed_risks_under_a_prior_agree_with_the_integrals(estimator, closed, own):
    theta = [0.2, 1.7]
    expected = bayes.risk(8, estimator, closed, theta, PRIOR)
    assert bayes.risk(8, estimator, own, theta, PRIOR) == pytest.approx(expected, rel=1e-6)


def test_the_risk_of_an_estimator_of_ones_own():
    assert bayes.risk(8, entropy, entropy, 3) == pytest.approx(np.log(8) - special.digamma(8), 1e-5)
    mean = (8 * 3 + PRIOR[1]) / (8 + PRIOR[0])
    expected = 8 * (3 / (8 + PRIOR[0])) ** 2 + (mean - 3) ** 2
    assert bayes.risk(8, entropy, bayes.SquaredError(), 3, PRIOR) == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize(
    "loss",
    [linex(20), lambda d, t: np.exp((d - t) ** 2), lambda d, t: (t / d - 1) ** 6],
)
def test_a_divergent_risk_of_ones_own_is_infinite(loss):
    assert bayes.risk(5, bayes.SquaredError(), loss) == np.inf


@pytest.mark.parametrize(
    ("estimator", "loss"),
    [(plain_linex(-1), squared), (bayes.SquaredError(), lambda d, t: np.exp(1e-4 * (d - t) ** 2))],
)
def test_a_risk_that_is_not_sure_is_refused(estimator, loss):
    with pytest.raises(ValueError, match="risk cannot be given"):
        bayes.risk(5, estimator, loss)


@pytest.mark.parametrize(
    ("loss", "prior", "words"),
    [
        ("squared", (0, 0), "must be a function"),
        (bayes.SquaredError, (0, 0), "must be a function"),
        (squared, (1, -1), "b >= 0"),
        (squared, 3, "two finite numbers"),
        (squared, (-6, 0), r"n \+ a > 0"),
    ],
)
def test_a_bad_loss_or_prior(loss, prior, words):
    with pytest.raises(ValueError, match=words):
        bayes.estimate(TIMES, loss, prior)
