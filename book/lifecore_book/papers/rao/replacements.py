"""Show and store the tables to use in place of Tables 4.1 and 4.2, from the long simulations."""

from typing import Any

import pandas as pd

from lifecore_book import Chapter, corrected

from . import long_run

SHAPE_NAMES = {0.5: "ν = λ/2", 1.0: "ν = λ", 2.0: "ν = 2λ"}
STATISTIC = (
    "The statistic is 2 log(L₀/L₁), where L₀ is the greatest likelihood of the exponential-gamma "
    "and L₁ that of the exponential, for a complete sample of n."
)


def _show(chapter: Chapter, name: str, rows: pd.DataFrame, index: list[str], **words: Any) -> None:
    """``rows`` has the stored results, and the ``heading`` of each one's column."""
    wide = rows.pivot(index=index, columns="heading", values=["value", "error"])
    order = rows[index].drop_duplicates().set_index(index).index
    headings = list(rows["heading"].unique())
    (samples,) = rows["samples"].unique()
    corrected.show(
        chapter,
        name,
        wide["value"].loc[order, headings],
        errors=wide["error"],
        samples=int(samples),
        digits=3,
        **words,
    )


def _percent(levels: pd.Series) -> pd.Series:
    return levels.map(lambda level: f"{100 * level:g}%")


def show_critical_values(chapter: Chapter) -> None:
    rows = long_run.read("critical")
    _show(
        chapter,
        "critical-values",
        rows.assign(heading=_percent(rows["level"]) + " level"),
        ["n"],
        title="Critical values for testing the exponential",
        replaces="Table 4.1",
        method=(
            f"{STATISTIC} Reject the exponential if it exceeds the entry. The entries are "
            "quantiles in simulated exponential samples, and hold for any rate."
        ),
    )


def show_powers(chapter: Chapter) -> None:
    rows = long_run.read("power")
    _show(
        chapter,
        "powers",
        rows.assign(heading=rows["shape"].map(SHAPE_NAMES) + " at " + _percent(rows["level"])),
        ["n"],
        title="Power of the test of the exponential",
        replaces="Table 4.2",
        method=(
            f"{STATISTIC} An entry is the share of simulated samples from the model in which it "
            "exceeds the critical value for that level. Its error includes the critical value's."
        ),
    )


def show_percentiles(chapter: Chapter) -> None:
    rows = long_run.read("percentile").sort_values("shape", kind="stable")
    _show(
        chapter,
        "percentiles",
        rows.assign(heading=rows["level"].map("{:.3f}".format)).rename(columns={"shape": "ν/λ"}),
        ["ν/λ", "n"],
        title="Percentiles of L₁/L₀ under the model",
        replaces="Table 4.1",
        method=(
            "L₁ is the greatest likelihood of the exponential and L₀ that of the "
            "exponential-gamma, in simulated samples of n from the exponential-gamma. The ratio's "
            "law depends on the rates only through ν/λ. The ratio is exactly 1 whenever the "
            "best fit is the exponential."
        ),
    )
