"""From a file, or data in memory, to ``Lifetimes`` and an account of how they were read."""

import os
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from lifecore._checks import Array, Mask
from lifecore._progress import progress

from .ages import as_lifetimes, read_ages, shared_unit
from .column import Column, Key, Roles, decimal_mark
from .errors import ReadError, ReadWarning, listed, quoted
from .guesses import guesses
from .horizon import apply_horizon
from .names import may_say_cause
from .options import OTHERS, Options, checked_options
from .repeats import keep_first_lives
from .roles import assign_roles
from .rows import Labelled, labelled_summaries, odd_rows, sure_summaries
from .status import Meanings, read_status
from .table import MAX_BYTES, Table, check_size
from .text import text_table
from .unused import unused_columns

Keys = Key | Iterable[Key]

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and an xls file
_NUMERIC_ROLES = ("time", "lower", "upper", "count", "entry")
_MOST_MEANINGS_SHOWN = 30


@dataclass(frozen=True)
class Description:
    """How the data were understood. ``str`` gives all but the warnings, safe to print."""

    source: str  # the encoding and delimiter, or the sheet
    columns: dict[str, str]  # by role: the column's name in quotes, or its number
    status: dict[str, str]  # what each value of the status column means
    unit: str | None  # of time, as the file has it
    title_rows: list[int]
    ignored_columns: list[str]
    notes: list[str]
    warnings: list[ReadWarning] = field(default_factory=list)
    horizon: float | None = None  # as the options gave it

    def __str__(self) -> str:
        meanings = [f"{quoted(value)} is {meaning}" for value, meaning in self.status.items()]
        facts = {
            "File": self.source,
            "Columns": ", ".join(f"{role} from {label}" for role, label in self.columns.items()),
            "Status": listed(meanings, _MOST_MEANINGS_SHOWN),
            "Unit": quoted(self.unit) if self.unit else "",
            "Rows taken as a title": ", ".join(map(str, self.title_rows)),
            "Columns ignored": ", ".join(self.ignored_columns),
        }
        lines = [f"{name}: {fact}" for name, fact in facts.items() if fact]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def read_lifetimes(
    path: Any,
    *,
    time: Key | None = None,
    status: Any = None,
    lower: Key | None = None,
    upper: Key | None = None,
    count: Any = None,
    entry: Any = None,
    start: Key | None = None,
    end: Key | None = None,
    as_of: str | date | None = None,
    date_order: str | None = None,
    horizon: float | None = None,
    rounded_down: float | None = None,
    by: Any = None,
    first_per: Any = None,
    ignore: Keys = (),
    failed: Keys = (),
    running: Keys = (),
    left: Keys = (),
    header: int | None = None,
    skip: int | Iterable[int] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: Key | None = None,
) -> Any:
    """Read lifetimes from a text file, a workbook or data in memory, of up to 5 million rows.

    Ordinary data need no option. Each warning or refusal names the options that settle it. Rows,
    columns and sheets count from 1.

    Parameters
    ----------
    path : path, DataFrame, dict of columns, scipy.stats.CensoredData or list of durations
        The data. Beside durations, ``status``, ``count``, ``entry``, ``by`` and ``first_per`` are
        lists too.
    time, status, lower, upper, count, entry : str or int, optional
        The column in each role, by name or number. ``time="all"`` takes every cell as a time.
    start, end : str or int, optional
        The columns of the dates on which each life began and ended. Ages are then in days.
    as_of : str or date, optional
        The date up to which the units with no end have run.
    date_order : {"dmy", "mdy", "ymd"}, optional
        The order of day, month and year, where the dates leave it open.
    horizon : float, optional
        The age up to which failures were recorded, as under a warranty. Older units are censored
        there, and a later failure is refused.
    rounded_down : float, optional
        The step to which the times were rounded down. With 1, a failure at 3 lies between 3 and 4.
    by : str or int, optional
        A column of groups.
    first_per : str or int, optional
        A column that names units with several rows. Each keeps its life up to its first failure.
    ignore : str, int or list of them, optional
        Columns that have no role. ``"others"`` vouches for all that are left without one.
    failed, running, left : str, int or list of them, optional
        The values of the status that mean a failure, still running, or found already failed. One
        of the three may be ``"others"``, for all the values that the other two do not name.
    header : int, optional
        The row with the column names; 0 for a file with neither header nor title.
    skip : int or list of int, optional
        Rows to leave out. Even if empty, it vouches that every other row is a unit.
    decimal : {".", ","}, optional
        The decimal mark.
    delimiter : str, optional
        One character, ``"tab"``, ``"space"``, or ``"none"`` for a single column.
    encoding : str, optional
        The encoding of a text file, such as ``"cp1251"``.
    sheet : str or int, optional
        The sheet of a workbook, by name or number.

    Returns
    -------
    Lifetimes, or dict of Lifetimes
        With ``by``, the dict has the lifetimes of each group under its name.

    Raises
    ------
    ValueError
        If the data have no reading that can be defended, or an option is not valid.
    OSError
        If the file cannot be opened.

    Warns
    -----
    ReadWarning
        If a column or a row may mean something that changes the answer.

    Examples
    --------
    >>> returns = {"days": [90, 200, 310, 900], "status": ["F", "S", "F", "S"]}
    >>> lc.read_lifetimes(returns)
    <Lifetimes of 4 units: 2 failures, 2 right censored>

    If failures were recorded only in the first year, the oldest unit is censored there.

    >>> lc.read_lifetimes(returns, horizon=365).lower.tolist()
    [90.0, 200.0, 310.0, 365.0]
    """
    data, _ = _read(**locals())
    return data


