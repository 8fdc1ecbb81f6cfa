"""The table to use in place of the estimates and distances of Section 2.5.1."""

from collections.abc import Mapping

import pandas as pd

from lifecore import Fit
from lifecore_book import Chapter, corrected

from . import EXAMPLE

# Each of lifecore's parameters, under the paper's letter. The inverse Gaussian has its own.
LETTERS = {"lam": "λ", "theta": "θ", "beta": "β"}
GAUSSIAN_LETTERS = {"mu": "mean γ", "lam": "shape α"}


def show_estimates(chapter: Chapter, fits: Mapping[str, Mapping[str, Fit]]) -> None:
    """``fits`` holds the three fits under a short name for each set of times."""
    columns = {}
    for data, three in fits.items():
        columns[data] = {
            (model, (GAUSSIAN_LETTERS if "mu" in fit.params else LETTERS)[name]): value
            for model, fit in three.items()
            for name, value in fit.params.items()
        }
    corrected.show(
        chapter,
        "estimates",
        pd.DataFrame(columns).rename_axis(["model", "parameter"]),
        title="The estimates of the three models",
        replaces=f"the estimates of {EXAMPLE}",
        method="Each estimate is the global maximum of the likelihood, boundaries included.",
    )


def show_tests(chapter: Chapter, results: pd.DataFrame, resamples: int) -> None:
    """``results`` has the AIC, the distance and its p-value. Only the last is simulated."""
    errors = pd.DataFrame(0.0, results.index, results.columns)
    errors["p"] = corrected.share_error(results["p"], resamples)
    corrected.show(
        chapter,
        "tests",
        results,
        errors=errors,
        samples=resamples,
        title="The three models compared",
        replaces=f"the distances of {EXAMPLE}",
        method="The AIC and the Kolmogorov-Smirnov distance are exact. The p-value comes from a "
        "parametric bootstrap, which fits the model again to every sample.",
    )
