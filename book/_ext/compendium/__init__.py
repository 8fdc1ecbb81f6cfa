"""Put into the site what a reader needs to rerun the book and to cite it.

On any page, inline code that is the name of one of these files becomes a link to it.
"""

import subprocess
import sys
from pathlib import Path
from typing import Any

import home
import results
from docutils import nodes
from downloads import write_saving_script
from sphinx.errors import SphinxError

from . import citation, packages

PAGE = "reproduce"  # a book that leaves out this page offers none of the files
FOLDER = "downloads"
LEDGER = "lifecore-ledger.csv"  # the ledger's extension writes this one
TEXTS = ("requirements.lock", "CITATION.cff", "lifecore.bib")  # a browser would only show these
ADDRESSES = {
    **{name: f"{FOLDER}/{name}" for name in (packages.WHEEL, packages.SOURCE, LEDGER, *TEXTS)},
    results.MANIFEST: f"{results.FOLDER}/{results.MANIFEST}",
}
# The PDF is printed from the built pages. tools/pdf then puts a link in place of this markup.
PDF = "book.pdf"
NO_PDF = f"<code>{PDF}</code> (not in this copy: <code>make pdf</code> adds it)"


def _cited() -> str:
    return (packages.source_folder() / "CITATION.cff").read_text("utf-8")


def _substitute(app: Any, config: Any) -> None:
    published = home.of_build(app)
    config.myst_substitutions |= {
        "citation": citation.markdown(_cited(), published),
        "bibtex": f"```bibtex\n{citation.bibtex(_cited(), published)}```",
    }


def _link_names(app: Any, doctree: nodes.document, page: str) -> None:
    for code in list(doctree.findall(nodes.literal)):
        name = code.astext()
        if isinstance(code.parent, nodes.reference):
            continue
        if name == PDF:
            code.parent.replace(code, nodes.raw("", NO_PDF, format="html"))
        elif name in ADDRESSES and PAGE in app.env.found_docs:
            classes = ["offered", "saved-by-script"] if name in TEXTS else ["offered"]
            link = nodes.reference(
                refuri="../" * page.count("/") + ADDRESSES[name], classes=classes
            )
            code.parent.replace(code, link)
            link += code


def _write_texts(app: Any, folder: Path) -> None:
    published = home.of_build(app)
    texts = {
        "requirements.lock": (packages.source_folder() / "requirements.lock").read_text("utf-8"),
        "CITATION.cff": citation.cff(_cited(), published),
        "lifecore.bib": citation.bibtex(_cited(), published),
    }
    for name, text in texts.items():
        write_saving_script(folder / name, text)
        (folder / name).write_bytes(text.encode())


class _Packing:
    """The packages are made on a second core, while Sphinx writes the pages on the first."""

    def __init__(self) -> None:
        self._process: subprocess.Popen | None = None

    def start(self, app: Any, env: Any) -> None:
        if PAGE in env.found_docs:
            folder = Path(app.outdir, FOLDER)
            _write_texts(app, folder)
            self._process = subprocess.Popen([sys.executable, "-P", packages.__file__, folder])

    def finish(self, app: Any, error: Exception | None) -> None:
        if self._process and self._process.wait() and not error:
            raise SphinxError("the wheel and the source could not be packed: the cause is above")


def setup(app: Any) -> dict[str, bool]:
    packing = _Packing()
    app.connect("config-inited", _substitute, priority=960)  # after the colophon's
    app.connect("env-updated", packing.start)  # by then, the chapters have stored their results
    app.connect("doctree-resolved", _link_names)
    app.connect("build-finished", packing.finish)
    return {"parallel_read_safe": True}
