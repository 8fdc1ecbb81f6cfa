"""A chapter's figures and tables as files, and the manifest that lists them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from . import figures
from .papers import PAPERS
from .spreadsheet import csv_bytes
from .stored import read_text_table
from .tables import with_index

COLUMNS = ["paper", "number", "name", "kind", "replaces", "notebook", "seconds", "changed", "file"]
# A notebook's processor time on one core, at its paper's design, to the nearest five seconds.
# A build's own timings would make no two builds alike.
SECONDS = {"mahmoud": 10, "dey": 5, "rao": 30, "afify": 20, "kayid": 30}


@dataclass(frozen=True)
class Exhibit:
    """A figure or a table. ``number`` is the paper's label for it, and is empty if it is ours.

    A table's file holds ``rows`` if there are any, and otherwise the table itself.
    """

    name: str
    kind: str
    content: Figure | pd.DataFrame
    number: str = ""
    replaces: str = ""
    rows: pd.DataFrame | None = None

    def files(self) -> dict[str, bytes]:
        """The content of each of its files, by the file's ending."""
        if isinstance(self.content, Figure):
            return {
                "svg": figures.svg(self.content),
                "csv": csv_bytes(figures.points(self.content)),
            }
        return {"csv": csv_bytes(with_index(self.content) if self.rows is None else self.rows)}


def stem(key: str, name: str) -> str:
    """``Table 4.1`` of ``rao`` is in files named ``rao-table-4.1``."""
    return "-".join([key, *re.findall(r"\d+(?:\.\d+)+|[^\W_]+", name.lower())])


def save(folder: Path, key: str, exhibits: Iterable[Exhibit], changed: Sequence[str]) -> None:
    """Write a chapter's files, and its part of the manifest."""
    folder.mkdir(parents=True, exist_ok=True)
    run = {
        "paper": key,
        "notebook": f"{key}.ipynb",
        "seconds": "" if changed else SECONDS.get(key),
        "changed": ", ".join(changed),
    }
    rows = []
    for exhibit in exhibits:
        for ending, content in exhibit.files().items():
            path = folder / f"{stem(key, exhibit.name)}.{ending}"
            path.write_bytes(content)
            rows.append(run | vars(exhibit) | {"file": path.name})
    (folder / f"{key}-manifest.csv").write_bytes(csv_bytes(pd.DataFrame(rows, columns=COLUMNS)))


def manifest(folder: Path) -> pd.DataFrame:
    """A row for each file that the papers' chapters have saved in a folder."""
    paths = [folder / f"{key}-manifest.csv" for key in PAPERS]
    parts = [read_text_table(path) for path in paths if path.exists()]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)
