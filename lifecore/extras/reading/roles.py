"""Which column holds what: as the options say, else by its name, else by its values."""

from .column import Column, Roles
from .counts import counts_the_units
from .errors import ReadError, listed
from .evidence import OLDEST_PERSON, in_order
from .names import FLAGS, is_age, is_ambiguous_count, says, words
from .options import ROLES
from .status import has_kinds_of_censoring, known_words, ways_of_failing
from .times import find_dates, find_times, only

# The roles that give the times, in each form of data.
_FORMS = ({"time"}, {"lower", "upper"}, {"start", "end"})
# An empty column matters only if its name says that it should not be empty.
_NEEDED = ("lower", "upper", "status", "count")


def assign_roles(columns: list[Column], asked: Roles, dated: bool) -> Roles:
    """The column in each role. ``dated`` says that the options expect dates."""
    filled = [column for column in columns if any(column.cells) or column.hint in _NEEDED]
    if len(filled) == 1 and not asked and not dated:
        [column] = filled
        if column.finite.size and column.hint != "label":
            return {"time": column}

    roles = dict(asked)

    def free() -> list[Column]:
        return [column for column in filled if column not in roles.values()]

    def settle(role: str, candidates: list[Column]) -> None:
        if candidates and role not in roles:
            roles[role] = only(role, candidates)

    settle("status", _named_statuses(free()))
    settle("count", _named_counts(free()))
    worded = [column for column in free() if _holds_known_words(column)]
    if any(map(has_kinds_of_censoring, worded)):  # then two columns of times are bounds
        settle("status", worded)

    if "time" not in roles:
        find = find_dates if dated or roles.keys() & {"start", "end"} else find_times
        roles.update(find(free(), roles))
    if roles.keys() & set().union(*_FORMS) not in _FORMS:
        cause = f"found neither one column of times nor two of bounds or dates in {listed(columns)}"
        raise ReadError(cause, {"time": ...}, {"lower": ..., "upper": ...})

    if "lower" not in roles:  # bounds need no status
        has_header = any(column.name for column in columns)
        settle("status", worded or _flags(free(), has_header))
        settle("status", _one_column_of_causes(free()))
    settle("count", [column for column in free() if counts_the_units(column, roles, free())])
    if time := roles.get("time") or roles.get("upper"):
        settle("entry", [column for column in free() if _holds_entries(column, time)])
    return {role: roles[role] for role in ROLES if role in roles}


def _named_statuses(free: list[Column]) -> list[Column]:
    """Of several columns named as a status, those whose values can be one outrank the others."""
    named = [column for column in free if column.hint == "status" and not column.may_be_day_numbers]
    filled = [column for column in named if not column.is_absent]
    if not filled and any(map(_holds_known_words, free)):
        return []
    borne_out = [column for column in filled if _may_hold_a_status(column)]
    return borne_out or filled or named


def _may_hold_a_status(column: Column) -> bool:
    """A status has a known word or flag in it, or else just two values."""
    known = known_words(column.codes).keys() | FLAGS.keys()
    return bool(column.codes & known) or len(column.codes) <= 2


def _named_counts(free: list[Column]) -> list[Column]:
    """A plain name outranks an ambiguous one. An index called ``n`` is no count."""
    named = [column for column in free if column.hint == "count"]
    named = [column for column in named if not (words(column.name) == ("n",) and column.is_index)]
    filled = [column for column in named if column.finite.size]
    plain = [column for column in named if not is_ambiguous_count(column.name)]
    to_refuse = [column for column in named if column in plain or column.is_absent]
    return [column for column in plain if column in filled] or filled or to_refuse


def _holds_known_words(column: Column) -> bool:
    only_sides = column.codes == {"left", "right"}
    known = column.codes <= known_words(column.codes).keys()
    return known and len(column.codes) > 1 and not only_sides


def _flags(free: list[Column], has_header: bool) -> list[Column]:
    """Columns of 0 and 1, or the like. Under a header, only lifelines' ``E`` is a status."""
    flags = [c for c in free if c.codes - {""} <= {*FLAGS, "f"} and not c.is_index]
    if not has_header:
        return flags
    return [column for column in flags if column.name == "E" and len(column.codes) > 1]


def _one_column_of_causes(free: list[Column]) -> list[Column]:
    """A column that says of each unit either how it failed, or that it was censored."""
    found = [column for column in free if ways_of_failing(column)]
    return found if len(found) == 1 else []


def _holds_entries(column: Column, time: Column) -> bool:
    if column.hint != "entry" or column.is_serial or not in_order(column.numbers, time.numbers):
        return False
    # A patient's age at entry may lie below the time of follow-up by chance.
    on_another_clock = is_age(column.name) and not says(time.name, r"\bage\b")
    ages_of_people = column.finite.min() > 0 and column.finite.max() <= OLDEST_PERSON
    return not (on_another_clock and ages_of_people)
