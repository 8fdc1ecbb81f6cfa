"""What Sections 4 and 5 say of the test, and conclude from it."""

import numpy as np

import lifecore as lc
from lifecore_book.checks import Statement, Uncheckable
from lifecore_book.readings import Reading

from . import paper
from .powers import Bounds, PowerRun
from .ratios import CLOSED, Array, NullRun
from .study import printed

CHANCE = "Section 4, chance of telling the models apart for n below 10"
AGREES = "Section 4, the tabled powers for n below 10 agree with the text"
WILL_SERVE = "Section 4, the exponential is a reasonable alternative in small samples"
SAME_MEAN = "the model's mean"
SMALL = 10  # the paper's small samples have fewer lifetimes than this
CURVES = 1000  # fitted survival curves to compare in each case


def _span(shares: Array | list[float]) -> str:
    return f"{np.min(shares):.0%} to {np.max(shares):.0%}"


@paper.claim(
    "Section 4, the ratio tends to be smaller under the model than under the exponential",
    needs=["Table 4.1", "Table 4.2"],
)
def ratio_is_small_under_the_model(null: NullRun, alternative: PowerRun) -> Statement:
    """The ratio L₁/L₀ is small when the sample comes from the model."""
    # The paper names no estimator, so we try both.
    pairs = [(ratios, alternative.closed[n]) for (*_, n), ratios in null.closed.items()]
    pairs += [(ratios, alternative.by_ml[n]) for (*_, n), ratios in null.by_ml.items()]
    return Statement(True, all(np.nanmedian(model) < np.nanmedian(other) for model, other in pairs))


@paper.claim(
    "Section 4, size of the test that rejects above the 0.05 percentile", needs=["Table 4.1"]
)
def size_of_the_test(run: NullRun) -> Statement:
    """Rejecting the model above the 0.05 column of Table 4.1 gives a test at the 5% level."""
    sizes = [np.mean(run.readings[c][CLOSED] > row[0.05]) for c, row in run.percentiles.items()]
    return Statement(
        "5%",
        f"{np.mean(sizes):.0%}",
        cause="the text names the 0.05 column where a 5% test needs the 0.95 column",
        impact="transcription",
    )


@paper.claim(CHANCE)
def chance_in_small_samples() -> Uncheckable:
    """Fewer than ten lifetimes tell the model from the exponential with a probability of 10%."""
    return Uncheckable(
        "value", "the figure is about the paper's own test, which we could not rebuild"
    )


@paper.readings(AGREES)
def meanings_of_the_entries() -> list[Reading]:
    """The text gives one figure for all small samples, so most of the entries must be near it."""
    entries = np.ravel([row for (*_, n), row in printed("Table 4.2").items() if n < SMALL])
    chance = float(paper.published[CHANCE])
    meanings = {
        "the entries are powers, as their heading says": entries,
        "they are the chances of a type II error": 1 - entries,
    }
    readings = []
    for meaning, powers in meanings.items():
        near = (chance / 2 <= powers) & (powers <= 2 * chance)
        found = (
            f"the powers for n below {SMALL} run from {_span(powers)}, and {near.sum()} of the "
            f"{near.size} lie within a factor of two of {chance:.0%}"
        )
        readings.append(Reading(meaning, found, bool(near.mean() > 0.5)))
    return readings


@paper.claim(AGREES)
def table_supports_the_text() -> Statement:
    """The probability of 10% for fewer than ten lifetimes follows from Table 4.2."""
    return Statement(
        True,
        any(reading.holds for reading in meanings_of_the_entries()),
        cause="unknown; most entries are far from it, whether they are powers or type II errors",
    )


def _survival_errors(lam: int, nu: int, times: Array) -> tuple[float, float]:
    """The mean squared error of the fitted survival curve: the exponential's, and the model's."""
    truth = lc.ExponentialGamma(lam, nu)
    ages = np.asarray(truth.ppf(np.linspace(0.025, 0.975, 20)))
    fitted = lc.fit_many(lc.ExponentialGamma, times).params
    curves = [
        lc.Exponential(times.mean(axis=1, keepdims=True)).sf(ages),
        lc.ExponentialGamma(fitted["lam"][:, None], fitted["nu"][:, None]).sf(ages),
    ]
    simple, full = (float(np.mean((curve - truth.sf(ages)) ** 2)) for curve in curves)
    return simple, full


@paper.readings(WILL_SERVE, needs=["Table 4.1", "best powers"])
def yardsticks(run: NullRun, bounds: Bounds) -> list[Reading]:
    """Three things that "a reasonable alternative" may mean, when the model is true."""
    cases = [case for case in run.samples if case[2] < SMALL]
    errors = np.array([_survival_errors(*c[:2], run.samples[c][:CURVES]) for c in cases])
    savings = 1 - errors[:, 0] / errors[:, 1]
    # The model has one more parameter, so AIC prefers it only if L₁/L₀ is below 1/e.
    preferred = [float(np.mean(run.by_ml[case] > np.exp(-1))) for case in cases]
    powers = [bounds[SAME_MEAN][case] for case in cases]
    return [
        Reading(
            "it means that the exponential estimates the survival curve no worse",
            f"its mean squared error is {_span(savings)} below that of the true model's own fit",
            bool(savings.min() >= 0),
        ),
        Reading(
            "it means that AIC usually prefers the exponential",
            f"it does so in {_span(preferred)} of the samples from the model",
            min(preferred) > 0.5,
        ),
        Reading(
            "it means that a test usually misses the difference in shape",
            f"the best 5% test has a power of {_span(powers)} against the same mean",
            max(powers) < 0.5,
        ),
    ]


@paper.claim(WILL_SERVE, needs=["Table 4.1", "best powers"])
def exponential_will_serve(run: NullRun, bounds: Bounds) -> Statement:
    """With fewer than ten lifetimes, the exponential is a reasonable alternative to the model.

    The words are vague, so we require them to hold by each of three yardsticks.
    """
    return Statement(True, all(reading.holds for reading in yardsticks(run, bounds)))


@paper.claim("Section 5, the criterion establishes the validity of the model")
def validity() -> Uncheckable:
    """The likelihood ratio establishes the model's validity against the simpler exponential."""
    return Uncheckable(
        "statement", "the paper tests no data, and does not say what would establish validity"
    )


@paper.claim("Section 5, the model is robust against the exponential in some situations")
def robust() -> Uncheckable:
    """In some situations the model is robust against the exponential."""
    return Uncheckable("statement", "the paper says neither which situations nor what robust means")
