"""A chapter runs to its end with a reader's own parameters, and overwrites nothing."""

import shutil
import warnings

import nbformat
import numpy as np
import pytest

import lifecore as lc
from lifecore_book import stored
from lifecore_book.design import design_of
from lifecore_book.papers import PAPERS
from lifecore_book.running import run_notebook

CHAPTERS = [*PAPERS, "von-alven"]
REPAIRS = lc.datasets.repair_times()
# Unsorted, in other units, with a rising hazard, and as a plain list.
OWN_TIMES = list(np.round(1500 * np.random.default_rng(5).weibull(1.8, 23), 1))


def edits(key):
    design = design_of(key)
    sizes = list(design.get("SIZES", [0]))
    other = REPAIRS if len(design.get("TIMES", [])) == 40 else REPAIRS[:40]
    tried = {
        "a new size and other repairs": {"SIZES": [sizes[0], 12], "TIMES": other},
        "own times and one size": {"SEED": 1, "SIZES": [37], "TIMES": OWN_TIMES},
    }
    for name, edit in tried.items():
        values = {k: v for k, v in (edit | {"REPLICATIONS": 60}).items() if k in design}
        yield pytest.param(key, values, id=f"{key}: {name}")


@pytest.mark.parametrize(("key", "values"), [edit for key in CHAPTERS for edit in edits(key)])
def test_a_readers_parameters(key, values, tmp_path, monkeypatch):
    # In a copy of the whole book, where the chapter's own run would store its results.
    (tmp_path / "book").mkdir()
    (tmp_path / "_config.yml").touch()
    derived = shutil.copytree(stored.DERIVED, tmp_path / "data" / "derived")
    monkeypatch.setattr(stored, "DERIVED", derived)
    monkeypatch.delenv("LIFECORE_CHECK", raising=False)
    before = {path: path.read_bytes() for path in derived.rglob("*.csv")}

    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        shown = "\n".join(run_notebook(key, tmp_path / "book", **values).shown)

    assert shown.count("This run has left the") == 1
    assert {path: path.read_bytes() for path in derived.rglob("*.csv")} == before
    assert " nan " not in shown
    assert ".csv)" not in shown and "in place of" not in shown


@pytest.mark.parametrize("key", CHAPTERS)
def test_the_stored_notebook_was_run_at_its_design(key):
    cells = nbformat.read(stored.ROOT / "book" / f"{key}.ipynb", 4).cells
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    assert outputs and "This run has left the" not in str(outputs)


def test_a_notebook_that_stands_alone_stores_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "DERIVED", tmp_path / "derived")
    monkeypatch.delenv("LIFECORE_CHECK", raising=False)
    (tmp_path / "book").mkdir()
    (tmp_path / "data").mkdir()
    run_notebook("primer", tmp_path / "book")
    assert not (tmp_path / "derived").exists()
    (tmp_path / "_config.yml").touch()
    run_notebook("primer", tmp_path / "book")
    assert (tmp_path / "derived" / "figures" / "primer.csv").exists()
