import json
import os
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from lifecore.extras import book
from lifecore.extras.cli import main


@pytest.fixture
def copy(small_compendium, monkeypatch, tmp_path):
    monkeypatch.setattr(book, "_compendium", lambda: small_compendium)
    return tmp_path / "my copy"


def test_edits_are_kept_and_built_with_this_environments_kernel(copy, tmp_path, monkeypatch, capfd):
    other = tmp_path / "jupyter/kernels/python3/kernel.json"
    other.parent.mkdir(parents=True)
    other.write_text(json.dumps({"argv": ["no-such-python"], "display_name": "Another"}))
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    (copy / "data").mkdir(parents=True)
    (copy / "data/value.txt").write_text("2.5")

    assert main(["book", str(copy)]) == 0
    out, err = capfd.readouterr()
    assert out.count("Kept your") == 1 and "value.txt, which differs" in out
    if os.name == "posix":  # Windows has only TCP for a kernel, and always warns of it
        assert "without encryption" not in err
    assert (copy / "data/value.txt").read_text() == "2.5"
    assert "the value is 2.5" in (copy / "_build/html/dey.html").read_text("utf-8")


def test_a_failed_build_fails_the_command_and_loses_nothing(copy, monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: subprocess.CompletedProcess(a, 1))
    (copy / "book").mkdir(parents=True)
    (copy / "book/dey.ipynb").write_text("mine")
    assert main(["book", str(copy)]) == 1
    assert "did not build" in capsys.readouterr().err
    assert (copy / "book/dey.ipynb").read_text() == "mine"


def test_without_the_extra_nothing_is_written(copy, monkeypatch, capsys):
    monkeypatch.setattr(book, "find_spec", lambda name: None)
    assert main(["book", str(copy)]) == 1
    assert "[book] extra" in capsys.readouterr().err
    assert not copy.exists()


def test_a_file_is_refused_as_the_folder(copy, capsys):
    copy.write_text("mine")
    assert main(["book", str(copy)]) == 1
    assert "is not a folder" in capsys.readouterr().err


def add_notebook(folder, name, *code):
    notebook = nbformat.read(folder / "book/dey.ipynb", 4)
    notebook.cells = [new_markdown_cell(f"# {name}"), *map(new_code_cell, code)]
    nbformat.write(notebook, folder / f"book/{name}.ipynb")


def test_one_chapter_is_executed_alone_and_a_failed_cell_fails_the_build(
    small_compendium, copy, capfd
):
    add_notebook(small_compendium, "rao", "1 / 0")
    toc = "format: jb-book\nroot: dey\nchapters: [file: rao]\n"
    (small_compendium / "book/_toc.yml").write_text(toc)
    book.build(copy, "dey")
    assert "the value is 1.5" in (copy / "_build/html/dey.html").read_text("utf-8")
    with pytest.raises(ValueError, match="did not build"):
        book.build(copy, "rao")
    error = capfd.readouterr().err
    assert "rao.ipynb failed" in error and "ZeroDivisionError" in error


def test_an_unknown_chapter_is_refused_with_the_choices(copy, capsys):
    assert main(["book", str(copy), "--chapter", "day"]) == 1
    assert "'day' is no chapter: choose from dey" in capsys.readouterr().err
    assert not copy.exists()


@pytest.mark.parametrize(
    ("files", "release"),
    [
        (["book/_ext/ledger.py", "book/bookkit/chapter.py"], "1.0.0"),
        (["book/_ext/home.py"], "1.1.0"),
        (["book/_ext/home.py", "book/EDITION"], "0.9.9"),
    ],
)
def test_a_folder_of_another_release_is_refused_and_untouched(files, release, tmp_path, capsys):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("0.9.9")
    before = set(tmp_path.rglob("*"))
    assert main(["book", str(tmp_path)]) == 1
    assert f"Install {release} to build it" in capsys.readouterr().err
    assert set(tmp_path.rglob("*")) == before


def test_a_lost_file_is_written_again(tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: subprocess.CompletedProcess(a, 0))
    chapter = tmp_path / "book" / "dey.ipynb"
    book.build(tmp_path)
    chapter.unlink()
    book.build(tmp_path)
    assert chapter.exists()
