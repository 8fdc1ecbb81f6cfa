"""One part of a report: its claims in the ledger, its findings, and its own table."""

from collections.abc import Collection
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import pandas as pd

from lifecore._wording import listing
from lifecore.claims import Ledger

from .printed import Number


class Weight(IntEnum):
    """How much a finding matters. The report opens with the lowest number."""

    SERIOUS = 0  # it changes what a reader of the paper should believe
    ERROR = 1  # a formula or a number is wrong, and no more
    REMARK = 2  # nothing is wrong, but a referee should know
    HOLDS = 3  # a check passed
    SLIGHT = 4  # a difference that does not matter


class Finding(NamedTuple):
    weight: Weight
    text: str


class Outcomes(NamedTuple):
    """The labels of claims, by what the ledger says of them."""

    reproduced: list[str]
    harmless: list[str]
    wrong: list[str]
    unchecked: list[str]


def outcomes(rows: pd.DataFrame) -> Outcomes:
    """Sort rows of a ledger. A difference that is graded as rounding is harmless."""
    kinds = rows["verdict"].mask(rows["impact"] == "rounding", "harmless")
    order = ("reproduced", "harmless", "differs", "uncheckable")
    return Outcomes._make(rows["where"][kinds == kind].tolist() for kind in order)


@dataclass
class Section:
    title: str
    ledger: Ledger
    claims: list[str] = field(default_factory=list)
    """The labels of this section's rows in the ledger."""
    comments: dict[str, str] = field(default_factory=dict)
    """What to say of a claim beyond its cause, such as the convention that reproduces it."""
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How the check was made, and what it cannot show."""
    table: pd.DataFrame | None = None
    in_doubt: bool = False
    """Whether it rests on a maximum that may not be the true one. It then convicts nothing."""

    def find(self, weight: Weight, text: str) -> None:
        if self.in_doubt and weight is Weight.SERIOUS:
            weight, text = Weight.REMARK, f"{text} That holds only if we found the highest point."
        self.findings.append(Finding(weight, text))

    def record(
        self, number: Number, ours: float, cause: str = "unknown", impact: str = "result"
    ) -> None:
        self.ledger.value(number.key, number.text, ours, cause=cause, impact=impact)

    def leave_open(self, number: Number, cause: str) -> None:
        self.ledger.uncheckable(number.key, "value", cause, number.text)

    def rows(self) -> pd.DataFrame:
        rows = self.ledger.to_frame()
        return rows[rows["where"].isin(self.claims)]

    def summarise(self, if_reproduced: str, slight: Collection[str] = ()) -> None:
        """Make findings of the section's numbers. Those in ``slight`` are wrong, but barely."""
        rows = self.rows()
        for row in rows[rows["where"].isin(outcomes(rows).wrong)].to_dict("records"):
            key, printed, cause = row["where"], row["printed"], row["cause"]
            ours = shown_beside(printed, row["recomputed"])
            if self.in_doubt:
                doubt = f"we get {ours}, but may not have found the highest point"
                cause = doubt if cause == "unknown" else f"{doubt}; {cause}"
                self.ledger.uncheckable(key, "value", cause, printed)
                continue
            weight = Weight.SLIGHT if key in slight else Weight.ERROR
            text = f"The paper gives {key} as {printed}, but we get {ours}."
            if cause != "unknown":
                text += f" {sentence(cause)}"
            self.find(Weight.SERIOUS if row["impact"] == "conclusion" else weight, text)

        found = outcomes(self.rows())
        if found.unchecked:
            self.find(Weight.REMARK, f"We cannot check {listing(found.unchecked)}.")
        if found.harmless:
            self.find(Weight.SLIGHT, f"The gap in {listing(found.harmless)} is harmless.")
        if self.claims and len(found.reproduced) == len(self.claims):
            self.find(Weight.HOLDS, if_reproduced)


def sentence(clause: str) -> str:
    """A clause that starts with a word of ours, with its capital and its full stop."""
    return f"{clause[0].upper()}{clause[1:]}."


def setting_text(params: dict[str, float]) -> str:
    return ", ".join(f"{name} = {value:.4g}" for name, value in params.items())


def shown_beside(printed: str, recomputed: str | float) -> str:
    """Our side of a claim, with two digits more than the paper's. Words stay as they are."""
    try:
        value = float(recomputed)
    except ValueError:
        return str(recomputed)
    mantissa = printed.lower().split("e")[0]
    digits = len("".join(filter(str.isdigit, mantissa)).lstrip("0"))
    return f"{value:.{min(max(digits + 2, 4), 8)}g}"
