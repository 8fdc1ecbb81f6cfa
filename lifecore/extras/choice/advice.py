"""What an engineer must be told about limits across models. The sentences exist only here."""

import numpy as np
import pandas as pd

from lifecore._checks import Array, Mask
from lifecore._wording import listing
from lifecore.inference.fits import Fit
from lifecore.inference.summary import number
from lifecore.lifetimes import Lifetimes

_MOST_NAMED = 4  # models in one sentence
# The mean rests on the model if more than this share of units outlives the longest time observed.
_UNSEEN_SHARE = 0.1
# Under the right law, the failures expected after the last one are about a standard exponential
# variable. They exceed this once in a thousand samples.
_UNEXPLAINED_FAILURES = 6.9


def on_choice(supported: list[Fit], fitted: int, unfitted: list[str]) -> list[str]:
    """Whether the choice of law is open, from the supported fits and the number of candidates."""
    best, *rivals = (
        type(fit.model).__name__ + " (a local maximum)" * fit.local_maximum for fit in supported
    )
    if len(rivals) > _MOST_NAMED:
        rivals[_MOST_NAMED - 1 :] = [f"{len(rivals) - _MOST_NAMED + 1} more"]
    if fitted == 1:
        note = f"Only {best} was considered, so the limits take that law as known."
    elif rivals:
        note = (
            f"The choice of law is open. {best} fits best, but the data also support "
            f"{listing(rivals)}. The limits allow for that choice."
        )
    else:
        note = (
            f"{best} fits clearly better than any different law among the {fitted} considered, "
            "so the limits are its own."
        )
    if unfitted:
        return [note, f"With no estimate, {listing(unfitted)} had to be left out of the limits."]
    return [note]


def is_extrapolated(best: Fit, estimates: Array) -> Mask:
    """Whether the B10, median and mean life lie outside the times observed."""
    first, last = times_observed(best.data)
    outside = (estimates < first) | (estimates > last)
    outside[-1] |= best.model.sf(last) > _UNSEEN_SHARE
    return outside


def on_extrapolation(table: pd.DataFrame, best: Fit) -> list[str]:
    """Which lives rest on the model."""
    first, last = times_observed(best.data)
    estimate = table["estimate"]
    late = estimate > last
    early = estimate < first
    notes = []
    if late.any():
        notes.append(_rests_on_model(late, f"beyond the longest time observed ({number(last)})"))
    if early.any():
        notes.append(_rests_on_model(early, f"before the shortest time observed ({number(first)})"))
    unseen = best.model.sf(last)
    if unseen > _UNSEEN_SHARE and first <= estimate["mean life"] <= last:
        notes.append(
            f"The mean life depends on the {unseen:.0%} of units that are expected to outlive the "
            f"longest time observed ({number(last)}), so it rests on the model."
        )
    return notes


def on_estimates(table: pd.DataFrame, best: str) -> list[str]:
    """Which lives have an estimate from another law than the best, or none, or no limit."""
    notes = []
    borrowed = ~table["estimate_model"].isin([best, ""])
    if borrowed.any():
        notes.append(
            f"For the {_lives(borrowed)}, the estimate is the weighted median of the supported "
            "laws, which is safer than the best law's own."
        )
    endless = table["lower"] == np.inf
    withheld = table["estimate"].isna() & ~endless
    if withheld.any():
        notes.append(
            f"No estimate is given for the {_lives(withheld)}, which the data cannot place within "
            "a factor of ten."
        )
    if endless.any():
        notes.append("No supported law has a finite mean life, as their tails are too long.")
    unbounded = (table["upper"] == np.inf) & ~endless & ~withheld
    if unbounded.any():
        notes.append(f"The data set no upper limit on the {_lives(unbounded)}.")
    return notes


def on_planning(table: pd.DataFrame) -> str:
    """The one figure to act on."""
    safe_age = table.at["B10 life", "lower"]
    if safe_age == 0:
        return "The data set no lower limit on the B10 life, so they can promise no life at all."
    return (
        "For planning, use the lower limits: at least nine units in ten can be expected to last "
        f"to an age of {number(safe_age)}."
    )


def on_hazard(weibull: Fit, lower: float, upper: float, supported: bool) -> str:
    """Whether the hazard rises or falls, as far as these limits of a Weibull's shape show it."""
    if "shape" in weibull.fixed:
        return "The shape was fixed, so this says nothing of whether the hazard rises or falls."
    if not supported:
        return (
            "The data do not support a Weibull, so its shape is no safe guide to whether the "
            "hazard rises or falls."
        )
    if lower > 1:
        return "Under this law the hazard rises with age, as in wear-out: the shape is above 1."
    if upper < 1:
        return (
            "Under this law the hazard falls with age, as in early failure: the shape is below 1."
        )
    return "The shape may be 1, so the data do not show whether the hazard rises or falls with age."


def unexplained_survivors(supported: list[Fit]) -> list[str]:
    """A caution, if every supported law expects many failures after the last one recorded."""
    data = supported[0].data
    running = data.right_censored
    if running.all():
        return []
    last_failure = data.upper[~running].max()
    older = running & (data.lower > last_failure)
    if not older.any():
        return []

    since = np.maximum(data.entry[older], last_failure)
    expected = []
    for fit in supported:
        log_lasted = fit.model.logsf(data.lower[older]) - fit.model.logsf(since)
        expected.append(-np.expm1(log_lasted) @ data.count[older])
    if not min(expected) > _UNEXPLAINED_FAILURES:
        return []
    return [
        f"No law explains these data, so do not rely on this answer. {data.count[older].sum()} "
        f"units have run past the last failure, at {number(last_failure)}, some as far as "
        f"{number(data.lower[older].max())}. Every supported law expects at least "
        f"{int(min(expected))} of them to have failed. If failures were recorded only up to some "
        "age, as under a warranty, give that age with --horizon, or horizon= in Python. If not, "
        "only some of the units may be prone to fail, which these laws cannot describe."
    ]


def times_observed(data: Lifetimes) -> tuple[float, float]:
    times = np.r_[data.lower, data.upper]
    times = times[(times > 0) & (times < np.inf)]
    return times.min(), times.max()


def _lives(chosen: pd.Series) -> str:
    """Such as "median and mean life"."""
    return listing([name.removesuffix(" life") for name in chosen.index[chosen]]) + " life"


def _rests_on_model(chosen: pd.Series, where: str) -> str:
    if chosen.sum() == 1:
        return f"The {_lives(chosen)} lies {where}, so it rests on the model and not on the data."
    return f"The {_lives(chosen)} lie {where}, so they rest on the model and not on the data."
