"""Count the five ledgers, and sort our corrections, by the impact of each difference."""

from dataclasses import dataclass

import pandas as pd

from .comparison import MARKS, WORDS, outcomes
from .labels import anchor, head, is_under, order, slug
from .paper import Correction, Paper
from .papers import PAPERS
from .stored import read_derived

OUTCOMES = pd.CategoricalDtype(list(WORDS), ordered=True)  # so the least is the weightiest


def ledgers() -> pd.DataFrame:
    """Every claim, with its ``paper``, its ``outcome``, and whether it is a table's ``cell``."""
    claims = pd.concat(
        [read_derived("claims", key).assign(paper=key) for key in PAPERS], ignore_index=True
    )
    return claims.assign(
        outcome=outcomes(claims).astype(OUTCOMES),
        cell=claims["where"].str.match(r"Table [\d.]+, ") & (claims["kind"] == "value"),
    )


def equations(claims: pd.DataFrame) -> pd.DataFrame:
    """A row for each numbered equation, with the weightiest outcome among its claims."""
    rows = claims[claims["where"].str.startswith("Eq. ")]
    return rows.groupby(["paper", rows["where"].map(head)])["outcome"].min().reset_index()


def count(rows: pd.DataFrame) -> pd.DataFrame:
    """A table of papers by outcomes. A claim that a paper repeats is counted once."""
    if "same_as" in rows:
        rows = rows[rows["same_as"] == ""]
    counts = pd.crosstab(rows["paper"], rows["outcome"].astype(str))
    return counts.reindex(index=list(PAPERS), columns=list(WORDS), fill_value=0)


@dataclass(frozen=True)
class Finding:
    """A correction, with the claims under it that differ, the weightiest first."""

    paper: Paper
    correction: Correction
    rows: pd.DataFrame

    @property
    def impact(self) -> str:
        return str(self.rows["outcome"].iloc[0])

    def _evidence(self, place: str) -> str:
        """A link to a place's one claim, or to all that share the correction's label."""
        wheres = [where for where in self.rows["where"] if head(where) == place]
        labels = [label for label in self.correction.labels if is_under(wheres[0], label)]
        target = labels[0] if len(wheres) > 1 else wheres[0]
        return f"[{place}](ledger.md#{anchor(self.paper.key, target)})"

    def entry(self) -> str:
        """A paragraph if the finding changes a conclusion, or else a title that opens to one."""
        places = sorted(set(self.rows["where"].map(head)), key=order)
        heading = self.paper.heading(self.rows["where"].iloc[0])
        title = self.correction.title.removesuffix(".")
        text = (
            f"{self.correction.text} ([Chapter]({self.paper.key}.ipynb#{slug(heading)}); "
            f"ledger: {', '.join(map(self._evidence, places))}.)"
        )
        if self.impact == "conclusion":
            return f"**{title}.** {text}"
        summary = f"<summary>{MARKS[self.impact]} {title}</summary>"
        return f'<details class="finding">{summary}\n\n{text}\n\n</details>'


def findings(claims: pd.DataFrame) -> list[Finding]:
    """Every correction, paper by paper, the weightiest first."""
    found = []
    for key, paper in PAPERS.items():
        differing = claims[(claims["paper"] == key) & (claims["verdict"] == "differs")]
        differing = differing.sort_values("outcome", kind="stable")
        own = []
        for correction in paper.corrections:
            under = [any(is_under(w, x) for x in correction.labels) for w in differing["where"]]
            if not any(under):
                raise ValueError(f"{key}: no claim differs under {correction.title!r}")
            own.append(Finding(paper, correction, differing[under]))
        found += sorted(own, key=lambda finding: list(WORDS).index(finding.impact))
    return found
