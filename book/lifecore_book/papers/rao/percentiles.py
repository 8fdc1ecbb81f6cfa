"""Table 4.1, cell by cell, under each reading of its recipe."""

import numpy as np

from lifecore_book.checks import Uncheckable, Value
from lifecore_book.corrected import quantile_error
from lifecore_book.paper import Parts
from lifecore_book.readings import Reading

from . import paper, recipes
from .ratios import CLOSED, NullRun
from .study import FEWEST, Case, parts, percentile_error, percentiles_matched, printed

LABEL = "Table 4.1"
# For n equal times t near 0, Eq. 3.6 and 3.7 give λ = 1/(3t) and ν = 2/t. The model's density is
# then 5 exp(−7/3)/t and the fitted exponential's is exp(−1)/t, so L₁/L₀ is this to the power n.
EQUAL_TIMES = np.exp(4 / 3) / 5
CLUE = (
    f"unknown; the lower percentiles of small samples lie near {EQUAL_TIMES:.3f}ⁿ, the ratio that "
    "Eq. 3.6 and 3.7 give for equal short times. That points to those equations, with a slip in "
    "the likelihood; found after the fact"
)


def _row(run: NullRun, case: Case) -> dict[Parts, Value | Uncheckable]:
    ours, theirs = run.percentiles[case], printed(LABEL).get(case)
    ratios = run.readings[case][CLOSED]
    own_errors = quantile_error(ratios, ours.index)
    gap_errors = np.full(len(ours), np.inf)  # which leaves a cell with no verdict
    matched = {}
    if theirs is not None and len(ratios) >= FEWEST:
        gap_errors = percentile_error(ratios, theirs)
        matched = {name: percentiles_matched(r, theirs) for name, r in run.readings[case].items()}

    cells: dict[Parts, Value | Uncheckable] = {}
    for column, (level, percentile) in enumerate(ours.items()):
        agreeing = [meaning for meaning, row in matched.items() if row[column]]
        if agreeing and CLOSED not in agreeing:
            cells[parts(case, level)] = Uncheckable(
                "value",
                f"the value is within sampling error if {agreeing[0]}, "
                "but that reading does not give the rest of the table",
                recomputed=percentile,
                own_error=own_errors[column],
            )
        else:
            cells[parts(case, level)] = Value(
                percentile,
                standard_error=gap_errors[column],
                own_error=own_errors[column],
                cause=CLUE,
            )
    return cells


@paper.table(LABEL)
def percentiles(run: NullRun) -> dict[Parts, Value | Uncheckable]:
    """These are the percentiles of the likelihood ratio L₁/L₀, in samples from the model.

    Our side uses the paper's closed-form estimators. A cell differs only if no way of using the
    paper's two estimators gives it.
    """
    return {label: cell for case in run.percentiles for label, cell in _row(run, case).items()}


@paper.readings(LABEL, needs=[LABEL])
def ways_of_fitting(run: NullRun) -> list[Reading]:
    """The paper has two estimators, and does not say which went into either likelihood."""
    table = printed(LABEL)
    cells = sum(map(len, table.values()))
    slips = recipes.percentile_readings()
    control = slips.pop(recipes.CONTROL)
    del slips[recipes.UNCHANGED]

    def gives_the_table(matched: int) -> bool:
        """By the ledger's rule, a table rejects a recipe if over a quarter of its cells differ."""
        return bool(cells - matched <= cells / 4)

    readings = []
    for meaning in run.readings[next(iter(table))]:
        matched = sum(
            percentiles_matched(run.readings[case][meaning], theirs).sum()
            for case, theirs in table.items()
        )
        found = f"we match {matched} of the {cells} cells, within sampling error"
        readings.append(Reading(meaning, found, gives_the_table(matched)))
    searched = Reading(
        f"the formulas or the sampler had one of {len(slips)} slips, such as an inverted ratio",
        f"we match at most {slips.max()}, whereas the right recipe matches {control} in a table "
        "of our own",
        gives_the_table(slips.max()),
    )
    return [*readings, searched]
