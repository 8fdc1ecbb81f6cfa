"""A corrected table shows only supported digits, and is stored only by the book's own run."""

import codecs
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lifecore_book import Chapter, corrected, exhibits, stored, tables
from lifecore_book.design import design_of

INDEX = pd.MultiIndex.from_tuples([(1, 5), (1, 10)], names=["λ", "n"])
VALUES = pd.DataFrame({"5% point": [3.5512, -2.3649]}, INDEX)
ERRORS = pd.DataFrame({"5% point": [0.008, 0.03]}, INDEX)
WORDS = {"title": "Critical values", "replaces": "Table 4.1", "method": "Quantiles of L₁/L₀."}


@pytest.fixture
def shown(tmp_path, monkeypatch):
    """What the page shows, in a copy of the book that has stored nothing yet."""
    (tmp_path / "book").mkdir()
    (tmp_path / "data").mkdir()
    (tmp_path / "_config.yml").touch()
    monkeypatch.chdir(tmp_path / "book")
    monkeypatch.setattr(stored, "DERIVED", tmp_path / "data" / "derived")
    monkeypatch.delenv("LIFECORE_CHECK", raising=False)
    texts = []
    monkeypatch.setattr(tables, "display", lambda data, raw: texts.append(data["text/markdown"]))
    return texts


def show(values=VALUES, edits=(), **options):
    chapter = Chapter("rao", **{**design_of("rao"), **dict(edits)})
    options = {"errors": ERRORS, "samples": 1000} | options
    corrected.show(chapter, "points", values, **WORDS, **options)
    return chapter


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (3.5512, 0.008, "3.55"),
        (3.5512, 0.01, "3.55"),
        (3.5512, 0.011, "3.6"),
        (3.5512, 1e-9, "3.551"),
        (0.99996, 0.0004, "1.000"),
        (-0.0002, 0.004, "0.00"),
        (24385.6, 900, "24000"),
        (2.96e8, 4e7, "3e+08"),
        (7.44e-6, 6e-8, "0.0000074"),
        (7.44e-10, 6e-12, "7.4e-10"),
        (9.99996, 0, "10.00"),
        (2.9e6, 2e6, "?"),
        (1.0, np.inf, "?"),
        (1.0, np.nan, "?"),
        (np.inf, 0, "inf"),
        (np.nan, 0, ""),
        (0, 0, "0"),
    ],
)
def test_only_supported_digits_are_shown(value, error, text):
    assert tables.supported(value, error) == text


def test_the_error_of_a_quantile_is_that_of_theory():
    levels, size = np.array([0.05, 0.5, 0.99]), 400_000
    theory = np.sqrt(levels * (1 - levels) / size) / stats.expon.pdf(stats.expon.ppf(levels))
    values = np.random.default_rng(0).exponential(size=size)
    assert corrected.quantile_error(values, levels) == pytest.approx(theory, rel=0.2)
    assert corrected.quantile_error(values[:60], 0.99) == np.inf
    assert corrected.quantile_error([], 0.5) == np.inf


def test_a_share_of_one_is_not_exact():
    assert corrected.share_error(0.5, 100) == pytest.approx(0.05)
    assert corrected.share_error(1.0, 1000) > 0.001


def test_the_file_makes_sense_alone_and_the_link_leads_to_it(shown):
    show()
    page = "\n".join(shown)
    assert "| 1 | 10 | −2.4 |" in page and "1,000 samples" in page
    link = page.rpartition("](")[2].removesuffix(").")
    assert Path(link).read_bytes().startswith(codecs.BOM_UTF8)
    assert pd.read_csv(link).iloc[1].to_dict() == {
        "case": "lambda=1, n=10",
        "lambda": 1,
        "n": 10,
        "5% point": -2.4,
        "5% point, standard error": 0.03,
        "samples": 1000,
        "table": "Critical values",
        "replaces": "Table 4.1 of Srinivasa Rao et al., "
        '"Exponential-gamma additive failure rate model"',
        "method": "Quantiles of L1/L0.",
    }


def test_an_entry_takes_the_error_of_its_own_row_and_does_not_round_to_zero(shown):
    show(VALUES.div([1, 100], axis=0), errors=ERRORS[::-1])
    page = "\n".join(shown)
    assert "| 5 | 3.55 |" in page and "| 10 | −0.02 |" in page and "one more digit" in page


def test_a_table_that_moves_is_noticed(shown, monkeypatch):
    show()
    monkeypatch.setenv("LIFECORE_CHECK", "1")
    show()
    with pytest.raises(AssertionError, match=r"was 3\.55, and is now 3\.65"):
        show(VALUES + 0.1)


def test_a_readers_run_stores_nothing_and_links_to_nothing(shown, tmp_path, monkeypatch):
    show(edits={"SEED": 1})
    assert "in place of" not in "".join(shown)
    monkeypatch.chdir(tmp_path / "data")
    show()
    assert not list(tmp_path.rglob("*.csv")) and "](" not in "".join(shown)


@pytest.mark.parametrize(("edits", "replaces"), [({}, "Table 4.1"), ({"SEED": 1}, "")])
def test_only_the_papers_design_replaces_a_printed_table(shown, tmp_path, edits, replaces):
    chapter = show(edits=edits)
    assert chapter.tables["points"].equals(VALUES)
    chapter.save(tmp_path)
    assert list(exhibits.manifest(tmp_path)["replaces"]) == [replaces]
    in_file = stored.read_text_table(tmp_path / "rao-points.csv")["replaces"]
    assert {text.partition(" of ")[0] for text in in_file} == {replaces}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"samples": None}, "both errors and samples"),
        ({"values": VALUES.reset_index(drop=True)}, "named index"),
    ],
)
def test_a_table_that_would_mislead_is_refused(shown, options, message):
    with pytest.raises(ValueError, match=message):
        show(**options)
