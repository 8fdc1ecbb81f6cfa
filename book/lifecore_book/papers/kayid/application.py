"""The application to the repair times: Section 5, Tables 2 and 3, and Fig. 3 and 4."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, special, stats

from lifecore.claims import verdict
from lifecore_book.calculus import shape_of, slope
from lifecore_book.checks import Figure, Statement, Uncheckable, Value
from lifecore_book.paper import Parts

from . import anderson_darling, paper
from .model import Curve, cdf, extended_cdf

TIMES = np.sort(paper.design["TIMES"])
RANKS = np.arange(1, len(TIMES) + 1)
CDFS: dict[str, Curve] = {
    "QIL": cdf,
    "IG": lambda t, alpha, theta: special.gammaincc(alpha, theta / t),
    "IW": lambda t, alpha, theta: np.exp(-alpha * t**-theta),
    "PIL": lambda t, alpha, theta: extended_cdf(t, theta, 1, alpha),
}
# Each row of Table 3, and its model.
ROWS = {"QIL (EM)": "QIL", "QIL (MLE)": "QIL", "IG": "IG", "IW": "IW", "PIL": "PIL"}
STATISTICS = ["KS", "CvM", "AD", "KS p-value", "CvM p-value", "AD p-value"]
SHORT = "the printed estimates stop short of the maximum, which lies at α = ∞"
STOPPED = (
    "EM passes through the printed pair, but the paper gives neither its start nor when it "
    "stopped; left to run, EM goes on to α = ∞"
)
# What each of the paper's figures shows, according to its caption.
CAPTIONS = {
    "Fig. 1": {"densities", "hazards"},
    "Fig. 2": {"median residual lives", "mean inactivity times"},
    "Fig. 3": {"fitted distributions", "fitted hazards"},
    "Fig. 4": {"total time on test"},
}


def _aic(law: Curve) -> float:
    return float(4 - 2 * np.log(slope(law, TIMES)).sum())


@cache
def row_at(model: str, alpha: float, theta: float) -> dict[str, float]:
    """A row of Table 3 at any parameters, computed without lifecore."""
    law, n = partial(CDFS[model], alpha=alpha, theta=theta), len(TIMES)
    u = law(TIMES)
    ks = np.maximum(RANKS / n - u, u - (RANKS - 1) / n).max()
    cvm = stats.cramervonmises(TIMES, law)
    ad = -n - (np.log(u) + np.log1p(-u[::-1])) @ (2 * RANKS - 1) / n
    return {
        "AIC": _aic(law),
        "KS": ks,
        "CvM": cvm.statistic,
        "AD": ad,
        "KS p-value": stats.kstwobign.sf(ks * np.sqrt(n)),
        "CvM p-value": cvm.pvalue,
        "AD p-value": anderson_darling.pvalue(ad, n),
    }


@cache
def row_at_maximum(model: str) -> dict[str, float]:
    """The same row at a rival's maximum, by a general optimiser."""

    def aic(params: np.ndarray) -> float:
        return _aic(lambda t: CDFS[model](t, *params))

    options = {"xatol": 1e-6, "fatol": 1e-8}
    return row_at(model, *optimize.minimize(aic, [1, 1], method="Nelder-Mead", options=options).x)


def printed_estimates(row: str) -> tuple[float, float]:
    """With the inverse Weibull's leading digit put right."""
    alpha, theta = (float(paper.published[f"Table 3, {row}, {x}"]) for x in ("alpha", "theta"))
    return alpha - (row == "IW"), theta


def follows_from_printed_estimates(row: str, column: str) -> bool:
    """Each printed number stands for a small range, whether it was rounded or cut off."""
    alpha, theta = printed_estimates(row)
    nudges = product([-0.5e-4, 1e-4], repeat=2)
    corners = [row_at(ROWS[row], alpha + a, theta + b)[column] for a, b in nudges]
    printed = float(paper.published[f"Table 3, {row}, {column}"])
    return min(corners) - 1e-4 < printed < max(corners) + 0.5e-4


def estimate(row: str, column: str, ours: float) -> Value:
    if ROWS[row] == "QIL":
        return Value(ours, cause=SHORT, impact="result")
    if (row, column) == ("IW", "alpha"):
        cause = "the leading digit is 2, but the rest of the row follows from a 1"
        return Value(ours, cause=cause, impact="transcription")
    if row_at(row, *printed_estimates(row))["AIC"] - row_at_maximum(row)["AIC"] < 1e-5:
        cause = "an optimiser's tolerance: the printed estimates are within 0.00001 of the best AIC"
        return Value(ours, cause=cause, impact="rounding")
    return Value(ours)


def aic(row: str, ours: float) -> Value:
    at_printed = row_at(ROWS[row], *printed_estimates(row))["AIC"]
    slip = (
        f"the printed estimates give {at_printed:.4f}, one digit away; the fault is unlikely "
        "to be our copy's, because the text's claim of the best AIC needs the lower figure"
    )
    return Value(ours, slips={slip: at_printed - 1})


@paper.table("Table 3", requires=["TIMES"])
def fitted_models(ours: pd.DataFrame) -> dict[Parts, Value]:
    """Maximum likelihood gives these estimates and AICs for four models of the repair times."""
    values: dict[Parts, Value] = {}
    for row, model in ROWS.items():
        if row != "QIL (EM)":
            for name in ("alpha", "theta"):
                values[row, name] = estimate(row, name, ours[name][model])
            values[row, "AIC"] = aic(row, ours["AIC"][model])
    return values


