"""Look up a claim as a reader would, in Chromium, from disk and with no network."""

import codecs
import re
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from lifecore_book.papers import PAPERS
from tools import browser as browsers

ROOT = Path(__file__).resolve().parents[3]
CLAIMS = pd.concat(
    pd.read_csv(path, dtype=str, keep_default_na=False).assign(paper=path.stem)
    for path in sorted(ROOT.glob("data/derived/claims/*.csv"))
)
WEIGHT = ["conclusion", "result", "transcription", "rounding", ""]


def listed(tab):
    """The paper and place of each claim that can be seen."""
    return tab.eval_on_selector_all(
        ".claim",
        "all => all.filter(c => c.offsetParent).map(c => [c.dataset.paper, c.dataset.where])",
    )


def assert_lists(tab, rows):
    expect(tab.locator(".claim:not([hidden])")).to_have_count(len(rows))
    assert len(rows) and sorted(listed(tab)) == sorted(rows[["paper", "where"]].values.tolist())


def under(label):
    return CLAIMS[(CLAIMS["where"] + ",").str.startswith(label + ",")]


def filters_in_address(tab):
    return dict(parse_qsl(urlsplit(tab.evaluate("location.href")).query))


def row(tab, id_):
    return tab.locator(f"[id='{id_}']")


def text_filter(tab):
    return tab.get_by_label("Text", exact=True)


def choose(tab, **choices):
    for name, value in choices.items():
        tab.get_by_label(name.title(), exact=True).select_option(value)


@pytest.fixture(scope="module")
def page(html):
    return BeautifulSoup((html / "ledger.html").read_text("utf-8"), "html.parser")


