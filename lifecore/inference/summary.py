"""A fit as a short report, in text and in HTML."""

from html import escape
from textwrap import fill
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ..estimators.existence import NoEstimateError

if TYPE_CHECKING:
    from .fitting import Fit


class Summary(NamedTuple):
    title: str
    table: pd.DataFrame
    notes: list[str]

    def text(self) -> str:
        notes = [fill(note, 88) for note in self.notes]
        return "\n".join([self.title, "", self.table.to_string(), "", *notes])

    def html(self) -> str:
        notes = "".join(f"<p>{escape(note)}</p>" for note in self.notes)
        return f"<p><strong>{escape(self.title)}</strong></p>{self.table.to_html(border=0)}{notes}"


def number(value: float) -> str:
    """Four significant digits, with no exponent at the sizes that lifetimes usually have."""
    if np.isnan(value):
        return "-"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e7 else f"{value:.4g}"


def summarise(fit: "Fit") -> Summary:
    notes = [f"log-likelihood {fit.loglik:.3f}, AIC {fit.aic:.2f}, BIC {fit.bic:.2f}"]
    lives = np.array([0.1, 0.5])
    try:
        limits, life = list(fit.confint().values()), fit.quantile(lives)
        notes.append("The limits are 95% profile-likelihood limits.")
    except NoEstimateError as error:
        limits, life = list(fit.confint(method="wald").values()), fit.quantile(lives, method="wald")
        notes.append(f"The limits are 95% Wald limits, because {error}.")
    rows = {
        name: (value, error, *interval)
        for (name, value), error, interval in zip(
            fit.params.items(), fit.stderr.values(), limits, strict=True
        )
    }
    rows["B10 life"], rows["median life"] = zip(*life[:4], strict=True)
    table = pd.DataFrame(rows, index=["estimate", "std. error", "lower", "upper"]).T.map(number)
    if fit.boundary:
        ends = " and ".join(f"{k} = {v:g}" for k, v in fit.params.items() if v in (0, np.inf))
        notes.append(
            f"The maximum is on the boundary {ends}, where the model is {fit.boundary}. "
            "Standard errors do not apply there, and that parameter's interval is one-sided."
        )
    return Summary(f"{type(fit.model).__name__} fit to {fit.data}", table, notes)
