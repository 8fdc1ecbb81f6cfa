"""The printed book, read back from the PDF that `make pdf` wrote."""

import re
import unicodedata

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from tools import ROOT
from tools.pdf import HERE, pages_of_targets
from tools.pdf.document import parts

PAGES = [page for _, pages in parts(ROOT) for page in pages]


def squeezed(text):
    """Letters and digits alone, with no regard to line breaks and ligatures."""
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).lower())


@pytest.fixture(scope="module")
def pdf(pdf_file):
    return PdfReader(pdf_file)


@pytest.fixture(scope="module")
def texts(pdf):
    return [page.extract_text() for page in pdf.pages]


@pytest.fixture(scope="module")
def chapters(pdf, texts, html):
    """For each page of the book: its HTML, the number of its first printed page, and its text."""
    starts = [pages_of_targets(pdf)[page] for page in PAGES]
    found = {}
    for page, start, end in zip(PAGES, starts, [*starts[1:], len(texts) + 1], strict=True):
        built = BeautifulSoup((html / f"{page}.html").read_text("utf-8"), "html.parser")
        found[page] = (
            built.select_one("article.bd-article"),
            start,
            "".join(texts[start - 1 : end - 1]),
        )
    return found


def test_the_contents_give_the_page_on_which_each_chapter_starts(chapters, texts):
    contents = squeezed("".join(texts[1 : chapters[PAGES[0]][1] - 1]))
    for article, start, _ in chapters.values():
        title = squeezed(article.h1.text)
        assert f"{title}{start}" in contents
        assert title in squeezed(texts[start - 1])


def test_every_page_after_the_title_has_its_number(texts):
    for number, text in enumerate(texts[1:], 2):
        lines = text.strip().splitlines()
        assert str(number) in (lines[0], lines[-1])


def test_links_stay_inside_the_file_or_lead_to_the_web(pdf):
    links = [note.get_object() for page in pdf.pages for note in page.get("/Annots", [])]
    inside = {link["/Dest"].removeprefix("/") for link in links if "/Dest" in link}
    assert {*PAGES, "primer--notation"} <= inside <= pages_of_targets(pdf).keys()
    assert all(link["/A"]["/URI"].startswith("https://") for link in links if "/A" in link)


def test_maths_is_typeset(chapters, texts):
    assert [line for text in texts for line in re.findall(r".*\\[(\[]|.*\\frac\b", text)] == []
    assert "aic2k2l" in squeezed(chapters["primer"][2])


def test_the_ledger_prints_every_claim_but_the_table_cells(chapters):
    article, _, text = chapters["ledger"]
    printed = squeezed(text)
    claims = [squeezed(link.text) for link in article.select(".claim:not(.of-table) .permalink")]
    assert len(claims) > 200 and [claim for claim in claims if claim not in printed] == []
    assert squeezed("Table 3, IW, AIC") not in printed
    readings = article.select(".tried:not(.of-table *) li")
    assert readings and [item for item in readings if squeezed(item.text) not in printed] == []


def test_the_api_is_left_out(pdf):
    assert "api" not in pages_of_targets(pdf)


def test_the_folded_proofs_are_printed(chapters):
    article, _, text = chapters["family"]
    words = article.select("details.proof p")
    sentences = [part for p in words for part in p.find_all(string=True, recursive=False)]
    assert sentences and [part for part in sentences if squeezed(part) not in squeezed(text)] == []


@pytest.mark.parametrize("page", PAGES)
def test_every_table_and_answer_is_printed_to_its_end(chapters, page):
    article, _, text = chapters[page]
    printed = squeezed(text)
    ends = article.select("tr > :last-child:not(:has(.math))")
    lines = [end.text for end in ends]
    lines += [line for code in article.select(".tag_answer pre") for line in code.text.splitlines()]
    assert [line for line in lines if squeezed(line) not in printed] == []


@pytest.mark.parametrize(("width", "refused"), [(500, False), (700, False), (2000, True)])
def test_a_wide_table_is_shrunk_to_fit_or_refused(tab, width, refused):
    table = f"<table><td><div style='width: {width}px'>wide</div></table>"
    tab.set_content(f"<!doctype html><article id=a style='width: 600px'>{table}</article>")
    faults = tab.evaluate((HERE / "fit.js").read_text("utf-8"))
    assert faults == ["a: too wide for the page: wide"] * refused
    assert 490 < tab.locator("table").bounding_box()["width"] <= 600
