"""The simulation study: how Section 4 draws its samples, and Table 1."""

import numpy as np
import pandas as pd
import sympy as sp

from lifecore_book.checks import Definition, Statement, Uncheckable, Value
from lifecore_book.formulas import Formula
from lifecore_book.paper import Parts
from lifecore_book.readings import Reading

from . import paper
from .diagnostics import Cell, Study, cells, gives, matches, setting
from .model import AT_TIMES, cdf
from .starts import BLIND, NEAR, SPREAD, WORDS
from .symbols import alpha, t, theta

INFINITE = "some samples have their maximum at α = ∞, so the true value is infinite"
UNCONVERGED = (
    "probably a root finder that had not converged: keeping SciPy's failed runs gives errors of "
    "the printed sign and order. This mechanism was found after the fact, and is no exact recipe"
)
FINITE = "finite MLE"  # the study's name for the MLE, in the samples where α is finite
LEFT_OUT = (
    "the value is consistent with ours if samples with an infinite estimate are left out, but "
    "its table as a whole rejects that recipe"
)
NO_START = "it depends on the range of EM's starting values, which the paper does not give"


def converged(study: Study, cell: Cell, summary: str, name: str) -> tuple[float, float]:
    """A cell for the MLE, with its Monte Carlo error. An infinite mean has none."""
    mean, error = (frame.at[cell, (summary, "MLE", name)] for frame in study)
    return mean, error if np.isfinite(mean) else 0.0


@paper.table("Table 1")
def mle_rows(study: Study) -> dict[Parts, Value | Uncheckable]:
    """The maximum likelihood estimates have these biases and mean squared errors."""
    values: dict[Parts, Value | Uncheckable] = {}
    for cell, summary, name in cells(study):
        parts = "MLE", setting(cell), f"{summary} of {name}"
        mean, error = converged(study, cell, summary, name)
        if gives(study, FINITE, "MLE", cell, summary, name):
            values[parts] = Uncheckable("value", LEFT_OUT, recomputed=mean, own_error=error)
        else:
            cause = INFINITE if name == "alpha" else UNCONVERGED
            both = np.sqrt(2) * error
            values[parts] = Value(mean, standard_error=both, own_error=error, cause=cause)
    return values


def _tally(agree: list[bool]) -> str:
    return f"{sum(agree)} of the {len(agree)} cells agree within sampling error"


@paper.readings("Table 1, MLE", needs=["Table 1", "solver"])
def ways_to_find_the_mle(study: Study, solver: pd.DataFrame) -> list[Reading]:
    """The paper does not say what it did with a sample whose equations have no root."""
    methods = {
        "each estimate is the maximum of the likelihood": "MLE",
        "samples with an infinite estimate were left out": FINITE,
    }
    readings = []
    for meaning, method in methods.items():
        agree = matches(study, method, half="MLE")
        readings.append(Reading(meaning, _tally(agree), all(agree)))
    failed = solver["failed"]
    found = (
        "SciPy's root finder then gives biases of the printed sign and order, but "
        f"{failed.min():.0%} to {failed.max():.0%} of its answers at n = 50 come from runs "
        "that failed, and so are not maximum likelihood estimates"
    )
    meaning = "every answer of the root finder was kept"
    return [*readings, Reading(meaning, found, False if failed.max() > 0 else None)]


@paper.table("Table 1")
def em_rows(study: Study) -> dict[Parts, Uncheckable]:
    """Five steps of EM from uniform starts have these biases and mean squared errors.

    The chapter shows five steps from our nearest guess at the starts, which decides nothing.
    """
    values: dict[Parts, Uncheckable] = {}
    for cell, summary, name in cells(study):
        mean, error = (frame.at[cell, (summary, NEAR, name)] for frame in study)
        values["EM", setting(cell), f"{summary} of {name}"] = Uncheckable(
            "value", NO_START, recomputed=mean, own_error=error
        )
    return values


@paper.readings("Table 1, EM", needs=["Table 1"])
def ways_to_run_em(study: Study) -> list[Reading]:
    """A range near the one that we tried may do better, so a near miss rules nothing out."""
    methods = {
        f"five steps start near the truth, which we took as within {SPREAD:.0%}": NEAR,
        f"five steps start {WORDS[BLIND]}": BLIND,
        "EM runs until it converges": "MLE",
    }
    readings = []
    for meaning, method in methods.items():
        agree = matches(study, method, half="EM")
        readings.append(Reading(meaning, _tally(agree), None if np.mean(agree) > 0.5 else False))
    return readings


@paper.claim("Eq. 26")
@paper.claim("Eq. 25")
def summary_of_errors() -> Definition:
    """The bias is the mean error over the samples, and the MSE is the mean squared error."""
    return Definition()


@paper.claim("Section 4, sampling")
def sampling() -> Formula:
    """Pooled draws from gamma laws of shapes 1 and 2 are a sample from the model."""
    first, second = (sp.lowergamma(shape, theta * t, evaluate=False) for shape in (1, 2))
    upper = [sp.uppergamma(shape, theta / t, evaluate=False) for shape in (1, 2)]
    return Formula(
        "F(t)",
        (alpha * first + second) / (alpha + 1),
        cdf,
        AT_TIMES,
        correct=(alpha * upper[0] + upper[1]) / (alpha + 1),
        cause="the gamma draws are the reciprocals of the lifetimes, and "
        "the recipe omits the step that inverts them",
    )


@paper.claim("Section 4, the printed MSEs fall as n grows")
def errors_fall() -> Statement:
    """In Table 1, every mean squared error falls as the sample grows."""
    printed = [float(text) for where, text in paper.published.items() if "MSE of" in where]
    return Statement(True, bool((np.diff(np.reshape(printed, (-1, 3))) < 0).all()))
