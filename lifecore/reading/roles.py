"""Which column holds the times, the status and the counts."""

import re
from collections import Counter
from collections.abc import Collection, Mapping

from .errors import ReadError, quoted
from .layout import Layout
from .names import FAILED, UNITS, role_of, words
from .numbers import ABSENT, Column, is_number
from .status import FLAGS, WORDS, code

Key = str | int
_TOTAL = re.compile(r"(?i)(grand |sub-?)?(totals?|sum|summe|gesamt)( \w+)?:?")
_STATISTIC = re.compile(r"(?i)(mean|average|avg|median|std ?dev|sd|min|max|count|mt[tb]f|n ?=):?")


def place_of(layout: Layout, key: Key, option: str) -> int:
    """The column with this name (in any case, with or without its unit), or this number."""
    text = " ".join(str(key).split()).casefold()
    names = [name.casefold() for name in layout.names] if isinstance(key, str) else []
    found = [place for place, name in enumerate(names) if name == text]
    found = found or [p for p, name in enumerate(names) if re.split(r" ?[(\[]", name)[0] == text]
    if not found and text.isdecimal() and 1 <= int(text) <= len(layout.columns):
        return int(text) - 1
    if len(found) != 1:
        labels = ", ".join(column.label for column in layout.columns[:20])
        cause = "several columns are named" if found else "there is no column"
        raise ReadError(f"{cause} {quoted(str(key))} (the columns are {labels})", {option: ...})
    return found[0]


def _is_serial(column: Column) -> bool:
    top = [code(cell) for cell in column.cells[:1000]]
    return len(top) > 2 and any(top == [str(i + n) for i in range(len(top))] for n in (0, 1))


def _are_bounds(lower: Column, upper: Column) -> bool:
    """Whether two unnamed columns repeat each failure time, and leave the rest open."""
    pairs = list(zip(lower.cells, upper.cells, strict=True))
    same = sum(low == high for low, high in pairs)
    return same > 1 and all(high.casefold() in (low, "", "na", "inf") for low, high in pairs)


def _hints_at_status(name: str, codes: set[str]) -> bool:
    """Status words among other text, the initials of kinds of censoring, or a mode left empty."""
    initials = len(codes) > 1 and codes <= {*"efirlsc"} and codes != {"l", "r"}
    unfailed = len(codes) > 1 and bool(codes & ABSENT) and bool(FAILED.intersection(words(name)))
    return initials or unfailed or any(len(word) > 4 for word in codes & WORDS.keys())


