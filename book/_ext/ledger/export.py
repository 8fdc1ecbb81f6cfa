"""The ledger as data: one CSV for readers, and the records that the pages' scripts search."""

import re

from home import Home

from lifecore_book.comparison import WORDS
from lifecore_book.labels import readable
from lifecore_book.spreadsheet import BOM, csv_line

from .entries import Entry

# What a reader may type for the short names that the papers' tables use.
SPELLED_OUT = {
    "AD": "Anderson-Darling",
    "CvM": "Cramér-von Mises",
    "KS": "K-S Kolmogorov-Smirnov",
    "K-S": "KS Kolmogorov-Smirnov",
    "MLE": "maximum likelihood",
    "MSE": "mean squared error",
    "IG": "inverse gamma",
    "IW": "inverse Weibull",
    "PIL": "power inverse Lindley",
    "QIL": "quasi-inverse Lindley",
}


def csv_lines(entries: list[Entry], home: Home) -> tuple[str, dict[str, str]]:
    """The header, and each claim's line by its id. The columns of a stored ledger come first."""
    rows = {
        entry.id: entry.stored
        | {"paper": entry.paper.key, "authors": entry.paper.authors}
        | {"permalink": entry.permalink(home), "claim": entry.source.says}
        | entry.evidence
        for entry in entries
    }
    columns = max((list(row) for row in rows.values()), key=len)
    lines = {id_: csv_line(row.get(name, "") for name in columns) for id_, row in rows.items()}
    return BOM + csv_line(columns), lines


def _name(entry: Entry) -> str:
    """The words that name a claim: its label, and the authors and year of its paper."""
    authors_and_year = entry.paper.citation.partition("*")[0]
    surnames_and_year = re.findall(r"[\w-]{3,}", authors_and_year)
    in_full = [SPELLED_OUT.get(word, "") for word in re.findall(r"[\w-]+", entry.where)]
    return " ".join(filter(None, [entry.where, *in_full, *surnames_and_year]))


def _body(entry: Entry) -> str:
    """The other words of the claim's row, and those under which the book discusses it."""
    shown = [entry.stored[name] for name in ("printed", "recomputed", "cause")]
    says = "" if entry.is_cell else entry.source.says
    titles = [finding.title for finding in entry.findings]
    about = [entry.paper.heading(entry.where), *titles, entry.conclusion and "conclusion"]
    return " ".join(filter(None, [says, *shown, *about]))


def _carries(entry: Entry) -> str:
    """Whether a conclusion rests on the claim "itself", on its whole "table", or on neither."""
    if not entry.conclusion:
        return ""
    is_named = any(entry.where in finding.labels for finding in entry.findings)
    return "table" if entry.is_cell and not is_named else "itself"


def records(entries: list[Entry]) -> list[dict[str, str]]:
    return [
        {
            "id": entry.id,
            "paper": entry.paper.key,
            "source": f"{entry.paper.authors}, {entry.paper.subject}",
            "where": entry.where,
            "label": readable(entry.where),
            "verdict": entry.stored["verdict"],
            "impact": entry.stored["impact"],
            "carries": _carries(entry),
            "outcome": WORDS[entry.outcome],
            "name": _name(entry),
            "body": _body(entry),
        }
        for entry in entries
    ]
