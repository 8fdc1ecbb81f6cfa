"""From a file, or data in memory, to ``Lifetimes`` and an account of how they were read."""

import os
import warnings
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from types import SimpleNamespace
from typing import Any

import numpy as np

from lifecore._checks import positive, whole_number
from lifecore.lifetimes import Lifetimes

from .ages import Ages, cut_at_horizon, first_lives, read_ages
from .cells import ABSENT, LEFT, code
from .dates import ORDERS
from .errors import ReadError, ReadWarning, listed, quoted
from .numbers import decimal_mark, read_numbers, shared_unit
from .roles import ROLES, assign_roles
from .status import OTHERS, read_status
from .table import LIMITS, TOP, Column, Roles, Table, check_size, find
from .text import text_table
from .totals import leave_out_totals, refuse_odd_times
from .unused import refuse_causes_as_groups, refuse_doubtful, refuse_without_status
from .workbook import workbook_table

Key = str | int
Keys = Key | Iterable[Key]

_NUMERIC_ROLES = ("time", "lower", "upper", "entry", "count")
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive, and an xls file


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
            "Status": listed(meanings),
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

    Ordinary data need no option. Data that could be read in two ways are refused, with the options
    that settle the matter. Rows, columns and sheets count from 1.

    A failure is ``F``, ``failed`` or ``dead``, and a unit still running is ``S``, ``C``,
    ``suspended``, ``censored`` or ``running``. In a flag, **1, true or yes is a failure** under a
    name such as ``status``, ``event`` or ``failed``, and in a plain list given as ``status``. Under
    ``censored``, ``suspended`` or ``alive`` it is a unit still running. Any other status needs
    ``failed``. With no status, every time is a failure unless it is written like ``120+``.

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
        If the data have no reading or more than one, or an option is not valid.
    OSError
        If the file cannot be opened.

    Warns
    -----
    ReadWarning
        If a row of totals was left out.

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
    options = _checked(given)
    data, description = _interpret(_table(path, options), options)
    for warning in description.warnings:
        warnings.warn(warning, stacklevel=3)
    return data, description


def _checked(given: dict[str, Any]) -> SimpleNamespace:
    """The keywords, and three more that gather them.

    ``asked`` has the columns by role, ``stated`` the meanings of a status by code, and ``vouched``
    says that every row not skipped is a unit.
    """
    for name, value in given.items():
        if value is ...:
            raise ReadError(f"replace the dots after {name} with your own value")
    options = SimpleNamespace(**given)
    if options.decimal not in (None, ".", ","):
        raise ReadError("the decimal mark must be '.' or ','")
    if options.date_order not in (None, *ORDERS):
        raise ReadError(f"the order of a date must be one of {listed(ORDERS)}")
    if options.header is not None:
        options.header = whole_number(options.header, "header", least=0)
    for name in ("horizon", "rounded_down"):
        if np.ndim(given[name]):
            raise ReadError(f"{name} must be one number")
        if given[name] is not None:
            setattr(options, name, positive(given[name], name).item())
    options.vouched = options.skip is not None
    options.skip = {whole_number(row, "a row to skip") for row in _several(options.skip)}
    options.ignore = _several(options.ignore)
    options.asked = {role: given[role] for role in ROLES if given[role] is not None}
    options.stated = {}
    for keyword, meaning in {"failed": "failed", "running": "running", "left": LEFT}.items():
        for value in map(code, _several(given[keyword])):
            if options.stated.setdefault(value, meaning) != meaning:
                raise ReadError(f"the options give the status {quoted(value)} two meanings")
    return options


