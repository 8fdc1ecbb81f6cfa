"""When to use each law, and when to avoid it. Every page that gives the answer takes it from here.

The numbers come from the stored survey. The words are held by ``tests/book/prose/test_survey.py``.
"""

from typing import NamedTuple

import pandas as pd

from ..papers import PAPERS
from ..parents import in_words
from ..stored import DERIVED
from ..tables import markdown, table
from . import contest, precomputed
from .chance import against_chance
from .laws import PARENTS, STANDARD, STUDIED

CHAPTER = "[When do the new laws help?](survey.ipynb)"


class Advice(NamedTuple):
    use: str
    avoid: str


ADVICE = {
    "afify": Advice(
        "the hazard rises late in life, above all if it falls first, as a bathtub does. "
        "Fit the modified Weibull too, which did better on four of this law's six wins.",
        "the hazard has a hump, or the data are straight on Weibull paper.",
    ),
    "rao": Advice(
        "the hazard is above zero at the start and rises gently, and you have hundreds of "
        "failures. Fit the linear exponential too, which did better on this law's one win.",
        "the hazard falls at any age, or the sample is small.",
    ),
    "mahmoud": Advice(
        "nothing fails for a long time, and you have hundreds of events. Fit the inverse Weibull "
        "too, because this law's one win may be luck.",
        "some units fail very early, or you need a mean life, which is infinite for this law.",
    ),
    "dey": Advice(
        "nothing fails early, the hazard has a hump, and the data can support only one parameter.",
        "some units fail very early, or you need a mean life, which is infinite for this law.",
    ),
    "kayid": Advice(
        "you would otherwise use the inverse Lindley, whose fit depends on the unit of time.",
        "you only want a good fit. The inverse gamma fitted every set at least as well.",
    ),
}
# The advice names one law that is not built in.
MODIFIED_WEIBULL = (
    'law = lc.define("ModifiedWeibull", '
    "cumulative_hazard=lambda t, s, k, r: (t / s) ** k * np.exp(r * t))"
)
HOW_TO_DEFINE = f"This line makes the modified Weibull:\n\n```python\n{MODIFIED_WEIBULL}\n```"


def read_results() -> pd.DataFrame:
    """The survey as the chapter last stored it."""
    return pd.read_csv(DERIVED / "survey.csv", encoding="utf-8").fillna({"boundary": ""})


def _evidence(key: str, results: pd.DataFrame) -> str:
    law = STUDIED[key]
    name, parent = law.__name__, in_words(PARENTS[law].__name__)
    counts = contest.tally(results).loc[name]
    best = "the best other standard law" if name in STANDARD else "the best standard law"
    text = (
        f"The {in_words(name)} beat the {parent}, by more than 2 in AIC, on "
        f"{counts['beats parent']} of {results['data'].nunique()} public data sets."
    )
    if not counts["beats standard"]:
        return f"{text} It never beat {best}."
    chance = against_chance(contest.leads_over_standard(results), precomputed.read("chance"))
    return (
        f"{text} It beat {best} on {counts['beats standard']}, where chance alone would give "
        f"{chance.at[name, 'expected']:.2f} on average."
    )


def answer(key: str, results: pd.DataFrame) -> str:
    """The evidence on one paper's law, and the advice, as Markdown."""
    if key not in ADVICE:
        raise ValueError(f"the key of a paper is one of {list(ADVICE)}, not {key!r}")
    use, avoid = ADVICE[key]
    text = f"{_evidence(key, results)}\n\n- **Use it when** {use}\n- **Avoid it when** {avoid}"
    return f"{text}\n\n{HOW_TO_DEFINE}" if "modified Weibull" in use else text


def show_answer(key: str) -> None:
    """Show when to use the law of the paper with this key, such as ``"afify"``."""
    markdown(f"{answer(key, read_results())}\n\nThe chapter {CHAPTER} has the evidence.")


def show_each_answer(results: pd.DataFrame) -> None:
    """Show the answer for every law, from these results."""
    for key in ADVICE:
        markdown(f"**[{PAPERS[key].authors}]({key}.ipynb):** {answer(key, results)}")


def show_answers() -> None:
    """Show the survey's result in a sentence, and a row of advice for each law."""
    results = read_results()
    leads = contest.leads_over_standard(results)
    wins = contest.beats(leads)
    markdown(
        f"We fitted every law to {len(leads)} public data sets. A law wins a set if its AIC is "
        f"lower, by more than 2, than that of each of {len(STANDARD)} standard laws. The five "
        f"papers' laws won {wins.any(axis=1).sum()} of the sets between them. "
        f"The chapter {CHAPTER} has the evidence."
    )
    names = {key: STUDIED[key].__name__ for key in ADVICE}
    rows = [
        (f"[{in_words(name)}]({key}.ipynb)", wins[name].sum(), *ADVICE[key])
        for key, name in names.items()
    ]
    table(pd.DataFrame(rows, columns=["law", "wins", "use it when", "avoid it when"]))
    markdown(HOW_TO_DEFINE)