def distance(row: str, column: str, at_printed: float) -> Value:
    """The authors may have used more digits than they print, so a rival's maximum counts too."""
    printed = paper.published[f"Table 3, {row}, {column}"]
    candidates = [at_printed] if ROWS[row] == "QIL" else [at_printed, row_at_maximum(row)[column]]
    for candidate in candidates:
        if verdict(printed, f"{candidate:.10f}", "0.00005") == "reproduced":
            return Value(candidate)
    if follows_from_printed_estimates(row, column):
        cause = "it follows from the printed estimates, if they are rounded and its end is cut off"
        return Value(at_printed, cause=cause, impact="rounding")
    return Value(at_printed)


@paper.table("Table 3", result="at the printed estimates")
def distances(ours: pd.DataFrame) -> dict[Parts, Value]:
    """At the paper's estimates, the models have these distances from the data, and p-values."""
    places = product(ROWS, STATISTICS)
    return {(row, column): distance(row, column, ours[column][row]) for row, column in places}


@paper.claim("Table 2")
def data() -> Uncheckable:
    """The table lists the repair times."""
    return Uncheckable("value", "the table's body is missing from our copy of the paper")


@paper.claim("Section 5, number of observations")
def sample_size() -> Value:
    """There are 46 repair times."""
    return Value(len(TIMES))


@paper.claim("Table 3, QIL (EM), theta")
@paper.claim("Table 3, QIL (EM), alpha")
@paper.claim("Section 5, EM estimate of theta")
@paper.claim("Section 5, EM estimate of alpha")
def em_estimate() -> Uncheckable:
    """EM gives this estimate of the quasi-inverse Lindley for the repair times."""
    return Uncheckable("value", STOPPED)


@paper.claim("Section 5, MLE estimate of theta", needs=["Table 3"])
@paper.claim("Section 5, MLE estimate of alpha", needs=["Table 3"])
def estimate_in_text(ours: pd.DataFrame, label: str) -> Value:
    """This is the quasi-inverse Lindley's maximum likelihood estimate for the repair times."""
    # One row carries the conclusion, which is that the model reduces to the inverted exponential.
    impact = "conclusion" if label.endswith("MLE estimate of alpha") else "result"
    return Value(ours.at["QIL", label.split()[-1]], cause=SHORT, impact=impact)


@paper.claim("Section 5, best model by AIC", needs=["Table 3"])
def best_aic(ours: pd.DataFrame) -> Statement:
    """The quasi-inverse Lindley (QIL) has the lowest AIC of the four models."""
    return Statement(
        "QIL",
        ours["AIC"].idxmin(),
        cause="its printed AIC is too low by 1; with that put right, the inverse gamma (IG) and "
        "the inverse Weibull are both ahead",
        impact="conclusion",
    )


@paper.claim("Section 5, best model by AD", needs=["Table 3"])
@paper.claim("Section 5, best model by CvM", needs=["Table 3"])
@paper.claim("Section 5, best model by KS", needs=["Table 3"])
def best_statistic(ours: pd.DataFrame, label: str) -> Statement:
    """By this statistic, the quasi-inverse Lindley (QIL) is the closest of the four models."""
    return Statement("QIL", ours[label.split()[-1]].idxmin())


@paper.claim("Section 5, all four models fit", needs=["Table 3", "bootstrap"])
def all_fit(ours: pd.DataFrame, bootstrap: pd.DataFrame) -> Statement:
    """All four models fit the repair times well.

    None may be rejected at 5%, by the paper's own tests or by ones that allow for the fitting.
    """
    least = min(ours.filter(like="p-value").min(axis=None), bootstrap.min(axis=None))
    return Statement(True, least > 0.05)


@paper.claim("Section 5, the p-values are near one", needs=["Table 3"])
def large_pvalues(ours: pd.DataFrame) -> Uncheckable:
    """The p-values of Table 3 are near one."""
    pvalues = ours.filter(like="p-value").to_numpy()
    span = f"they run from {pvalues.min():.2f} to {pvalues.max():.2f}"
    return Uncheckable("statement", f"that depends on what counts as near: {span}")


@paper.claim("Section 5, the figure of the fitted distributions")
def figure_cited() -> Statement:
    """The fitted distribution functions are drawn in Fig. 2."""
    (shown_in,) = (label for label, shows in CAPTIONS.items() if "fitted distributions" in shows)
    cause = (
        "by the captions, Fig. 2 shows residual life, and the fitted distributions are in Fig. 3"
    )
    return Statement("Fig. 2", shown_in, cause=cause, impact="transcription")


@paper.claim("Fig. 3, shape of the fitted hazards", needs=["Table 3"])
def fitted_hazards(ours: pd.DataFrame) -> Figure:
    """Each of the four fitted hazards has a single peak."""

    def shape(model: str) -> str:
        law = partial(CDFS[model], **ours.loc[model, ["alpha", "theta"]])
        times = np.geomspace(0.1, 30, 200)
        return shape_of(slope(law, times) / (1 - law(times)))

    return Figure("unimodal", " or ".join(sorted(set(map(shape, CDFS)))))


def total_time_on_test() -> Any:
    """The share of all repair time that has passed when each repair ends."""
    return np.minimum.outer(TIMES, TIMES).sum(axis=1) / TIMES.sum()


@paper.claim("Fig. 4, above the diagonal and then below")
def total_time_on_test_plot() -> Figure:
    """The total-time-on-test curve starts above the diagonal, and then falls below it."""
    above = (total_time_on_test() > RANKS / len(TIMES))[:-1]
    return Figure(True, bool(above[0] and above.mean() < 0.5))
