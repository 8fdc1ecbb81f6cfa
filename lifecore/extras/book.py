"""Write the book's sources into a folder, and build them there."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from lifecore import __version__
from lifecore.datasets import _compendium

_EXTRA = (
    "jupyter_book",
    "sphinx-mathjax-offline",
    "ipykernel",
    "sympy",
    "latex2mathml",
    "hatchling",
)
_JUPYTER_BOOK = """
import sys
# jsonschema would take two seconds to load this optional package, for a check that is never made.
sys.modules["rfc3987_syntax"] = None
from jupyter_book.cli.main import main
main()
"""
_EDITION = Path("book", "EDITION")  # holds the release that wrote a folder, from 1.2.0 on


def _refuse_another_edition(folder: Path) -> None:
    """Each edition has its own helpers and stored results, so two must never be mixed."""
    if (folder / _EDITION).is_file():
        release = (folder / _EDITION).read_text("utf-8").strip()
    elif (folder / "book" / "_ext").is_dir():
        release = "1.0.0" if (folder / "book" / "bookkit").is_dir() else "1.1.0"
    else:
        return
    if release != __version__:
        raise ValueError(
            f"{folder} was written by lifecore {release}, and this is {__version__}. Install "
            f"{release} to build it, or name a new folder. Nothing in it was changed"
        )


def _write_sources(folder: Path) -> list[Path]:
    """Write the files that ``folder`` lacks, and return those that it has in another form."""
    source = _compendium()
    kept = []
    for path in sorted(
        [source / "_config.yml", *source.glob("book/**/*"), *source.glob("data/**/*")]
    ):
        name = path.relative_to(source)
        if path.is_dir() or any(part.startswith((".", "__pycache__")) for part in name.parts):
            continue
        target = folder / name
        content = path.read_bytes()
        if not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
        elif name.is_relative_to("data/derived"):
            continue  # results, which the build brings up to date
        elif not target.is_file() or target.read_bytes() != content:
            kept.append(name)
    return kept


def _check_chapter(folder: Path, chapter: str) -> None:
    names = {path.stem for top in (folder, _compendium()) for path in top.glob("book/*.ipynb")}
    if chapter not in names:
        raise ValueError(f"{chapter!r} is no chapter: choose from {', '.join(sorted(names))}")


def build(folder: Path, chapter: str | None = None) -> None:
    """Build the book in a folder, after writing there the sources that it lacks.

    No source file is overwritten. The pages go to ``folder/_build/html``. With ``chapter``, such as
    ``"dey"``, only that notebook is executed.
    """
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise ValueError(
            f"the book needs the [book] extra ({missing[0]} is missing): install lifecore again"
            f' with it, as in pip install "lifecore-{__version__}-py3-none-any.whl[book]",'
            ' or pip install ".[book]" in its source folder'
        )
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    _refuse_another_edition(folder)
    if chapter is not None:
        _check_chapter(folder, chapter)

    kept = _write_sources(folder)
    options = ["--config", "_config.yml", "-W", "--keep-going"]
    if not chapter:
        options.append("--all")
    command = [sys.executable, "-c", _JUPYTER_BOOK, "build", "book", "--path-output", ".", *options]
    # A fixed hash seed gives Sphinx's sets one order, so that equal sources give equal bytes.
    settings = {"PYTHONHASHSEED": "0", "LIFECORE_CHAPTER": chapter or ""}
    run = subprocess.run(command, cwd=folder, env=os.environ | settings)
    for name in kept:
        print(f"Kept your {name}, which differs from lifecore's copy. Delete it to get that copy.")
    if run.returncode:
        raise ValueError("the book did not build: the cause is above")
    print(f"The book is at {folder / '_build' / 'html' / 'index.html'}")
