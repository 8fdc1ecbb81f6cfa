"""Which columns hold the times: one column, two bounds, or two dates.

A plain name outranks an ambiguous one, and any name outranks none. Between equals the choice is
the user's, unless the values show two of them to be bounds.
"""

from itertools import pairwise

import numpy as np

from .column import Column, Roles
from .errors import Fix, ReadError, listed
from .evidence import in_order, may_be_adults, may_be_entry, spread
from .names import TIMELIKE, is_age, is_ambiguous_count, is_symbol, says, words
from .status import has_kinds_of_censoring, readable_status

_MOST_OFFERED = 3  # columns, in a refusal
_MOST_PAIRED = 30  # columns that are tried in pairs; a wider table is no list of bounds
_FEWEST_FOR_A_CONSTANT = 4  # rows; fewer lifetimes may all be equal
_MOSTLY = 0.9  # of the rows: a published table may have a misprint in a few
# Names that may mean the time of follow-up, or a place in the calendar up to this number.
_CALENDAR = {"day": 31, "month": 12}
_FOLLOW_UP = r"^(day|week|month|surv(ival)?(time)?|follow ?up(time)?)$"
_ENDS_OF_A_SPAN = r"\b(start|end|stop|begin|last|first|min|max|in|out)\b|cens|susp"


def find_times(free: list[Column], roles: Roles) -> Roles:
    """The roles of the times, among the columns that have none yet. There may be none."""
    numeric = [column for column in free if column.finite.size]
    named = [column for column in numeric if column.hint == "time"]
    bounds = {end: [c for c in free if c.hint == end] for end in ("lower", "upper")}
    wanted_bounds = [end for end in bounds if end not in roles]

    if spell := _start_and_stop(numeric, roles):
        return spell
    if roles.keys() & bounds or (all(bounds.values()) and not any(map(is_plain_time, named))):
        return {end: only(end, bounds[end]) for end in wanted_bounds if bounds[end]}
    if named:
        candidates = _named_candidates(numeric, named, roles)
    else:
        candidates = _unnamed_candidates(numeric)
        if not any(map(_varies, candidates)) and sum(c.hint == "date" for c in free) > 1:
            return find_dates(free, roles)
        candidates = _likeliest(candidates, free)
    if len(candidates) > 1:
        return _among(candidates, roles)
    return {"time": candidates[0]} if candidates else {}


def find_dates(free: list[Column], roles: Roles) -> Roles:
    """The start is the first column of dates with no gap, unless the names say otherwise."""
    wanted = [role for role in ("start", "end") if role not in roles]
    if not wanted:
        return {}
    dates = [column for column in free if column.hint == "date"]
    if len(dates) != len(wanted):
        cause = f"one column of dates must start each life and one end it ({len(dates)} were found)"
        raise ReadError(cause, {"start": ..., "end": ...})
    dates.sort(key=lambda column: ("" in column.codes, says(column.name, "fail|end|remov|dea[dt]")))
    return dict(zip(wanted, dates, strict=True))


def only(role: str, columns: list[Column]) -> Column:
    """The one column that can have a role. Several are refused."""
    if len(columns) > 1:
        fixes = [{role: column.key} for column in columns[:_MOST_OFFERED]]
        raise _refusal(role, columns, fixes)
    return columns[0]


def _open_bounds(columns: list[Column]) -> tuple[Column, Column] | None:
    """Two columns that are in order, of which only the greater has open ends."""
    numeric = [column for column in columns if column.finite.size][:_MOST_PAIRED]
    for upper in numeric:
        if np.isfinite(upper.numbers).all():
            continue
        lowers = [c for c in numeric if c is not upper and in_order(c.numbers, upper.numbers)]
        lowers = [column for column in lowers if np.isfinite(column.numbers).all()]
        if lowers:  # the nearest one, as any other may hold the ages at entry
            return max(lowers, key=lambda column: column.numbers.sum()), upper
    return None


def age_at_exit(entry: Column, duration: Column, columns: list[Column]) -> Column | None:
    """The column that is the sum of these two, if there is one."""
    exits = entry.numbers + duration.numbers
    for column in columns:
        if column not in (entry, duration) and np.isclose(column.numbers, exits).mean() >= _MOSTLY:
            return column
    return None


def is_plain_time(column: Column) -> bool:
    return column.hint == "time" and not is_age(column.name) and not is_symbol(column.name)


