"""The site carries the compendium. `.ci/run` installs and runs what it offers."""

import codecs
import tarfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from bs4 import BeautifulSoup
from pybtex.database import parse_file

from lifecore import __version__
from lifecore_book.papers import PAPERS
from tools import ROOT

WHEEL = f"lifecore-{__version__}-py3-none-any.whl"
SOURCE = f"lifecore-{__version__}.tar.gz"
FILES = [WHEEL, SOURCE, "requirements.lock", "CITATION.cff", "lifecore.bib", "lifecore-ledger.csv"]


def test_a_click_saves_each_file_under_its_name(tab, site, html):
    tab.goto(f"{site}reproduce.html")
    for name in FILES:
        with tab.expect_download() as download:
            tab.get_by_role("link", name=name, exact=True).first.click()
        assert download.value.suggested_filename == name
        assert download.value.path().read_bytes() == (html / "downloads" / name).read_bytes()


def page_of(html, name):
    return BeautifulSoup((html / f"{name}.html").read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("name", ["index", "reproduce"])
def test_the_pdf_is_linked_if_and_only_if_it_is_there(html, name):
    page, is_there = page_of(html, name), (html / "book.pdf").exists()
    assert bool(page.select("a[href='book.pdf']")) == is_there
    assert ("book.pdf (not in this copy" in page.text) != is_there


def test_a_chapters_note_links_to_the_wheel(html):
    links = [link["href"] for link in page_of(html, "dey").select("h1 + blockquote a")]
    assert any(link.startswith("reproduce.html") for link in links)


def test_one_manifest_lists_every_result_and_the_page_links_each(html):
    listed = pd.read_csv(html / "results" / "manifest.csv", keep_default_na=False)
    files = {"manifest.csv", *listed["file"]}
    assert {path.name for path in html.glob("results/*")} == files
    links = page_of(html, "reproduce").select("a[href^='results/']")
    assert {link["href"].removeprefix("results/") for link in links} == files
    assert len(page_of(html, "reproduce").select("details:has(a[href^='results/'])")) == len(PAPERS)
    assert set(listed["notebook"]) == {f"{key}.ipynb" for key in PAPERS}
    assert (listed["seconds"] > 0).all()
    for key, own in listed.groupby("paper"):
        drawn = own["file"][own["file"].str.endswith(".svg")]
        assert len(drawn) == len(page_of(html, key).select(".cell_output img"))
        assert set(drawn.str.replace(".svg", ".csv")) <= files


def test_every_csv_opens_rightly_in_a_spreadsheet(html):
    """Excel needs the mark to read UTF-8, and computes a cell that starts like a formula."""
    paths = list(html.rglob("*.csv"))
    assert len(paths) > 100
    for path in paths:
        assert path.read_bytes().startswith(codecs.BOM_UTF8), path.name
        cells = pd.Series(pd.read_csv(path, dtype=str, header=None).to_numpy().ravel()).dropna()
        signed = cells[cells.str.match(r"\s*[-+=@]")]
        assert np.isfinite(pd.to_numeric(signed)).all(), path.name


def test_the_surveys_rules_and_every_set_can_be_opened(html):
    assert page_of(html, "survey").select("article a[href^='collection.html']")
    page = page_of(html, "collection")
    assert "A set is eligible if" in page.text
    offered = {Path(link["href"]).name: html / link["href"] for link in page.select("a.download")}
    for path in [ROOT / "data" / "collection.csv", *ROOT.glob("data/collection/*.csv")]:
        pd.testing.assert_frame_equal(pd.read_csv(offered[path.name]), pd.read_csv(path))


@pytest.mark.parametrize(
    "name", ["requirements.lock", "Makefile", "book/dey.ipynb", "data/derived/claims/rao.csv"]
)
def test_the_source_and_the_wheel_hold_this_checkouts_files(html, name):
    with tarfile.open(html / "downloads" / SOURCE) as source:
        in_source = source.extractfile(f"lifecore-{__version__}/{name}").read()
    with zipfile.ZipFile(html / "downloads" / WHEEL) as wheel:
        in_wheel = wheel.read(f"lifecore/_compendium/{name}")
    assert in_source == in_wheel == (ROOT / name).read_bytes()


def test_the_three_citations_agree(html):
    record = yaml.safe_load((html / "downloads" / "CITATION.cff").read_text("utf-8"))
    (entry,) = parse_file(html / "downloads" / "lifecore.bib").entries.values()
    year = record["date-released"][:4]
    assert (entry.fields["year"], entry.fields["note"]) == (year, f"Version {__version__}")
    visible = f"The lifecore contributors ({year}). {record['title']}. Version {__version__}."
    assert visible in page_of(html, "reproduce").select_one("#cite blockquote").text
