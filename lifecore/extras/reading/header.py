"""Which rows of a file are its title, its header and its data."""

import re
from itertools import islice, takewhile

import numpy as np

from .cells import ABSENT
from .errors import ReadError
from .names import UNITS, hint_of
from .table import TOP, Row, Rows, Table

# The start of a number or a date, or a spreadsheet's error: no name starts so.
_VALUE = re.compile(r"[-+<>.,= ]*\d|#[A-Z/0]{3}")
_PLAIN = 2
_RANKS = dict.fromkeys(["time", "lower", "status"], _PLAIN)
_RANKS |= dict.fromkeys(["t", "age", "some time", "unit", "id"], 1)


def lay_out(rows: Rows, source: str, header: int | None) -> Table:
    """Part the rows into a title, a header with perhaps a row of units, and the data."""
    if header is None:
        header = find_header(rows)
    elif header and header not in rows:
        raise ReadError(f"row {header} is blank or skipped, so it is no header", {"header": ...})
    title = {number: rows.pop(number) for number in list(rows) if number < header}
    names = list(rows.pop(header, ()))
    if names[:1] == [""]:  # as R and pandas leave it
        names[0] = "row names"
    names += [""] * (max(map(len, rows.values()), default=0) - len(names))

    number, below = next(iter(rows.items()), (0, ()))
    units = [cell.strip("()[]") for cell in below]
    has_only_dashes = len(below) > 1 and not "".join(units).strip("-:")
    if has_only_dashes or (_is_words(below) and not UNITS.keys().isdisjoint(units)):
        del rows[number]
        for index, unit in enumerate(units):
            names[index] += f" ({unit})" if unit.strip("-:") else ""
    return Table(names, rows, source, title)


def find_header(rows: Rows) -> int:
    """The first row of words that names a lifetime, or else the last one above the data, or 0."""
    top = dict(islice(rows.items(), TOP))
    if top.get(1) == ("", "0"):  # pandas, for a series with no name
        return 1
    filled = {number: sum(map(bool, row)) for number, row in top.items()}
    width = np.median([*filled.values()] or 0)
    ranks = {
        number: max(_RANKS.get(hint_of(cell) or "", 0) for cell in row[:TOP])
        for number, row in top.items()
        if _is_words(row)
    }
    named = [row for row, rank in ranks.items() if rank == _PLAIN or (rank and filled[row] > 1)]
    above_the_data = list(takewhile(ranks.__contains__, top))
    # A title may speak of a life too, but it fills few of the columns.
    return max(
        named + above_the_data[::-1],
        key=lambda row: (2 * filled[row] > width, ranks[row]),
        default=0,
    )


def _is_words(row: Row) -> bool:
    return not any(map(_VALUE.match, row)) and not ABSENT.issuperset(map(str.casefold, row))
