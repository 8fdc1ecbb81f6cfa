"""From a file to ``Lifetimes``."""

import os
from collections.abc import Iterable
from math import isclose
from typing import Any

import numpy as np

from .._checks import Array, whole_number
from ..lifetimes import Lifetimes
from .description import Description
from .errors import ReadError
from .layout import lay_out
from .names import UNITS, unit_of
from .numbers import Column, decimal_mark
from .roles import Key, assign_roles, place_of, refuse_totals
from .status import code, read_status
from .table import MAX_BYTES, Table, check_size
from .text import text_table
from .workbook import workbook_table

Keys = Key | Iterable[Key]


def read_lifetimes(
    path: str | os.PathLike[str],
    *,
    time: Key | None = None,
    status: Key | None = None,
    lower: Key | None = None,
    upper: Key | None = None,
    count: Key | None = None,
    ignore: Keys = (),
    failed: Keys = (),
    running: Keys = (),
    header: int | None = None,
    skip: int | Iterable[int] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: Key | None = None,
) -> Lifetimes:
    """Read lifetimes from a CSV, TSV, plain text or xlsx file of up to 5 million rows.

    An ordinary file needs no option. An ambiguous one raises a ``ValueError`` that names the
    row, the cause and the option that settles it. Rows, columns and sheets count from 1.

    time, status, lower, upper, count
        The column in each role, by name or number. ``time="all"`` takes every cell as a time.
    ignore
        Columns that have no role, whatever their name or content.
    failed, running
        The values of the status column that mean a failure, or a unit still running.
    header
        The row with the column names; 0 for a file with neither header nor title.
    skip
        Rows to leave out. Even if empty, it vouches that no other row is a total or a title.
    decimal
        The decimal mark, ``"."`` or ``","``.
    delimiter
        One character, ``"tab"``, ``"space"``, or ``"none"`` for a single column.
    encoding
        The encoding of a text file, such as ``"cp1251"``.
    sheet
        The sheet of a workbook, by name or number.
    """
    return read_with_description(**locals())[0]


def _several(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Iterable) and type(values) is not str else [values]


def _table(path: str | os.PathLike[str], skip: set[int], sheet: Key | None, **text: Any) -> Table:
    with open(os.path.expanduser(path), "rb") as file:
        check_size(size=os.fstat(file.fileno()).st_size)
        raw = file.read(MAX_BYTES + 1)  # a pipe has no size
    check_size(size=len(raw))
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError("the file is an old .xls or has a password; save it as plain xlsx or CSV")
    if raw.startswith(b"PK\x03\x04"):
        return workbook_table(raw, skip, sheet)
    if sheet is not None:
        raise ReadError("the file is text, so it has no sheets")
    return text_table(raw, skip, **text)


def _from_times(column: Column, times: Array) -> tuple[Array, Array]:
    column.refuse(np.isnan(times), "leaves the time missing")
    column.refuse((times <= 0) | (times == np.inf), "is not a positive, finite time")
    return np.where(column.marked("<"), 0, times), np.where(column.marked(">+"), np.inf, times)


def _from_bounds(columns: dict[str, Column], low: Array, high: Array) -> tuple[Array, Array]:
    low, high = np.where(np.isnan(low), 0, low), np.where(np.isnan(high), np.inf, high)
    lower, upper = columns["lower"], columns["upper"]
    lower.refuse(lower.marked("<"), "is not a lower bound")
    upper.refuse(upper.marked(">+"), "is not an upper bound")
    lower.refuse(lower.marked("+") & (high < np.inf), "is still running, but has an upper bound")
    lower.refuse((low < 0) | (low == np.inf), "is negative or infinite")
    lower.refuse((low == 0) & (high == np.inf), "leaves the row with no time")
    upper.refuse((high <= 0) | (high < low), "is not positive, or is below the lower bound")
    return low, high


def _refuse_unlabelled(column: Column, times: Array, headed: bool) -> None:
    """Refuse a last number that looks like a total, and a first that looks like a title."""
    rows = column.rows
    if len(times) > 4 and rows[-1] > rows[-2] and isclose(sum(times[:-1].tolist()), times[-1]):
        raise column.fault(-1, "is the sum of the rows above", {"skip": rows[-1:]}, {"skip": []})
    if not headed and len(rows) > 2 and rows[1] - rows[0] > max(1, rows[2] - rows[1]):
        raise column.fault(0, "stands apart, like a title", {"skip": rows[:1]}, {"skip": []})


