"""Whether a column without a role may be left out, and whether a column holds true groups."""

import re
from collections import Counter
from itertools import compress

from lifecore._checks import Mask

from .cells import ABSENT, FLAGS
from .errors import Fix, ReadError
from .names import FAILURE_DATE, UNITS, hint_of, phrase
from .table import Column, Roles, shown

_NAMINGS = ({"time", "status"}, {"lower", "upper"}, {"start", "end"})  # each settles most doubts
# So many labels, on rows of which this share repeats one, may be units rather than groups.
_MANY_LABELS = 5
_SHARE_OF_REPEATS = 1 / 4
_SMALL_COUNT = 100  # nearly every table of counts has a smaller one


def are_named(asked: dict[str, object]) -> bool:
    return any(naming <= asked.keys() for naming in _NAMINGS)


def refuse_without_status(unused: list[Column], roles: Roles) -> None:
    """If nothing says which units failed, any column may, but for constant text and serials."""
    doubted = [
        column
        for column in unused
        if column.hint not in ("serial", "empty", "truncation")
        and (column.is_numeric or len(column.distinct) > 1)
    ]
    if doubted and not _shows_failures(roles):
        raise ReadError(
            f"no status was found, and these columns have no role: {shown(doubted)}",
            {"if": "one tells the failures from the others", "status": ..., "failed": ...},
            {"if": "two bound each failure", "lower": ..., "upper": ...},
            {"if": "one counts the units in each row", "count": ...},
            {"if": "one holds groups", "by": ...},
            {"if": "each row is one unit that failed, whatever they hold", "ignore": ...},
        )


def _shows_failures(roles: Roles) -> bool:
    if roles.keys() & {"status", "lower"}:
        return True
    if "end" in roles:
        return bool(re.search(FAILURE_DATE, phrase(roles["end"].name)))
    return any(cell.endswith("+") or cell.startswith(">") for cell in roles["time"].distinct)


def refuse_doubtful(unused: list[Column], roles: Roles, running: Mask, named: bool) -> None:
    """Refuse a column that may change the answer. Once columns are ``named``, few still may."""

    def refuse(columns: list[Column], role: str, doubt: str) -> None:
        if columns and role not in roles:
            raise ReadError(
                f"column {shown(columns[:1])} has no role, but may {doubt}",
                {"if": "so", role: ...},
                {"if": "it has no bearing on the fit", "ignore": ...},
            )

    for column in unused:
        if column.hint == "truncation":
            raise ReadError(
                f"column {shown([column])} speaks of truncation, which can be fitted on the left"
                " and not on the right",
                {"if": "it holds the ages from which the units were watched", "entry": ...},
                {"if": "it adds nothing to the other columns", "ignore": ...},
            )
        if column.sample <= UNITS.keys() and len({UNITS[unit] for unit in column.sample}) > 1:
            cause = f"column {shown([column])} gives the times different units; convert them to one"
            raise ReadError(cause, {"if": "it means something else", "ignore": ...})
    numeric = [column for column in unused if column.is_numeric]
    starts = [column for column in numeric if column.hint in ("start", "entry", "t")]
    entry = "hold the ages from which the units were watched"
    refuse([column for column in starts if column.hint != "t" or "lower" in roles], "entry", entry)
    if named:
        return

    count = "count the units in each row"
    tallies = [c for c in numeric if c.hint == "status" and not c.sample <= FLAGS]
    refuse([c for c in numeric if c.hint in ("n", "tally")] + tallies, "count", count)
    unknown = [c for c in numeric if c.hint is None and c.sample - {"0", "1", "2"}]
    # Ages at entry show by the units that were watched from the start.
    refuse([column for column in unknown if "0" in column.sample], "entry", entry)
    if "count" in roles or any(c.hint == "serial" and hint_of(c.name) == "unit" for c in unused):
        return  # each row is then known to hold its own units
    repeated = [column for column in unused if _may_repeat_units(column, running)]
    refuse(repeated, "first_per", "name repaired units, of which only the first life counts")
    whole = [c for c in unknown if all(map(str.isdecimal, c.sample))]
    if len(whole) == 1 and min(map(float, whole[0].sample)) < _SMALL_COUNT:
        refuse(whole, "count", count)  # several such columns would be covariates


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
