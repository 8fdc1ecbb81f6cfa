"""Sentences of the Von Alven chapter. They are computed, so they hold for a reader's own times."""

import math
from collections.abc import Mapping

import pandas as pd

from lifecore import Fit

from .parents import NEW, in_words
from .tables import joined, supported

CLOSE = 2  # a smaller difference in AIC is weak evidence
LEVEL = 0.05  # of the tests of fit


def _subject(models: list[str]) -> str:
    """Such as ``The gamma, the Weibull and the lognormal``."""
    return "T" + joined([f"the {in_words(model)}" for model in models])[1:]


def on_resamples(aic: pd.DataFrame, leader: str) -> str:
    """How often the leader keeps its place. ``aic`` has a row for each resample."""
    winners = aic.idxmin(axis=1)
    close = aic[leader] - aic.min(axis=1) < CLOSE
    return (
        f"The {in_words(leader)} has the lowest AIC in {(winners == leader).mean():.0%} of the "
        f"{len(aic):,} resamples, and is within {CLOSE} of the lowest in {close.mean():.0%}. "
        f"The four new models together have the lowest in {winners.isin(NEW).mean():.0%}."
    )


def advice(ranking: pd.DataFrame, fits: Mapping[str, Fit], pvalues: pd.DataFrame) -> str:
    """The model that AIC chooses, what speaks against it, and which others come close."""
    best, *close = ranking.index[ranking["delta_aic"] < CLOSE]
    params = fits[best].params
    estimates = " and ".join(f"`{name}` = {supported(params[name], digits=3)}" for name in params)
    sentences = [f"AIC favours the **{in_words(best)}**, with {estimates}."]
    if (pvalues.loc[best] <= LEVEL).any():
        sentences.append(f"But a test rejects it at the {LEVEL:.0%} level, so use it with care.")
    else:
        sentences.append(f"No test rejects it at the {LEVEL:.0%} level.")
    # A fit on a boundary is a simpler model again, so it is no alternative.
    close = [name for name in close if not ranking.at[name, "boundary"]]
    if close:
        verb = "comes" if len(close) == 1 else "come"
        sentences.append(f"{_subject(close)} {verb} within {CLOSE} of its AIC.")
    meanless = [name for name in [best, *close] if math.isinf(fits[name].model.mean())]
    if meanless:
        verb = "has" if len(meanless) == 1 else "have"
        sentences.append(
            f"{_subject(meanless)} {verb} an infinite mean, "
            "which cannot be used to plan a workload."
        )
    return " ".join(sentences)
