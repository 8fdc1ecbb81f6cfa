"""Run a paper's claims, and gather their rows."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from lifecore.claims import Ledger

from .checks import Check, Evidence
from .labels import is_under, order
from .paper import Claim, Paper, Parts
from .readings import COLUMNS

EVIDENCE = ("check", "symbol", "printed_form", "correct_form", "abbreviations", "point", "points")
ONE_CHARACTER = "one character would repair it, so the machine-read copy may be at fault"


class Audit:
    """``results`` holds what the chapter has computed, by name."""

    def __init__(self, paper: Paper) -> None:
        self.paper, self.ledger = paper, Ledger()
        self.results: dict[str, Any] = {}
        self._evidence: dict[str, Evidence] = {}

    def enter(self, claim: Claim, parts: Parts, check: Check) -> None:
        where = claim.where(parts)
        if self._evidence.get(where, {}).get("check", claim.name) != claim.name:
            raise ValueError(f"{where}: two functions check this claim")
        evidence = check.enter(self.ledger, where, self.paper.published.get(where))
        self._evidence[where] = {"check": claim.name, **evidence}

    def run(self, claims: Iterable[Claim]) -> None:
        """Check each claim on the present results."""
        for claim in claims:
            for parts, check in claim.checks(self.results).items():
                self.enter(claim, parts, check)

    def claims_under(self, label: str) -> list[Claim]:
        """The functions that give the rows under a label."""
        claims = self.paper.claims
        found = [claim for claim in claims if is_under(claim.label, label)]
        found = found or [claim for claim in claims if is_under(label, claim.label)]
        if not found:
            raise KeyError(f"{self.paper.authors} make no claim under the label {label!r}")
        return found

    def rows(self) -> pd.DataFrame:
        """The ledger, in the order of the paper's labels and then of the checks."""
        rows = self.ledger.to_frame()
        rows.loc[rows["impact"] == "transcription", "cause"] += f"; {ONE_CHARACTER}"
        rows["same_as"] = [self.paper.repeats.get(where, "") for where in rows["where"]]
        # A conclusion is carried by one row, so that a plain count of the file counts it once.
        rows.loc[(rows["same_as"] != "") & (rows["impact"] == "conclusion"), "impact"] = "result"
        names = [claim.name for claim in self.paper.claims]
        keys = [(order(w), names.index(self._evidence[w]["check"])) for w in rows["where"]]
        return rows.iloc[sorted(range(len(rows)), key=keys.__getitem__)].reset_index(drop=True)

    def readings(self) -> pd.DataFrame:
        """A row for each reading, beside the label of the claims that it is about."""
        rows = [
            (question.label, reading.meaning, reading.found, reading.outcome)
            for question in self.paper.open_questions
            for reading in question.call(self.results)
        ]
        return pd.DataFrame(rows, columns=COLUMNS)

    def evidence(self) -> pd.DataFrame:
        """For each row, the function that checks it, and a formula's forms and worst point."""
        rows = [{"where": where, **self._evidence[where]} for where in self.rows()["where"]]
        return pd.DataFrame(rows, columns=["where", *EVIDENCE], dtype=object).fillna("")
