"""A chapter's figures and tables become files that a spreadsheet opens and that a build repeats."""

import codecs
import csv
import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from lifecore_book import exhibits, figures
from lifecore_book.running import run_notebook
from lifecore_book.spreadsheet import csv_bytes
from lifecore_book.stored import read_text_table


@pytest.mark.parametrize("text", ["=1+1", "-x", "+2*3", "@a", " =1", "\t=1", "-1 to 2", "-inf"])
def test_text_never_starts_a_formula(text):
    content = csv_bytes(pd.DataFrame({text: [text]})).decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(content))) == [[f"'{text}"]] * 2


def test_numbers_and_letters_come_back_as_they_were():
    frame = pd.DataFrame({"θ": [-1.5, -2e-9, np.nan], "n": [1, -2, 3], "why": ['a, "b"', "≠", "c"]})
    content = csv_bytes(frame)
    assert content.startswith(codecs.BOM_UTF8)
    assert pd.read_csv(io.BytesIO(content)).equals(frame)


def test_a_figures_file_holds_what_it_draws():
    figure = Figure()
    left, right = figure.subplots(1, 2, sharey=True)
    left.plot([1, 2], [3, 4], label="_hidden")
    left.axhline(7)
    left.set(xlabel="age", ylabel="count")
    right.bar([10], [5], width=2, label="bars")
    right.axvline(8, label="truth")
    rows = figures.points(figure).astype(object).fillna("")
    assert rows[["panel", "series", "x", "y"]].to_numpy().tolist() == [
        [1, "hidden", 1, 3],
        [1, "hidden", 2, 4],
        [1, "", "", 7],
        [2, "truth", 8, ""],
        [2, "bars", 9, 5],
        [2, "bars", 11, 5],
    ]
    assert set(rows["y axis"]) == {"count"}


def test_a_build_gets_every_exhibit_of_a_chapter_and_the_same_bytes_twice(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    monkeypatch.setenv("LIFECORE_RESULTS", str(first))
    run = run_notebook("dey", SIZES=[12], REPLICATIONS=20)
    run.variables["chapter"].save(second)
    assert [
        p.name for p in first.iterdir() if p.read_bytes() != (second / p.name).read_bytes()
    ] == []

    rows = exhibits.manifest(first)
    assert sorted([*rows["file"], "dey-manifest.csv"]) == sorted(p.name for p in first.iterdir())
    assert list(rows.query("number != ''")["number"]) == [f"Table {k}" for k in range(1, 7)]
    assert set(rows["changed"]) == {"REPLICATIONS, SIZES"}
    drawings = [ElementTree.parse(path) for path in first.glob("*.svg")]
    assert len(drawings) == sum(text.startswith("<") for text in run.shown)
    assert sum(rows["kind"] != "figure") == sum(text.startswith("|") for text in run.shown)
    saved = read_text_table(first / "dey-table-1.csv").set_index("quantity")
    assert float(saved.at["theta_SB", "ours"]) == pytest.approx(12 / 11)
