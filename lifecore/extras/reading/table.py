"""The table that every source gives, and the limits on its size."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .column import Column, Key
from .errors import ReadError, listed, quoted

# A larger file would take minutes and gigabytes to read.
MAX_ROWS = 5_000_000
MAX_CELLS = 30_000_000
MAX_BYTES = 500_000_000
TOP = 100  # the rows that are searched for the header, and that may come on top of MAX_ROWS

Row = tuple[str, ...]  # unlike lists, millions of tuples do not slow the garbage collector


def check_size(rows: int = 0, cells: int = 0, size: int = 0) -> None:
    if rows > MAX_ROWS + TOP:
        raise ReadError(f"the file is over the limit of {MAX_ROWS:,} rows")
    if cells > MAX_CELLS:
        raise ReadError(f"the file is over the limit of {MAX_CELLS:,} cells")
    if size > MAX_BYTES:
        raise ReadError(f"the file is over the limit of {MAX_BYTES:,} bytes")


@dataclass
class Table:
    columns: list[Column]
    source: str  # the encoding and delimiter, or the sheet
    delimiter: str | None = None  # "" for one column of text
    title: dict[int, str] = field(default_factory=dict)  # the rows above the header, by number
    counts_days_from_1904: bool = False  # as some workbooks do

    def find(self, key: Key, option: str) -> Column:
        """The column with this name (in any case, with or without its unit), or this number."""
        text = " ".join(str(key).split()).casefold()
        found = self._named(text) if isinstance(key, str) else []
        if len(found) == 1:
            return found[0]
        if not found and text.isdecimal() and 1 <= int(text) <= len(self.columns):
            return self.columns[int(text) - 1]
        cause = "several columns are named" if found else "there is no column"
        cause += f" {quoted(str(key))} (the columns are {listed(self.columns)})"
        raise ReadError(cause, {option: ...})

    def _named(self, text: str) -> list[Column]:
        names = {column: column.name.casefold() for column in self.columns}
        in_full = [column for column, name in names.items() if name == text]
        before_bracket = [c for c, name in names.items() if re.split(r" ?[(\[]", name)[0] == text]
        return in_full or before_bracket


def as_columns(names: list[str], cells: Iterable[list[str]], rows: Sequence[int]) -> list[Column]:
    """Columns whose key is their name, unless that is missing, shared or cannot be typed."""
    uses = Counter(name.casefold() for name in names)
    columns = []
    for place, (name, column_cells) in enumerate(zip(names, cells, strict=True), 1):
        usable = name and name.isprintable() and uses[name.casefold()] == 1
        columns.append(Column(name, name if usable else place, column_cells, rows))
    return columns
