"""Which column plays each role. It comes from an option, or from the only plain name for it."""

import re

import numpy as np

from .cells import FLAGS, code
from .errors import ReadError, listed
from .names import FAILURE_DATE, phrase
from .status import holds_status_words
from .table import Column, Roles, shown

ROLES = ("time", "lower", "upper", "start", "end", "status", "count", "entry", "by", "first_per")

# A name for the end of a life has no other words than these, unlike "warranty end".
_END = rf"{FAILURE_DATE}\w*|end\w*|stop\w*|return\w*|remov\w*|replac\w*|out|to"
_BESIDE_END = "date|datum|day|time|timestamp|dt|on|of|at|from|first|service|life|test"
_END_DATE = re.compile(rf"((?:{_BESIDE_END}) )*(?:{_END})( (?:{_BESIDE_END}))*")
_FORMS = ({"time"}, {"lower", "upper"}, {"start", "end"})
_NAME_A_FORM = (
    {"if": "one column holds the times, or 'all' do", "time": ...},
    {"if": "two hold the bounds of each failure", "lower": ..., "upper": ...},
    {"if": "two hold dates", "start": ..., "end": ...},
)


def assign_roles(columns: list[Column], asked: Roles, dated: bool) -> Roles:
    """The roles that were asked for, and the others. ``dated`` says that options speak of dates."""
    roles = dict(asked)

    def free(*hints: str) -> list[Column]:
        unused = (column for column in columns if column not in roles.values())
        return [column for column in unused if column.hint in hints or not hints]

    def give(role: str, candidates: list[Column]) -> None:
        if role not in roles and len(candidates) > 1:
            cause = f"any of the columns {listed(candidates)} may be the {role}"
            raise ReadError(cause, {role: ...})
        if candidates:
            roles.setdefault(role, candidates[0])

    give("status", _statuses(free()))
    if not roles.keys() & {"time", "start", "end"}:
        if ("lower" in roles or free("lower")) and ("upper" in roles or free("upper")):
            give("lower", free("lower"))
            give("upper", free("upper"))
        elif not roles.keys() & {"lower", "upper"}:
            for role, candidates in _lifetimes(free(), "status" in roles, dated).items():
                give(role, candidates)
    if roles.keys() & set.union(*_FORMS) not in _FORMS or (dated and "start" not in roles):
        cause = "dates" if dated else "lifetimes"
        cause = f"no name says where the {cause} are, among the columns {shown(columns)}"
        raise ReadError(cause, *_NAME_A_FORM, {"if": "another row has the names", "header": ...})

    give("count", free("count") or [n for n in free("n") if _counts_units(n, "lower" in roles)])
    # An age at entry is on another clock than a time that is no age.
    are_ages = any(_says_age(column) for column in roles.values())
    give("entry", [column for column in free("entry") if are_ages or not _says_age(column)])
    return {role: roles[role] for role in ROLES if role in roles}


def _statuses(columns: list[Column]) -> list[Column]:
    """The columns that are named as a status or hold its words, the surest kind alone."""
    named = [column for column in columns if column.hint == "status"]
    worded = list(filter(holds_status_words, columns))
    flagged = [column for column in named if column.sample and column.sample <= FLAGS]
    return [column for column in named if column in worded] or flagged + worded or named


def _lifetimes(columns: list[Column], has_status: bool, dated: bool) -> dict[str, list[Column]]:
    """The candidates for each role, in a table that has no plainly named bounds."""
    numeric = [column for column in columns if column.is_numeric]
    names = {phrase(column.name).removeprefix("t"): [column] for column in numeric}
    if {"start", "stop"} <= names.keys() and has_status:  # R's counting process
        return {"entry": names["start"], "time": names["stop"]}
    if {"start", "end"} <= names.keys() and any("*" in column.distinct for column in numeric):
        return {"lower": names["start"], "upper": names["end"]}  # Minitab

    times = [column for column in numeric if column.hint == "time"]
    dates = [column for column in columns if column.hint == "date"]
    if len(dates) > 1 and (dated or not times):
        ends = [column for column in dates if _END_DATE.fullmatch(phrase(column.name))]
        return {"end": ends, "start": [column for column in dates if ends and column not in ends]}

    times = times or [column for column in numeric if column.hint == "t"]
    rivals = [column for column in numeric if column.hint not in ("label", "count")]
    if len(columns) == 1 and not phrase(columns[0].name).startswith(("serial", "id")):
        return {"time": columns}
    if not times and len(rivals) == 1 and rivals[0].hint in ("age", "some time", None):
        return {"time": rivals}
    return {"time": times or [column for column in columns if column.hint == "time"]}


def _counts_units(column: Column, beside_bounds: bool) -> bool:
    """Whether ``n`` or ``frequency`` counts units, and is no life, speed or setting of a test."""
    has_ones_and_twos = {"1", "2"} <= column.sample and len(column.distinct) < len(column.cells)
    small = has_ones_and_twos or np.mean(column.map(code) == "1") > 1 / 2
    return (small or beside_bounds) and "hz" not in column.name.casefold()


def _says_age(column: Column) -> bool:
    return "age" in phrase(column.name).split()
