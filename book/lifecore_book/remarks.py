"""Sentences of the Von Alven chapter. They are computed, so they hold for a reader's own times."""

import math
from collections.abc import Mapping

import pandas as pd

from lifecore import Fit

from .parents import NEW, ahead_of_parent, beside_parents, in_words, listed
from .tables import supported

CLOSE = 2  # a smaller difference in AIC is weak evidence
LEVEL = 0.05  # of the tests of fit


def _opening(text: str) -> str:
    return text[0].upper() + text[1:]


def _who(models: list[str], one: str, several: str) -> str:
    """The new models that do something, with the verb in its right number."""
    if not models:
        return f"no new model {one}"
    if len(models) == len(NEW):
        return f"all four new models {several}"
    return f"{listed(models)} {one if len(models) == 1 else several}"


def _on_a_boundary(ranking: pd.DataFrame) -> str:
    bounded = [name for name in NEW if ranking["boundary"].get(name)]
    return _who(bounded, "is on a boundary", "are on a boundary")


def on_ranking(ranking: pd.DataFrame, data: str) -> str:
    """Which model leads, by how much, and which new models have become simpler ones."""
    first, second = ranking.index[:2]
    return (
        f"On {data}, the {in_words(first)} has the lowest AIC. "
        f"The {in_words(second)} is next, {ranking['delta_aic'].iloc[1]:.1f} behind. "
        f"{_opening(_on_a_boundary(ranking))}."
    )


def on_parents(ranking: pd.DataFrame, data: str) -> str:
    """Which new models do better than their parents, by likelihood and by AIC."""
    pairs = beside_parents(ranking)
    likelier = _who(
        ahead_of_parent(pairs, "loglik"),
        "has a higher likelihood than its parent",
        "have a higher likelihood than their parents",
    )
    return f"On {data}, {likelier}. {_opening(_lower_aic(ranking))}."


def _lower_aic(ranking: pd.DataFrame) -> str:
    return _who(
        ahead_of_parent(beside_parents(ranking), "aic"),
        "has a lower AIC than its parent",
        "have a lower AIC than their parents",
    )


def on_versions(rankings: Mapping[str, pd.DataFrame]) -> str:
    """A list with an item for each version of the data."""
    return "\n".join(
        f"- **{_opening(version)}:** the {in_words(ranking.index[0])} has the lowest AIC. "
        f"{_opening(_on_a_boundary(ranking))}. {_opening(_lower_aic(ranking))}."
        for version, ranking in rankings.items()
    )


def on_resamples(aic: pd.DataFrame, leader: str) -> str:
    """How often the leader keeps its place. ``aic`` has a row for each resample."""
    winners = aic.idxmin(axis=1)
    close = aic[leader] - aic.min(axis=1) < CLOSE
    return (
        f"The {in_words(leader)} has the lowest AIC in {(winners == leader).mean():.0%} of the "
        f"{len(aic):,} resamples, and is within {CLOSE} of the lowest in {close.mean():.0%}. "
        f"The four new models together have the lowest in {winners.isin(NEW).mean():.0%}."
    )


def advice(ranking: pd.DataFrame, fits: Mapping[str, Fit], pvalues: pd.DataFrame, data: str) -> str:
    """The model that AIC chooses, what speaks against it, and which others come close."""
    best, *close = ranking.index[ranking["delta_aic"] < CLOSE]
    params = fits[best].params
    estimates = " and ".join(f"`{name}` = {supported(params[name], digits=3)}" for name in params)
    sentences = [f"On {data}, AIC favours the **{in_words(best)}**, with {estimates}."]
    if (pvalues.loc[best] <= LEVEL).any():
        sentences.append(f"But a test rejects it at the {LEVEL:.0%} level, so use it with care.")
    else:
        sentences.append(f"No test rejects it at the {LEVEL:.0%} level.")
    # A fit on a boundary is a simpler model again, so it is no alternative.
    close = [name for name in close if not ranking.at[name, "boundary"]]
    if close:
        verb = "comes" if len(close) == 1 else "come"
        sentences.append(f"{_opening(listed(close))} {verb} within {CLOSE} of its AIC.")
    meanless = [name for name in [best, *close] if math.isinf(fits[name].model.mean())]
    if meanless:
        verb = "has" if len(meanless) == 1 else "have"
        sentences.append(
            f"{_opening(listed(meanless))} {verb} an infinite mean, "
            "which cannot be used to plan a workload."
        )
    return " ".join(sentences)
