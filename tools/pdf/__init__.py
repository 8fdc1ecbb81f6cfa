"""Print the built book as one PDF. It is made from the HTML, so it needs no TeX."""

import io
import re
from pathlib import Path

import yaml
from compendium import NO_PDF, PDF
from pypdf import PdfReader

from .. import browser
from .document import LINK, one_document

HERE = Path(__file__).parent
NUMBER_CONTENTS = """pages => document.querySelectorAll("#contents a").forEach(link => {
  link.lastElementChild.textContent = pages[link.getAttribute("href").slice(1)];
})"""
PRINTED_AT = re.compile(rb"(/(?:CreationDate|ModDate) \(D:)\d{14}")


def pages_of_targets(pdf: PdfReader) -> dict[str, int]:
    """The number of the page on which each link's target lies."""
    targets = pdf.named_destinations.items()
    places = {name.removeprefix("/"): pdf.get_destination_page_number(to) for name, to in targets}
    return {name: index + 1 for name, index in places.items() if index is not None}


def _printed(root: Path, html: Path) -> bytes:
    source = html.parent / "book.html"
    source.write_text(one_document(root, html), "utf-8")
    with browser.chromium() as chromium:
        tab = chromium.new_context(offline=True).new_page()
        tab.emulate_media(media="print")
        tab.goto(source.resolve().as_uri(), timeout=0)
        tab.evaluate(browser.TYPESET)
        if faults := tab.evaluate((HERE / "fit.js").read_text("utf-8")):
            raise ValueError("\n".join(["No PDF was written.", *faults]))
        # A browser cannot refer to a page's number, so a first printing finds the numbers.
        draft = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True)))
        tab.evaluate(NUMBER_CONTENTS, pages_of_targets(draft))
        pdf = tab.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)
    source.unlink()
    return pdf


def _dated_at_release(pdf: bytes, root: Path) -> bytes:
    """Two printings are then equal. The date keeps its length, so no offset in the file moves."""
    released = str(yaml.safe_load((root / "CITATION.cff").read_text("utf-8"))["date-released"])
    return PRINTED_AT.sub(rf"\g<1>{released.replace('-', '')}000000".encode(), pdf)


def add_to_site(root: Path) -> Path:
    """Print the book that is built under ``root``, put the PDF among its pages, and link to it."""
    html = root / "_build" / "html"
    pdf = _dated_at_release(_printed(root, html), root)
    (html.parent / PDF).write_bytes(pdf)
    (html / PDF).write_bytes(pdf)
    for page in html.glob("*.html"):
        page.write_bytes(page.read_bytes().replace(NO_PDF.encode(), LINK.encode()))
    return html / PDF