def _start_and_stop(numeric: list[Column], roles: Roles) -> Roles:
    """R's form for late entry, beside a status."""
    starts = [column for column in numeric if says(column.name, "^t? ?start$")]
    stops = [column for column in numeric if says(column.name, "^t? ?stop$")]
    rivals = [column for column in numeric if column.hint == "time" and not is_age(column.name)]
    if len(starts) == len(stops) == 1 and "status" in roles and "entry" not in roles and not rivals:
        return {"entry": starts[0], "time": stops[0]}
    return {}


# Columns that have a time's name


def _named_candidates(numeric: list[Column], named: list[Column], roles: Roles) -> list[Column]:
    not_ages = [column for column in named if not is_age(column.name)]
    found = [c for c in numeric if c in (not_ages or named) or c.hint in ("lower", "upper")]
    if len(found) > 1:
        return found
    unnamed = [column for column in numeric if column.hint is None and not column.is_serial]
    if not not_ages and (follow_up := _follow_up_beside(found[0], unnamed, roles)):
        return [follow_up]
    return found + _ages_after(found[0], unnamed, numeric, roles)


def _follow_up_beside(age: Column, unnamed: list[Column], roles: Roles) -> Column | None:
    """A column such as ``week``, if the values show ``age`` to be that of the people followed."""
    rivals = [column for column in unnamed if says(column.name, _FOLLOW_UP)]
    if len(rivals) != 1 or not may_be_adults(age.finite):
        return None
    [rival] = rivals
    if spread(rival.finite) <= spread(age.finite):
        return None
    # Observation stops at the longest times, so those rows are usually still running.
    rival_ends_running = _ends_running(rival, roles)
    if rival_ends_running != _ends_running(age, roles):
        return rival if rival_ends_running else None
    fits_calendar = rival.finite.max() <= _CALENDAR.get(words(rival.name)[0], 0)
    return None if fits_calendar else rival


def _ends_running(column: Column, roles: Roles) -> bool:
    """Whether the status shows a unit still running at the column's greatest value."""
    if "status" not in roles:
        return False
    status = roles["status"]
    meanings = readable_status(status, {})
    last = np.flatnonzero(column.numbers == column.finite.max())
    return any(meanings.get(status.sample[index]) == "running" for index in last)


def _ages_after(
    named: Column, unnamed: list[Column], numeric: list[Column], roles: Roles
) -> list[Column]:
    """The columns that lie above a named one whose zeros suggest that it holds ages at entry."""
    ages = named.numbers
    zeros = np.count_nonzero(ages == 0)
    # One zero may be a unit that is running at age 0, but without a status it cannot be a time.
    if zeros == 0 or (zeros == 1 and ("status" in roles or is_plain_time(named))):
        return []
    if any(age_at_exit(column, named, numeric) for column in numeric[:_MOST_PAIRED]):
        return []  # it is the time from entry to exit
    above = [c for c in unnamed if (ages < c.numbers).all() and may_be_entry(ages, c.numbers)]
    bounds = _open_bounds(unnamed)
    if bounds and bounds[0] in above and bounds[1] not in above:
        above.append(bounds[1])
    return above


# Columns that have no such name


def _unnamed_candidates(numeric: list[Column]) -> list[Column]:
    found = [c for c in numeric if c.hint is None and not c.codes <= {"0", "1", ""}]
    return found or [column for column in numeric if column.hint in ("entry", "cutoff")]


def _varies(column: Column) -> bool:
    """Whether a column is neither a serial number nor an unexplained constant."""
    constant = len(column.tally) == 1 and len(column.cells) >= _FEWEST_FOR_A_CONSTANT
    return not column.is_serial and (not constant or says(column.name, TIMELIKE))


def _likeliest(candidates: list[Column], free: list[Column]) -> list[Column]:
    # A column with a time's name and no number is taken too, to be refused by its row.
    if named := [column for column in free if column.hint == "time"]:
        return named[:1]
    if not any(column.name for column in free):  # with no header, 1, 2, 3 may be times
        return candidates
    varied = [column for column in candidates if _varies(column)]
    return varied or [column for column in candidates if not column.is_index] or candidates


# Several candidates


