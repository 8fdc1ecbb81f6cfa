"""CSV that a spreadsheet opens rightly: its letters intact, and no text run as a formula."""

import csv
import io
import re
from collections.abc import Iterable

import pandas as pd

BOM = "\ufeff"  # without it, Excel does not read a file as UTF-8
_FORMULA = re.compile(r"\s*[-+=@]")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def _cell(value: object) -> str:
    text = "" if pd.isna(value) else str(value)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def csv_line(cells: Iterable[object]) -> str:
    """One row. An apostrophe goes before text that would start a formula.

    >>> print(csv_line([-1.5, "-2e-05", "=1+1", "a, b", None]), end="")
    -1.5,-2e-05,'=1+1,"a, b",
    """
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow(map(_cell, cells))
    return line.getvalue()


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """The file of a table's headings and rows, without its index."""
    rows = [frame.columns, *frame.itertuples(index=False)]
    return (BOM + "".join(map(csv_line, rows))).encode()
