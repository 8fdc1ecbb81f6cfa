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
SECONDS = {"mahmoud": 10, "dey": 5, "rao": 15, "afify": 10, "kayid": 10}


@dataclass(frozen=True)
class Exhibit:
    """A figure or a table. ``number`` is the paper's label for it, and is empty if it is ours.

    A corrected table has a ``title`` for the manifest, and ``rows`` of its own for its file.
    """

    name: str
    kind: str
    content: Figure | pd.DataFrame
    number: str = ""
    replaces: str = ""
    title: str = ""
    rows: pd.DataFrame | None = None

    def files(self) -> dict[str, bytes]:
        """The content of each of its files, by the file's ending."""
        if isinstance(self.content, Figure):
            return {"svg": figures.svg(self.content), "csv": _csv(figures.points(self.content))}
        return {"csv": _csv(with_index(self.content) if self.rows is None else self.rows)}


def _csv(rows: pd.DataFrame) -> bytes:
    """To eight digits. Further ones differ between processors."""
    return csv_bytes(rows.map(lambda v: float(f"{v:.8g}") if isinstance(v, float) else v))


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
            name = exhibit.title or exhibit.name
            rows.append(run | vars(exhibit) | {"name": name, "file": path.name})
    (folder / f"{key}-manifest.csv").write_bytes(csv_bytes(pd.DataFrame(rows, columns=COLUMNS)))


def manifest(folder: Path) -> pd.DataFrame:
    """A row for each file that the papers' chapters have saved in a folder."""
    paths = [folder / f"{key}-manifest.csv" for key in PAPERS]
    parts = [read_text_table(path) for path in paths if path.exists()]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)
