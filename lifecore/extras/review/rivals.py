"""The paper's law beside the standard ones, by AIC."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.distributions import STANDARD_MODELS, Distribution

from .maximum import Maximum, find_maximum
from .section import Section, Weight

AIC_MARGIN = 2  # two laws whose AICs differ by less fit about equally well
SAME_LOGLIK = 1e-6  # two fits of one size that agree so closely are one law under two names

OWN = "the paper's law"
SUBMODEL = "its sub-model"
COMPARED = "compared in the paper"
STANDARD = "a standard law"


class Rival(NamedTuple):
    name: str
    role: str
    k: int
    loglik: float

    @property
    def aic(self) -> float:
        return 2 * self.k - 2 * self.loglik

    def is_same_as(self, other: "Rival") -> bool:
        return self.k == other.k and abs(self.loglik - other.loglik) < SAME_LOGLIK


def rival_of(maximum: Maximum, role: str) -> Rival:
    family = maximum.family
    return Rival(family.__name__, role, len(family._names), maximum.loglik)


def fit_rivals(
    maximum: Maximum, submodels: list[Rival], compared: Iterable[type[Distribution]]
) -> list[Rival]:
    """The paper's law, then its sub-models and rivals, then each standard law not yet listed."""
    listed = [rival_of(maximum, OWN), *submodels]
    candidates = dict.fromkeys(compared, COMPARED)
    for family in STANDARD_MODELS:
        candidates.setdefault(family, STANDARD)
    for family, role in candidates.items():
        rival = rival_of(find_maximum(family, maximum.data), role)
        if family is not maximum.family and not any(map(rival.is_same_as, listed)):
            listed.append(rival)
    return listed


def check_rivals(ledger: Ledger, rivals: list[Rival], knows_compared: bool) -> Section:
    section = Section("Other laws", ledger)
    own, *others = rivals
    table = pd.DataFrame(rivals).rename(columns={"name": "law"})
    table["AIC"] = [rival.aic for rival in rivals]
    table["AIC less the paper's"] = (table["AIC"] - own.aic).round(6)
    section.table = table.iloc[np.argsort(table["AIC"].round(6).to_numpy(), kind="stable")]
    section.notes.append(
        f"A lower AIC is better, and a difference under {AIC_MARGIN} is slight. "
        "A law that has no estimate on these data shows no numbers."
    )
    if np.isnan(own.aic):
        return section

    by_aic = sorted((r for r in others if r.role == STANDARD), key=lambda r: round(r.aic, 6))
    better = [rival for rival in by_aic if rival.aic < own.aic - AIC_MARGIN - SAME_LOGLIK]
    as_good = [r for r in by_aic if r.aic <= own.aic + AIC_MARGIN and r not in better]
    which = "that the paper leaves out " if knows_compared else ""
    if better:
        names = listing(f"{rival.name} (by {own.aic - rival.aic:.1f})" for rival in better)
        section.find(Weight.SERIOUS, f"A standard law {which}fits better by AIC: {names}.")
    if as_good:
        names = listing(rival.name for rival in as_good)
        text = f"A standard law {which}fits about as well, within {AIC_MARGIN} by AIC: {names}."
        section.find(Weight.REMARK, text)
    if not better and not as_good:
        text = f"The law beats every standard law {which}in our list by more than {AIC_MARGIN}"
        section.find(Weight.HOLDS, f"{text} in AIC.")
    return section
