"""The model, its relatives and its scale invariance: Sections 1 and 2, and Eq. 1 to 4."""

from typing import Any

import numpy as np
import sympy as sp
from scipy import optimize, stats

from lifecore_book.calculus import shape_of, slope
from lifecore_book.checks import Statement, Uncheckable
from lifecore_book.formulas import Formula

from . import paper
from .model import AT_TIMES, PAIRS, Curve, cdf, extended_cdf, mixture, partial_moment, pdf
from .symbols import CDF, DENSITY, INVERSE_LINDLEY, alpha, t, theta

nu = sp.Symbol("nu")
INVERSE_GAMMA = theta**nu / sp.gamma(nu) * t ** (-nu - 1) * sp.exp(-theta / t)


def lindley_pdf(y: Any, theta: float) -> Any:
    exponential, gamma = (stats.gamma.pdf(y, shape, scale=1 / theta) for shape in (1, 2))
    return (theta * exponential + gamma) / (1 + theta)


@paper.claim("Eq. 1")
def inverse_lindley() -> Formula:
    """The inverse Lindley law has this density."""
    return Formula(
        "f(t)", INVERSE_LINDLEY, lambda t, alpha, theta: lindley_pdf(1 / t, theta) / t**2, AT_TIMES
    )


@paper.claim("Section 1, shape of the inverse Lindley's hazard")
def inverse_lindley_hazard() -> Statement:
    """The inverse Lindley's hazard has a single peak."""

    def shape(theta: float) -> str:
        rates = np.geomspace(50, 1e-3, 60) / theta
        survival = theta * stats.gamma.cdf(rates * theta, 1) + stats.gamma.cdf(rates * theta, 2)
        return shape_of(lindley_pdf(rates, theta) * rates**2 * (1 + theta) / survival)

    return Statement("unimodal", " or ".join(sorted(set(map(shape, np.geomspace(0.01, 100, 9))))))


@paper.claim("Eq. 2")
def distribution_function() -> Formula:
    """The quasi-inverse Lindley law has this distribution function."""
    return Formula("F(t)", CDF, lambda t, **pair: partial_moment(0, 0, t, **pair), AT_TIMES)


@paper.claim("Eq. 3")
def density() -> Formula:
    """The quasi-inverse Lindley law has this density."""
    return Formula("f(t)", DENSITY, lambda t, **pair: slope(lambda u: cdf(u, **pair), t), AT_TIMES)


@paper.claim("Eq. 4")
def inverse_gamma() -> Formula:
    """The inverse gamma law has this density."""
    points = [{"nu": at["alpha"], "theta": at["theta"], "t": at["t"]} for at in AT_TIMES]
    return Formula(
        "g(t)", INVERSE_GAMMA, lambda t, nu, theta: stats.invgamma.pdf(t, nu, scale=theta), points
    )


@paper.claim("Section 2, mixture of two inverse gamma laws")
def as_a_mixture() -> Formula:
    """The model mixes inverse gamma laws of shapes 1 and 2, with these weights."""
    g1, g2 = sp.symbols("g_1 g_2")
    components = {g1: INVERSE_GAMMA.subs(nu, 1), g2: INVERSE_GAMMA.subs(nu, 2)}
    printed = alpha / (alpha + 1) * g1 + g2 / (alpha + 1)
    return Formula("f(t)", printed, pdf, AT_TIMES, where=components)


@paper.claim("Section 2, inverse Lindley at alpha = theta")
def special_case() -> Formula:
    """With α = θ, the model is the inverse Lindley."""
    return Formula(
        "f(t)", INVERSE_LINDLEY, lambda t, alpha, theta: mixture(t, theta, theta), AT_TIMES
    )


@paper.claim("Section 2, sign of the density's slope")
def sign_of_slope() -> Formula:
    """The density's slope has the sign of this quadratic. We test it as a positive multiple."""

    def multiple_of_slope(t: float, alpha: float, theta: float) -> Any:
        return slope(lambda u: np.log(pdf(u, alpha, theta)), t) * t**2 * (alpha * t / theta + 1)

    return Formula(
        r"t^2 \left(\frac{\alpha t}{\theta} + 1\right) \frac{f'(t)}{f(t)}",
        -2 * alpha / theta * t**2 + (alpha - 3) * t + theta,
        multiple_of_slope,
        AT_TIMES,
    )


