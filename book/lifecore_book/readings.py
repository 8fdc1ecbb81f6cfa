"""Where a paper leaves something open: each reading that we tried, and what came of it."""

from dataclasses import dataclass

import pandas as pd

from .labels import is_under
from .stored import DERIVED, read_derived

COLUMNS = ["where", "reading", "found", "outcome"]
# What a reading does to the paper's claim, in the words that the pages use.
OUTCOME_WORDS = {"holds": "holds", "open": "cannot be ruled out", "fails": "fails"}


@dataclass(frozen=True)
class Reading:
    """One thing that the authors may have meant, and what their procedure then gives.

    ``meaning`` and ``found`` are plain clauses, with no capital and no full stop. ``holds`` says
    whether the paper's claim is true under this reading. It is None where we cannot tell.
    """

    meaning: str
    found: str
    holds: bool | None

    @property
    def outcome(self) -> str:
        if self.holds is None:
            return "open"
        return "holds" if self.holds else "fails"


def read_readings(key: str) -> pd.DataFrame:
    """A paper's stored readings. A paper that leaves nothing open has none."""
    if not (DERIVED / "readings" / f"{key}.csv").exists():
        return pd.DataFrame(columns=COLUMNS)
    return read_derived("readings", key)


def check_kindest(rows: pd.DataFrame, readings: pd.DataFrame) -> None:
    """Refuse a ledger whose verdicts are harsher, or kinder, than its readings allow."""
    for label, outcomes in readings.groupby("where")["outcome"]:
        under = rows.loc[[is_under(where, str(label)) for where in rows["where"]]]
        verdicts = set(under["verdict"])
        if not verdicts:
            raise ValueError(f"{label}: there are readings, but no claim under this label")
        every_reading_fails = set(outcomes) == {"fails"}
        if "differs" in verdicts and not every_reading_fails:
            raise ValueError(f"{label}: a claim differs only if it fails under every reading")
        if verdicts == {"reproduced"} and "holds" not in set(outcomes):
            raise ValueError(f"{label}: a claim is reproduced only if it holds under some reading")
