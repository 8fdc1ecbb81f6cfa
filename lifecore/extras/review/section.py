"""One part of a report: its claims in the ledger, its findings, and its own table."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import pandas as pd

from lifecore.claims import Ledger


class Weight(IntEnum):
    """How much a finding matters. The report opens with the lowest number."""

    SERIOUS = 0  # it changes what a reader of the paper should believe
    ERROR = 1  # a formula or a number is wrong, and no more
    REMARK = 2  # nothing is wrong, but a referee should know
    HOLDS = 3  # a check passed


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
    differs = rows["verdict"] == "differs"
    rounding = rows["impact"] == "rounding"
    return Outcomes(
        reproduced=rows["where"][rows["verdict"] == "reproduced"].tolist(),
        harmless=rows["where"][differs & rounding].tolist(),
        wrong=rows["where"][differs & ~rounding].tolist(),
        unchecked=rows["where"][rows["verdict"] == "uncheckable"].tolist(),
    )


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

    def find(self, weight: Weight, text: str) -> None:
        self.findings.append(Finding(weight, text))

    def rows(self) -> pd.DataFrame:
        rows = self.ledger.to_frame()
        return rows[rows["where"].isin(self.claims)]

    def find_each_error(self) -> None:
        """Make a finding of each wrong number in the section."""
        rows = self.rows()
        for row in rows[rows["where"].isin(outcomes(rows).wrong)].to_dict("records"):
            ours = shown_beside(row["printed"], row["recomputed"])
            text = f"The paper gives {row['where']} as {row['printed']}, but we get {ours}."
            if row["cause"] != "unknown":
                text += f" {sentence(row['cause'])}"
            self.find(Weight.SERIOUS if row["impact"] == "conclusion" else Weight.ERROR, text)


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