@paper.claim("Section 2, the density's slope at zero")
def slope_at_zero() -> Statement:
    """The density's slope at time zero is positive: f'(0) > 0."""
    # The density is zero there, so the slope is the limit of f(t)/t.
    limit = max(pdf(pair["theta"] / 100, **pair) / (pair["theta"] / 100) for pair in PAIRS)
    return Statement(
        "positive",
        "positive" if limit > 1e-20 else "zero",
        cause="the slope is positive just after zero, but not at zero itself, so > should be ≥",
        impact="transcription",
    )


@paper.claim("Section 2, the reciprocal follows a model of Shanker and others")
def reciprocal() -> Statement:
    """The reciprocal of such a lifetime follows a model that Shanker and others proposed.

    Our copy has no list of references. We take the model to be the quasi Lindley of Shanker and
    Mishra (2013), whose density is θ(α + θy) exp(−θy)/(α + 1).
    """
    y = sp.Symbol("y", positive=True)
    quasi_lindley = theta * (alpha + theta * y) * sp.exp(-theta * y) / (alpha + 1)
    return Statement(True, sp.simplify(DENSITY.subs(t, 1 / y) / y**2 - quasi_lindley) == 0)


@paper.claim("Section 5, inverse Weibull density")
def inverse_weibull() -> Formula:
    """The inverse Weibull law has this density."""
    return Formula(
        "f(t)",
        alpha * theta * t ** (-theta - 1) * sp.exp(-alpha * t**-theta),
        lambda t, alpha, theta: stats.invweibull.pdf(t, theta, scale=alpha ** (1 / theta)),
        AT_TIMES,
    )


@paper.claim("Section 5, power inverse Lindley density")
def power_inverse_lindley() -> Formula:
    """The power inverse Lindley law has this density."""
    factor = alpha * theta**2 / (1 + theta) * (1 + t**alpha) / t ** (2 * alpha + 1)
    return Formula(
        "f(t)",
        factor * sp.exp(-theta * t**-alpha),
        lambda t, alpha, theta: lindley_pdf(t**-alpha, theta) * alpha * t ** (-alpha - 1),
        AT_TIMES,
    )


def is_scale_invariant(family: Curve, *params: float) -> bool:
    """Whether some member of the family matches this one with its times multiplied by 3.7."""
    times = np.geomspace(0.2, 200, 40)
    target = family(times / 3.7, *params)
    best = optimize.least_squares(
        lambda logs: family(times, *np.exp(logs)) - target, np.log(params), gtol=1e-14
    )
    return bool(np.abs(best.fun).max() < 1e-6)


@paper.claim("Section 2, the model is scale invariant")
def scale_invariance() -> Statement:
    """A change in the unit of time keeps the law within the quasi-inverse Lindley family."""
    return Statement(True, is_scale_invariant(cdf, 0.6, 1.7))


@paper.claim("Section 1, the inverse Lindley is scale invariant")
def inverse_lindley_scale() -> Statement:
    """The inverse Lindley family is not scale invariant."""
    return Statement(False, is_scale_invariant(lambda t, theta: extended_cdf(t, theta, 1, 1), 1.7))


@paper.claim("Section 1, the power inverse Lindley is scale invariant")
def power_inverse_lindley_scale() -> Statement:
    """The earlier generalisations, such as the power inverse Lindley, are not scale invariant."""
    invariant = is_scale_invariant(lambda t, theta, c: extended_cdf(t, theta, 1, c), 1.7, 1.3)
    return Statement(False, invariant)


@paper.claim("Section 1, the extended inverse Lindley is scale invariant")
def extended_inverse_lindley_scale() -> Statement:
    """The earlier generalisations, Alkarni's among them, are not scale invariant."""
    return Statement(
        False,
        is_scale_invariant(extended_cdf, 1.7, 2.4, 1.3),
        cause="in the extended inverse Lindley of Alkarni (2015), two of the parameters absorb "
        "any change of unit",
    )


@paper.claim("Section 1, the other generalisations are scale invariant")
def other_generalisations() -> Uncheckable:
    """The other generalisations that it lists, such as Eltehiwy's, are not scale invariant."""
    return Uncheckable("statement", "the paper cites those models without stating them")
