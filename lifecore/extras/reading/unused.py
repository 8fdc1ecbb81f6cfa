"""The rule for unused columns: warn of any that could play a role, and so change the fit.

A column is judged by its values, so that the language does not matter. Names only sway the doubt.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .ages import Ages
from .column import Column, Roles, sample_of
from .dates import lies_far_ahead
from .errors import Fix, ReadError, ReadWarning, listed
from .evidence import (
    OLDEST_PERSON,
    WIDE,
    are_whole,
    in_order,
    may_be_entry,
    spread,
    vary_like_lifetimes,
)
from .names import (
    FLAGS,
    TIMELIKE,
    UNITS,
    WORDS,
    is_age,
    is_symbol,
    may_say_cause,
    says,
    says_cause,
    says_identifier,
    words,
)
from .numbers import ABSENT
from .options import OTHERS, Options
from .repeats import names_repeated_units
from .status import ONE_CAUSE, readable_status, surely_censored
from .table import Table
from .times import age_at_exit, entry_and_bounds

_MOST_WARNINGS = 10  # more would not be read, so the rest share one
_MOST_NAMED = 50  # columns in that one
# A status or a group has few kinds: this many (or the root of the rows), with repeats among them.
_FEW_KINDS = 12
_MOST_KINDS_PER_ROW = 0.75
_COMMON = 1 / 4  # of the rows: a value this common may stand for "still running"
_FEWEST_COMMON = 3  # rows
_LONGEST_CODE = 2  # words; a longer cell is a remark
_SMALL_COUNT = 30  # real counts go as low as this in some row
_SHORT_TABLE = 10  # rows, up to which 1, 2, 3, ... after the times may be counts by chance
_TINY_TABLE = 4  # rows: the same before the times, where an index usually stands
_CHILDHOOD = 10  # years: ages below this are seldom those of the patients in a study
_SERIAL_SPREAD = 2  # serial numbers lie within this spread, and lifetimes seldom do
# Upper bounds lie near their times: the least within this multiple of the greatest time, and the
# median within this multiple of the median time.
_NEAR_THE_GREATEST = 2
_NEAR_THE_MEDIAN = 5
_REMARKS = r"\bnot[ae]|omment|remar|merk|descri|observa"  # in the name of a column
_LETTERS_OF_A_STATUS = {"e", "i", "l", "r", "2"}  # exact, interval, left, right, and R's failure

Signs = dict[str, bool]  # by doubt, whether the column could be that


class _Doubt(NamedTuple):
    condition: str | None  # under which its fix is right; None if lifecore has no fix
    assumed: str  # what was done instead


# What a column may hold, gravest first.
_DOUBTS = {
    "first_per": _Doubt(
        "it names the units, and you want each one's life up to its first failure",
        "each row was taken as another unit, though the rows of one unit are not independent"
        " lifetimes",
    ),
    "cutoff": _Doubt(None, "no right truncation was assumed (lifecore cannot fit it)"),
    "time": _Doubt("it holds the times", "the times were taken from {times}"),
    "start": _Doubt("it holds the dates of each life", "the times were taken from {times}"),
    "status": _Doubt("it holds a status", "{status}"),
    "causes": _Doubt(
        "it holds causes of failure, and you want one as the failure with the others censored",
        "{status}",
    ),
    "count": _Doubt("it holds counts", "each row was taken as one unit"),
    "running": _Doubt(
        None, "no running units were counted from it (they need rows, with a status)"
    ),
    "entry": _Doubt("it holds ages at entry", "every unit was taken as watched from age 0"),
    "lower": _Doubt("it holds lower bounds", "no interval was assumed"),
    "upper": _Doubt("it holds upper bounds", "no interval or truncation was assumed"),
    "by": _Doubt("it holds groups", "the rows were pooled"),
}


def unused_columns(
    unused: list[Column], table: Table, roles: Roles, options: Options, ages: Ages
) -> Iterator[ReadWarning]:
    """A warning for each column that could play a role; of very many, the rest share one."""
    for column in unused:
        _refuse_other_layouts(column, roles)
    if not unused:
        return
    judge = _Judge(unused, table, roles, options, ages)
    doubts = {column: judge.doubts(column) for column in unused}

    def urgency(column: Column) -> tuple[int, bool]:
        return list(_DOUBTS).index(doubts[column][0]), not says(column.name, TIMELIKE)

    doubted = sorted((column for column in unused if doubts[column]), key=urgency)
    for column in doubted[:_MOST_WARNINGS]:
        yield judge.warning(column, doubts[column])
    if rest := doubted[_MOST_WARNINGS:]:
        yield _shared_warning(rest, {doubt for column in rest for doubt in doubts[column]})


def _shared_warning(columns: list[Column], doubts: set[str]) -> ReadWarning:
    fixes: dict[str, Fix] = {
        "time": {"if": "one holds the times", "time": ...},
        "status": {"if": "one holds the status", "status": ..., "failed": ...},
        "count": {"if": "one holds counts", "count": ...},
        "entry": {"if": "one holds ages at entry", "entry": ...},
    }
    return ReadWarning(
        f"columns {listed(columns, _MOST_NAMED)} were not used either, and may matter",
        *(fix for doubt, fix in fixes.items() if doubt in doubts),
        {"if": "no unused column has a bearing on the fit", "ignore": OTHERS},
    )


def _refuse_other_layouts(column: Column, roles: Roles) -> None:
    codes = column.codes - {""}
    if codes <= UNITS.keys() and len({UNITS[unit] for unit in codes}) > 1:
        raise ReadError(f"{column.at(0)} starts times in different units; convert them to one")
    suspensions = column.hint == "tally" and says(column.name, "susp|surviv|cens")
    if suspensions and column.finite.size and not roles.keys() & {"count", "status"}:
        raise ReadError(f"{column.at(0)} lists running units; give them rows, with a status")


def _kinds(column: Column) -> int:
    """The number of distinct cells that are not empty."""
    return len(column.tally) - 1 if "" in column.tally else len(column.tally)


def _has_few_kinds(column: Column) -> bool:
    """Whether a column sorts the rows into a few kinds, as a status or a group does."""
    kinds = _kinds(column)
    filled = len(column.cells) - column.tally[""]
    most = min(_MOST_KINDS_PER_ROW * filled, max(_FEW_KINDS, len(column.cells) ** 0.5))
    return kinds <= most and column.hint != "date"


def _may_be_a_status(column: Column) -> bool:
    kinds = _kinds(column)
    filled = len(column.cells) - column.tally[""]
    cells = [cell for cell in column.sample if cell.casefold() not in ABSENT]
    long_cells = any(len(cell.split()) > _LONGEST_CODE for cell in cells)
    remarks = says(column.name, _REMARKS) and all(len(cell) > 2 for cell in column.sample if cell)
    prose = long_cells or remarks
    common = max(_FEWEST_COMMON, _COMMON * len(column.cells))
    commonest = [cell for cell, rows in column.tally.most_common(2) if cell and rows >= common]

    if column.hint == "date":  # the date of failure, which the running units lack
        return bool(column.codes & ABSENT and not prose) or _placeholder_in(column) is not None
    repeated_words = kinds < min(filled, _FEW_KINDS) and not prose and not column.finite.size
    has_gaps = column.codes & ABSENT and not prose and not column.is_label
    only_codes = column.codes <= {*FLAGS, *WORDS, *_LETTERS_OF_A_STATUS} and column.hint != "label"
    s_among_words = "s" in column.codes and any(len(value) > 1 for value in column.codes)
    signs = [_has_few_kinds(column), repeated_words, commonest, has_gaps, only_codes, s_among_words]
    return any(signs) or bool(surely_censored(column.codes))


def _placeholder_in(dates: Column) -> str | None:
    [(commonest, _)] = dates.tally.most_common(1)
    return commonest if lies_far_ahead(commonest) else None


class _Judge:
    """Holds each unused column against what was read, to find the roles that it could play."""

    def __init__(
        self, unused: list[Column], table: Table, roles: Roles, options: Options, ages: Ages
    ) -> None:
        self.unused = unused
        self.columns = table.columns
        self.roles = roles
        self.asked = options.asked
        self.time = roles.get("time")
        self.all_failed = bool((ages.lower == ages.upper).all())
        self.running = np.array(sample_of(ages.running))
        self.times = np.array(sample_of(ages.times))
        self.dates = [c for c in table.columns if c.hint == "date" or c.may_be_day_numbers]
        self.units = self._column_of_units(ages)

        # An option settles its role, but a second column may still hold groups.
        self.settled = (self.asked.keys() - {"by"}) | (roles.keys() & {"count", "entry"})
        if self.settled & {"time", "lower", "start"}:
            self.settled |= {"time", "start"}
        if "status" in self.settled:
            self.settled.add("causes")

        # Unless a name says that the times were found, any numbers may be the times instead.
        self.unsure_of_time = False
        self.symbol_not_borne_out = False
        if self.time:
            name = self.time.name
            named = self.time.hint == "time" or says(name, rf"{TIMELIKE}|^t? ?stop$")
            self.unsure_of_time = is_age(name) or not named
            self.symbol_not_borne_out = is_symbol(name) and not vary_like_lifetimes(self.times)

        # Two bounds that lie above the times may be the real data, and the times the entries.
        self.bounds = None
        if self.time and "status" not in roles and "time" not in self.settled:
            three = entry_and_bounds([self.time, *(c for c in unused if not c.is_serial)])
            if three and three[0] is self.time:
                self.bounds = three[1:]

    def _column_of_units(self, ages: Ages) -> Column | None:
        """Whatever is constant within a unit repeats with it, so only the best column is named."""
        if "first_per" in self.roles:
            return None
        likeliest = sorted(self.unused, key=lambda c: (not says_identifier(c.name), -len(c.tally)))
        return next(
            (c for c in likeliest if names_repeated_units(c, self.unused, self.roles, ages)), None
        )

    # What a column may hold

    def doubts(self, column: Column) -> list[str]:
        if column.hint == "cutoff" and column.finite.size:
            below = in_order(column.numbers, self.times)
            signs = {"entry": below, "cutoff": not below}
        elif len(column.codes) == 1:
            signs = self._as_constant(column)
        elif column.is_index and not says(column.name, TIMELIKE):
            signs = self._as_index(column)
        else:
            signs = self._as_kinds(column) | self._as_numbers(column)
            signs["start"] = self.unsure_of_time and column in self.dates and len(self.dates) > 1
            signs["first_per"] = column is self.units
        if signs.get("status") and surely_censored(column.codes):
            signs["by"] = False  # that would make the units fail which it calls censored
        # Beside the numbers of failures, a second count may be that of the units still running.
        if "count" in self.roles and "status" not in self.roles and not self.running.any():
            signs["running"] = signs.get("count", False)
        return [doubt for doubt in _DOUBTS if signs.get(doubt) and doubt not in self.settled]

    def _as_constant(self, column: Column) -> Signs:
        """A constant is harmless, unless it says what it is."""
        censored = surely_censored(column.codes) or (column.codes == {"s"} and not column.name)
        tally = column.hint == "tally" and not says(column.name, "weight")
        place = self.columns.index(column)
        beside = self.columns[max(place - 1, 0) : place + 2]
        # Some programs export an age of truncation with its side in the next column.
        on_the_left = any(other.codes in ({"left"}, {"left truncated"}) for other in beside)
        entry = column.may_be_entry_for(self.times)
        entry = entry or (on_the_left and in_order(column.numbers, self.times))
        return {
            "status": bool(censored) and "status" not in self.roles,
            "count": tally and bool((column.finite > 1).any()),
            "entry": entry and column.hint != "date" and bool((column.finite > 0).any()),
        }

    def _as_index(self, column: Column) -> Signs:
        """1, 2, 3 may be counts by chance, or the rounds of inspection beside the counts."""
        if column.hint == "label" or not column.name:
            return {}
        first_used = next(iter(self.roles.values()))
        after_times = self.columns.index(column) > self.columns.index(first_used)
        by_chance = len(column.cells) < (_SHORT_TABLE if after_times else _TINY_TABLE)
        may_number_rows = words(column.name) in (("n",), ("number",))
        named = column.hint in ("count", "tally") and not may_number_rows
        starts_as_counts_do = column.finite.min() in (1, 2)
        tied = np.unique(self.times).size < self.times.size
        return {
            "count": starts_as_counts_do and (by_chance or named) and not column.is_label,
            "time": self.unsure_of_time and tied and self.times.max() <= OLDEST_PERSON,
        }

    def _as_kinds(self, column: Column) -> Signs:
        """A status, causes of failure and groups all sort the rows into a few kinds.

        A group is set before the test. A cause is known only afterwards, so a fit to each "group"
        of causes would drop the units that outlived the cause, and be biased.
        """
        cells = np.array([cell.casefold() for cell in column.sample], object)
        idle = np.array([cell in ABSENT or WORDS.get(cell) == "running" for cell in cells])
        if idle.any() and (idle == self.running).all():
            return {}  # it restates the status, so the fit is the life under all the causes
        few = _has_few_kinds(column)
        wants_status = "status" not in self.roles or column.hint == "status"
        status = wants_status and _may_be_a_status(column)
        replaced = (
            "status" in self.asked and column.hint == "status" and readable_status(column, {})
        )
        groups = few and not says(column.name, _REMARKS) and not replaced

        of_failures = set(cells[~self.running & ~idle])
        only_of_failures = len(of_failures) > 1 and of_failures.isdisjoint(cells[self.running])
        named_cause = may_say_cause(column.name)
        in_words = not column.finite.size and not column.codes <= FLAGS.keys() | {""}
        unexplained = column.hint is None and in_words and (status or groups)
        causes = only_of_failures and "lower" not in self.roles and (named_cause or unexplained)
        if says_cause(column.name) and causes:
            return {"causes": True, "status": status and (bool(idle.any()) or not in_words)}
        return {"status": status, "causes": causes and (status or groups), "by": groups}

    def _as_numbers(self, column: Column) -> Signs:
        values = column.finite
        if not values.size or column.hint == "date" or column.is_label:
            return {}
        if values.min() < 0 or set(values) <= {0, 1}:
            return {"entry": column.hint == "entry", "count": column.hint == "tally"}
        of_people = is_age(column.name) and values.max() <= OLDEST_PERSON
        if of_people and self.time and not self.unsure_of_time:
            return self._as_ages_of_people(column, self.time)

        timelike = says(column.name, TIMELIKE)
        small = are_whole(values) and values.min() <= _SMALL_COUNT
        like_counts = small or (are_whole(values) and spread(values) > WIDE)
        count = column.hint == "tally" or (like_counts and not timelike and not column.is_serial)
        if column.hint == "label" and not timelike:  # "Lot" may be the size of the lot
            years_followed = words(column.name) == ("year",) and values.max() <= OLDEST_PERSON
            return {
                "time": self.unsure_of_time and years_followed,
                "count": count and not says(column.name, r"\bid\b"),
            }

        entry = column.hint == "entry" or column.may_be_entry_for(self.times)
        like_serials = column.is_serial and spread(values) < _SERIAL_SPREAD
        # The name of a time, such as T, that a plainer one outranked.
        outranked = column.hint == "time" and not is_age(column.name) and spread(values) > WIDE
        rival = timelike or self._rivals_the_times(column, like_serials, entry or small)
        return {
            "time": outranked or (rival and "lower" not in self.roles),
            "count": count,
            "entry": entry or self._exit_after(column) is not None,
            "lower": self.time is not None and entry and "status" not in self.roles,
            "upper": self.time is not None and self._may_be_upper(column, like_serials),
        }

    def _as_ages_of_people(self, column: Column, time: Column) -> Signs:
        """The ages of patients are neither a status nor groups."""
        ages = column.finite
        plainly_named = len(words(time.name)) == 1 or says(time.name, "^time|surv|follow")
        same_clock = ages.min() < _CHILDHOOD or ages.max() >= self.times.min()
        entry = column.hint == "entry" or (same_clock and may_be_entry(column.numbers, self.times))
        return {"time": not plainly_named, "entry": entry, "status": False, "by": False}

    def _rivals_the_times(self, column: Column, like_serials: bool, explained: bool) -> bool:
        """``explained`` says that the column looks like counts, or like ages at entry."""
        if like_serials:
            unlike_lives = spread(self.times) < WIDE or self.times.max() <= OLDEST_PERSON
            return self.unsure_of_time and unlike_lives
        if self.unsure_of_time and len(column.codes) > 2:
            return True
        if self.symbol_not_borne_out and vary_like_lifetimes(column.finite):
            return True
        wider = spread(column.finite) > max(WIDE, spread(self.times))
        return wider and not explained and not column.is_serial

    def _may_be_upper(self, column: Column, like_serials: bool) -> bool:
        values = column.finite
        near = values.min() <= _NEAR_THE_GREATEST * self.times.max()
        near &= np.median(values) < _NEAR_THE_MEDIAN * np.median(self.times)
        suggestive = near and not like_serials and "time" not in self.asked
        has_open_ends = values.size < self.times.size
        signs = column.hint == "upper" or has_open_ends or suggestive
        return bool(signs) and in_order(self.times, column.numbers)

    def _exit_after(self, entry: Column) -> Column | None:
        """The ages at exit, if the times were counted from the ages at entry in this column."""
        if self.time is None or not says(entry.name, "entry|enter"):
            return None
        return age_at_exit(entry, self.time, self.unused)

    # What to do about it

    def warning(self, column: Column, doubts: list[str]) -> ReadWarning:
        times = [str(self.roles[role]) for role in ("time", "start", "end") if role in self.roles]
        if self.all_failed:
            status = "every time was taken as a failure"
        elif "status" in doubts:
            status = "no status was read from it"
        else:
            status = "the failures of every cause were counted alike"
        gravest = list(dict.fromkeys(_DOUBTS[doubt].assumed for doubt in doubts))[:2]
        assumed = ", and ".join(gravest).format(times=" and ".join(times), status=status)
        cause = f"column {column} ({column.held()}) was not used, so {assumed}"
        return ReadWarning(cause, *self._fixes(column, doubts))

    def _fixes(self, column: Column, doubts: list[str]) -> list[Fix]:
        fixes = [
            {"if": _DOUBTS[doubt].condition, **self._fix(doubt, column)}
            for doubt in doubts
            if _DOUBTS[doubt].condition
        ]
        if self.time and self.bounds and column in self.bounds:
            lower, upper = self.bounds
            condition = f"{lower} and {upper} are bounds, and {self.time} holds ages at entry"
            options = {"lower": lower.key, "upper": upper.key, "entry": self.time.key}
            fixes = [{"if": condition, **options}, *(fix for fix in fixes if "upper" not in fix)]
        harmless = (
            "each row is a separate unit"
            if "first_per" in doubts
            else "it has no bearing on the fit"
        )
        return [*fixes, {"if": harmless, "ignore": column.key}]

    def _fix(self, doubt: str, column: Column) -> Fix:
        """The options that give the column this role."""
        if doubt in ("lower", "upper"):
            time = self.roles["time"].key
            return {"lower": time, "upper": time} | {doubt: column.key}
        if doubt == "status":
            return {"status": column.key, **_values_of_status(column)}
        if doubt == "causes":
            return {"status": column.key, **ONE_CAUSE}
        if doubt == "start":
            return {"start": ..., "end": ...}
        if doubt == "entry" and (exits := self._exit_after(column)):
            return {"entry": column.key, "time": exits.key}
        return {doubt: column.key}


def _values_of_status(column: Column) -> Fix:
    """The options, if any, that a status needs for its values."""
    if readable_status(column, {}):
        return {}
    if column.hint == "date" and (placeholder := _placeholder_in(column)):
        return {"running": placeholder, "failed": OTHERS}
    if "" in column.codes:
        return {"running": ...}
    if len(column.codes) > 2 and (not column.finite.size or may_say_cause(column.name)):
        return {"running": ..., "failed": OTHERS}
    return {"failed": ...}
