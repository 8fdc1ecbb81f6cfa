"""The answer of ``lifecore fit`` as text."""

from textwrap import fill

import pandas as pd

from lifecore.extras.choice.groups import fit_groups
from lifecore.extras.reading.errors import quoted
from lifecore.inference.summary import LINE_LENGTH, number

from .analysis import LEVEL, WHOLE, Analysis
from .escaping import printable

_DECIMALS = {"loglik": 3, "aic": 2, "delta_aic": 2, "weight": 3, "bic": 2, "aicc": 2}


def answer_text(analysis: Analysis, unit: str | None) -> str:
    """All that is printed between the account of the file and the reader's warnings."""
    if analysis.grouped:
        paragraphs = _comparison_of_groups(analysis)
    else:
        [best] = analysis.best_fits(WHOLE, most=1)
        paragraphs = [_ranking_text(analysis.ranking), f"Best: {best}"]
    paragraphs += [_lives_text(analysis, group, unit) for group in analysis.groups]
    if analysis.grouped:
        paragraphs.append(analysis.group_test().sentence())
    return "\n\n".join(paragraphs)


def _ranking_text(ranking: pd.DataFrame) -> str:
    fitted = ranking[ranking["error"] == ""]
    table = fitted[["k"]].copy()
    for name, decimals in _DECIMALS.items():
        table[name] = [f"{value:.{decimals}f}" for value in fitted[name]]
    if fitted["boundary"].any():
        table["boundary"] = fitted["boundary"]
    lines = [line.rstrip() for line in table.rename_axis(None).to_string().splitlines()]
    unfitted = [f"{name} has no fit: {error}" for name, error in ranking["error"].items() if error]
    return "\n".join(["Models by AIC, best first", "", *lines, *unfitted])


def _comparison_of_groups(analysis: Analysis) -> list[str]:
    aic = analysis.aic_by_group
    above_best = (aic - aic.min()).rename(columns=quoted)
    model = analysis.common_model
    fits = fit_groups(model, analysis.groups, analysis.fixed_in(model)).rename(columns=quoted)
    return [
        "AIC above that of each group's best model, lowest total first",
        above_best.to_string(na_rep="-", float_format="%.2f"),
        f"{model.__name__} fit to each group, with 95% limits that take that law as known",
        fits.map(number).to_string(),
    ]


def _lives_text(analysis: Analysis, group: str, unit: str | None) -> str:
    title = f"Answer for {quoted(group)}" if analysis.grouped else "Answer"
    answer = analysis.answer(group)
    if answer is None:
        reason = analysis.rankings[group].table["error"].iloc[0]
        return _wrapped(f"{title}: there is none, as no model fits. {reason}.")
    if unit:
        title += f" ({printable(unit)})"
    title += f", with {LEVEL:.0%} limits that allow for the choice of law"
    table = answer.table[["estimate", "lower", "upper"]].map(number).to_string()
    sentences = [*answer.notes, *(f"CAUTION: {caution}" for caution in answer.cautions)]
    return "\n".join([title, "", table, "", *map(_wrapped, sentences)])


def _wrapped(sentence: str) -> str:
    return fill(sentence, LINE_LENGTH, break_on_hyphens=False)