def assign_roles(layout: Layout, asked: Mapping[str, Key], ignore: set[int]) -> dict[str, int]:
    """The place of the column in each role: as asked, else by name, else by content."""
    if layout.listed:
        if len(asked) > 1:
            raise ReadError("a list of times has no other columns", {"time": ...})
        return {"time": 0}
    columns = layout.columns
    names = layout.names or [""] * len(columns)
    roles = {role: place_of(layout, key, role) for role, key in asked.items()}
    taken = [*roles.values(), *ignore]
    if len(set(taken)) < len(taken):
        raise ReadError("the options give one column two roles")
    named = {p: role_of(names[p]) for p, c in enumerate(columns) if p not in taken and any(c.cells)}
    # An empty column matters only if its name says that it should not be.
    needed = ("lower", "upper", "status", "count")
    named |= {p: role_of(n) for p, n in enumerate(names) if p not in taken and role_of(n) in needed}
    numeric = [place for place in named if any(map(is_number, columns[place].cells[:1000]))]
    row = f"row {columns[0].rows[0]} and below"

    def key(place: int) -> Key:
        name = names[place]
        return name if columns[place].label == f"'{name}'" else place + 1

    def doubt(place: int, what: str, *options: str) -> ReadError:
        fixes: list[dict[str, object]] = [{option: key(place)} for option in (*options, "ignore")]
        return ReadError(f"{row}: column {columns[place].label} {what}", *fixes)

    def settle(role: str, places: list[int]) -> None:
        if role in roles or not places:
            return
        if len(places) > 1:
            labels = ", ".join(columns[place].label for place in places[:20])
            fixes: list[dict[str, object]] = [{role: key(place)} for place in places[:3]]
            if role == "time":
                fixes.append({"lower": ..., "upper": ...})
                fixes += [] if layout.names else [{"time": "all"}]
            raise ReadError(f"{row}: any of columns {labels} may hold the {role}", *fixes)
        roles[role] = places[0]
        del named[places[0]]

    def called(role: str | None) -> list[int]:
        return [place for place in named if named[place] == role]

    def codes(place: int) -> set[str]:
        return {code(cell) for cell in list(dict.fromkeys(columns[place].cells))[:1000]}

    if len(named) == len(numeric) == 1 and not roles and not called("label"):
        settle("time", numeric)
    if not layout.names and not roles and len(named) == 2:
        low, high = named
        if _are_bounds(columns[low], columns[high]):
            return {"lower": low, "upper": high}
    if "time" not in roles:
        bounded = bool(roles.keys() & {"lower", "upper"})
        times = [place for place in called("time") if place in numeric]
        bounds = called("lower") + called("upper")
        if not bounded and times and (stray := [place for place in bounds if place in numeric]):
            settle("time", sorted(times + stray))
        if bounded or (not times and called("lower") and called("upper")):
            settle("lower", called("lower"))
            settle("upper", called("upper"))
        else:
            flags = [p for p in called(None) if codes(p) <= {"0", "1", ""}]
            unnamed = [place for place in called(None) if place in numeric and place not in flags]
            if layout.names:
                unnamed = [p for p in unnamed if not _is_serial(columns[p])] or unnamed
            settle("time", times or called("time") or unnamed)
    if roles.keys() & {"time", "lower", "upper"} not in ({"time"}, {"lower", "upper"}):
        labels = ", ".join(column.label for column in columns[:20])
        cause = f"{row}: found neither one column of times nor two of bounds among {labels}"
        raise ReadError(cause, {"time": ...}, {"lower": ..., "upper": ...})

    settle("status", called("status"))
    for place in called("count"):
        if "count" not in roles and words(names[place]) == ["n"] and _is_serial(columns[place]):
            raise doubt(place, "may count units or number the rows", "count")
    settle("count", called("count"))

    # A status or a count that is passed over changes the answer, so look at what is left.
    if "status" not in roles and "time" in roles:
        plain = [p for p in named if len(found := codes(p)) > 1 and found <= WORDS.keys()]
        settle("status", plain)
    for place, role in list(named.items()):
        found = codes(place) - {""}
        if found <= UNITS.keys() and len({UNITS[unit] for unit in found}) > 1:
            raise doubt(place, "gives the times in different units")
        if role == "tally" and place in numeric and "count" not in roles:
            if words(names[place]) != ["number"] or not _is_serial(columns[place]):
                raise doubt(place, "may be a count or a status", "count", "status")
        elif "status" not in roles and "time" in roles:
            flagged = found <= FLAGS.keys() | {"f", "2"} and role != "label"
            flagged = flagged and not _is_serial(columns[place])
            if flagged and not layout.names and "2" not in found:
                settle("status", [p for p in named if codes(p) - {""} <= FLAGS.keys() | {"f"}])
            elif (flagged and len(codes(place)) > 1) or _hints_at_status(
                names[place], codes(place)
            ):
                raise doubt(place, "may be a status", "status")
    for place in named:
        unexplained = not names[place] and place in numeric and not _is_serial(columns[place])
        if unexplained and not layout.names and "count" not in roles:
            raise doubt(place, "has numbers but no name", "count", "status")
    return roles


def refuse_totals(layout: Layout, used: Collection[int]) -> None:
    """Refuse a row that a cell in another column labels as a total or a statistic."""
    for place, column in enumerate(layout.columns):
        if place not in used:
            for cell, times in Counter(column.cells).items():
                if _TOTAL.fullmatch(cell) or (times == 1 and _STATISTIC.fullmatch(cell)):
                    index = column.cells.index(cell)
                    fixes: list[dict[str, object]] = [{"skip": [column.rows[index]]}]
                    fixes.append({"ignore": place + 1})
                    raise column.fault(index, "marks a summary, not a unit", *fixes)
