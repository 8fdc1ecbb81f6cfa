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


def _edition(folder: Path) -> str:
    stamp = folder / _EDITION
    return stamp.read_text("utf-8").strip() if stamp.is_file() else ""


def _is_first_edition(folder: Path) -> bool:
    return (folder / "book" / "bookkit" / "chapter.py").exists()


def _holds_another_edition(folder: Path) -> bool:
    """Each edition has its own helpers and stored results, so two must never be mixed."""
    return (folder / "book" / "_ext").is_dir() and _edition(folder) != _edition(_compendium())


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


def _adapted_config(folder: Path) -> Path:
    """Write the settings with which another edition can show this library's reference."""
    import yaml  # part of the book extra

    try:
        config = yaml.safe_load((folder / "_config.yml").read_text("utf-8"))
    except (OSError, yaml.YAMLError) as error:
        raise ValueError(f"the _config.yml of {folder} cannot be read: {error}") from None
    sphinx = config.setdefault("sphinx", {})
    # The docstrings are in NumPy's style, which earlier editions did not expect.
    sphinx["extra_extensions"] = [*sphinx.get("extra_extensions", []), "sphinx.ext.napoleon"]
    sphinx["config"] = {"napoleon_use_ivar": True} | sphinx.get("config", {})
    local = sphinx.get("local_extensions", {})
    sphinx["local_extensions"] = {name: str(Path("..", path)) for name, path in local.items()}
    adapted = Path("_build", "_config.yml")
    (folder / "_build").mkdir(exist_ok=True)
    (folder / adapted).write_text(yaml.safe_dump(config, sort_keys=False), "utf-8")
    return adapted


def _check_chapter(folder: Path, chapter: str) -> None:
    if _is_first_edition(folder):
        raise ValueError(f"{folder} holds the book's first edition, which builds only whole")
    tops = [folder] if _holds_another_edition(folder) else [folder, _compendium()]
    names = {path.stem for top in tops for path in top.glob("book/*.ipynb")}
    if chapter not in names:
        raise ValueError(f"{chapter!r} is no chapter: choose from {', '.join(sorted(names))}")


def build(folder: Path, chapter: str | None = None) -> None:
    """Build the book in a folder, after writing there the sources that it lacks.

    No source file is overwritten. A folder that another release wrote is built as it stands.

    Parameters
    ----------
    folder : Path
        The pages go to ``folder/_build/html``.
    chapter : str, optional
        The only notebook to execute, such as ``"dey"``. By default all are executed.

    Raises
    ------
    ValueError
        If the ``book`` extra is not installed, there is no such chapter, or the build fails.
    """
    if missing := [name for name in _EXTRA if not find_spec(name)]:
        raise ValueError(
            f"the book needs the [book] extra ({missing[0]} is missing): install lifecore again"
            f' with it, as in pip install "lifecore-{__version__}-py3-none-any.whl[book]",'
            ' or pip install ".[book]" in its source folder'
        )
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is not a folder")
    if chapter is not None:
        _check_chapter(folder, chapter)

    if _holds_another_edition(folder):
        # Its pages were written for another library, so a warning is no fault of theirs.
        options = ["--config", str(_adapted_config(folder))]
        which = "the book's first edition" if _is_first_edition(folder) else "another edition"
        notes = [f"Kept your copy of {which}. Give a new folder to get this release's."]
    else:
        options = ["--config", "_config.yml", "-W", "--keep-going"]
        notes = [
            f"Kept your {name}, which differs from lifecore's copy. Delete it to get that copy."
            for name in _write_sources(folder)
        ]
    if not chapter:
        options.append("--all")
    command = [sys.executable, "-c", _JUPYTER_BOOK, "build", "book", "--path-output", ".", *options]
    # A fixed hash seed gives Sphinx's sets one order, so that equal sources give equal bytes.
    settings = {"PYTHONHASHSEED": "0", "LIFECORE_CHAPTER": chapter or ""}
    run = subprocess.run(command, cwd=folder, env=os.environ | settings)
    for note in notes:
        print(note)
    if run.returncode:
        raise ValueError("the book did not build: the cause is above")
    print(f"The book is at {folder / '_build' / 'html' / 'index.html'}")
