"""Turn entries into HTML: the ledger's rows, and the pages that show each check's source."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from home import Home
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from latex2mathml.converter import convert
from markupsafe import Markup

from lifecore_book.comparison import MARKS, WORDS
from lifecore_book.labels import anchor, is_under, order, readable, slug
from lifecore_book.readings import OUTCOME_WORDS, read_readings

from .entries import Entry
from .sources import highlighted_lines

DISPUTE = """The claim: {link}
The book's verdict: {verdict}

What the printed page shows, or where the check goes wrong:
"""


def number(text: str, digits: int = 7) -> str:
    """A stored number with fewer digits. Words stay as they are."""
    try:
        shown = f"{float(text):.{digits}g}"
    except ValueError:
        return text
    return shown.replace("inf", "∞").replace("-", "−")


def sentence(clause: str) -> str:
    return clause.removesuffix(".") + "."


@cache
def mathml(tex: str) -> Markup:
    return Markup(convert(tex, display="block"))


def with_maths(text: str) -> Markup:
    """Text in which formulas stand between dollar signs."""
    parts = text.split("$")
    parts[1::2] = [Markup(convert(tex)) for tex in parts[1::2]]
    return Markup().join(parts)


_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=StrictUndefined,
)
_TEMPLATES.filters |= {
    "number": number,
    "sentence": sentence,
    "readable": readable,
    "mathml": mathml,
    "with_maths": with_maths,
}
_TEMPLATES.globals |= {
    "anchor": anchor,
    "WORDS": WORDS,
    "MARKS": MARKS,
    "OUTCOME_WORDS": OUTCOME_WORDS,
}


def _readings_by_label(key: str) -> dict[str, list[dict[str, str]]]:
    tried: dict[str, list[dict[str, str]]] = {}
    for reading in read_readings(key).to_dict("records"):
        tried.setdefault(reading["where"], []).append(reading)
    return tried


def render_claims(
    entries: list[Entry], headings: Mapping[str, tuple[int, str, str]], home: Home
) -> str:
    """One paper's claims. ``headings`` maps the slugs of its chapter to their line, id and text."""
    paper = entries[0].paper
    readings = _readings_by_label(paper.key)
    wheres = {entry.where for entry in entries}

    def place(entry: Entry) -> str:
        heading = paper.heading(entry.where)
        if slug(heading) not in headings:
            raise ValueError(f"the chapter {paper.key} has no heading {heading!r}")
        return f"{paper.key}.html#{headings[slug(heading)][1]}"

    def dispute(entry: Entry) -> str:
        title = f"Dispute: {paper.authors}, {readable(entry.where)}"
        body = DISPUTE.format(link=entry.permalink(home), verdict=WORDS[entry.outcome])
        return home.new_issue(title, body)

    def labels_with_readings(entry: Entry) -> list[str]:
        # The readings of "Eq. 2.3" are not those of its special case, "Eq. 2.3, at lambda=0".
        own = {entry.where, entry.stored.get("same_as", "")}
        groups = [label for label in readings if label not in wheres or label in own]
        return [label for label in groups if any(is_under(where, label) for where in own)]

    def stands(label: str) -> list[str]:
        under = [entry for entry in entries if is_under(entry.where, label)]
        return sorted({finding.stands for entry in under for finding in entry.findings} - {""})

    # The readings of a table are shown once, and not again in each of its cells.
    of_tables = [label for label in readings if label.startswith("Table ") and label not in wheres]
    return _TEMPLATES.get_template("claims.html.jinja").render(
        paper=paper,
        entries=entries,
        home=home,
        place=place,
        dispute=dispute,
        readings=readings,
        labels_with_readings=labels_with_readings,
        of_tables=of_tables,
        stands=stands,
    )


def render_source(title: str, path: Path, entries: list[Entry]) -> str:
    """A file of checks, in which line 7 has the id ``line-7``. Each check links to its claims."""
    claims_at: dict[int, list[Entry]] = {}
    for entry in sorted(entries, key=lambda entry: order(entry.where)):
        claims_at.setdefault(entry.source.line, []).append(entry)
    lines = map(Markup, highlighted_lines(path))
    template = _TEMPLATES.get_template("source.html.jinja")
    return template.render(title=title, lines=lines, claims_at=claims_at)
