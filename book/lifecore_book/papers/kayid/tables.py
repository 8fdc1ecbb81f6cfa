"""The tables to use in place of the paper's Tables 1 and 3, with their Monte Carlo errors."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lifecore_book import Chapter, corrected

from .diagnostics import Cell, Study
from .starts import BLIND, FIXED, NEAR, WORDS

QUARTILES = {"lower quartile of α": 0.25, "median of α": 0.5, "upper quartile of α": 0.75}
MODELS = {
    "QIL": "quasi-inverse Lindley",
    "IG": "inverse gamma",
    "IW": "inverse Weibull",
    "PIL": "power inverse Lindley",
}


def _by_setting(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(index="{:g}".format).rename_axis(["α", "θ", "n"])


def summarise_alpha(alpha: np.ndarray) -> pd.DataFrame:
    """The summaries of α that exist although some estimates are infinite, and their errors."""
    # The weight w = α/(α + 1) is always finite, and dα/dw = (α + 1)².
    weights = 1 - 1 / (alpha + 1)
    rows = {}
    for name, level in QUARTILES.items():
        quartile = np.quantile(alpha, level, method="lower")
        error = float(corrected.quantile_error(weights, level))
        rows[name] = quartile, error * (quartile + 1) ** 2 if np.isfinite(quartile) else 0.0
    for name, edge in [("share at α = 0", 0), ("share at α = ∞", np.inf)]:
        share = np.mean(alpha == edge)
        rows[name] = share, float(corrected.share_error(share, len(alpha)))
    return pd.DataFrame(rows, index=["value", "error"])


def show_mle(chapter: Chapter, estimates: Mapping[Cell, pd.DataFrame], study: Study) -> None:
    """The sampling law of the maximum likelihood estimates."""
    summaries = [summarise_alpha(found["MLE", "alpha"].to_numpy()) for found in estimates.values()]
    sides = []
    for side, of_theta in zip(["value", "error"], study, strict=True):
        frame = pd.DataFrame([summary.loc[side] for summary in summaries], index=of_theta.index)
        for summary in ("bias", "MSE"):
            frame[f"{summary} of θ"] = of_theta[summary, "MLE", "theta"]
        sides.append(_by_setting(frame))
    corrected.show(
        chapter,
        "maximum-likelihood",
        sides[0],
        errors=sides[1],
        samples=len(next(iter(estimates.values()))),
        title="The maximum likelihood estimates",
        replaces="the MLE rows of Table 1",
        method="Each estimate is the global maximum of the likelihood, boundaries included. "
        "The estimate of α has no finite bias or MSE, so its quartiles are given.",
    )


def show_five_steps(chapter: Chapter, study: Study, samples: int) -> None:
    """The MSE of θ after five steps from each start, beside that of the MLE."""
    names = {NEAR: "start near the truth", FIXED: "start at α = 1", BLIND: "start on (0, 1)"}
    names["MLE"] = "MLE"
    values, errors = (
        _by_setting(pd.DataFrame({name: side["MSE", key, "theta"] for key, name in names.items()}))
        for side in study
    )
    corrected.show(
        chapter,
        "five-steps",
        values,
        errors=errors,
        samples=samples,
        title="The MSE of θ after five steps of EM",
        replaces="the EM rows of Table 1",
        method=f"The steps start {WORDS[NEAR]}, or {WORDS[FIXED]}, or {WORDS[BLIND]}. "
        "The last column is the MSE of the maximum likelihood estimate, on the same samples.",
    )


def _by_model(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(index=MODELS).rename_axis("model")


def _times(chapter: Chapter) -> str:
    return "your times" if "TIMES" in chapter.changed else "Von Alven's 46 repair times"


def show_fits(chapter: Chapter, compared: pd.DataFrame) -> None:
    """The four fits at their maxima."""
    fits = compared[["alpha", "theta", "AIC", "KS", "CvM", "AD"]]
    corrected.show(
        chapter,
        "fits",
        _by_model(fits).rename(columns={"alpha": "α", "theta": "θ"}),
        digits=5,
        title="The four fits",
        replaces="the estimates and statistics of Table 3",
        method=f"Each model is fitted to {_times(chapter)} by global maximum likelihood.",
    )


def show_pvalues(chapter: Chapter, pvalues: pd.DataFrame, resamples: int) -> None:
    """The p-values that allow for the fitting."""
    values = _by_model(pvalues)
    corrected.show(
        chapter,
        "p-values",
        values,
        errors=corrected.share_error(values, resamples),
        samples=resamples,
        title="The p-values that allow for the fitting",
        replaces="the p-values of Table 3",
        method=f"This is a parametric bootstrap of each fit to {_times(chapter)}. "
        "The model is fitted again to every sample.",
    )
