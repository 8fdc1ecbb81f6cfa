"""Join each stored row to its evidence and its check, in the order that the page lists them."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from home import Home

from lifecore_book.comparison import WORDS, outcomes
from lifecore_book.labels import anchor, is_under, order, prefixes
from lifecore_book.paper import Correction, Paper
from lifecore_book.papers import PAPERS
from lifecore_book.stored import read_text_table

from .sources import Source, find_source


@dataclass
class Entry:
    """``stored`` is the claim's row of the ledger, and ``evidence`` its row of the evidence.

    ``targets`` maps each id that leads to this claim to its label. A label that covers several
    claims, such as ``Table 1``, leads to the first of them. ``findings`` holds our
    corrections to this claim, and ``conclusion`` the label of a conclusion that it repeats or
    that rests on it.
    """

    paper: Paper
    stored: dict[str, str]
    evidence: dict[str, str]
    outcome: str
    source: Source
    targets: dict[str, str] = field(default_factory=dict)
    findings: list[Correction] = field(default_factory=list)
    conclusion: str = ""

    @property
    def where(self) -> str:
        return self.stored["where"]

    @property
    def id(self) -> str:
        return anchor(self.paper.key, self.where)

    @property
    def is_cell(self) -> bool:
        return self.stored["kind"] == "value" and self.where.startswith("Table ")

    def permalink(self, home: Home) -> str:
        """Relative to the site, unless the book has a public address."""
        return f"{home.address}ledger.html#{self.id}"


def _join_findings(paper: Paper, entries: list[Entry]) -> None:
    differing = [entry for entry in entries if entry.stored["verdict"] == "differs"]
    conclusions = {entry.where for entry in entries if entry.outcome == "conclusion"}
    for correction in paper.corrections:
        under = [e for e in differing if any(is_under(e.where, x) for x in correction.labels)]
        for entry in under:
            entry.findings.append(correction)
            # The entries are sorted by weight, so a finding's conclusion is its first.
            if under[0].where in conclusions and entry.where not in conclusions:
                entry.conclusion = under[0].where
    for entry in entries:
        if entry.stored.get("same_as") in conclusions:
            entry.conclusion = entry.stored["same_as"]


def _entries_of(paper: Paper, root: Path) -> list[Entry]:
    claims, evidence = (
        read_text_table(root / "data" / "derived" / folder / f"{paper.key}.csv")
        for folder in ("claims", "evidence")
    )
    evidence_of = evidence.set_index("where").to_dict("index")
    folder = root / "book" / "lifecore_book" / "papers" / paper.key
    entries = []
    for row, outcome in zip(claims.to_dict("records"), outcomes(claims), strict=True):
        found = evidence_of[row["where"]]
        entries.append(Entry(paper, row, found, outcome, find_source(folder, found["check"])))
    entries.sort(key=lambda e: (list(WORDS).index(e.outcome), e.is_cell, order(e.where)))
    _join_findings(paper, entries)

    taken = {entry.id for entry in entries}
    for entry in entries:
        groups = {paper.key: ""}  # the empty label covers the whole paper
        groups |= {anchor(paper.key, label): label for label in prefixes(entry.where)}
        entry.targets = {id_: label for id_, label in groups.items() if id_ not in taken}
        entry.targets[entry.id] = entry.where
        taken |= entry.targets.keys()
    return entries


@cache
def read_entries(root: Path) -> list[Entry]:
    return [entry for paper in PAPERS.values() for entry in _entries_of(paper, root)]
