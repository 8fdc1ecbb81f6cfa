"""Each new law beside the parent that its paper extends, which need not be its boundary."""

import re

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import lifecore as lc

from .chapter import Chapter
from .tables import joined, markdown, table

PARENTS: dict[type[lc.Distribution], type[lc.Distribution]] = {
    lc.InvertedLinearExponential: lc.InvertedExponential,
    lc.QuasiInverseLindley: lc.InverseLindley,
    lc.ExponentialGamma: lc.Exponential,
    lc.HyperLinearExponential: lc.LinearExponential,
}
NEW = [law.__name__ for law in PARENTS]
SHOWN = 0.005  # a smaller gap does not show in two decimals, so it counts as a tie
_PEOPLE = re.compile("gaussian|lindley|rayleigh|weibull")
_JOINED = {
    "exponential gamma": "exponential-gamma",
    "log logistic": "log-logistic",
    "log normal": "lognormal",
    "quasi inverse": "quasi-inverse",
}


def in_words(model: str) -> str:
    """A class name as the prose has it: ``InverseGaussian`` becomes ``inverse Gaussian``."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", model).lower()
    for apart, together in _JOINED.items():
        words = words.replace(apart, together)
    return _PEOPLE.sub(lambda name: name[0].capitalize(), words)


def listed(models: list[str]) -> str:
    """Such as ``the gamma, the Weibull and the lognormal``."""
    return joined([f"the {in_words(model)}" for model in models])


def name_of(times: ArrayLike) -> str:
    """What a computed sentence calls its data, such as ``your 23 times``."""
    given, repairs = np.sort(np.asarray(times, dtype=float)), lc.datasets.repair_times()
    if np.array_equal(given, repairs):
        return f"Von Alven's {len(given)} repair times"
    if np.array_equal(given, repairs[: len(given)]):
        return f"the shortest {len(given)} of Von Alven's repair times"
    return f"your {len(given)} times"


def beside_parents(ranking: pd.DataFrame) -> pd.DataFrame:
    """From a ranking by ``lc.compare``, a row for each new law that was fitted with its parent."""
    fitted = ranking[ranking["error"] == ""]
    rows = {}
    for law, parent in PARENTS.items():
        if law.__name__ in fitted.index and parent.__name__ in fitted.index:
            new, old = fitted.loc[law.__name__], fitted.loc[parent.__name__]
            rows[law.__name__] = {
                "parent": parent.__name__,
                "boundary": new["boundary"],
                "loglik": new["loglik"],
                "parent loglik": old["loglik"],
                "aic": new["aic"],
                "parent aic": old["aic"],
            }
    return pd.DataFrame.from_dict(rows, orient="index")


def ahead_of_parent(pairs: pd.DataFrame, measure: str) -> list[str]:
    """The new laws that do better than their parents, by ``"loglik"`` or by ``"aic"``."""
    gap = pairs[measure] - pairs[f"parent {measure}"]
    lead = -gap if measure == "aic" else gap
    return list(pairs.index[lead > SHOWN])


def _pairs_table(pairs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for law, pair in pairs.iterrows():
        becomes = in_words(pair["boundary"])
        rows.append((in_words(str(law)), pair["loglik"], pair["aic"], becomes))
        parent = f"its parent, the {in_words(pair['parent'])}"
        rows.append((parent, pair["parent loglik"], pair["parent aic"], ""))
    columns = ["model", "log-likelihood", "AIC", "on a boundary, as the"]
    frame = pd.DataFrame(rows, columns=columns)
    return frame if (pairs["boundary"] != "").any() else frame.iloc[:, :-1]


def show_pairs(pairs: pd.DataFrame) -> None:
    """Show each new law's log-likelihood and AIC, with those of its parent below them."""
    frame = _pairs_table(pairs)
    frame.loc[::2, "model"] = "**" + frame["model"] + "**"
    table(frame, ".2f")


def show_beside_parent(chapter: Chapter, law: type[lc.Distribution], times: ArrayLike) -> None:
    """Fit one new law and its parent, and say which does better by each measure."""
    pairs = beside_parents(lc.compare(times, [law, PARENTS[law]]))
    chapter.show_table(_pairs_table(pairs), "Beside its parent", ".2f")
    if ahead_of_parent(pairs, "aic"):
        outcome = "has both a higher likelihood and a lower AIC than its parent"
    elif ahead_of_parent(pairs, "loglik"):
        outcome = "has a higher likelihood than its parent, but not a lower AIC"
    else:
        outcome = "has neither a higher likelihood nor a lower AIC than its parent"
    markdown(f"On {name_of(times)}, the {in_words(law.__name__)} {outcome}.")
