"""The report, as text and as HTML. Whatever a user wrote is shown as text, never as markup."""

import os
from html import escape
from textwrap import fill
from typing import Any

import pandas as pd

from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.extras.files import write_safely
from lifecore.inference.fits import Fit

from .section import Finding, Outcomes, Section, Weight, outcomes, sentence, shown_beside

HEADINGS = {
    Weight.SERIOUS: "What affects the conclusions",
    Weight.ERROR: "Formulas and numbers that differ",
    Weight.REMARK: "Worth knowing",
    Weight.HOLDS: "What holds",
    Weight.SLIGHT: "Differences that do not matter",
}
VERDICT_WORDS = {
    ("reproduced", ""): "reproduced",
    ("uncheckable", ""): "cannot be checked",
    ("differs", "rounding"): "differs harmlessly",
    ("differs", "result"): "differs",
    ("differs", "conclusion"): "differs, and it matters",
}
SCOPE = (
    "This report checks only what was entered, and trusts that it was entered as printed. "
    "Before you pass on a difference, compare the law, the data and the number with the paper."
)
TEXT_WIDTH = 88
STYLE = """
.lifecore-report .scroll { overflow-x: auto; margin: 1em 0; }
.lifecore-report table { border-collapse: collapse; font-size: 0.9em; table-layout: auto; }
.lifecore-report th, .lifecore-report td { padding: 0.25em 0.6em; text-align: left;
  vertical-align: top; border-bottom: 1px solid #8886; }
.lifecore-report .number { text-align: right; white-space: nowrap; }
.lifecore-report .words { min-width: 18em; }
.lifecore-report .heading { font-weight: bold; margin: 1.2em 0 0.3em; }
"""
PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }}
</style>
</head>
<body>
<main>
{body}
</main>
</body>
</html>
"""
SMALL = 1e-3  # four decimals would hide a number under this, such as a p-value
LONG_TEXT = 40  # characters: a longer cell gets a wide column, and wraps


class Report:
    """What :func:`check_paper` found. It shows itself in a notebook, and prints as text.

    Attributes
    ----------
    ledger : Ledger
        A row for each printed formula and number. Its ``where`` is the key that was given.
    fit : Fit or None
        The law's fit, if it has one.
    """

    def __init__(
        self, title: str, subject: str, sections: list[Section], ledger: Ledger, fit: Fit | None
    ) -> None:
        self.ledger = ledger
        self.fit = fit
        self._title = title
        self._subject = subject
        self._sections = sections

    @property
    def findings(self) -> list[str]:
        """The findings in plain sentences, the weightiest first."""
        return [finding.text for finding in self._ranked()]

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Our own tables, by the titles of their sections."""
        return {s.title: s.table.copy() for s in self._sections if s.table is not None}

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the report as one HTML file, which needs no other file and no network.

        Parameters
        ----------
        path : str or path
            The file to write. If writing fails, a file that was there is kept.

        Raises
        ------
        OSError
            If the file cannot be written.
        """
        body = self._html(heading="<h{level}>{text}</h{level}>")
        write_safely(path, PAGE.format(title=_safe(self._title), body=body))

    def _ranked(self) -> list[Finding]:
        findings = [finding for section in self._sections for finding in section.findings]
        return sorted(findings, key=lambda finding: finding.weight)

    def _opening(self) -> str:
        found = outcomes(self.ledger.to_frame())
        weights = {finding.weight for finding in self._ranked()}
        if Weight.SERIOUS in weights:
            verdict = "Some findings affect what a reader should conclude."
        elif Weight.ERROR in weights:
            verdict = "Some of what is printed differs from our results."
        elif found.wrong:
            verdict = "We found no difference that matters."
        elif found.reproduced or found.harmless:
            verdict = "We found no error in what we could check."
        else:
            verdict = "No printed formula or number was checked."
        return f"{verdict} {_tally(found)}".strip()

    def _blocks(self) -> list[tuple[str, Any]]:
        """The report in order, as headings, paragraphs, lists and tables."""
        blocks: list[tuple[str, Any]] = [("title", self._title), ("paragraph", self._opening())]
        for weight, heading in HEADINGS.items():
            texts = [finding.text for finding in self._ranked() if finding.weight is weight]
            if texts:
                blocks += [("heading", heading), ("list", texts)]
        blocks += [("heading", "What was checked"), ("paragraph", f"{self._subject} {SCOPE}")]
        for section in self._sections:
            body: list[tuple[str, Any]] = []
            if section.claims:
                body.append(("table", _claims_table(section)))
            if section.table is not None:
                body.append(("table", section.table.map(_cell_text)))
            body += [("paragraph", note) for note in section.notes]
            if body:
                blocks += [("heading", section.title), *body]
        return blocks

    def _html(self, heading: str) -> str:
        parts = []
        for kind, content in self._blocks():
            if kind in ("title", "heading"):
                level = 1 if kind == "title" else 2
                parts.append(heading.format(level=level, text=_safe(content)))
            elif kind == "paragraph":
                parts.append(f"<p>{_safe(content)}</p>")
            elif kind == "list":
                parts.append("<ul>" + "".join(f"<li>{_safe(t)}</li>" for t in content) + "</ul>")
            else:
                parts.append(_html_table(content))
        # The last two classes stop a notebook from typesetting a user's dollar signs.
        opening = '<div class="lifecore-report tex2jax_ignore mathjax_ignore">'
        return "\n".join([opening, f"<style>{STYLE}</style>", *parts, "</div>"])

    def _repr_html_(self) -> str:
        # Real headings would enter the table of contents of the notebook that shows the report.
        return self._html(heading='<p class="heading">{text}</p>')

    def __repr__(self) -> str:
        parts = []
        for kind, content in self._blocks():
            if kind in ("title", "heading"):
                line = _printable(content)
                parts.append(f"{line}\n{('=' if kind == 'title' else '-') * len(line)}")
            elif kind == "paragraph":
                parts.append(_wrapped(content))
            elif kind == "list":
                parts.append("\n".join(_wrapped(text, "- ") for text in content))
            else:
                parts.append(_text_table(content))
        return "\n\n".join(parts)


def _tally(found: Outcomes) -> str:
    verbs = [
        (found.reproduced, "is reproduced", "are reproduced"),
        (found.harmless, "differs harmlessly", "differ harmlessly"),
        (found.wrong, "differs", "differ"),
        (found.unchecked, "cannot be checked", "cannot be checked"),
    ]
    counts = [f"{len(keys)} {one if len(keys) == 1 else many}" for keys, one, many in verbs if keys]
    return f"Of the printed claims, {listing(counts)}." if counts else ""


def _claims_table(section: Section) -> pd.DataFrame:
    shown = []
    for row in section.rows().to_dict("records"):
        cause = "we found no cause" if row["cause"] == "unknown" else row["cause"]
        remarks = [sentence(text) for text in (section.comments.get(row["where"]), cause) if text]
        printed = row["printed"]
        ours = shown_beside(row["printed"], row["recomputed"])
        if row["kind"] == "formula":
            printed = ours = ""  # its values at one point mean little without the point
        shown.append(
            {
                "claim": row["where"].removeprefix("Table of simulations, "),
                "printed": printed,
                "ours": ours,
                "verdict": VERDICT_WORDS[row["verdict"], row["impact"]],
                "comment": " ".join(remarks),
            }
        )
    table = pd.DataFrame(shown)
    return table.loc[:, (table != "").any()]


def _cell_text(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    if pd.isna(value):
        return ""
    return f"{value:.2g}" if 0 < abs(value) < SMALL else f"{value:z.4f}"


def _printable(text: str) -> str:
    """Show a control character by its code, so that it cannot act on a terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in str(text))


