"""Publish the results and the data as files: each paper's figures and tables, and every linked CSV.

``lifecore_book`` is imported late, because it must come from the folder that is being built.
"""

import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from execution import results_folder
from sphinx.util.docutils import SphinxDirective

FOLDER, MANIFEST = "results", "manifest.csv"


def _described(row: dict[str, str]) -> str:
    if row["number"]:
        return f"**{row['name']}**"
    if row["replaces"]:
        return f"{row['name']}, in place of {row['replaces']}"
    return f"{row['name']} (ours)"


class Manifest(SphinxDirective):
    """A folded table for each paper, with a row for each figure or table, and its files."""

    def run(self) -> list[nodes.Node]:
        from lifecore_book.exhibits import manifest
        from lifecore_book.papers import PAPERS

        folds = []
        for key, files in manifest(results_folder(self.env)).groupby("paper", sort=False):
            links: dict[str, list[str]] = {}
            for row in files.to_dict("records"):
                link = f'<a href="{FOLDER}/{row["file"]}"><code>{row["file"]}</code></a>'
                links.setdefault(_described(row), []).append(link)
            folds += [
                f"~~~{{dropdown}} {PAPERS[key].authors}: `{row['notebook']}`,"
                f" which runs in about {row['seconds']} s",
                "| result | files |\n| :-- | :-- |",
                *(f"| {result} | {'<br>'.join(same)} |" for result, same in links.items()),
                "~~~",
            ]
        return self.parse_text_to_nodes("\n".join(folds))


class Collection(SphinxDirective):
    """A list of the survey's sets, each with its file, its study and the terms of our copy."""

    def run(self) -> list[nodes.Node]:
        from lifecore_book.stored import DATA, read_text_table

        item = (
            "- [{description}](../data/collection/{data}.csv). {study}."
            " Copied from {source}. Terms: {terms}."
        )
        sets = read_text_table(DATA / "collection.csv").to_dict("records")
        return self.parse_text_to_nodes("\n".join(item.format(**row) for row in sets))


class StoredFiles(SphinxDirective):
    """A link to each CSV file in a folder of ``data/derived``."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        folder = Path("..", "data", "derived", self.arguments[0])
        names = sorted(path.name for path in Path(self.env.srcdir, folder).glob("*.csv"))
        links = [f"{{download}}`{name} <{(folder / name).as_posix()}>`" for name in names]
        return self.parse_text_to_nodes(", ".join(links))


def _publish(app: Any, error: Exception | None) -> None:
    if error:
        return
    from lifecore_book.exhibits import manifest
    from lifecore_book.spreadsheet import csv_bytes
    from lifecore_book.stored import read_text_table

    made, published = results_folder(app.env), Path(app.outdir, FOLDER)
    listed = manifest(made)
    shutil.rmtree(published, ignore_errors=True)
    published.mkdir()
    (published / MANIFEST).write_bytes(csv_bytes(listed))
    for name in listed["file"]:
        shutil.copyfile(made / name, published / name)

    # Sphinx has copied each linked file as it is stored, which a spreadsheet may misread.
    for source, (_, copy) in app.env.dlfiles.items():
        if source.endswith(".csv"):
            table = read_text_table(Path(app.srcdir, source))
            Path(app.outdir, "_downloads", copy).write_bytes(csv_bytes(table))


def setup(app: Any) -> dict[str, bool]:
    app.add_directive("manifest", Manifest)
    app.add_directive("collection", Collection)
    app.add_directive("stored-files", StoredFiles)
    app.connect("build-finished", _publish)
    return {"parallel_read_safe": True}
