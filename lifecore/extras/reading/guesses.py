"""The rule for used columns: warn wherever a guess about one could change the numbers."""

import re
from collections.abc import Iterator

import numpy as np

from .ages import Ages
from .column import Roles
from .counts import doubtful_counts
from .errors import ReadWarning, listed, quoted
from .names import FLAGS, code, may_say_cause, says, says_cause, unit_of, words
from .numbers import ABSENT
from .options import OTHERS, Options
from .status import CENSORING, ONE_CAUSE, Meanings, surely_censored, ways_of_failing
from .table import Table

_LONGEST_NAME = 2  # words; a longer header over one column may be a title
_FEWEST_NINES = 3  # 9 and 99 are common lifetimes
_FAR_ABOVE = 1.5  # times the next largest age


def guesses(
    table: Table, roles: Roles, options: Options, meanings: Meanings, ages: Ages, file_name: str
) -> Iterator[ReadWarning]:
    yield from doubtful_counts(roles, options.asked, ages.running)
    yield from _ends_taken_as_failures(roles, options)
    yield from _commas_taken_as_decimals(table, roles, options)
    yield from _flags_taken_as_running(table, roles, options, meanings, file_name)
    yield from _words_taken_as_failures(roles, options, meanings)
    yield from _causes_taken_as_groups(roles, options)
    yield from _nines_taken_as_a_time(roles, options, ages)


def _ends_taken_as_failures(roles: Roles, options: Options) -> Iterator[ReadWarning]:
    end = roles.get("end")
    if end is None or "status" in roles or options.as_of or "end" in options.asked:
        return
    if not says(end.name, "fail|dea[dt]|died"):
        yield ReadWarning(
            f"every unit was taken to fail on its date in column {end}",
            {"if": "it did", "start": roles["start"].key, "end": end.key},
            {"if": "a column says which did", "status": ...},
        )


def _commas_taken_as_decimals(
    table: Table, roles: Roles, options: Options
) -> Iterator[ReadWarning]:
    """Under a title, ``120,1`` may be a time and its status."""
    time = roles.get("time")
    if time is None or table.delimiter != "" or options.delimiter is not None or options.decimal:
        return
    names_a_time = unit_of(time.name) or says(time.name, "fail")
    titled = len(words(time.name)) > _LONGEST_NAME and not names_a_time
    if titled and all(cell.count(",") == 1 and "." not in cell for cell in time.sample):
        yield ReadWarning(
            f"{time.at(0)} was taken as one number",
            {"if": "it is", "delimiter": "none"},
            {"if": "commas part two columns", "delimiter": ","},
        )


def _flags_taken_as_running(
    table: Table, roles: Roles, options: Options, meanings: Meanings, file_name: str
) -> Iterator[ReadWarning]:
    """A flag says that a unit is censored, but not on which side."""
    status = roles.get("status")
    flag = next((cell for cell, meaning in meanings.items() if meaning == "running"), "")
    if "time" not in roles or status is None or not flag or options.stated:
        return
    if not status.codes <= {*FLAGS, "f", "2"}:
        return
    flagged = [meanings[cell] == "running" for cell in status.sample]
    below = ([cell.startswith("<") for cell in column.sample] for column in table.columns)
    texts = [file_name, *table.title.values(), *(column.name for column in table.columns)]
    if flagged in below or any(
        says(text, r"left ?cens|detection limit|\blo[dq]\b") for text in texts
    ):
        where = status.at(status.cells.index(flag))
        yield ReadWarning(
            f"{where} was taken as still running, though the file speaks of left censoring",
            {"if": "it is", "running": flag},
            {"if": "it was found already failed", "left": flag, "failed": ...},
        )


def _words_taken_as_failures(
    roles: Roles, options: Options, meanings: Meanings
) -> Iterator[ReadWarning]:
    """Beside "Suspended", "Leak" is a failure but "Sold" is none. Only a name can vouch for all."""
    status = roles.get("status")
    if status is None or options.stated or says_cause(status.name):
        return
    assumed = ways_of_failing(status)
    running = [str(cell) for cell, meaning in meanings.items() if meaning == "running"]
    explicit = any(says(cell, CENSORING) for cell in running)
    if not assumed or (may_say_cause(status.name) and explicit):
        return
    cells = [quoted(cell) for cell in meanings if code(cell) in assumed]
    named = running if len(running) > 1 else running[0]
    yield ReadWarning(
        f"in column {status}, a unit marked {listed(cells)} was taken as failed",
        {"if": "it did fail", "status": status.key, "running": named, "failed": OTHERS},
        {"if": "you want only some as failures, with the others censored", **ONE_CAUSE},
        {"if": "the column is no status", "ignore": status.key},
    )


def _causes_taken_as_groups(roles: Roles, options: Options) -> Iterator[ReadWarning]:
    by = roles.get("by")
    if by is None or OTHERS in options.ignore:
        return
    has_group_of_no_cause = by.codes & ABSENT or surely_censored(by.codes)
    if says_cause(by.name) or (may_say_cause(by.name) and has_group_of_no_cause):
        yield ReadWarning(
            f"column {by} was taken as groups. If it holds causes of failure, each fit lacks the"
            " units that outlived its cause, and is biased: do not group by it",
            {"if": "you want one cause, with the others censored", "status": by.key, **ONE_CAUSE},
            {"if": "its groups were set before the test", "ignore": OTHERS},
        )


def _nines_taken_as_a_time(roles: Roles, options: Options, ages: Ages) -> Iterator[ReadWarning]:
    """A number such as 9999, far above the others, often stands for "none"."""
    column = roles.get("time") or roles.get("upper")
    if column is None or options.skip is not None:
        return
    times = np.where(ages.running, ages.lower, ages.upper)
    largest = int(times.argmax())
    others = times[times < times[largest]]
    nines = re.fullmatch(rf"9{{{_FEWEST_NINES},}}([.,][09]+)?", column.cells[largest])
    if nines and others.size and times[largest] > _FAR_ABOVE * others.max():
        mend = "write the unit's age there" if "time" in roles else "leave such cells empty"
        yield ReadWarning(
            f"{column.at(largest)} was taken as a time. If it stands for none, {mend}",
            {"if": "it is a real time", "skip": []},
        )
