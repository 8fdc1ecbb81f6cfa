import json
import subprocess

import pytest

from lifecore import book
from lifecore.cli import main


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
