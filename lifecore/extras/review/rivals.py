"""The paper's law beside its rivals and the standard ones, by AIC."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from lifecore._wording import listing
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


def check_rivals(section: Section, rivals: list[Rival], knows_compared: bool) -> None:
    table = pd.DataFrame(rivals).rename(columns={"name": "law"})
    table["AIC"] = [rival.aic for rival in rivals]
    # Rounded, so that the lead of a sub-model that fits just as well is exactly 2, and no more.
    table["AIC less the paper's"] = (table["AIC"] - rivals[0].aic).round(6)
    section.table = table.sort_values("AIC", key=lambda aic: aic.round(6), kind="stable")
    section.notes.append(
        f"A lower AIC is better, and a difference under {AIC_MARGIN} is slight. "
        "A law that has no estimate on these data shows no numbers."
    )
    leads = section.table.assign(lead=-table["AIC less the paper's"])
    standard = "A standard law that the paper leaves out" if knows_compared else "A standard law"
    for role, subject in ((COMPARED, "The paper's own rival"), (STANDARD, standard)):
        lead = leads[leads["role"] == role].set_index("law")["lead"]
        if better := [f"{law} (by {by:.1f})" for law, by in lead[lead > AIC_MARGIN].items()]:
            section.find(Weight.SERIOUS, f"{subject} fits better by AIC: {listing(better)}.")
        if level := list(lead.index[lead.abs() <= AIC_MARGIN]):
            text = f"{subject} fits about as well, within {AIC_MARGIN} by AIC: {listing(level)}."
            section.find(Weight.REMARK, text)
    if not section.findings and leads["lead"].notna().any():
        text = "The law beats every rival and standard law that we could fit"
        section.find(Weight.HOLDS, f"{text}, by more than {AIC_MARGIN} in AIC.")
