"""The ledger's page, its CSV, the pages of its checks' source, and its part in the book's search.

All are made from the stored results after the chapters have run. The modules that read those are
imported late, because ``lifecore_book`` must come from the folder that is being built.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import compendium
import home
from docutils import nodes
from sphinx.util.docutils import SphinxDirective

PAGE = "ledger"
STATIC = Path(__file__).parent / "static"
SCRIPTS = {
    PAGE: ("claims", "query", "formulas", "reading-place", "filters"),
    "search": ("claims", "query", "search"),
}
DISPUTE_BY_ISSUE = (
    "Follow *Dispute* in the claim's row. It opens an issue about that claim in"
    " [the book's repository]({repository})."
)
DISPUTE_BY_LETTER = (
    "This copy of the book names no repository, so write to whoever gave it to you."
    " Give the claim's permanent link."
)


class claims(nodes.General, nodes.Element):
    """Stands for a paper's claims until every chapter has been read."""


class Claims(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        return [claims(paper=self.arguments[0])]


def _entries(app: Any) -> list[Any]:
    from .entries import read_entries

    return read_entries(Path(app.srcdir).parent)


def _say_how_to_dispute(app: Any, config: Any) -> None:
    repository = home.of_build(app).repository
    advice = DISPUTE_BY_ISSUE.format(repository=repository) if repository else DISPUTE_BY_LETTER
    config.myst_substitutions |= {"how_to_dispute": advice}


def _register_links(app: Any, env: Any) -> list[str]:
    """Let other pages link to any claim, so that a link to no claim fails the build."""
    if PAGE not in env.found_docs:
        return []
    slugs = env.metadata[PAGE].setdefault("myst_slugs", {})
    for entry in _entries(app):
        slugs |= {id_: (0, id_, label) for id_, label in entry.targets.items()}
    return [PAGE]


def _write_data(app: Any, env: Any) -> None:
    if PAGE not in env.found_docs:
        return
    from .export import csv_lines, records

    header, lines = csv_lines(_entries(app), home.of_build(app))
    texts = {
        f"{compendium.FOLDER}/{compendium.LEDGER}": header + "".join(lines.values()),
        "_static/ledger/csv.js": f"window.CLAIMS_CSV = {json.dumps([header, lines])};\n",
        "_static/ledger/claims.js": f"const CLAIMS = {json.dumps(records(_entries(app)))};\n",
    }
    for name, text in texts.items():
        path = Path(app.outdir, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())


def _render(app: Any, doctree: nodes.document, page: str) -> None:
    for node in list(doctree.findall(claims)):
        from .render import render_claims

        entries = [entry for entry in _entries(app) if entry.paper.key == node["paper"]]
        headings = app.env.metadata[node["paper"]].get("myst_slugs", {})
        markup = render_claims(entries, headings, home.of_build(app))
        node.replace_self(nodes.raw("", markup, format="html"))


def _source_pages(app: Any) -> Iterator[tuple[str, dict[str, str], str]]:
    if PAGE not in app.env.found_docs:
        return
    from .render import render_source

    entries = _entries(app)
    for key, folder in {entry.paper.key: entry.source.path.parent for entry in entries}.items():
        for path in sorted(folder.glob("[!_]*.py")):
            title = f"papers/{key}/{path.name}"
            checked = [entry for entry in entries if entry.source.path == path]
            context = {"title": title, "body": render_source(title, path, checked)}
            yield f"checks/{key}/{path.stem}", context, "page.html"


def _add_assets(app: Any, page: str, template: str, context: dict, doctree: Any) -> None:
    if page == PAGE or page.startswith("checks/"):
        app.add_css_file("ledger.css")
    if page == PAGE:
        app.add_js_file("language_data.js", loading_method="defer")  # Sphinx's stemmer
    if PAGE in app.env.found_docs:
        for name in SCRIPTS.get(page, ()):
            app.add_js_file(f"ledger/{name}.js", loading_method="defer")


def setup(app: Any) -> dict[str, bool]:
    app.add_directive("claims", Claims)
    app.connect("config-inited", _say_how_to_dispute, priority=960)  # after the colophon's
    app.connect("builder-inited", lambda app: app.config.html_static_path.append(str(STATIC)))
    app.connect("env-updated", _register_links)
    app.connect("env-updated", _write_data)
    app.connect("doctree-resolved", _render)
    app.connect("html-collect-pages", _source_pages)
    app.connect("html-page-context", _add_assets)
    return {"parallel_read_safe": True}
