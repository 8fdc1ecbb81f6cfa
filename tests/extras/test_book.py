import json
import os
import subprocess
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from lifecore.extras import book
from lifecore.extras.cli import main

RELEASED = Path(__file__).parents[1] / "data"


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
    ("release", "imports", "edition"),
    [
        ("v1", "from bookkit import Chapter, markdown", "first edition"),
        ("v2", "from lifecore_book import markdown", "another edition"),
    ],
)
def test_a_folder_of_an_earlier_edition_builds_as_it_stands(
    release, imports, edition, tmp_path, capfd
):
    """Each zip is what a release wrote, less its notebooks' outputs.

    CI builds all of it. Here, one page of the user's own stands for the rest.
    """
    with zipfile.ZipFile(RELEASED / release / "book-folder.zip") as packed:
        packed.extractall(tmp_path)
    whose = "import os, sys\nfolder = os.path.dirname(sys.modules[markdown.__module__].__file__)"
    shown = "markdown(f'Own helpers: {os.path.samefile(os.path.dirname(folder), os.curdir)}!')"
    add_notebook(tmp_path, "mine", imports, whose, shown)
    reference = "# Reference\n\n```{eval-rst}\n.. autofunction:: lifecore.extras.book.build\n```\n"
    (tmp_path / "book/reference.md").write_text(reference)
    toc = "format: jb-book\nroot: mine\nchapters: [file: reference]\n"
    (tmp_path / "book/_toc.yml").write_text(toc)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    assert main(["book", str(tmp_path)]) == 0
    assert edition in capfd.readouterr().out
    assert "Own helpers: True!" in (tmp_path / "_build/html/mine.html").read_text("utf-8")
    assert "field-list" in (tmp_path / "_build/html/reference.html").read_text("utf-8")
    after = [
        path for path in tmp_path.rglob("*") if not {"_build", "__pycache__"} & set(path.parts)
    ]
    assert {path: path.read_bytes() for path in after if path.is_file()} == before


def test_a_lost_file_is_written_again_only_in_a_folder_of_this_edition(tmp_path, monkeypatch):
    monkeypatch.setattr(subprocess, "run", lambda *a, **k: subprocess.CompletedProcess(a, 0))
    chapter = tmp_path / "book" / "dey.ipynb"
    book.build(tmp_path)
    chapter.unlink()
    book.build(tmp_path)
    assert chapter.exists()
    chapter.unlink()
    (tmp_path / "book" / "EDITION").write_text("9.0.0")
    book.build(tmp_path)
    assert not chapter.exists()