def read_with_description(
    path: str | os.PathLike[str], **options: Any
) -> tuple[Lifetimes, Description]:
    """Read as ``read_lifetimes`` does, with its options, and say how the file was understood."""
    defaults = read_lifetimes.__kwdefaults__ or {}
    if unknown := options.keys() - defaults.keys():
        raise TypeError(f"unknown options: {', '.join(sorted(unknown))}")
    given = defaults | options
    failed, running = _several(given["failed"]), _several(given["running"])
    if {*map(code, failed)} & {*map(code, running)}:
        raise ReadError("one status cannot mean both failed and running")
    if given["decimal"] not in (None, ".", ","):
        raise ReadError("the decimal mark must be '.' or ','")
    if given["header"] is not None:
        whole_number(given["header"], "header", least=0)
    skip = set() if given["skip"] is None else set(_several(given["skip"]))
    skip = {whole_number(row, "a row to skip") for row in skip}
    text = {name: given[name] for name in ("encoding", "delimiter", "decimal")}
    asked = {name: given[name] for name in ("time", "lower", "upper", "status", "count")}
    asked = {role: key for role, key in asked.items() if key is not None}

    table = _table(path, skip, given["sheet"], **text)
    layout = lay_out(table, given["header"], [str(key).casefold() for key in asked.values()])
    ignore = {place_of(layout, key, "ignore") for key in _several(given["ignore"])}
    places = assign_roles(layout, asked, ignore)
    refuse_totals(layout, {*places.values(), *ignore})
    columns = {role: layout.columns[place] for role, place in places.items()}
    names = {role: layout.names[place] if layout.names else "" for role, place in places.items()}
    title = " ".join(layout.title.values())
    notes = [f"rows skipped as asked: {len(skip)}"] if skip else []

    timed = [role for role in ("time", "lower", "upper") if role in columns]
    units = [columns[role].strip_unit() for role in timed] + [unit_of(names[r]) for r in timed]
    if len({UNITS[unit.casefold()] for unit in units if unit and unit.casefold() in UNITS}) > 1:
        found = " and ".join(repr(unit) for unit in dict.fromkeys(units) if unit)
        raise ReadError(f"row {columns[timed[0]].rows[0]} and below: the units {found} disagree")
    numeric = {role: column for role, column in columns.items() if role != "status"}
    decimal = given["decimal"]
    if decimal is None:
        decimal, proved = decimal_mark(list(numeric.values()), table.delimiter)
        if decimal == "," or not proved:
            notes.append(f"the decimal mark is taken to be {decimal!r}")
    values = {role: column.values(decimal) for role, column in numeric.items()}

    first = columns[timed[0]]
    if "time" in columns:
        lower, upper = _from_times(first, values["time"])
        if given["skip"] is None:
            _refuse_unlabelled(first, values["time"], bool(layout.names))
    else:
        lower, upper = _from_bounds(columns, values["lower"], values["upper"])

    meanings: dict[str, bool] = {}
    if "status" in columns:
        ended, meanings = read_status(columns["status"], names["status"], title, failed, running)
        open_ended = upper == np.inf
        may_run = open_ended | (lower == upper) if "time" in columns else open_ended
        clash = np.where(ended, open_ended, ~may_run)
        columns["status"].refuse(clash, "contradicts the time in its row")
        upper = np.where(ended, upper, np.inf)
    elif failed or running:
        raise ReadError("status values are given, but no column is the status", {"status": ...})

    counts = values.get("count", np.ones(lower.size))
    if "count" in columns:
        whole = (counts >= 0) & (counts <= 1e12) & (counts == np.floor(counts))
        whole &= ~columns["count"].marked("<>+")
        columns["count"].refuse(~whole, "is not a count, a whole number from 0 to 1e12")
    if not counts.any():
        raise ReadError("every count is 0, so the file has no units")
    if not (kept := counts > 0).all():
        notes.append(f"rows with a count of 0, which add no unit: {np.count_nonzero(~kept)}")
    unused = [c for p, c in enumerate(layout.columns) if p not in places.values() and any(c.cells)]
    return Lifetimes(lower[kept], upper[kept], counts[kept]), Description(
        source=table.source,
        columns={role: column.label for role, column in columns.items()},
        status={cell: "failed" if value else "running" for cell, value in meanings.items()},
        unit=next(filter(None, units), None),
        title_rows=list(layout.title),
        ignored_columns=[column.label for column in unused],
        notes=notes,
    )
