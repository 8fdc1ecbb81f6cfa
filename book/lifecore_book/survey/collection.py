"""The public data sets in ``data/collection``."""

import zlib
from collections.abc import Mapping

import numpy as np
import pandas as pd

import lifecore as lc

from ..stored import DATA

FOLDER = DATA / "collection"
Sets = Mapping[str, lc.Lifetimes]


def read_index() -> pd.DataFrame:
    """A row for each set, with its study, source, terms and unit, and how it was cut."""
    return pd.read_csv(DATA / "collection.csv", index_col="data", encoding="utf-8")


def read_set(name: str) -> lc.Lifetimes:
    return lc.read_lifetimes(FOLDER / f"{name}.csv")


def checksum(data: lc.Lifetimes) -> str:
    """Changes with any time or count, so that a stored result cannot outlive its data."""
    rows = np.column_stack([data.lower, data.upper, data.count, data.entry])
    text = " ".join(f"{value:.10g}" for value in rows.ravel())
    return f"crc{zlib.crc32(text.encode()):08x}"
