"""Every page of the built book, as a reader sees it."""

import base64
import io
import os
import re
import sys
from functools import cache
from itertools import pairwise
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import home
import pytest
from bs4 import BeautifulSoup
from PIL import Image, ImageColor
from playwright.sync_api import expect
from pybtex.database import parse_file

import lifecore as lc
from lifecore_book import style
from tools import ROOT

NOTEBOOKS = sorted(path.stem for path in ROOT.glob("book/*.ipynb"))
PAGES = NOTEBOOKS + sorted(path.stem for path in ROOT.glob("book/*.md"))
# Builds leave these behind, and a reader cannot see them as text.
UNRENDERED = re.compile(
    r"\\[A-Za-z]{2,}|\\[(\[]|\$|[_^]\{|\{\{|\{(glue|cite|doc|ref|eq)\b|\*\*|\|\s*:?--"
)
# What would make two builds differ: a random id, or an object's address.
VOLATILE = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}| at 0x[0-9a-f]+")

TABLES_THAT_SCROLL = """all => all
    .filter(table => table.offsetWidth > table.parentElement.clientWidth + 1)
    .map(table => `${table.offsetWidth} px: ${table.rows[0].innerText}`)"""


@cache
def document(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@cache
def ids(path):
    return set(re.findall(r'\sid="([^"]+)"', path.read_text("utf-8")))


@pytest.mark.parametrize("name", [*PAGES, "search"])
def test_page_renders_offline(tab, visit, name):
    faults = []
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    tab.on("requestfailed", lambda request: faults.append(f"not loaded: {request.url}"))
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    visit(name)

    # MathJax sets an unknown command in red, with no error element.
    errors = "mjx-merror, mjx-assistive-mml [mathcolor=red], .math:not(:has(mjx-container))"
    faults += [f"maths: {text}" for text in tab.locator(errors).all_text_contents()]
    unresolved = ".problematic, .system-message, .pasted-text:empty"
    faults += [f"unresolved: {text}" for text in tab.locator(unresolved).all_text_contents()]
    faults += tab.eval_on_selector_all(
        "img", "all => all.filter(i => !i.naturalWidth).map(i => `broken image: ${i.src}`)"
    )

    for width in (360, 390):
        tab.set_viewport_size({"width": width, "height": 800})
        if (needed := tab.evaluate("document.documentElement.scrollWidth")) > width:
            faults.append(f"scrolls sideways: {needed} px on a screen of {width}")

    tab.eval_on_selector_all(
        "pre, code, mjx-container, script, style, .sig", "all => all.forEach(e => e.remove())"
    )
    lines = tab.locator("body").text_content().splitlines()
    faults += [f"raw markup: {line.strip()}" for line in lines if UNRENDERED.search(line)]
    assert not faults, "\n".join(faults)


@pytest.mark.parametrize("name", PAGES)
def test_code_and_tables_fit_and_headings_fall_in_size(tab, visit, name):
    visit(name)
    for width in (1280, 360):
        tab.set_viewport_size({"width": width, "height": 800})
        overflowing = tab.eval_on_selector_all(
            ".cell_input pre, .highlight-python pre, .highlight-sh pre",
            "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)",
        )
        assert overflowing == []
        if width == 1280:
            assert tab.eval_on_selector_all("article table", TABLES_THAT_SCROLL) == []
        fonts = tab.eval_on_selector_all(
            "article.bd-article section > :is(h1, h2, h3)",
            """all => all.map(e => [e.tagName, getComputedStyle(e)])
                .map(([tag, style]) => [tag, parseFloat(style.fontSize), +style.fontWeight])""",
        )
        for higher, lower in pairwise(sorted(set(map(tuple, fonts)))):
            assert higher[1] > lower[1] and higher[2] >= lower[2]


def test_a_figure_takes_the_colour_of_a_dark_page(tab, visit):
    tab.emulate_media(color_scheme="dark")
    visit("primer")
    figure, page = (
        Image.open(io.BytesIO(shot)).convert("L")
        for shot in (tab.locator("figure img").first.screenshot(), tab.screenshot())
    )
    commonest = [max(image.getcolors())[1] for image in (figure, page)]
    assert commonest[0] == pytest.approx(commonest[1], abs=2) and commonest[1] < 40
    assert figure.getextrema()[1] > 200


def luminance(colour):
    """As the Web Content Accessibility Guidelines define it."""
    linear = [((c / 255 + 0.055) / 1.055) ** 2.4 if c > 10 else c / 255 / 12.92 for c in colour]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


def test_every_colour_of_a_curve_or_a_bar_stands_out_in_the_dark(tab, visit):
    code = (ROOT / "book" / "index.ipynb").read_text("utf-8")
    colours = ["#ffffff", *{style(law)["color"] for law in lc.MODELS}]
    colours += re.findall(r"#[0-9A-Fa-f]{6}\b", code)
    stripes = Image.new("RGB", (len(colours), 1))
    stripes.putdata([ImageColor.getrgb(colour) for colour in colours])
    png = io.BytesIO()
    stripes.resize((40 * len(colours), 40), Image.Resampling.NEAREST).save(png, "png")

    tab.emulate_media(color_scheme="dark")
    visit("index")
    figure = tab.locator("figure img").first
    source = f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
    figure.evaluate("(image, source) => { image.src = source; return image.decode() }", source)
    seen = Image.open(io.BytesIO(figure.screenshot())).convert("RGB")
    page, *inks = [
        luminance(seen.getpixel((int((i + 0.5) * seen.width / len(colours)), seen.height // 2)))
        for i in range(len(colours))
    ]
    contrasts = {c: (ink + 0.05) / (page + 0.05) for c, ink in zip(colours[1:], inks, strict=True)}
    assert {colour: ratio for colour, ratio in contrasts.items() if ratio < 3} == {}


@pytest.fixture
def phone(browser):
    with browser.new_context(viewport={"width": 390, "height": 800}, has_touch=True) as context:
        yield context.new_page()


def test_a_tap_enlarges_a_figure_on_a_phone_and_back_closes_it(phone, html):
    index, primer = ((html / f"{name}.html").as_uri() for name in ("index", "primer"))
    phone.goto(index)
    phone.goto(primer)
    figure, enlarged = phone.locator("figure img").last, phone.locator("#enlarged img")
    figure.tap()
    expect(enlarged).to_be_in_viewport()
    scale = enlarged.evaluate("image => image.offsetWidth / image.naturalWidth")
    smallest_lettering = 9 / 72 * 150  # 9 points, at 150 dots to the inch
    assert scale * smallest_lettering >= 14
    phone.go_back()
    expect(enlarged).to_be_hidden()
    expect(phone).to_have_url(primer)
    expect(figure).to_be_in_viewport()

    # Closing it by hand leaves no step behind for Back to take.
    figure.tap()
    phone.get_by_role("button", name="Close", exact=True).tap()
    expect(enlarged).to_be_hidden()
    phone.wait_for_function("!history.state")
    phone.go_back()
    expect(phone).to_have_url(index)


def test_the_contents_drawer_closes_after_a_tap(phone, html):
    phone.goto((html / "primer.html").as_uri())
    phone.locator("button.secondary-toggle").tap()
    link = phone.locator("dialog[open] .toc-h2 > a").nth(3)
    heading = phone.locator(f"{link.get_attribute('href')} > h2")
    link.tap()
    expect(phone.locator("dialog[open]")).to_have_count(0)
    expect(heading).to_be_in_viewport()


@pytest.mark.parametrize("name", ["referee", "intervals", "performance", "extending"])
def test_a_released_address_still_leads_to_a_page(tab, site, name):
    tab.goto(f"{site}{name}.html#heading", wait_until="commit")
    expect(tab.locator("article.bd-article h1")).to_be_visible()
    assert tab.url.endswith(".html#heading")


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_figure_has_its_caption_and_alt_text(html, name):
    for image in document(html / f"{name}.html").select(".cell_output img"):
        assert image.find_parent("figure").figcaption.text.strip()
        assert not image["alt"].endswith(".png")


def test_the_bibliography_lists_every_work_by_author(html):
    works = parse_file(ROOT / "book" / "references.bib").entries.values()
    listed = [
        entry.text.strip() for entry in document(html / "bibliography.html").select(".citation")
    ]
    assert len(listed) == len(works) and all(entry[0].isalpha() for entry in listed)
    years = {work.fields["year"] for work in works if "year" in work.fields}
    assert {year for entry in listed for year in re.findall(r"\((\d{4})\)\.", entry)} == years


@pytest.mark.parametrize("name", PAGES)
def test_internal_links_lead_somewhere(html, name):
    page = html / f"{name}.html"
    broken = []
    for link in document(page).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = page.parent / url2pathname(url.path) if url.path else page
            inside = target.is_file() and target.resolve().is_relative_to(html.resolve())
            if not inside or (url.fragment and unquote(url.fragment) not in ids(target)):
                broken.append(link["href"])
    assert broken == []


def test_each_entry_of_the_reference_links_to_its_source(html):
    entries = document(html / "api.html").select("dl.py:is(.function, .class, .method) > dt[id]")
    assert len(entries) > 50
    assert [entry["id"] for entry in entries if not entry.select(".viewcode-link")] == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_downloads(tab, visit, name):
    visit(name)
    tab.locator(".dropdown-download-buttons > button").click()
    with tab.expect_download() as download:
        tab.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == f"{name}.ipynb"
    assert download.value.path().read_bytes() == (ROOT / "book" / f"{name}.ipynb").read_bytes()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_buttons_lead_to_this_repository_or_are_absent(html, name):
    buttons = document(html / f"{name}.html").select(".article-header-buttons a[href^=http]")
    expected = set()
    published = home.of_folder(ROOT)
    if not published.repository:
        published = home.parse({}, os.environ.get("BOOK_REPOSITORY", ""))
    if published.is_on_github:
        repository = published.repository.removeprefix("https://github.com/")
        revision, path = os.environ.get("BOOK_REVISION") or "HEAD", f"book/{name}.ipynb"
        expected = {
            f"https://mybinder.org/v2/gh/{repository}/{revision}?urlpath=lab/tree/{path}",
            f"https://github.com/{repository}",
            f"https://github.com/{repository}/blob/{revision}/{path}?plain=1",
        }
    assert {button["href"] for button in buttons} == expected


def test_nothing_depends_on_where_or_when_the_book_was_built(html):
    places = re.compile("|".join(rf"(?<![\w.]){re.escape(str(p))}/" for p in (ROOT, sys.prefix)))
    for path in [*html.glob("*.html"), *html.glob("*.js"), *html.glob("_sources/*")]:
        text = path.read_text("utf-8")
        assert (places.search(text) or VOLATILE.search(text)) is None, path.name