def test_without_javascript_every_claim_and_formula_can_be_read(browser, html):
    with browser.new_context(offline=True, java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto((html / "ledger.html").as_uri() + "#rao-eq-2.9")
        assert_lists(tab, CLAIMS)
        claim = tab.locator("[id='rao-eq-2.9']")
        expect(claim.locator(".printed-form math mfrac").first).to_be_visible()
        expect(claim.locator(".correct-form math")).to_be_visible()
        assert "\\" not in claim.inner_text()
        expect(tab.locator("#claim-filters")).to_be_hidden()


def test_the_filters_work_by_keyboard(tab, visit):
    visit("ledger", unfold=False)
    assert_lists(tab, CLAIMS)
    tab.get_by_label("Text", exact=True).focus()
    tab.keyboard.type("eq 2.1")
    assert_lists(tab, under("Eq. 2.1"))
    tab.keyboard.press("Tab")
    tab.keyboard.type("Afify")
    assert_lists(tab, under("Eq. 2.1").query("paper == 'afify'"))
    for key in ("Tab", "Tab", "Tab", "Enter"):
        tab.keyboard.press(key)
    assert_lists(tab, CLAIMS)

    tab.get_by_label("Verdict", exact=True).select_option("differs")
    assert_lists(tab, CLAIMS.query("verdict == 'differs'"))
    tab.get_by_label("Impact", exact=True).select_option("conclusion")
    own = CLAIMS.query("impact == 'conclusion'")[["paper", "where"]].values.tolist()
    major = pd.DataFrame(listed(tab), columns=["paper", "where"])
    assert all(claim in major.values.tolist() for claim in own) and len(major) < 3 * len(own)
    expect(tab.locator("#claim-count")).to_have_text(
        f"Showing {len(major)} of {len(CLAIMS)} claims."
    )
    tab.reload()
    assert_lists(tab, major)

    tab.get_by_role("button", name="Clear the filters").click()
    tab.get_by_label("Text", exact=True).fill("Table 4.1, n = 5")
    assert_lists(tab, under("Table 4.1")[lambda rows: rows["where"].str.contains("n=5,")])
    tab.get_by_label("Text", exact=True).fill("zebra giraffe")
    expect(tab.locator("#claim-count")).to_contain_text("No claim matches")


def test_a_permalink_shows_its_claim_on_a_phone_whatever_the_filters(tab, html):
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto((html / "ledger.html").as_uri() + "?paper=dey#rao-eq-2.9")
    claim = tab.locator("[id='rao-eq-2.9']")
    expect(claim.locator("dd mjx-container").nth(1)).to_be_visible(timeout=60_000)
    expect(claim.locator("h3")).to_be_in_viewport()
    assert tab.evaluate("document.documentElement.scrollWidth") <= 360
    assert all(text in claim.inner_text() for text in ("Printed", "Correct", "At λ =", "Cause"))

    claim.get_by_text("Source of the check").click()
    expect(tab.locator(":target")).to_contain_text('"Eq. 2.9"')


@pytest.mark.parametrize("mark", [".", ")%E2%80%9D,"])
def test_a_permalink_survives_the_punctuation_of_its_sentence(tab, html, mark):
    address = (html / "ledger.html").as_uri()
    tab.goto(f"{address}#rao-eq-2.9{mark}")
    expect(tab.locator("[id='rao-eq-2.9']:target h3")).to_be_in_viewport()
    expect(tab).to_have_url(f"{address}#rao-eq-2.9")
    tab.goto(f"{address}#dey-table-1{mark}")
    assert_lists(tab, under("Table 1").query("paper == 'dey'"))


def test_a_row_that_repeats_or_carries_a_conclusion_is_found_with_it(tab, visit):
    visit("ledger", unfold=False)
    choose(tab, paper="kayid", impact="conclusion")
    text_filter(tab).fill("Table 3")
    cells = [f"Table 3, QIL (MLE), {name}" for name in ("alpha", "theta", "AIC")]
    assert_lists(tab, CLAIMS[CLAIMS["where"].isin(cells)])
    row(tab, "kayid-table-3-qil-mle-aic").get_by_role("link", name="best model by AIC").click()
    expect(tab.locator(":target .verdict")).to_contain_text("changes a conclusion")
    choose(tab, paper="rao", impact="conclusion")
    text_filter(tab).fill("Table 4.1")
    assert_lists(tab, under("Table 4.1").query("verdict == 'differs'"))


def test_a_link_to_a_table_shows_its_cells(tab, html):
    tab.goto((html / "ledger.html").as_uri() + "#dey-table-1")
    assert_lists(tab, under("Table 1").query("paper == 'dey'"))


def test_back_and_forward_restore_each_filter(tab, site):
    tab.goto(f"{site}ledger.html")
    steps = [({}, CLAIMS)]
    choose(tab, paper="rao")
    steps.append(({"paper": "rao"}, CLAIMS.query("paper == 'rao'")))
    choose(tab, impact="result")
    chosen = {"paper": "rao", "impact": "result"}
    steps.append((chosen, CLAIMS.query("paper == 'rao' and impact == 'result'")))
    text_filter(tab).press_sequentially("table 4.1")
    in_table = under("Table 4.1").query("paper == 'rao' and impact == 'result'")
    steps.append((chosen | {"text": "table 4.1"}, in_table))
    tab.get_by_role("button", name="Clear the filters").click()
    steps.append(({}, CLAIMS))

    walk = [(tab.go_back, step) for step in steps[-2::-1]]
    walk += [(tab.go_forward, step) for step in steps[1:]]
    for move, (filters, rows) in walk:
        move()
        assert_lists(tab, rows)
        assert filters_in_address(tab) == filters
        for name in ("paper", "impact", "text"):
            expect(tab.locator(f"#claim-{name}")).to_have_value(filters.get(name, ""))


def test_refining_a_link_to_a_table_keeps_the_table(tab, site):
    table = under("Table 1").query("paper == 'kayid'")
    tab.goto(f"{site}kayid.html")
    tab.locator("a[href='ledger.html#kayid-table-1']").first.click()
    assert_lists(tab, table)
    expect(tab.locator("#claim-count")).to_be_in_viewport()
    choose(tab, verdict="differs")
    assert_lists(tab, table.query("verdict == 'differs'"))
    tab.reload()
    assert_lists(tab, table.query("verdict == 'differs'"))
    tab.get_by_role("button", name="Look beyond Table 1").click()
    assert_lists(tab, CLAIMS.query("paper == 'kayid' and verdict == 'differs'"))
    tab.go_back()
    tab.go_back()
    assert_lists(tab, table)
    tab.go_back()
    expect(tab).to_have_url(f"{site}kayid.html")


@pytest.mark.parametrize(
    ("asked", "says"),
    [
        ("?paper=nobody&colour=red", "Showing"),
        ("?paper=dey#rao-eq-2.9", "Showing"),
        ("#rao-eq-99", "No claim has the link #rao-eq-99"),
        ("#%E0%A4", "No claim has the link"),
    ],
)
def test_an_address_that_cannot_be_followed_is_put_right(tab, html, asked, says):
    tab.goto((html / "ledger.html").as_uri() + asked)
    assert_lists(tab, CLAIMS)
    assert filters_in_address(tab) == {}
    expect(tab.locator("#claim-count")).to_contain_text(says)


def test_back_from_a_check_returns_to_the_row_being_read(tab, site):
    tab.goto(f"{site}ledger.html?verdict=differs#rao-eq-2.9")
    tab.keyboard.press("Shift")  # any key ends the hold on the row that was linked to
    claim = row(tab, "afify-eq-3.4")
    claim.scroll_into_view_if_needed()
    expect(claim.locator("mjx-container").first).to_be_visible()
    link = claim.get_by_text("Source of the check")
    link.hover()
    top = link.bounding_box()["y"]
    link.click()
    expect(tab.locator("a[href='../../ledger.html#afify-eq-3.4']")).to_be_in_viewport()
    tab.go_back()
    expect(claim.locator("mjx-container").first).to_be_visible()
    tab.wait_for_timeout(1500)  # rows may still grow, and must not push it away
    assert link.bounding_box()["y"] == pytest.approx(top, abs=100)


def test_the_page_of_each_check_links_to_its_claims(page, html):
    links = {}
    for claim in page.select(".claim"):
        name, line = claim.find("a", class_="source")["href"].split("#")
        if name not in links:
            links[name] = (html / name).read_text("utf-8")
        before_the_check = links[name].partition(f'id="{line}"')[0].rpartition('"checked"')[2]
        assert f'href="../../ledger.html#{claim["id"]}"' in before_the_check


def test_the_download_saves_the_rows_that_are_shown(tab, site):
    tab.goto(f"{site}ledger.html?paper=rao&verdict=differs&text=eq+2")
    shown = listed(tab)
    with tab.expect_download() as download:
        tab.get_by_role("button", name="Download these claims").click()
    assert download.value.suggested_filename.endswith(".csv")
    assert download.value.path().read_bytes().startswith(codecs.BOM_UTF8)
    saved = pd.read_csv(download.value.path(), dtype=str, keep_default_na=False)
    assert saved[["paper", "where"]].values.tolist() == shown and 1 < len(shown) < 50
    wrong = saved.set_index("where").loc["Eq. 2.9"]
    assert wrong["permalink"].endswith("ledger.html#rao-eq-2.9")
    assert r"\frac" in wrong["printed_form"] and r"\frac" in wrong["correct_form"]
    assert wrong["point"].startswith("λ = ")


def test_the_whole_ledger_is_one_file_with_the_stored_columns_first(html):
    whole = pd.read_csv(html / "downloads/lifecore-ledger.csv", dtype=str, keep_default_na=False)
    stored = CLAIMS.fillna("")
    assert list(whole.columns[:8]) == list(stored.columns[:8])
    texts = whole[stored.columns].map(lambda cell: cell.removeprefix("'"))
    assert sorted(texts.values.tolist()) == sorted(stored.values.tolist())
    described = (ROOT / "book" / "ledger.md").read_text("utf-8")
    assert [name for name in whole.columns if f"`{name}`" not in described] == []


def test_each_stored_table_can_be_downloaded(page, html):
    offered = [pd.read_csv(html / link["href"]) for link in page.select("a.download")]
    for folder in ("claims", "readings", "corrected"):
        for path in ROOT.glob(f"data/derived/{folder}/*.csv"):
            stored = pd.read_csv(path).iloc[:, 0]
            assert any(table.iloc[:, 0].equals(stored) for table in offered), path.name


def test_each_reading_is_shown_in_a_row_of_its_claim(tab, visit):
    visit("ledger")
    expect(tab.locator("details[data-readings] > a")).to_have_count(0)
    shown = tab.eval_on_selector_all(
        ".claim:has(.tried)",
        "all => all.map(c => [c.dataset.paper, c.dataset.where, c.textContent])",
    )
    for path in ROOT.glob("data/derived/readings/*.csv"):
        for label, reading in pd.read_csv(path)[["where", "reading"]].values:
            assert any(
                paper == path.stem and f"{where},".startswith(f"{label},") and reading in text
                for paper, where, text in shown
            ), reading


def test_a_row_says_what_stands_under_any_reading(page):
    text = page.text
    for paper in PAPERS.values():
        openings = [correction.stands.partition("$")[0] for correction in paper.corrections]
        assert [opening for opening in openings if opening not in text] == []


def browser_seconds(browser, address):
    """The processor time of the page's main thread, until its formulas are typeset."""
    with browser.new_context(offline=True) as context:
        tab = context.new_page()
        session = context.new_cdp_session(tab)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})
        tab.goto(address)
        tab.evaluate(browsers.TYPESET)
        expect(tab.locator(":target mjx-container").first).to_be_visible()
        tab.wait_for_timeout(1000)
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