def _several(values: Any) -> list[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [] if values is None else [values]


def _table(path: Any, options: SimpleNamespace) -> Table:
    if not isinstance(path, str | bytes | os.PathLike):
        from .memory import memory_table  # pandas is slow to import

        return memory_table(path, options)
    with open(os.path.expanduser(path), "rb") as file:
        size = os.fstat(file.fileno()).st_size
        check_size(size, "bytes")
        raw = file.read(size or LIMITS["bytes"] + TOP + 1)  # a pipe has no size
    check_size(len(raw), "bytes")
    if raw.startswith(_WORKBOOK_SIGNATURES):
        return workbook_table(raw, options)
    if options.sheet is not None:
        raise ReadError("the file is text, so it has no sheets")
    return text_table(raw, options)


def _interpret(table: Table, options: SimpleNamespace) -> tuple[Any, Description]:
    totals = leave_out_totals(table.rows, options.vouched)
    columns = table.columns(as_one=options.time == "all")
    roles, unexplained = _roles(columns, options)
    refuse_without_status(unexplained, roles, options.asked)

    meanings = {}
    said = np.full(len(columns[0].cells), "")
    if status := roles.get("status"):
        meanings = read_status(status, table.opening(), options.stated)
        said = status.map(meanings.get)
    elif options.stated:
        raise ReadError("status values are given, but no column is the status", {"status": ...})

    numeric = {role: roles[role] for role in _NUMERIC_ROLES if role in roles}
    decimal = options.decimal or decimal_mark(numeric.values(), table.has_decimal_points)
    values = {}
    units = ["days"] if "start" in roles else []
    for role, column in numeric.items():
        values[role], its_units = read_numbers(column, decimal)
        if role != "count":
            units += its_units
            if not options.vouched:
                refuse_odd_times(column, values[role], has_status="" not in said)
    ages = read_ages(roles, values, said, options)
    if "by" in roles:
        refuse_causes_as_groups(roles["by"], ages.running)
    refuse_doubtful(unexplained, roles, ages.running, options.asked)

    notes = [f"rows skipped as asked: {len(options.skip)}"] if options.skip else []
    notes += ["the decimal mark is ','"] if decimal == "," else []
    notes += _cut_down(ages, roles, options.horizon)
    description = Description(
        source=table.source,
        columns={role: str(column) for role, column in roles.items()},
        status=meanings,
        unit=shared_unit(units),
        title_rows=list(table.title),
        ignored_columns=[str(c) for c in columns if c not in roles.values() and any(c.cells)],
        notes=notes,
        warnings=totals,
        horizon=options.horizon,
    )
    return _as_lifetimes(ages, roles.get("by")), description


def _roles(columns: list[Column], options: SimpleNamespace) -> tuple[Roles, list[Column]]:
    """The column in each role, and those that have none and that ``ignore`` does not cover."""
    asked = {role: find(columns, key, role) for role, key in options.asked.items()}
    ignored = {find(columns, key, "ignore") for key in options.ignore if key != OTHERS}
    if len({*asked.values(), *ignored}) < len(asked) + len(ignored):
        raise ReadError("the options give one column two roles")
    columns = [column for column in columns if column not in ignored]
    roles = assign_roles(columns, asked, dated=bool(options.as_of or options.date_order))
    unused = [column for column in columns if column not in roles.values()]
    return roles, [] if OTHERS in options.ignore else unused


def _cut_down(ages: Ages, roles: Roles, horizon: float | None) -> list[str]:
    """Give a count of 0 to each row that adds nothing to the fit, and say which those were."""
    notes = []
    ages.counts[ages.running & (ages.lower == 0)] = 0
    if idle := np.count_nonzero(ages.counts == 0):
        notes.append(f"rows with a count of 0 or running at age 0, which add nothing: {idle}")
    if units := roles.get("first_per"):
        units.refuse(units.map(lambda cell: cell.casefold() in ABSENT), "names no unit")
        later = ~first_lives(units, roles, ages)
        ages.counts[later] = 0
        notes.append(f"rows left out, to keep each unit's first life: {later.sum()}")
    if horizon:
        censored = cut_at_horizon(ages, horizon, roles)
        notes.append(f"units censored at the horizon of {horizon:.12g}: {censored}")
    return notes


def _as_lifetimes(ages: Ages, by: Column | None) -> Lifetimes | dict[str, Lifetimes]:
    def lifetimes(rows: list[int]) -> Lifetimes:
        return Lifetimes(ages.lower[rows], ages.upper[rows], ages.counts[rows], ages.entry[rows])

    kept = np.flatnonzero(ages.counts).tolist()
    if not kept:
        raise ReadError("the data have no units: every count is 0, or no unit was watched")
    if by is None:
        return lifetimes(kept)
    groups = defaultdict(list)
    for row in kept:
        groups[str(by.cells[row])].append(row)
    return {name: lifetimes(rows) for name, rows in groups.items()}
