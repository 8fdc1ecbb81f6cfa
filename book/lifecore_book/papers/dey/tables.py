"""Tables 1 to 6, and the search for the rounding that explains their last digits."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from lifecore.claims import STANDARD_ERRORS
from lifecore_book.checks import Value
from lifecore_book.paper import Parts
from lifecore_book.readings import Reading

from . import ASYMMETRY, EFFICIENCIES, MEANS, REPLICATIONS, RISKS, SIZES, paper

Row = Mapping[str, float]
HALF_UNIT = 0.00005
LEVEL = 0.05


def printed_row(table: str, n: int) -> dict[str, float]:
    columns = MEANS + RISKS + EFFICIENCIES
    return {name: float(paper.published[f"{table}, n={n}, {name}"]) for name in columns}


def printed_tables() -> pd.DataFrame:
    """All six tables as printed, indexed by table and sample size."""
    rows = {(table, n): printed_row(table, n) for table in ASYMMETRY for n in SIZES}
    return pd.DataFrame(rows).T.rename_axis(["table", "n"])


def cut(value: float) -> float:
    return math.floor(value * 1e4) / 1e4


def mean_cell(expected: float, n: int) -> Value:
    """Each estimator is a multiple of a gamma variable of shape n, which gives its exact error."""
    cause = (
        "unknown; the means err together within each table, as they would if its rows reused "
        "random numbers. No risk depends on this cell, so it changes nothing"
    )
    return Value(expected, standard_error=expected / math.sqrt(n * REPLICATIONS), cause=cause)


def risk_cell(exact: float) -> Value:
    return Value(exact, slips={"the risk is cut off at four decimals, not rounded": cut(exact)})


def efficiency_cell(name: str, exact: Row, printed: Row) -> Value:
    top, bottom = f"R_{name[-1]}(SB)", f"R_{name[-1]}(LB)"
    ratio, ratio_of_cuts = printed[top] / printed[bottom], cut(exact[top]) / cut(exact[bottom])
    of_printed = "it is the ratio of the two printed risks, which have only four decimals"
    slips = {
        of_printed: ratio,
        f"{of_printed}, cut off and not rounded; found after the fact": cut(ratio),
        "it is the ratio of the exact risks, each cut off at four decimals; "
        "found after the fact": ratio_of_cuts,
    }
    if any(abs(printed[name] - slip) <= HALF_UNIT for slip in slips.values()):
        return Value(exact[name], slips=slips, impact="rounding")
    digits = zip(f"{printed[name]:.4f}", f"{ratio:.4f}", strict=True)
    if sum(theirs != ours for theirs, ours in digits) == 1:
        cause = f"unknown; the ratio of the two printed risks is {ratio:.5f}"
        return Value(exact[name], cause=cause, impact="transcription")
    return Value(exact[name])


@paper.table("Table 6")
@paper.table("Table 5")
@paper.table("Table 4")
@paper.table("Table 3")
@paper.table("Table 2")
@paper.table("Table 1")
def estimates_and_risks(rows: Mapping[int, Row], label: str) -> dict[Parts, Value]:
    """The table gives the mean of each estimator over 500 samples, four risks, and two ratios.

    Our side of a mean is its exact expectation, so only the paper's run has sampling error.
    """
    found: dict[Parts, Value] = {}
    for n, exact in rows.items():
        cells: dict[str, Value] = {k: Value(value) for k, value in exact.items()}
        if n in SIZES:
            printed = printed_row(label, n)
            cells |= {name: mean_cell(exact[name], n) for name in MEANS}
            cells |= {name: risk_cell(exact[name]) for name in RISKS}
            cells |= {name: efficiency_cell(name, exact, printed) for name in EFFICIENCIES}
        found |= {(f"n={n}", name): cell for name, cell in cells.items()}
    return found


def errors_of_the_means() -> pd.DataFrame:
    """Each printed posterior mean's error in standard errors, with a row for each table."""
    means = printed_tables()["theta_SB"].unstack()
    n = means.columns.to_numpy()
    return (means * (n - 1) / n - 1) * np.sqrt(n * REPLICATIONS)


@paper.readings("Table 3, n=30, theta_SB")
def counts_of_samples() -> list[Reading]:
    """The paper "generated N=500 samples of sizes n=10, 20, 30".

    Had the sizes shared those out, no two rows would have a sample in common, and their errors
    would be independent. An analysis of variance tests that, whatever the number of samples.
    """
    errors = errors_of_the_means()
    low = -errors.at["Table 3", 30]
    clustering = stats.f_oneway(*errors.to_numpy())
    return [
        Reading(
            f"each row had {REPLICATIONS} samples",
            f"this mean is {low:.1f} standard errors low",
            bool(low <= STANDARD_ERRORS),
        ),
        Reading(
            f"each table's {REPLICATIONS} samples were shared out among its three sizes",
            f"each row would have {REPLICATIONS / len(SIZES):.1f} samples and an error of its own, "
            f"but the errors cluster by table (F = {clustering.statistic:.1f}, "
            f"p = {clustering.pvalue:.3f})",
            False if clustering.pvalue < LEVEL else None,
        ),
    ]