def test_a_permalink_costs_at_most_twice_a_chapter(browser, html):
    permalink = browser_seconds(browser, (html / "ledger.html").as_uri() + "#rao-eq-2.9")
    chapter = browser_seconds(browser, (html / "rao.html").as_uri() + "#the-model")
    assert permalink <= 2 * chapter


def test_a_formula_that_is_cut_off_on_a_phone_says_that_it_scrolls(tab, visit):
    tab.set_viewport_size({"width": 390, "height": 800})
    visit("ledger")
    tab.add_style_tag(content=".claim { content-visibility: visible !important }")
    expect(tab.locator(".formula.scrolls").first).to_be_attached()
    seen = tab.eval_on_selector_all(
        ".formula",
        """all => all.map(formula => [
            formula.querySelector("mjx-math").offsetWidth > formula.clientWidth + 2,
            getComputedStyle(formula.parentElement, "::after").content,
        ])""",
    )
    hints = [hint for is_cut, hint in seen if is_cut]
    assert hints and all("Scroll" in hint for hint in hints)


def test_the_link_on_how_to_dispute_leads_to_an_answer(tab, visit):
    visit("ledger", unfold=False)
    tab.get_by_role("article").get_by_role("link", name="dispute a verdict", exact=True).click()
    advice = tab.locator("#how-to-dispute-a-verdict > p").first
    expect(advice).to_be_in_viewport()
    expect(advice).to_contain_text(re.compile("opens an issue|write to whoever"))


