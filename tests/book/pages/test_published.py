"""A build that knows where it is published. It shows stored outputs, and executes no notebook."""

import subprocess
import sys
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from lifecore_book.papers import PAPERS
from tools import ROOT

ADDRESS, REPOSITORY = "https://example.org/book/", "https://github.com/owner/name"


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    sphinx = config["sphinx"]
    sphinx["config"]["book_home"] = {"address": ADDRESS[:-1], "repository": f"{REPOSITORY}.git"}
    sphinx["local_extensions"] = {k: str(ROOT / v) for k, v in sphinx["local_extensions"].items()}
    pages = [{"file": page} for page in (*PAPERS, "ledger", "reproduce")]
    toc = {"format": "jb-book", "root": "index", "chapters": pages}
    (folder / "config.yml").write_text(yaml.safe_dump(config, sort_keys=False), "utf-8")
    (folder / "toc.yml").write_text(yaml.safe_dump(toc), "utf-8")
    build = [
        sys.executable,
        "-c",
        "from jupyter_book.cli.main import main; main()",
        "build",
        "book",
    ]
    options = ["--config", folder / "config.yml", "--toc", folder / "toc.yml"]
    subprocess.run([*build, *options, "--path-output", folder], cwd=ROOT, check=True)
    return folder / "_build" / "html"


def page_of(published, name):
    return BeautifulSoup((published / f"{name}.html").read_text("utf-8"), "html.parser")


def test_each_row_has_a_public_link_and_a_dispute_about_itself(published):
    page, links = page_of(published, "ledger"), []
    for claim in page.select(".claim"):
        heading = claim.find("a", class_="permalink")
        dispute = claim.find("a", class_="dispute")["href"]
        form = parse_qs(urlsplit(dispute).query)
        links.append(f"{ADDRESS}ledger.html#{claim['id']}")
        assert heading["href"] == links[-1] and dispute.startswith(f"{REPOSITORY}/issues/new?")
        assert heading.text in form["title"][0] and f"{links[-1]}\n" in form["body"][0]
    assert pd.read_csv(published / "downloads/lifecore-ledger.csv")["permalink"].tolist() == links
    assert page.select(f"#how-to-dispute-a-verdict a[href='{REPOSITORY}']")


def test_a_public_link_is_followed_within_this_copy(tab, published):
    address = (published / "ledger.html").as_uri()
    tab.goto(f"{address}?paper=rao&text=mode")
    tab.locator("[id='rao-eq-2.9'] .permalink").click()
    expect(tab).to_have_url(f"{address}?paper=rao&text=mode#rao-eq-2.9")


def test_every_citation_gives_the_address(published):
    page = page_of(published, "reproduce")
    assert page.select(f"#cite blockquote a[href='{ADDRESS}']")
    assert page.select_one("link[rel=canonical]")["href"] == f"{ADDRESS}reproduce.html"
    record = yaml.safe_load((published / "downloads/CITATION.cff").read_text("utf-8"))
    assert (record["url"], record["repository-code"]) == (ADDRESS, REPOSITORY)
    bibtex = (published / "downloads/lifecore.bib").read_text("utf-8")
    assert f"url = {{{ADDRESS}}}" in bibtex and bibtex.strip() in page.text


def test_a_chapter_can_be_launched_from_the_repository(published):
    assert page_of(published, "dey").select("a[href^='https://mybinder.org/v2/gh/owner/name/']")
