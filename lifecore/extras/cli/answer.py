"""The answer of ``lifecore fit`` as text."""

from textwrap import fill

import pandas as pd

from lifecore.distributions import Weibull
from lifecore.extras.choice.across import Answer, cutoff
from lifecore.extras.choice.advice import on_hazard
from lifecore.extras.reading.errors import quoted
from lifecore.inference.fits import Fit, Interval
from lifecore.inference.summary import LINE_LENGTH, number

from .analysis import LEVEL, Analysis
from .escaping import printable


def answer_text(analysis: Analysis, unit: str | None) -> str:
    """All that is printed after the account of the file."""
    paragraphs = [_wrapped(analysis.group_test().sentence())] if analysis.grouped else []
    for group, answer in analysis.answers.items():
        title = f"Answer for {quoted(group)}" if analysis.grouped else "Answer"
        if isinstance(answer, str):
            paragraphs.append(_wrapped(f"{title}: none. {answer[0].upper()}{answer[1:]}."))
            continue
        paragraphs += _lives(answer, title + (f" ({printable(unit)})" if unit else ""))

        best, weibull = answer.fits[0], analysis.fits[group].get(Weibull)
        if weibull:
            limits = weibull.confint(LEVEL)
            hazard = on_hazard(weibull, *limits["shape"], weibull.aic - best.aic < cutoff(LEVEL))
            paragraphs.append(_wrapped(f"{_parameters(weibull, limits)} {hazard}"))
        if len(answer.fits) > 1:
            paragraphs.append(_supported(answer, analysis.rankings[group].table))
        elif best is not weibull:
            paragraphs.append(_wrapped(_parameters(best, best.confint(LEVEL))))
    return "\n\n".join(paragraphs)


def _lives(answer: Answer, title: str) -> list[str]:
    title += f", with {LEVEL:.0%} limits"
    if len(answer.fits) > 1:
        title += " that allow for the choice of law"
    table = answer.table[["estimate", "lower", "upper"]].map(number).to_string()
    sentences = [*(f"CAUTION: {caution}" for caution in answer.cautions), *answer.notes]
    return [title, table, "\n".join(map(_wrapped, sentences))]


def _parameters(fit: Fit, limits: dict[str, Interval]) -> str:
    """Such as "Weibull: shape 2 (fixed), scale 9 (95% limits 7 to 12)."."""
    parts = []
    for name, (lower, upper) in limits.items():
        within = f"{LEVEL:.0%} limits {number(lower)} to {number(upper)}"
        parts.append(
            f"{name} {number(fit.params[name])} ({'fixed' if name in fit.fixed else within})"
        )
    return (
        f"{type(fit.model).__name__}{', a local maximum' * fit.local_maximum}: {', '.join(parts)}."
    )


def _supported(answer: Answer, ranking: pd.DataFrame) -> str:
    rows = ranking.loc[answer.models]
    width = max(map(len, answer.models))
    lines = [
        "Laws that the data support, best first (--format csv ranks them all)",
        "",
        f"{'':{width}}      loglik  AIC above best  estimates",
    ]
    for name, row in rows.iterrows():
        behind = abs(row["aic"] - answer.fits[0].aic)
        lines.append(f"{name:{width}}  {row['loglik']:10.3f}  {behind:14.2f}  {row['estimates']}")
    return "\n".join(lines)


def _wrapped(sentence: str) -> str:
    return fill(sentence, LINE_LENGTH, break_on_hyphens=False)
