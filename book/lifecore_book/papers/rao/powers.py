"""Table 4.2, and whether any test could have the powers that it lists."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from lifecore.claims import STANDARD_ERRORS
from lifecore_book import corrected
from lifecore_book.checks import Statement, Uncheckable
from lifecore_book.paper import Parts
from lifecore_book.readings import Reading

from . import paper, reference
from .ratios import Array, finite, ratios_of
from .study import COLUMNS, HALF_DIGIT, SETTINGS, ByCase, Case, parts, printed, share_error

LABEL = "Table 4.2"
ARE_POWERS = "Section 4, the entries of Table 4.2 are powers"
UPPER, LOWER = COLUMNS[LABEL], [0.025, 0.05]
TRIAL_SAMPLES = 2000  # twice the paper's run, which is enough to tell the readings apart
# The power of the best 5% test, for each exponential that the paper may have meant.
Bounds = dict[str, dict[Case, float]]


@dataclass(frozen=True)
class PowerRun:
    """The chapter's standard exponential samples, their ratios, and its version of Table 4.2."""

    samples: dict[int, Array]
    closed: dict[int, Array]
    by_ml: dict[int, Array]
    powers: ByCase


@paper.table(LABEL)
def powers(run: PowerRun) -> dict[Parts, Uncheckable]:
    """This is the share of exponential samples in which the test rejects the model."""
    cause = (
        "the paper gives no rate for its exponential samples, and we could not rebuild the "
        "statistic of its test"
    )
    cells = {}
    for case, row in run.powers.items():
        errors = corrected.share_error(row, len(run.samples[case[2]]))
        for (level, power), error in zip(row.items(), errors, strict=True):
            cells[parts(case, level)] = Uncheckable(
                "value", cause, recomputed=power, own_error=error
            )
    return cells


def _rejections(run: PowerRun, case: Case, same_mean_rate: float) -> dict[str, Array]:
    """Under each reading, whether each sample is rejected at the table's two critical values."""
    lam, _, n = case
    row = printed("Table 4.1")[case]
    upper, lower = row.loc[UPPER].to_numpy(), row.loc[LOWER].to_numpy()
    times = run.samples[n][:TRIAL_SAMPLES]
    closed = run.closed[n][:, None]

    def rejected(ratios: Array, critical: Array) -> Array:
        ratios = ratios.reshape(-1, 1)
        return np.isnan(ratios) | (ratios > critical)

    return {
        "the exponential had rate 1, and a negative estimate counted against the model": (
            rejected(closed, upper)
        ),
        "it had rate 1, and samples with a negative estimate were left out": (
            rejected(finite(closed), upper)
        ),
        "it had rate λ": rejected(ratios_of(times / lam), upper),
        "it had the model's mean": rejected(ratios_of(times / same_mean_rate), upper),
        "the estimates were those of maximum likelihood": rejected(run.by_ml[n], upper),
        "the critical values were the lower percentiles, as our copy of the text says": (
            rejected(closed, lower)
        ),
        "the entries are the chances of accepting the model": ~rejected(closed, upper),
    }


@paper.readings(LABEL, needs=[LABEL])
def ways_of_counting(run: PowerRun) -> list[Reading]:
    """The paper's procedure with its printed critical values, changing one thing at a time."""
    rates = {setting: 1 / reference.mean(*setting) for setting in SETTINGS}
    cells = []
    for case, theirs in printed(LABEL).items():
        for meaning, hits in _rejections(run, case, rates[case[:2]]).items():
            ours = hits.mean(axis=0)
            tolerances = STANDARD_ERRORS * share_error(ours, theirs, len(hits)) + HALF_DIGIT
            gaps = np.abs(ours - theirs)
            cells += [
                (meaning, gap, gap <= most) for gap, most in zip(gaps, tolerances, strict=True)
            ]

    readings = []
    tried = pd.DataFrame(cells, columns=["meaning", "gap", "agrees"])
    for meaning, rows in tried.groupby("meaning", sort=False):
        found = (
            f"we match {rows['agrees'].sum()} of the {len(rows)} cells, "
            f"and the median gap is {rows['gap'].median():.2f}"
        )
        readings.append(Reading(str(meaning), found, bool(rows["agrees"].mean() >= 3 / 4)))
    unknown = Reading(
        "the statistic was the one behind Table 4.1",
        "we cannot compute it, so no single cell can be tested",
        None,
    )
    return [*readings, unknown]


def attainable(bound: dict[Case, float]) -> pd.Series:
    """Whether each entry of the 0.950 column is within sampling error of the bound, or below."""
    entries = pd.Series({case: row[0.95] for case, row in printed(LABEL).items()})
    best = pd.Series(bound)
    error = share_error(best, entries, paper.design["REPLICATIONS"])
    return entries <= best + STANDARD_ERRORS * error


def rows_out_of_order() -> int:
    """The rows in which the stricter test is printed with the greater power."""
    return sum(row[0.975] > row[0.95] for row in printed(LABEL).values())


@paper.claim(ARE_POWERS, needs=["best powers"])
def entries_are_powers(bounds: Bounds) -> Statement:
    """The 0.950 column of Table 4.2 is the power of a 5% test against the exponential.

    The paper names no rate, so we take the one that leaves the most entries attainable.
    """
    tried = {name: attainable(bound) for name, bound in bounds.items()}
    kindest = max(tried, key=lambda name: tried[name].sum())
    return Statement(
        f"{len(tried[kindest])} attainable powers",
        f"{tried[kindest].sum()} attainable powers",
        cause=(
            "the others exceed the power of the best possible test (Neyman–Pearson), even if the "
            f"exponential has {kindest}, which is the kindest choice that we tried; with "
            "the critical values of Table 4.1 also unexplained, the paper's test cannot be used"
        ),
        impact="conclusion",
    )


@paper.readings(ARE_POWERS, needs=["best powers"])
def rates_of_the_exponential(bounds: Bounds) -> list[Reading]:
    readings = []
    for name, bound in bounds.items():
        within = attainable(bound)
        found = f"the best 5% test attains {within.sum()} of the {len(within)} printed powers"
        readings.append(Reading(f"the exponential had {name}", found, bool(within.all())))
    any_rate = Reading(
        "it had any other rate",
        "a mean far enough from the model's makes every entry attainable, but the 2.5% test is "
        f"still printed with more power than the 5% test in {rows_out_of_order()} of the "
        f"{len(printed(LABEL))} rows, although it rejects only samples that the 5% test rejects",
        rows_out_of_order() == 0,
    )
    return [*readings, any_rate]


def inverted_ratio_brackets() -> pd.DataFrame:
    """Each entry of Table 4.2, with the limits that Table 4.1 puts on P(L₁/L₀ > 1/c).

    Here c is the percentile under the entry's own heading, and the samples come from the model.
    Only printed numbers are used.
    """
    rows = []
    for case, entries in printed(LABEL).items():
        row = printed("Table 4.1")[case]
        for level, entry in entries.items():
            below = row <= 1 / row[level]
            least = 1 - min(row.index[~below], default=1)
            most = 1 - max(row.index[below], default=0)
            rows.append({"entry": entry, "least": round(least, 3), "most": round(most, 3)})
    return pd.DataFrame(rows)
