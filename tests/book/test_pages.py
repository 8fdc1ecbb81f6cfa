"""The built book, opened from disk in Chromium. `make test-pages` builds it first."""

import os
import re
import shutil
import sys
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
HTML = ROOT / "_build" / "html"
NOTEBOOKS = sorted(path.stem for path in ROOT.glob("book/*.ipynb"))
PAGES = NOTEBOOKS + sorted(path.stem for path in ROOT.glob("book/*.md"))
# Builds leave these behind, and a reader cannot see them as text.
UNRENDERED = re.compile(
    r"\\[A-Za-z]{2,}|\\[(\[]|\$|[_^]\{|\{\{|\{(glue|cite|doc|ref|eq)\b|\*\*|\|\s*:?--"
)
# What would make two builds differ: a random id, or an object's address.
VOLATILE = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}| at 0x[0-9a-f]+")


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="module", autouse=True)
def fresh_build():
    parsed = [ROOT / "_build" / ".doctrees" / f"{name}.doctree" for name in PAGES]
    if not all(path.exists() for path in [*parsed, HTML / "searchindex.js"]):
        unavailable("the book is not built: run `make test-pages`")
    started = min(path.stat().st_mtime for path in parsed)
    if (HTML / "searchindex.js").stat().st_mtime < started:
        unavailable("the last build did not finish: run `make test-pages`")
    sources = [path for top in ("book", "data", "lifecore") for path in ROOT.glob(f"{top}/**/*")]
    for path in [ROOT / "_config.yml", *sources]:
        name = path.relative_to(ROOT)
        generated = {"__pycache__", ".ipynb_checkpoints", "derived"} & set(name.parts)
        if path.is_file() and not generated and path.stat().st_mtime > started:
            unavailable(f"{name} is newer than the built book: run `make test-pages`")


@pytest.fixture(scope="module")
def browser():
    found = list(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])))
    if not found:
        unavailable("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found[0], args=["--disable-quic"])


@pytest.fixture
def tab(browser):
    context = browser.new_context(offline=True)
    yield context.new_page()
    context.close()


def visit(tab, name):
    """Open a page with everything unfolded and typeset."""
    tab.goto((HTML / f"{name}.html").as_uri())
    tab.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    if tab.locator(".math").count():
        tab.wait_for_function("window.MathJax?.startup?.promise")
        tab.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => null)")


@cache
def document(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("name", [*PAGES, "search"])
def test_page_renders_offline(tab, name):
    faults = []
    tab.on("request", lambda r: r.url.startswith(("file:", "data:")) or faults.append(r.url))
    tab.on("requestfailed", lambda request: faults.append(f"not loaded: {request.url}"))
    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    visit(tab, name)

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
def test_internal_links_lead_somewhere(name):
    page = HTML / f"{name}.html"
    broken = []
    for link in document(page).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = page.parent / url2pathname(url.path) if url.path else page
            inside = target.is_file() and target.resolve().is_relative_to(HTML.resolve())
            if not inside or (url.fragment and not document(target).find(id=unquote(url.fragment))):
                broken.append(link["href"])
    assert broken == []


def test_search_finds_the_chapter(tab):
    visit(tab, "search")
    field = tab.locator("input[name=q]:visible").first
    field.fill("LINEX")
    field.press("Enter")
    tab.locator("#search-results a[href^='dey.html']").first.click()
    assert "LINEX" in tab.locator("article.bd-article").inner_text()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_notebook_downloads(tab, name):
    visit(tab, name)
    tab.locator(".dropdown-download-buttons > button").click()
    with tab.expect_download() as download:
        tab.locator("a.btn-download-source-button").click()
    assert download.value.suggested_filename == f"{name}.ipynb"
    assert download.value.path().read_bytes() == (ROOT / "book" / f"{name}.ipynb").read_bytes()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_buttons_lead_to_this_repository_or_are_absent(name):
    buttons = document(HTML / f"{name}.html").select(".article-header-buttons a[href^=http]")
    expected = set()
    if repository := os.environ.get("BOOK_REPOSITORY"):
        revision, path = os.environ.get("BOOK_REVISION") or "HEAD", f"book/{name}.ipynb"
        expected = {
            f"https://mybinder.org/v2/gh/{repository}/{revision}?urlpath=lab/tree/{path}",
            f"https://github.com/{repository}",
            f"https://github.com/{repository}/blob/{revision}/{path}?plain=1",
        }
    assert {button["href"] for button in buttons} == expected


def test_nothing_depends_on_where_or_when_the_book_was_built():
    places = re.compile("|".join(rf"(?<![\w.]){re.escape(str(p))}/" for p in (ROOT, sys.prefix)))
    for path in [*HTML.glob("*.html"), *HTML.glob("*.js"), *HTML.glob("_sources/*")]:
        text = path.read_text("utf-8")
        assert (places.search(text) or VOLATILE.search(text)) is None, path.name
