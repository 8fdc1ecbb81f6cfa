"""The versions and seeds of this build, as substitutions for ``reproduce.md``.

They differ from one environment to the next, so they cannot be a notebook's stored output.
"""

import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from execution import rank

import lifecore

PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "mpmath", "jupyter-book", "myst-nb")


def _table(header: tuple[str, str], rows: dict[str, str]) -> str:
    lines = [header, (":--", ":--"), *rows.items()]
    return "\n".join(f"| {left} | {right} |" for left, right in lines)


def seeds(book: Path) -> dict[str, str]:
    """The value of ``SEED`` in each notebook that sets one."""
    found = {}
    for path in sorted(book.glob("*.ipynb"), key=lambda path: rank(path.stem)):
        code = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        if values := re.findall(r"^SEED = (\d[\d_]*)", "\n".join(code), re.MULTILINE):
            found[path.stem] = ", ".join(values)
    return found


def _substitute(app: Any, config: Any) -> None:
    versions = {"lifecore": lifecore.__version__, "Python": platform.python_version()}
    versions |= {name: version(name) for name in PACKAGES}
    links = {f"{{doc}}`{page}`": seed for page, seed in seeds(Path(app.srcdir)).items()}
    config.myst_substitutions = {
        "version": lifecore.__version__,
        "versions": _table(("software", "version"), versions),
        "seeds": _table(("chapter", "seed"), links),
    }


def setup(app: Any) -> dict[str, bool]:
    app.connect("config-inited", _substitute)
    return {"parallel_read_safe": True}