def read_with_description(path: Any, **options: Any) -> tuple[Any, Description]:
    """Read as `read_lifetimes` does, and say how the data were understood.

    Parameters
    ----------
    path : path, DataFrame, dict of columns, scipy.stats.CensoredData or list of durations
        The data.
    options : keyword arguments
        Any option of `read_lifetimes`.

    Returns
    -------
    data : Lifetimes, or dict of Lifetimes
        What `read_lifetimes` returns.
    description : Description
        Print it for an account. Its attributes are ``source``, ``columns`` (by role), ``status``
        (the meaning of each value), ``unit``, ``title_rows``, ``ignored_columns``, ``notes``,
        ``warnings`` and ``horizon``.

    Raises
    ------
    ValueError, OSError
        As `read_lifetimes` does.
    TypeError
        If an option is unknown.

    Examples
    --------
    >>> data, description = lc.read_with_description({"hours": [5, 8], "censored": [0, 1]})
    >>> print(description)
    File: dict in memory
    Columns: time from 'hours', status from 'censored'
    Status: '0' is failed, '1' is running
    Unit: 'hours'
    """
    defaults = read_lifetimes.__kwdefaults__ or {}
    if unknown := options.keys() - defaults.keys():
        raise TypeError(f"unknown options: {', '.join(sorted(unknown))}")
    return _read(path, **defaults | options)


def _read(path: Any, **given: Any) -> tuple[Any, Description]:
    options = checked_options(given)
    with progress("Reading"):
        if isinstance(path, str | bytes | os.PathLike):
            name = quoted(os.path.basename(os.fsdecode(path)))
            table = _file_table(path, options)
        else:
            from .memory import memory_table  # pandas is slow to import

            name = type(path).__name__
            table, options = memory_table(path, options)
        data, description = _interpret(table, options, name)
    for doubt in description.warnings:
        cause, *fixes = doubt.args
        # Python shows a warning once for each text, so the text names the file.
        warnings.warn(ReadWarning(f"{name}: {cause}", *fixes), stacklevel=3)
    return data, description


def _file_table(path: Any, options: Options) -> Table:
    with open(os.path.expanduser(path), "rb") as file:
        check_size(size=os.fstat(file.fileno()).st_size)
        raw = file.read(MAX_BYTES + 1)  # a pipe has no size
    check_size(size=len(raw))
    if raw.startswith(_WORKBOOK_SIGNATURES):
        from .workbook import workbook_table  # calamine is not needed for text

        return workbook_table(raw, options)
    if options.sheet is not None:
        raise ReadError("the file is text, so it has no sheets")
    return text_table(raw, options)


