"""Hold the numbers that a page's prose states to the results that its code computes."""

import re
from types import SimpleNamespace

import nbformat
import pytest

from lifecore_book.design import design_of
from lifecore_book.papers import PAPERS
from lifecore_book.readings import read_readings
from lifecore_book.running import run_notebook
from lifecore_book.stored import ROOT

PLACE = r"\d+(\.\d+)*[a-d]?"
NOT_RESULTS = re.compile(
    r"\]\([^)]*\)|`[^`]*`|doi:\S+|\b(19|20)\d\d\b(?![.,]\d)|[_^]\{\d+\}|\\[td]?frac\d\d"
    rf"|(Eqs?\.|Tables?|Figs?\.|Sections?) {PLACE}((, | and | to | or |–){PLACE})*"
)
RESULT = re.compile(r"\d[\d,]*\.\d+|\d[\d,]*\d|\d%")


def plain(text):
    return " ".join(re.sub(r"^>", "", text, flags=re.MULTILINE).split())


class Page:
    """A notebook's prose, with its paper's corrections, and its variables after a run."""

    def __init__(self, name):
        cells = nbformat.read(ROOT / "book" / f"{name}.ipynb", 4).cells
        texts = [cell.source for cell in cells if cell.cell_type == "markdown"]
        self.name, self.held = name, []
        if paper := PAPERS.get(name):
            texts += [f"{fix.title}. {fix.text} {fix.stands}" for fix in paper.corrections]
            self.held.append(paper.citation)
        self.prose = plain("\n".join(texts))
        # The prose describes the design, whatever a reader has put in the parameters cell.
        self.vars = SimpleNamespace(**run_notebook(name, **design_of(name)).variables)

    def says(self, *phrases):
        """Each phrase, built from computed values, stands in the prose."""
        assert [phrase for phrase in phrases if plain(phrase) not in self.prose] == []
        self.held += map(plain, phrases)

    def quotes(self, label, phrase, *numbers):
        """The phrase stands in the prose, and its numbers in the stored readings of a claim."""
        found = " ".join(read_readings(self.name).query("where == @label")["found"])
        assert [words for words in numbers if words not in found] == []
        self.says(phrase.format(*numbers))

    def unheld_numbers(self):
        """The numbers of two or more digits that no phrase covers, each with its context."""
        text = list(self.prose)
        spans = [m.span() for held in self.held for m in re.finditer(re.escape(held), self.prose)]
        for start, end in spans + [match.span() for match in NOT_RESULTS.finditer(self.prose)]:
            text[start:end] = " " * (end - start)
        found = RESULT.finditer("".join(text))
        return [self.prose[max(0, number.start() - 30) : number.end() + 15] for number in found]


@pytest.fixture(scope="session")
def open_page():
    return Page
