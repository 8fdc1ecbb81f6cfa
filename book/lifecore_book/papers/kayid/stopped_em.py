"""What the paper concludes about five steps of EM: they suffice, converge and beat the MLE."""

from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import lifecore as lc
from lifecore.claims import STANDARD_ERRORS
from lifecore_book.checks import Statement, Uncheckable
from lifecore_book.readings import Reading

from . import paper
from .diagnostics import Study
from .model import lambert_quantile
from .starts import BLIND, NEAR, SPREAD, STEPS, WORDS, five_steps

LongRun = tuple[Any, lc.ManyFits, lc.EMResult]  # the samples, their maxima, and EM on them
IDEAL = {"alpha": 2.0, "theta": 0.1}  # the paper's second pair
CLOSE = 0.01  # estimates or log-likelihoods this near each other count as the same
TOLERANCES = (0.001, 0.1)  # a strict and a lenient value for the paper's "small ε"
NEARLY_ALL = 0.95
# The paper draws its starts from a uniform law, and does not give its range.
RANDOM_STARTS = (NEAR, BLIND)


def theta_mse(study: Study) -> list[pd.DataFrame]:
    """The MSE of θ and its Monte Carlo error, with a column for each method."""
    return [frame.xs(("MSE", "theta"), level=(0, 2), axis=1) for frame in study]


def gain_over_mle(study: Study, method: str) -> pd.Series:
    """How far a method's MSE of θ lies below that of the MLE, in standard errors."""
    means, errors = theta_mse(study)
    return (means["MLE"] - means[method]) / np.hypot(errors["MLE"], errors[method])


@paper.readings("Section 4, EM beats the MLE", needs=["Table 1", "long run"])
def ways_to_beat_the_mle(study: Study, run: LongRun) -> list[Reading]:
    """The MLE of α has an infinite MSE, which anything finite beats. So we compare on θ.

    A start near the truth cannot confirm the claim. We chose its range, it does not give all of
    Table 1, and nobody who has real data can use it.
    """
    readings = []
    for method in RANDOM_STARTS:
        wins = gain_over_mle(study, method) > STANDARD_ERRORS
        found = (
            f"the MSE of θ is below that of the MLE, by more than sampling error, in {wins.sum()} "
            f"of the paper's {len(wins)} settings"
        )
        readings.append(
            Reading(f"five steps start {WORDS[method]}", found, None if wins.all() else False)
        )

    _, best, em = run
    gap = (best.loglik - em.loglik).max()
    found = (
        f"it tends to the MLE, and in {len(best.loglik)} samples it ends at most {gap:.3f} below "
        "the maximum log-likelihood"
    )
    readings.append(Reading("EM runs until it converges", found, False if gap < CLOSE else None))
    return readings


@paper.claim("Section 6, EM beats the MLE")
@paper.claim("Section 4, EM beats the MLE")
@paper.claim("Abstract, EM beats the MLE")
def em_beats_mle() -> Uncheckable:
    """In the paper's settings, five steps of EM have a smaller mean squared error than the MLE."""
    return Uncheckable(
        "statement",
        "it depends on the range of EM's random starts, which the paper does not give; of those "
        "that we tried, only starts that use the true values bear it out",
    )


@cache
def ideal_sample() -> np.ndarray:
    """Evenly spaced quantiles, which stand for an endless sample."""
    return np.asarray(lambert_quantile((np.arange(10_000) + 0.5) / 10_000, **IDEAL))


@paper.claim("Section 4, the MLE is consistent")
def mle_is_consistent() -> Statement:
    """The maximum likelihood estimate tends to the true value as the sample grows."""
    estimate = lc.fit(lc.QuasiInverseLindley, ideal_sample()).params["alpha"]
    return Statement(True, abs(estimate - IDEAL["alpha"]) < CLOSE)


def limits_of_five_steps(method: str) -> np.ndarray:
    """Where α ends on the ideal sample, from the corners of a box of starts.

    The end depends on the start only through θ/α, and falls as that rises, so the corners give
    the extremes. A start of 0 never moves, so the blind box stops a tenth short of its edges.
    """
    corners = np.array(list(product([-1, 1], repeat=2))).T
    starts = {
        NEAR: np.c_[list(IDEAL.values())] * (1 + SPREAD * corners),
        BLIND: 0.5 + 0.4 * corners,
    }
    return five_steps(np.tile(ideal_sample(), (4, 1)), tuple(starts[method]))["alpha"]


@paper.readings("Section 4, five-step EM is consistent")
def ways_to_be_consistent() -> list[Reading]:
    """A consistent estimator forgets its start when the sample is endless."""
    boxes = {NEAR: "according to the start", BLIND: "for starts between 0.1 and 0.9"}
    readings = []
    for method, box in boxes.items():
        ends = limits_of_five_steps(method)
        found = (
            f"on an ideal sample of {len(ideal_sample()):,} with α = 2, they end anywhere from "
            f"{ends.min():.2f} to {ends.max():.2f}, {box}"
        )
        holds = bool(np.abs(ends - IDEAL["alpha"]).max() < CLOSE)
        readings.append(Reading(f"five steps start {WORDS[method]}", found, holds))
    return readings


@paper.claim("Section 4, five-step EM is consistent")
def five_steps_are_consistent() -> Statement:
    """The EM estimate, after five steps from a random start, tends to the true value."""
    return Statement(
        True,
        any(reading.holds for reading in ways_to_be_consistent()),
        cause="five steps stay near their start, however large the sample",
        impact="conclusion",
    )


@paper.readings("Section 4, five steps suffice", needs=["Table 1", "long run"])
def ways_to_suffice(study: Study, run: LongRun) -> list[Reading]:
    """The steps start near the truth, because only such starts give errors like the printed."""
    means, _ = theta_mse(study)
    growth = means["MLE"] / means[NEAR]
    readings = [
        Reading(
            "enough means that more steps would change little",
            f"running on to the maximum multiplies the MSE of θ by {growth.min():.1f} to "
            f"{growth.max():.1f}",
            bool((gain_over_mle(study, NEAR).abs() <= STANDARD_ERRORS).all()),
        )
    ]
    samples, _, em = run
    start = em.trace["alpha"][0], em.trace["theta"][0]
    for tolerance in TOLERANCES:
        stopped = lc.quasi_inverse_lindley_em(
            samples, start, stop="q", tolerance=tolerance, max_steps=STEPS
        )
        met = stopped.rule_met.mean()
        readings.append(
            Reading(
                f"enough means that the paper's stopping rule is met, with ε = {tolerance}",
                f"five steps from near the truth meet it in {met:.0%} of {len(samples)} samples",
                bool(met >= NEARLY_ALL),
            )
        )
    return readings


@paper.claim("Section 4, five steps suffice", needs=["Table 1", "long run"])
def five_steps_suffice(study: Study, run: LongRun) -> Statement:
    """Five steps of EM are enough, so the stopping rule need not be checked."""
    return Statement(
        True,
        any(reading.holds for reading in ways_to_suffice(study, run)),
        cause="EM moves slowly along a ridge of the likelihood, so five steps end near their start",
        impact="conclusion",
    )
