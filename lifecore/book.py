"""Write the book's sources into a folder, and build them there."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from .datasets import _compendium

_EXTRA = ("jupyter_book", "myst_nb", "sphinx-mathjax-offline", "ipykernel", "mpmath")
_JUPYTER_BOOK = (sys.executable, "-c", "from jupyter_book.cli.main import main; main()")
# Without --all, a page whose source is unchanged would keep its old results.
_BUILD = "build book --config _config.yml --path-output . --all -W --keep-going"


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
        target, content = folder / name, path.read_bytes()
        if not os.path.lexists(target):
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)
        elif name.is_relative_to("data/derived"):
            continue  # results, which the build brings up to date
        elif not target.is_file() or target.read_bytes() != content:
            kept.append(name)
    return kept


def build(folder: Path) -> None:
    """Execute every chapter, and write the HTML under ``folder/_build/html``."""
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise ValueError(
            f"the book needs the [book] extra ({missing[0]} is missing): install lifecore again"
            ' with it, as in pip install ".[book]" in its source folder'
        )
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    kept = _write_sources(folder)
    # A fixed hash seed gives Sphinx's sets one order, so that equal sources give equal bytes.
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    run = subprocess.run([*_JUPYTER_BOOK, *_BUILD.split()], cwd=folder, env=environment)
    for name in kept:
        print(f"Kept your {name}, which differs from lifecore's copy. Delete it to get that copy.")
    if run.returncode:
        raise ValueError("the book did not build: the cause is above")
    print(f"The book is at {folder / '_build' / 'html' / 'index.html'}")
