"""What the site is made from, tested without building it."""

import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import home
import pytest
import yaml
from bs4 import BeautifulSoup
from compendium import citation, packages
from ledger.entries import read_entries
from ledger.render import render_claims
from pybtex.database import parse_string
from search import plain_maths
from sphinx.errors import ConfigError

from lifecore import __version__
from lifecore_book.__main__ import check
from lifecore_book.labels import prefixes, readable, slug, stored_form
from tools import ROOT

CITED = (ROOT / "CITATION.cff").read_text("utf-8")
PUBLISHED = home.parse(
    {"address": "https://example.org/book", "repository": "https://example.org/owner/name.git"}
)


def test_one_version_stands_everywhere():
    named = set()
    for path in [ROOT / "README.md", *ROOT.glob("book/*.md")]:
        named |= set(re.findall(r"lifecore-(\d+\.\d+\.\d+)", path.read_text("utf-8")))
    edition = (ROOT / "book" / "EDITION").read_text("utf-8").strip()
    assert named == {edition} == {yaml.safe_load(CITED)["version"]} == {__version__}


@pytest.mark.parametrize(
    "setting",
    [
        "https://example.org",
        {"adress": "https://example.org"},
        {"address": "example.org/book"},
        {"address": "https://example.org/#top"},
        {"repository": "owner/name"},
    ],
)
def test_a_setting_that_would_give_dead_links_is_refused(setting):
    with pytest.raises(ConfigError, match="book_home"):
        home.parse(setting)


def test_the_workflows_repository_stands_in_only_for_an_empty_setting():
    assert home.parse({}, "owner/name").repository == "https://github.com/owner/name"
    assert home.parse({"repository": PUBLISHED.repository}, "a/b").repository.endswith("owner/name")


def test_citations_name_the_address_only_if_it_is_set():
    forms = (citation.markdown, citation.bibtex, citation.cff)
    assert not any("http" in form(CITED, home.Home()) for form in forms)
    assert all("https://example.org/book/" in form(CITED, PUBLISHED) for form in forms)
    (entry,) = parse_string(citation.bibtex(CITED, PUBLISHED), "bibtex").entries.values()
    assert entry.fields["url"] == "https://example.org/book/"
    # An unpacked archive's file already has these keys when its book is built again.
    twice = citation.cff(citation.cff(CITED, PUBLISHED), PUBLISHED)
    assert twice.count("repository-code") == 1
    assert yaml.safe_load(twice)["repository-code"] == "https://example.org/owner/name"


def rows_of_dey(published):
    entries = [entry for entry in read_entries(ROOT) if entry.paper.key == "dey"]
    headings = {slug(heading): (0, "id", heading) for heading in entries[0].paper.places}
    return BeautifulSoup(render_claims(entries, headings, published), "html.parser")


def test_without_the_setting_no_row_names_a_place():
    assert rows_of_dey(home.Home()).select(".dispute, a[href^=http]") == []


def test_the_command_takes_every_label_as_the_page_shows_it():
    for key in ("kayid", "afify", "dey"):
        wheres = [entry.where for entry in read_entries(ROOT) if entry.paper.key == key]
        for label in {label for where in wheres for label in prefixes(where)}:
            assert stored_form(readable(label), wheres) == label
    assert "Table 3, IW, alpha" in stored_form("table 3,iw, α", ["Table 3, IW, alpha"])
    assert "Remark" in check("mahmoud", readable(first_label("mahmoud", "Remark")))


def first_label(key, start):
    entries = [entry for entry in read_entries(ROOT) if entry.paper.key == key]
    return next(e.where for e in entries if e.where.startswith(start) and "lambda" in e.where)


@pytest.mark.parametrize(
    ("tex", "text"),
    [(r"\alpha<1", "α < 1"), ("1/t", "1/t"), (r"\frac12", "[formula]"), ("t^2", "[formula]")],
)
def test_an_excerpt_flattens_only_a_row_of_symbols(tex, text):
    assert plain_maths(tex) == text


def test_the_source_archive_names_everything_that_git_tracks():
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a clone")
    tracked = subprocess.check_output(["git", "ls-files"], cwd=ROOT, text=True).splitlines()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    included = project["tool"]["hatch"]["build"]["targets"]["sdist"]["only-include"]
    assert {name.split("/")[0] for name in tracked} == set(included)


def test_a_file_that_git_does_not_track_is_not_published(tmp_path, monkeypatch, capsys):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    for name in ("GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"):  # set while a git hook runs
        monkeypatch.delenv(name, raising=False)
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    subprocess.run(["git", "init", "-q"], cwd=tmp_path, check=True)
    subprocess.run(["git", "add", "."], cwd=tmp_path, check=True)
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "returns.csv").write_text("private")
    assert list(packages.source_files(tmp_path, tmp_path / "lifecore")) == [Path("pyproject.toml")]
    assert "returns.csv" in capsys.readouterr().out
