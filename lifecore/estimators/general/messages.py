"""The wording of the verdicts. ``ends`` maps a parameter to the end of its range that is meant."""

from typing import NamedTuple

import numpy as np

from ..._wording import listing
from ..existence import Refusal

# Log-likelihoods are printed to this.
_LAST_DIGIT = 1e-3
# An extrapolation can err by a fifth of its length, so a longer one is printed to one decimal.
_LONG_EXTRAPOLATION = 0.05
_LOCAL = "the estimate is the highest ordinary peak that was found. It is only a local maximum"
_SPIKE = "the likelihood is unbounded, because the law can narrow onto a single failure time"

NOT_A_LAW = Refusal(
    "numerical",
    "at the highest point, the formula could not be confirmed to give a law with a total "
    "probability of 1. If some values are not allowed, exclude them with bounds=",
)


class Caution(NamedTuple):
    """Why an estimate is only a local maximum."""

    text: str
    loglik: float  # the highest that is known


def limit(ends: dict[str, float], approached: float, reached: float) -> Refusal:
    """The likelihood rises as these parameters run off. Past ``reached`` it is extrapolated."""
    extrapolated = approached - reached
    if extrapolated < _LAST_DIGIT:
        value = f"{approached:.3f}"
    elif extrapolated < _LONG_EXTRAPOLATION:
        value = f"about {approached:.2f}"
    else:
        value = f"about {approached:.1f}"
    reason = (
        f"the likelihood has no single maximum: these data push {_pushes(ends)}, and the "
        f"log-likelihood keeps rising toward {value}"
    )
    return Refusal("limit", reason, tuple(ends), approached)


def still_rising(ends: dict[str, float]) -> Refusal:
    """The likelihood rises as these parameters run off, and shows no sign of levelling."""
    reason = (
        f"these data push {_pushes(ends)}, and the log-likelihood rises as far as it could be "
        "followed. It may have no bound, or a peak beyond floating point"
    )
    return Refusal("numerical", reason, tuple(ends))


def level(names: tuple[str, ...], ends: dict[str, float]) -> Refusal:
    """The likelihood is level in these parameters, perhaps because others are at their ``ends``."""
    if ends:
        reason = (
            f"the likelihood has no single maximum: these data push {_pushes(ends)}, "
            f"and then they do not fix {listing(names)}"
        )
        return Refusal("limit", reason, tuple(ends))
    reason = f"these data do not fix {listing(names)}, though other data could, so many fits tie"
    return Refusal("data", reason, names)


def redundant(unused: tuple[str, ...], confounded: tuple[str, ...]) -> Refusal:
    """No data could fix these parameters."""
    facts = []
    if confounded:
        facts.append(f"{listing(confounded)} cannot be told apart by any data")
    if unused:
        verb = "has" if len(unused) == 1 else "have"
        facts.append(f"{listing(unused)} {verb} no effect on the law")
    reason = (
        f"the model is redundant: {', and '.join(facts)}. "
        "Rewrite it with fewer parameters, or hold some with fixed="
    )
    return Refusal("redundant", reason, confounded + unused)


def stepped(names: tuple[str, ...]) -> Refusal:
    """These parameters have no slope, though they have an effect."""
    reason = (
        f"the law changes only in steps with {listing(names)}, as under np.round, and the search "
        "needs a smooth likelihood. Try each value in turn with fixed="
    )
    return Refusal("numerical", reason, names)


def unbounded(otherwise: Refusal) -> Refusal:
    """There is a spike, and the best point apart from it was refused ``otherwise``."""
    reason = f"{_SPIKE}, and no ordinary peak was found"
    if otherwise.kind == "limit":
        reason = f"{_SPIKE}. Apart from that, {otherwise.reason}"
    return Refusal("unbounded", reason, otherwise.parameters, np.inf)


def unbounded_elsewhere(family: str) -> Caution:
    """The likelihood has a spike."""
    return Caution(f"{family}: {_LOCAL}: {_SPIKE}.", np.inf)


def higher_elsewhere(family: str, ends: dict[str, float], reached: float) -> Caution:
    """A ridge beats the estimate."""
    where = f"On the way that takes {_pushes(ends)}" if ends else "Far from it"
    text = f"{family}: {_LOCAL}. {where}, the log-likelihood reaches at least {reached:.3f}."
    return Caution(text, reached)


def _pushes(ends: dict[str, float]) -> str:
    words = {np.inf: "infinity", -np.inf: "minus infinity"}
    return listing(f"{name} to {words.get(end, format(end, 'g'))}" for name, end in ends.items())