def _among(columns: list[Column], roles: Roles) -> Roles:
    ordered = sorted(columns, key=lambda column: says(column.name, "^end"))
    pairs = [(a, b) for a, b in pairwise(ordered) if not (a.numbers > b.numbers).any()]
    dated = sum(column.may_be_day_numbers for column in columns) > 1
    if dated:
        pairs = [(a, b) for a, b in pairs if not a.name]
    bounds = _open_bounds(columns)
    for lower, upper in pairs:
        # Of three columns in order, the first holds the ages at entry.
        nearest = bounds is None or upper is not bounds[1] or lower is bounds[0]
        if nearest and _are_bounds(lower, upper, roles):
            return {"lower": lower, "upper": upper}
    outranking = [column for column in columns if is_plain_time(column)]
    all_named = all(column.hint == "time" for column in columns)
    if all_named and len(outranking) == 1 and not bounds:
        return {"time": outranking[0]}
    raise _refusal("time", columns, _fixes(columns, pairs, dated, roles))


def _are_bounds(lower: Column, upper: Column, roles: Roles) -> bool:
    """Whether two columns that are in order are surely bounds."""
    status = roles.get("status")
    if status and has_kinds_of_censoring(status):
        return True
    minitabs_names = says(lower.name, "^start") and says(upper.name, "^end")
    minitabs_form = "*" in lower.codes | upper.codes or ("count" in roles and not status)
    if minitabs_names and minitabs_form:
        return True
    low = lower.numbers
    high = upper.numbers
    if not lower.name and len(low) > 1 and (low == high).all():
        return True
    open_ended = np.isnan(low).any() or not (high < np.inf).all()
    share_times = np.isin(low, high).sum() > 1
    span_all_ages = (low == 0).any() and (high == np.inf).any()
    return bool(open_ended and (share_times or span_all_ages))


def _fixes(
    columns: list[Column], pairs: list[tuple[Column, Column]], dated: bool, roles: Roles
) -> list[Fix]:
    """The forms that the columns may have. A fix names a column only where that can be right."""
    three = None if dated else entry_and_bounds(columns)
    if three and three[0].may_be_entry_for(three[1].numbers):
        entry, lower, upper = three
        return [{"lower": lower.key, "upper": upper.key, "entry": entry.key}, {"time": ...}]

    spans = [(a, b) for a, b in pairs if a.may_be_entry_for(b.numbers)]
    if not spans and "status" in roles:  # the ages at entry may also stand after the times
        spans = [(b, a) for a, b in pairwise(columns) if b.may_be_entry_for(a.numbers)]
    first, second = (spans[0][0].key, spans[0][1].key) if spans else (..., ...)
    # Taking one bound as the time would make intervals exact, and one of two lists lose rows.
    all_times = all(c.hint == "time" and not says(c.name, _ENDS_OF_A_SPAN) for c in columns)
    complete = all(np.isfinite(column.numbers).all() for column in columns)

    fixes: list[Fix] = [{"time": ...}]
    if (all_times or not spans) and complete and not dated:
        fixes = [{"time": column.key} for column in columns[:_MOST_OFFERED]]
    count = roles.get("count")
    if count and is_ambiguous_count(count.name) and columns[0].hint is None:
        fixes.insert(0, {"time": count.key})  # N may be the cycles to failure
    if "status" not in roles:
        fixes.append({"lower": first, "upper": second})
    elif spans:
        fixes += [{"entry": first, "time": second}, {"lower": ..., "upper": ...}]
    else:
        fixes.append({"lower": ..., "upper": ...})
    if dated:
        fixes.append({"start": ..., "end": ...})
    elif not columns[0].name:
        fixes.append({"time": "all"})
    return fixes


def entry_and_bounds(columns: list[Column]) -> tuple[Column, Column, Column] | None:
    """Three columns in order, which may be the ages at entry and the lower and upper bounds."""
    numeric = [column for column in columns if column.finite.size][:_MOST_PAIRED]
    bounds = _open_bounds(numeric)
    if bounds is None and len(numeric) == 3:
        _, lower, upper = sorted(numeric, key=lambda column: column.finite.mean())
        bounds = (lower, upper) if in_order(lower.numbers, upper.numbers) else None
    if bounds is None:
        return None
    below = [c for c in numeric if c not in bounds and in_order(c.numbers, bounds[0].numbers)]
    return (below[0], *bounds) if below else None


def _refusal(role: str, columns: list[Column], fixes: list[Fix]) -> ReadError:
    where = f"row {columns[0].rows[0]} and below"
    return ReadError(f"{where}: any of columns {listed(columns)} may hold the {role}", *fixes)
