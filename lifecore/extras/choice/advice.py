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


def on_choice(supported: list[str], fitted: int) -> str:
    """Whether the choice of law is open, from the supported models and the number fitted."""
    best, *rivals = supported
    if fitted == 1:
        return f"Only {best} was fitted, so the limits take that law as known."
    if not rivals:
        return (
            f"{best} fits clearly better than any different law among the {fitted} models fitted, "
            "so the limits are its own."
        )
    named = rivals
    if len(rivals) > _MOST_NAMED:
        named = [*rivals[: _MOST_NAMED - 1], f"{len(rivals) - _MOST_NAMED + 1} more"]
    return (
        f"The choice of law is open. {best} fits best and gives the estimates, but the data also "
        f"support {listing(named)}. The limits allow for that choice."
    )


def is_extrapolated(best: Fit, estimates: Array) -> Mask:
    """Whether the B10, median and mean life lie outside the times observed."""
    first, last = _times_observed(best.data)
    outside = (estimates < first) | (estimates > last)
    outside[-1] |= best.model.sf(last) > _UNSEEN_SHARE
    return outside


def on_lives(table: pd.DataFrame, best: Fit) -> list[str]:
    """Which lives rest on the model, and which have no finite estimate or limit."""
    first, last = _times_observed(best.data)
    estimate = table["estimate"]
    late = estimate > last
    early = estimate < first
    notes = []
    if late.any():
        notes.append(_rests_on_model(late, f"beyond the longest time observed ({number(last)})"))
    if early.any():
        notes.append(_rests_on_model(early, f"before the shortest time observed ({number(first)})"))
    if (table["extrapolated"] & ~late & ~early).any():
        notes.append(
            f"The mean life depends on the {best.model.sf(last):.0%} of units that are expected to "
            f"outlive the longest time observed ({number(last)}), so it rests on the model."
        )

    observed = ~table["extrapolated"]
    instead = f" Quote the {_lives(observed)} instead." if observed.any() else ""
    if table.at["mean life", "lower"] == np.inf:
        reason = "No supported law has a finite mean life, as their tails are too long."
        notes.append(reason + instead)
    elif estimate["mean life"] == np.inf:
        notes.append(f"The best law's tail is too long for a finite mean life.{instead}")
    unbounded = (table["upper"] == np.inf) & (estimate < np.inf)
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


def _times_observed(data: Lifetimes) -> tuple[float, float]:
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