def test_the_filter_understands_ordinary_queries(tab, visit):
    visit("ledger", unfold=False)
    mode = under("Eq. 2.9")
    anderson_darling = CLAIMS[CLAIMS["where"].str.contains(r"Table 3, .*, AD")]
    queries = {
        "Rao 2013 eq 2.9": mode.query("paper == 'rao'"),
        "eq. 2.9 of Srinivasa Rao et al. (2013)": mode.query("paper == 'rao'"),
        "equation (2.9)": mode,
        "Eq(2.9)": mode,
        "Table (3)": under("Table 3"),
        '"Table 3"': under("Table 3"),
        "“Table 3”": under("Table 3"),
        "Kayid's": CLAIMS.query("paper == 'kayid'"),
        "Dey’s eq. 9 (1999)": under("Eq. 9").query("paper == 'dey'"),
        "Table 3 Anderson–Darling": anderson_darling,
        "Table 3, IW, α": under("Table 3, IW, alpha"),
        "Section 2.5": CLAIMS[CLAIMS["where"].str.match(r"Section 2\.5\b")],
        "Rao Eq. 2.9 wrong": mode.query("paper == 'rao'"),
        "Rao Eq. 2.9 is a striped zebra": mode.query("paper == 'rao'"),
        "Rao Eq. 2.9 inverted linear": mode.query("paper == 'rao'"),
        "Rao mode": mode.query("paper == 'rao'"),
        "zebra mode Rao": mode.query("paper == 'rao'"),
        "Eq. 99": CLAIMS[:0],
        "constructor": CLAIMS[:0],
        "__proto__": CLAIMS[:0],
        "rao table 4": pd.concat([under("Table 4.1"), under("Table 4.2")]),
    }
    for query, rows in queries.items():
        text_filter(tab).fill(query)
        assert sorted(listed(tab)) == sorted(rows[["paper", "where"]].values.tolist()), query
    text_filter(tab).fill("Anderson-Darling")
    assert set(anderson_darling["where"]) <= {where for _, where in listed(tab)}
    assert len(listed(tab)) < 2 * len(anderson_darling)
    text_filter(tab).fill("Rao power")
    found = {where for _, where in listed(tab)}
    assert set(under("Table 4.2")["where"]) <= found and found.isdisjoint(
        under("Table 4.1")["where"]
    )
    expect(tab.locator("#claim-count")).not_to_contain_text("None has every word")
    text_filter(tab).fill("Rao power zebra")
    assert {where for _, where in listed(tab)} == found
    expect(tab.locator("#claim-count")).to_contain_text("None has every word")


def test_each_claim_is_found_by_its_heading(tab, visit):
    visit("ledger", unfold=False)
    missed = tab.evaluate(
        """() => CLAIMS.filter((claim) => {
            const heading = document.getElementById(claim.id).querySelector("h3").textContent;
            return !claimQuery.matching(CLAIMS, heading).found.includes(claim);
        }).map((claim) => claim.id)"""
    )
    assert missed == []


def test_every_published_permalink_still_leads_to_a_claim(page):
    """A label may be cited, so it is never reworded. Add each new claim's link to the list."""
    published = (ROOT / "tests" / "data" / "permalinks.txt").read_text("utf-8").split()
    ids = [element["id"] for element in page.select("[id]")]
    assert len(ids) == len(set(ids))
    assert {claim["id"] for claim in page.select(".claim")} == set(published)


def test_each_claim_links_to_itself_and_into_its_chapter(page):
    for claim in page.select(".claim"):
        assert claim.find("a", class_="permalink")["href"].endswith(f"#{claim['id']}")
        assert claim.find("a", class_="place")["href"].startswith(f"{claim['data-paper']}.html#")


def test_the_weightiest_differences_come_first(page):
    papers = page.select(".claims")
    assert len(papers) == 5
    for paper in papers:
        weights = [WEIGHT.index(claim["data-impact"]) for claim in paper.select(".claim")]
        assert weights == sorted(weights)
