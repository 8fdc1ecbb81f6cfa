"""The tables that chapters write under ``data/derived``, and whether a result has moved."""

import math
import os
from collections import Counter
from pathlib import Path

import pandas as pd

from lifecore.datasets import _compendium

from .spreadsheet import csv_bytes


def _is_compendium(folder: Path) -> bool:
    return (folder / "_config.yml").is_file() and (folder / "data").is_dir()


def in_compendium() -> bool:
    """Whether this is a notebook in a copy of the whole book, and not one that stands alone."""
    return Path.cwd().name == "book" and _is_compendium(Path.cwd().parent)


def _root() -> Path:
    """The copy of the book that we are in, or else the installed one, which is only read."""
    if in_compendium():
        return Path.cwd().parent
    return Path.cwd() if _is_compendium(Path.cwd()) and Path("book").is_dir() else _compendium()


ROOT = _root()
DATA = ROOT / "data"
DERIVED = DATA / "derived"
# Processors differ in their last digits, and a numerical derivative or optimiser magnifies that.
RELATIVE, ABSOLUTE = 1e-5, 1e-9
EXACT_COLUMNS = ("where", "verdict", "cause", "impact")


def read_text_table(path: Path) -> pd.DataFrame:
    """Every cell as text, so that printed digits survive."""
    return pd.read_csv(path, dtype=str, keep_default_na=False, encoding="utf-8-sig")


def read_derived(folder: str, key: str) -> pd.DataFrame:
    return read_text_table(DERIVED / folder / f"{key}.csv")


def _same(old: str, new: str, column: str) -> bool:
    if old == new or column in EXACT_COLUMNS:
        return old == new
    try:
        return math.isclose(float(old), float(new), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except ValueError:
        return False


def _by_name(table: pd.DataFrame) -> dict[str, dict[str, str]]:
    """Each row under the text of its first column, which is numbered where it comes again."""
    rows = {}
    seen: Counter[str] = Counter()
    for name, *cells in table.itertuples(index=False):
        seen[name] += 1
        numbered = name if seen[name] == 1 else f"{name} (row {seen[name]})"
        rows[numbered] = dict(zip(table.columns[1:], cells, strict=True))
    return rows


def moved(old: pd.DataFrame, new: pd.DataFrame) -> list[str]:
    """Describe each difference between two text tables whose first column names the rows."""
    if list(old.columns) != list(new.columns):
        return [f"the columns were {list(old.columns)}, and are now {list(new.columns)}"]
    before, after = _by_name(old), _by_name(new)
    changes = [f"{name}: gone" for name in before if name not in after]
    changes += [f"{name}: new" for name in after if name not in before]
    changes += [
        f"{name}: {column} was {before[name][column]}, and is now {value}"
        for name, row in after.items()
        for column, value in row.items()
        if name in before and not _same(before[name][column], value, column)
    ]
    return changes or ([] if list(before) == list(after) else ["the rows are in another order"])


def store(key: str, **tables: pd.DataFrame) -> None:
    """Write each table of text that has moved, into the folder of its name.

    With ``LIFECORE_CHECK=1``, write nothing, and fail with everything that moved.
    """
    report = []
    for folder, table in tables.items():
        path = DERIVED / folder / f"{key}.csv"
        changes = moved(read_text_table(path), table) if path.exists() else ["the file is missing"]
        if os.environ.get("LIFECORE_CHECK") == "1":
            report += [f"moved: {folder}/{key}.csv, {change}" for change in changes]
        elif changes:
            path.parent.mkdir(parents=True, exist_ok=True)
            if folder == "corrected":  # the chapters link to these files, for a reader to open
                path.write_bytes(csv_bytes(table))
            else:
                table.to_csv(path, index=False, lineterminator="\n", encoding="utf-8")
    assert not report, "\n".join(["Results moved. If that is meant, run `make refresh`.", *report])