def _safe(text: str) -> str:
    return escape(_printable(text))


def _wrapped(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return fill(_printable(text), TEXT_WIDTH, initial_indent=bullet, subsequent_indent=indent)


def _is_numeric(column: pd.Series) -> bool:
    return bool(column.str.fullmatch(r"[-+\d.e%± ]*|-?inf").all())


def _html_table(table: pd.DataFrame) -> str:
    classes = {}
    for name in table:
        if _is_numeric(table[name]):
            classes[name] = ' class="number"'
        else:
            classes[name] = ' class="words"' if table[name].str.len().max() > LONG_TEXT else ""
    head = "".join(f'<th scope="col"{classes[name]}>{_safe(str(name))}</th>' for name in table)
    rows = [
        "<tr>" + "".join(f"<td{classes[name]}>{_safe(row[name])}</td>" for name in row) + "</tr>"
        for row in table.to_dict("records")
    ]
    body = "\n".join(rows)
    return (
        f'<div class="scroll" tabindex="0"><table>\n<thead><tr>{head}</tr></thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>"
    )


def _text_table(table: pd.DataFrame) -> str:
    columns = []
    for name in table:
        cells = [_printable(text) for text in (name, *table[name])]
        align = str.rjust if _is_numeric(table[name]) else str.ljust
        columns.append([align(cell, max(map(len, cells))) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))
