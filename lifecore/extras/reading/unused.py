"""Whether a column without a role may be left out, and whether a column holds true groups."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress

from lifecore._checks import Mask

from .cells import ABSENT, FLAGS
from .errors import Fix, ReadError
from .names import FAILURE_DATE, UNITS, hint_of, phrase
from .table import Column, Roles, shown

Asked = dict[str, object]  # by role, the columns that the options name

_NAMINGS = ({"time", "status"}, {"lower", "upper"}, {"start", "end"})  # each settles most doubts
# So many labels, on rows of which this share repeats one, may be units rather than groups.
_MANY_LABELS = 5
_SHARE_OF_REPEATS = 1 / 4
_ROLE_IN_WORDS = {
    "time": "holds the lifetimes",
    "entry": "holds the ages from which the units were watched",
    "count": "counts the units in each row",
    "first_per": "names repaired units, of which only the first life counts",
}
_NO_BEARING = {"if": "it has no bearing on the fit", "ignore": ...}
_SMALL_COUNT = 100  # nearly every table of counts has a smaller one


def _are_named(asked: Asked) -> bool:
    return any(naming <= asked.keys() for naming in _NAMINGS)


def refuse_without_status(unused: list[Column], roles: Roles, asked: Asked) -> None:
    """If nothing says which units failed, any column may, but for constant text and serials."""
    doubted = [
        column
        for column in unused
        if column.hint not in ("serial", "empty", "truncation")
        and (column.is_numeric or len(column.distinct) > 1)
    ]
    if doubted and not (_are_named(asked) or _shows_failures(roles)):
        raise ReadError(
            f"no status was found, and these columns have no role: {shown(doubted)}",
            {"if": "one tells the failures from the others", "status": ..., "failed": ...},
            {"if": "two bound each failure", "lower": ..., "upper": ...},
            {"if": "one counts the units in each row", "count": ...},
            {"if": "one names units with several rows", "first_per": ...},
            {"if": "one holds groups", "by": ...},
            {"if": "each row is one unit that failed, whatever they hold", "ignore": ...},
        )


def _shows_failures(roles: Roles) -> bool:
    if roles.keys() & {"status", "lower"}:
        return True
    if "end" in roles:
        return bool(re.search(FAILURE_DATE, phrase(roles["end"].name)))
    return any(cell.endswith("+") or cell.startswith(">") for cell in roles["time"].distinct)


def refuse_doubtful(unused: list[Column], roles: Roles, running: Mask, asked: Asked) -> None:
    """Refuse the first column that may change the answer."""
    for column in unused:
        if column.sample <= UNITS.keys() and len(set(map(UNITS.get, column.sample))) > 1:
            cause = f"column {shown([column])} gives the times different units; convert them to one"
            raise ReadError(cause, _NO_BEARING)
        if column.hint == "truncation":
            cause = "speaks of truncation, which can be fitted on the left and not on the right"
            raise ReadError(f"column {shown([column])} {cause}", _fix("entry"), _NO_BEARING)
    for columns, *possible in _doubts(unused, roles, running, asked):
        if columns and (possible[0] not in roles or possible[0] == "time"):
            cause = f"column {shown(columns[:1])} has no role, but may change the answer"
            raise ReadError(cause, *map(_fix, possible), _NO_BEARING)


def _fix(role: str) -> Fix:
    return {"if": f"it {_ROLE_IN_WORDS[role]}", role: ...}


def _doubts(unused: list[Column], roles: Roles, running: Mask, asked: Asked) -> Iterator[tuple]:
    """Lists of doubted columns, each with the roles that they may have."""
    numeric = [column for column in unused if column.is_numeric]
    starts = ("start", "entry", "t") if "lower" in roles else ("start", "entry")
    yield [column for column in numeric if column.hint in starts], "entry"
    if _are_named(asked):
        return
    if "time" not in asked:
        yield [c for c in numeric if c.hint in ("time", "some time")], "time", "entry"

    whole = [c for c in numeric if all(map(str.isdecimal, c.sample))]
    yield [c for c in whole if c.hint in ("n", "tally")], "count"
    yield [c for c in whole if c.hint == "status" and not c.sample <= FLAGS], "count"
    unknown = [c for c in numeric if c.hint is None and c.sample - {"0", "1", "2"}]
    yield [c for c in unknown if "0" in c.sample], "entry", "count"  # some watched from the start

    # With counts, or with a serial number for each unit, what a row stands for is known.
    if "count" in roles or any(c.hint == "serial" and hint_of(c.name) == "unit" for c in unused):
        return
    yield [column for column in unused if _may_repeat_units(column, running)], "first_per"
    small = [c for c in unknown if c in whole and min(map(float, c.sample)) < _SMALL_COUNT]
    if len(small) == 1:  # several would be covariates
        yield small, "count", "entry"


def _may_repeat_units(column: Column, running: Mask) -> bool:
    """Whether labels come back as those of repaired units do, each of which runs on only once."""
    if column.hint not in ("id", "unit", None) or len(column.sample) < 2:
        return False
    labels = [cell for cell in column.cells if cell]
    repeats = 1 - len(set(labels)) / len(labels)
    run_once = max(Counter(compress(column.cells, running)).values(), default=0) <= 1
    many = len(column.sample) >= _MANY_LABELS
    if column.hint is None:
        return run_once and many and repeats >= _SHARE_OF_REPEATS
    return repeats > 0 and (run_once or many or column.hint == "id")


def refuse_causes_as_groups(by: Column, running: Mask) -> None:
    """A unit joins the group of its cause only by failing, so such groups are no samples.

    Causes show by their name, or by no running unit's sharing its label with a failure.
    """
    of_running, of_failed = set(compress(by.cells, running)), set(compress(by.cells, ~running))
    told_by_the_end = all(cell.casefold() in ABSENT for cell in of_running & of_failed)
    suspect = by.hint == "mode" or (of_running and len(of_failed) > 1 and by.hint != "label")
    if by.hint == "cause" or (told_by_the_end and suspect):
        cause = (
            f"column {shown([by])} holds causes of failure, which are no groups: a unit that failed"
            " of one had outlived the others. Fit without groups (or rename true ones 'group')"
        )
        fix: Fix = {"if": "you want the life under one cause", "status": by.key}
        fix |= {"failed": ..., "running": "others"}
        # A running unit that bore the name of a cause would become a failure by that advice.
        raise ReadError(cause, fix) if told_by_the_end else ReadError(cause)
