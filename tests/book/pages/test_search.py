"""The book's search finds a claim or a page, and shows an excerpt that can be read."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

RESULTS = "#search-results li"


def search(tab, site, query):
    tab.goto(f"{site}search.html?{urlencode({'q': query})}")
    expect(tab.locator(".search-summary")).to_have_text(re.compile("Found|Nothing"))


@pytest.mark.parametrize(
    ("query", "target"),
    [
        ("Eq. 2.9", "#rao-eq-2.9"),
        ("2.9", "#rao-eq-2.9"),
        ("Rao 2013 eq 2.9", "#rao-eq-2.9"),
        ("equation (2.9)", "#rao-eq-2.9"),
        ("Rao mode", "#rao-eq-2.9"),
        ("Rao Eq. 2.9 wrong", "#rao-eq-2.9"),
        ("Rao Eq. 2.9 zebra", "#rao-eq-2.9"),
        ("Rao power", "#rao-table-4.2"),
        ("Section 2.5", "#mahmoud-section-2.5.1"),
        ("Table 4.1", "#rao-table-4.1"),
        ("Table (3)", "#kayid-table-3"),
        ('"Table 3"', "#kayid-table-3"),
        ("Kayid's table 1", "#kayid-table-1"),
        ("Table 3, IW, α", "#kayid-table-3-iw-alpha"),
        ("Anderson-Darling", "?paper=kayid&place=Table+3&text=Anderson-Darling"),
        ("Kayid's", "?text=Kayid%27s"),
    ],
)
def test_a_place_in_a_paper_is_among_the_first_results(tab, html, query, target):
    search(tab, f"{html.as_uri()}/", query)
    first = tab.locator(f"{RESULTS}:nth-child(-n+3)")
    expect(first.locator(f"a[href='ledger.html{target}']")).to_be_visible()


def test_a_word_that_no_page_has_loses_no_result(tab, html):
    found = []
    for query in ("LINEX posterior", "LINEX zebra posterior"):
        search(tab, f"{html.as_uri()}/", query)
        links = tab.locator(f"{RESULTS} > a").evaluate_all("all => all.map(a => a.pathname)")
        found.append({link.rpartition("/")[2] for link in links})
    assert "dey.html" in found[0] and found[0] <= found[1]
    expect(tab.locator(".search-summary")).to_contain_text("None has every word")


@pytest.mark.parametrize("query", ["constructor", "__proto__", "hasOwnProperty", "valueOf hazard"])
def test_a_name_that_every_javascript_object_has_is_an_ordinary_word(tab, html, query):
    errors = []
    tab.on("pageerror", lambda error: errors.append(str(error)))
    search(tab, f"{html.as_uri()}/", query)
    assert errors == []


def test_the_search_box_leads_to_the_chapter(tab, visit):
    visit("search")
    field = tab.locator("input[name=q]:visible").first
    field.fill("LINEX")
    field.press("Enter")
    result = tab.locator(RESULTS).filter(has=tab.locator("a[href^='dey.html']")).first
    expect(result.locator(".context")).to_contain_text("LINEX")
    result.locator("a").click()
    expect(tab.locator(":target")).to_contain_text("LINEX")


def test_excerpts_have_no_raw_tex_and_cause_no_error(tab, site):
    errors = []
    tab.on("pageerror", lambda error: errors.append(str(error)))
    tab.on("console", lambda m: m.type == "error" and errors.append(m.location["url"]))
    for query in ("hazard", "likelihood", "Kayid's"):
        search(tab, site, query)
        excerpts = tab.locator(f"{RESULTS} .context").all_inner_texts()
        assert len(excerpts) > 5 and all(excerpts)
        assert not re.search(r"\\|\$|[_^]\{", tab.inner_text("#search-results"))
    assert [error for error in errors if not error.endswith("favicon.ico")] == []


def test_no_passage_or_title_has_raw_tex(html):
    scripts = list(html.glob("_static/passages/*.js"))
    titles = re.search(r'"alltitles": \{.*?\]\]\}', (html / "searchindex.js").read_text("utf-8"))[0]
    assert len(scripts) > 15
    for text in [titles, *(script.read_text("utf-8") for script in scripts)]:
        assert re.findall(r".{0,30}(?:\\\\[A-Za-z(\[]{2,}|[_^]\{).{0,30}", text) == []
