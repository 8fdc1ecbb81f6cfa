"""Section 2: the hazard, its special cases and its shape."""

import numpy as np

from lifecore_book import calculus
from lifecore_book.checks import Statement
from lifecore_book.formulas import Formula
from lifecore_book.readings import Reading

from . import BATHTUB, paper, reference
from .distribution import HAZARD
from .notation import AT_TIMES, LAWS, U, alpha, fixing, lam, t, theta

AGES = np.geomspace(1e-8, 1e8, 1601)


@paper.claim("Eq. 2.5")
def hazard() -> Formula:
    """This is the hazard."""
    return Formula("h(t)", HAZARD, reference.hazard, AT_TIMES, where=U)


@paper.claim("Section 2, hazard of the linear exponential")
def linear_hazard() -> Formula:
    """At α = 1 this is the hazard."""
    return Formula("h(t)", lam + theta * t, reference.hazard, fixing(AT_TIMES, alpha=1))


@paper.claim("Section 2, hazard of the Weibull")
def weibull_hazard() -> Formula:
    """At θ = 0 this is the hazard."""
    printed = alpha * lam * (lam * t) ** (alpha - 1)
    return Formula("h(t)", printed, reference.hazard, fixing(AT_TIMES, theta=0))


@paper.claim("Section 2, hazard of the Rayleigh")
def rayleigh_hazard() -> Formula:
    """This is the hazard of the Rayleigh law."""
    return Formula("h(t)", theta * t, reference.hazard, fixing(AT_TIMES, alpha=1, lam=0))


@paper.claim("Section 2, hazard of the exponential")
def exponential_hazard() -> Formula:
    """This is the hazard of the exponential law."""
    return Formula("h(t)", lam, reference.hazard, fixing(AT_TIMES, alpha=1, theta=0))


@paper.claim("Section 2, alpha=1 and lambda=1 give the Rayleigh")
def values_for_rayleigh() -> Formula:
    """Putting α = 1 and λ = 1 gives the Rayleigh law, which has this hazard."""
    return Formula(
        "h(t)",
        theta * t,
        reference.hazard,
        fixing(AT_TIMES, alpha=1, lam=1),
        correct=1 + theta * t,
        cause="the Rayleigh law needs λ = 0, not 1",
        impact="transcription",
    )


@paper.claim("Section 2, alpha=1 and theta=1 give the exponential")
def values_for_exponential() -> Formula:
    """Putting α = 1 and θ = 1 gives the exponential law, which has this hazard."""
    return Formula(
        "h(t)",
        lam,
        reference.hazard,
        fixing(AT_TIMES, alpha=1, theta=1),
        correct=lam + t,
        cause="the exponential law needs θ = 0, not 1",
        impact="transcription",
    )


def shape_of(rates: np.ndarray) -> str:
    """Rounded, so that noise in a flat tail is no turn."""
    return calculus.shape_of(np.log(rates).round(10))


def course(*laws: tuple[float, float, float]) -> str:
    """The shape and the two limits of the hazard, which all these laws must share."""
    found = set()
    for law in laws:
        rates = reference.hazard(AGES, *law)
        # A hazard that still moves at an end goes on as a power of time.
        outwards = np.round(np.log([rates[0] / rates[1], rates[-1] / rates[-2]]), 6)
        start, end = ("∞" if step > 0 else "0" if step < 0 else "a constant" for step in outwards)
        found.add(f"{shape_of(rates)}, from {start} to {end}")
    (shared,) = found
    return shared


@paper.claim("Section 2, hazard shape")
def falling_hazard() -> dict[str, Statement]:
    """For any λ and θ, the hazard falls from infinity to zero if α < 1."""
    cases = {
        "alpha<1/2": course((0.2, 2, 3), (0.45, 0.3, 1.7)),
        "alpha=1/2": course((0.5, 2, 3), (0.5, 0.3, 1.7)),
        "1/2<alpha<1": course((0.55, 2, 3), (0.9, 0.3, 1.7)),
        "1/2<alpha<1 and lambda=0": course((0.55, 0, 3), (0.9, 0, 1.7)),
        "alpha<1 and theta=0": course((0.3, 2, 0), (0.9, 0.3, 0)),
    }
    return {
        case: Statement(
            "decreasing, from ∞ to 0",
            found,
            cause="for θ > 0 the hazard at great ages goes as time to the power 2α − 1, "
            "so it falls to zero only if α < 1/2",
            impact="conclusion" if case == "1/2<alpha<1" else "result",
        )
        for case, found in cases.items()
    }


@paper.readings(BATHTUB)
def meanings_of_a_falling_hazard() -> list[Reading]:
    """The paper says "for any λ and θ", so one law that turns upward settles each reading."""
    law = {"alpha": 0.7, "lam": 0.8, "theta": 1.5}
    example = "at α = {alpha}, λ = {lam} and θ = {theta}".format(**law)
    rates = reference.hazard(AGES, **law)
    outliving = reference.survival(AGES[rates.argmin()], **law)

    ages = AGES[AGES < 5]  # beyond this, the other law's survival is lost to rounding
    u = reference.base(ages, law["lam"], law["theta"])
    other = reference.other_density(ages, **law) / (1 - (-np.expm1(-u)) ** law["alpha"])
    words = {"bathtub": "falls and then rises", "decreasing": "falls", "increasing": "rises"}
    return [
        Reading(
            "the hazard is that of Eq. 2.5",
            f"{example} it {words[shape_of(rates)]}",
            shape_of(rates) == "decreasing",
        ),
        Reading(
            "the claim is only about the ages that units reach",
            f"{outliving:.0%} of that law's units live to see the hazard rise",
            bool(outliving < 0.01),
        ),
        Reading(
            "the law is that of Eq. 1.3, as our copy prints it",
            f"at the same parameters its hazard {words[shape_of(other)]}",
            shape_of(other) == "decreasing",
        ),
    ]


@paper.claim("Section 2, hazard shape, alpha>1")
def rising_hazard() -> Statement:
    """For any λ and θ, the hazard rises from zero to infinity if α > 1."""
    return Statement("increasing, from 0 to ∞", course((1.1, 2, 3), (2.5, 0.3, 0), (1.5, 0, 1.7)))


@paper.claim("Section 2, hazard rises linearly at alpha=1")
def straight_hazard() -> Statement:
    """At α = 1 the hazard rises along a straight line."""
    ages = np.array([0.3, 0.6, 0.9, 1.2])
    steps = [np.diff(reference.hazard(ages, **law)) for law in fixing(LAWS, alpha=1)]
    return Statement(True, all(step[0] > 0 and np.allclose(step, step[0]) for step in steps))