def _interpret(table: Table, options: Options, name: str) -> tuple[Any, Description]:
    all_vouched_for = OTHERS in options.ignore and all(c.key != OTHERS for c in table.columns)
    keys = [key for key in options.ignore if not (all_vouched_for and key == OTHERS)]
    ignored = {table.find(key, "ignore").key for key in keys}
    summaries = _leave_out_summaries(table, options, ignored)
    roles = _roles(table, options, ignored)

    notes = [f"rows skipped as asked: {len(options.skip)}"] if options.skip else []
    unit = shared_unit(roles)
    values = _values(table, roles, options, notes)
    meanings = _meanings(table, roles, options)
    ages = read_ages(table, roles, values, meanings, options, notes)
    kept = keep_first_lives(ages, roles, notes) if "first_per" in roles else ages
    if options.horizon is not None:
        kept = apply_horizon(kept, options.horizon, roles, notes)
    data = as_lifetimes(kept, roles.get("by"))

    unused = [c for c in table.columns if c not in roles.values() and any(c.cells)]
    unexplained = [column for column in unused if column.key not in ignored]
    doubts = [
        *guesses(table, roles, options, meanings, ages, name),
        *unused_columns([] if all_vouched_for else unexplained, table, roles, options, ages),
        *odd_rows(roles, ages, unexplained, summaries, options.skip),
    ]
    if not doubts and not options.stated:
        notes += _notes_on_causes(table.columns, ignored, ages.running)
    description = Description(
        source=table.source,
        columns={role: str(column) for role, column in roles.items()},
        status=meanings,
        unit=unit,
        title_rows=list(table.title),
        ignored_columns=list(map(str, unused)),
        notes=notes,
        warnings=doubts,
        horizon=options.horizon,
    )
    return data, description


def _leave_out_summaries(table: Table, options: Options, ignored: set[Key]) -> Labelled:
    """Take the rows that are surely summaries out of the table, and return them."""
    status = table.find(options.asked["status"], "status") if "status" in options.asked else None
    searched = [c for c in table.columns if c.key not in ignored and c is not status]
    summaries = sure_summaries(labelled_summaries(searched), table.columns)
    if summaries:
        table.columns = [column.without(summaries) for column in table.columns]
    return summaries


def _roles(table: Table, options: Options, ignored: set[Key]) -> Roles:
    asked = {role: table.find(key, role) for role, key in options.asked.items()}
    keys = [*ignored, *(column.key for column in asked.values())]
    if len(set(keys)) < len(keys):
        raise ReadError("the options give one column two roles")
    columns = [column for column in table.columns if column.key not in ignored]
    return assign_roles(columns, asked, dated=bool(options.as_of or options.date_order))


def _values(table: Table, roles: Roles, options: Options, notes: list[str]) -> dict[str, Array]:
    """The numbers in each role that has them."""
    columns = {role: roles[role] for role in _NUMERIC_ROLES if role in roles}
    decimal = options.decimal
    if decimal is None:
        decimal, proved = decimal_mark(list(columns.values()), table.delimiter)
        if decimal == "," or not proved:
            notes.append(f"the decimal mark is taken to be {decimal!r}")
    return {role: column.values(decimal) for role, column in columns.items()}


def _meanings(table: Table, roles: Roles, options: Options) -> Meanings:
    if "status" in roles:
        return read_status(roles["status"], " ".join(table.title.values()), options.stated)
    if options.stated:
        raise ReadError("status values are given, but no column is the status", {"status": ...})
    return {}


def _notes_on_causes(columns: list[Column], ignored: set[Key], running: Mask) -> list[str]:
    """The life under all causes needs no warning, but it may not be what the user wants."""
    notes = []
    for column in columns:
        if may_say_cause(column.name) and column.key not in ignored:
            rows = zip(column.cells, running, strict=True)
            if len({cell for cell, is_running in rows if cell and not is_running}) > 1:
                notes.append(
                    f"failures of every cause in {column} were counted alike. To study one, take"
                    " that column as the status, that cause as failed, and 'others' as running"
                )
    return notes
