"""Each new law beside the parent that its paper extends, which need not be its boundary."""

import re

import pandas as pd
from numpy.typing import ArrayLike

import lifecore as lc

from .chapter import Chapter
from .tables import markdown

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


def _outcome(new: lc.Fit, parent: lc.Fit) -> str:
    if parent.aic - new.aic > SHOWN:
        return "both a higher likelihood and a lower AIC than its parent"
    if new.loglik - parent.loglik > SHOWN:
        return "a higher likelihood than its parent, but not a lower AIC"
    return "neither a higher likelihood nor a lower AIC than its parent"


def show_beside_parent(chapter: Chapter, times: ArrayLike, *laws: type[lc.Distribution]) -> None:
    """Fit each new law and its parent. Of a single law, also say which of the two does better."""
    rows = []
    for law in laws:
        new, parent = lc.fit(law, times), lc.fit(PARENTS[law], times)
        name, older = in_words(law.__name__), in_words(PARENTS[law].__name__)
        rows.append((name, new.loglik, new.aic, in_words(new.boundary or "")))
        rows.append((f"its parent, the {older}", parent.loglik, parent.aic, ""))
    frame = pd.DataFrame(rows, columns=["model", "log-likelihood", "AIC", "on a boundary, as the"])
    chapter.show_table(frame.loc[:, (frame != "").any()], "Beside its parent", ".2f")
    if len(laws) == 1:
        markdown(f"The {name} has {_outcome(new, parent)}.")
