"""Dates as people write them, as numbers of days.

A database that needs a date in every row puts a *placeholder*, such as 9999-12-31, where there is
none. The rule for it: an end date is a placeholder if it cannot be real, lies over a year from
every real date, and either falls at the turn of a year or is shared by several rows. An end cannot
be real if it lies in the future, or before every start.
"""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from lifecore._checks import Array, Mask

from .column import DATE, Column
from .errors import ReadError, quoted
from .numbers import ABSENT, UNREADABLE

ORDERS = ("dmy", "mdy", "ymd")
SECONDS_PER_DAY = 86_400

_DAY_ZERO = datetime(1899, 12, 30)  # as most spreadsheets count
_DAYS_TO_1904 = (datetime(1904, 1, 1) - _DAY_ZERO).days  # the others' day zero
_DAY_NUMBER = re.compile(r"\d{5}([.,]\d+)?|2958465")  # the last is 9999-12-31
_ZERO_DATE = re.compile(r"0000-00-00( 00:00:00)?")  # MySQL's way to say "none"
_YEAR = 366  # days
_GENERATION = 25 * _YEAR  # no planned or simulated record runs this far ahead of the present
_REMEMBERED = 100_000  # dates and clock times, which repeat in a long file


class Dates(NamedTuple):
    """In days, with NaN where there is no date."""

    began: Array
    ended: Array
    as_of: float
    placeholders: Mask  # the rows whose end was a placeholder


def read_dates(
    start: Column, end: Column, as_of: object, order: str | None, from_1904: bool
) -> Dates:
    """Both columns and the as-of date, in the one order of day and month that suits them all."""
    last_day = "" if as_of is None else str(as_of).strip()
    cells = [*start.cells, *end.cells, last_day]
    readings = {each: _days(cells, each, from_1904) for each in ([order] if order else ORDERS)}
    faults = {each: np.sum(days == UNREADABLE) for each, days in readings.items()}
    best, *rivals = [each for each in readings if faults[each] == min(faults.values())]
    size = len(start.cells)
    began, ended, [last] = np.split(readings[best], [size, 2 * size])

    cause = f"is not a date, written like 2024-12-31 or in the order {best} with English months"
    if last == UNREADABLE:
        raise ReadError(f"the as-of date {quoted(last_day)} {cause}", {"as_of": ...})
    start.refuse(began == UNREADABLE, cause)
    end.refuse(ended == UNREADABLE, cause)
    for rival in rivals:
        differs = np.abs(readings[rival] - readings[best]) > 0
        if differs.any():
            cause = f"the date {quoted(cells[differs.argmax()])} leaves open which is the month"
            raise ReadError(cause, *({"date_order": each} for each in (best, *rivals)))

    start.refuse(np.isnan(began), "leaves the unit with no start")
    start.refuse(
        _stands_for_unknown(began), "seems to stand for an unknown start; give the true one"
    )
    placeholders = _placeholders(began, ended)
    ended = np.where(placeholders, np.nan, ended)
    if as_of is None:  # a user who gives that date may mean to look ahead
        far_ahead = ended > max(_today(), began.max()) + _GENERATION
        end.refuse(far_ahead, "lies far in the future (leave it empty for a unit still running)")
    return Dates(began, ended, float(last), placeholders)


def lies_far_ahead(cell: str) -> bool:
    """Whether a cell is a date that no record could hold."""
    return any(_days([cell], order, False)[0] > _today() + _GENERATION for order in ORDERS)


def _today() -> int:
    return (datetime.now() - _DAY_ZERO).days


def _at_turn_of_year(days: Array) -> Mask:
    """From 30 December, which is a spreadsheet's day zero, to 1 January."""
    day = np.timedelta64(1, "D")
    dates = np.datetime64(_DAY_ZERO, "D") + np.floor(days).astype(int) * day
    return (dates - day).astype("datetime64[Y]") != (dates + 2 * day).astype("datetime64[Y]")


def _placeholders(began: Array, ended: Array) -> Mask:
    days, rows = np.unique(ended[~np.isnan(ended)], return_counts=True)
    conventional = (rows > 1) | _at_turn_of_year(days)
    future = conventional & (days > _today() + 1)  # today is tomorrow in some time zones
    past = conventional & (days < began.min())
    real_ends = days[~future & ~past]
    latest = real_ends.max(initial=began.max())
    found = future & (days > latest + _YEAR)
    if (real_ends >= began.min()).any():  # or else the two columns may have changed places
        found |= past & (days < began.min() - _YEAR)
    return np.isin(ended, days[found])


def _stands_for_unknown(began: Array) -> Mask:
    """The rows with a start such as 1900-01-01: at the turn of a year, and long before the rest."""
    days = np.unique(began)
    at_turn = _at_turn_of_year(days)
    if at_turn.all():  # only the years are known
        return np.zeros(began.size, bool)
    first_other = days[~at_turn][0]
    suspects = days[days < first_other]
    if not suspects.size or suspects[-1] > first_other - _GENERATION:
        return np.zeros(began.size, bool)
    return np.isin(began, suspects)


def _days(cells: list[str], order: str, from_1904: bool) -> Array:
    """NaN for an absent date, and ``UNREADABLE`` for a cell that is no date in this order."""
    days = dict.fromkeys(cells, UNREADABLE)
    for cell in days:
        if cell.casefold() in ABSENT or _ZERO_DATE.fullmatch(cell):
            days[cell] = np.nan
        elif date := DATE.fullmatch(cell):
            with suppress(ValueError):
                seconds = _seconds(date["clock"]) if date["clock"] else 0
                days[cell] = _day(date["day"], order) + seconds / SECONDS_PER_DAY
        elif _DAY_NUMBER.fullmatch(cell):
            days[cell] = float(cell.replace(",", ".")) + (_DAYS_TO_1904 if from_1904 else 0)
    return np.fromiter(map(days.__getitem__, cells), float, len(cells))


@lru_cache(_REMEMBERED)
def _day(text: str, order: str) -> float:
    """The number of a day. A leading year of four digits, or a named month, overrules ``order``."""
    spaced = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text)
    parts = re.findall(r"(?i)\d+|[a-z]+", spaced)
    if text[:4].isdecimal():
        order = "ymd"
    elif not "".join(parts).isdecimal():
        order = "mdy" if text[0].isalpha() else "dmy"
    for month, year in product(("%m", "%b", "%B"), ("%Y", "%y")):
        form = " ".join({"d": "%d", "m": month, "y": year}[letter] for letter in order)
        with suppress(ValueError):
            return (datetime.strptime(" ".join(parts), form) - _DAY_ZERO) / timedelta(days=1)
    return UNREADABLE


@lru_cache(_REMEMBERED)
def _seconds(clock: str) -> float:
    """The seconds from midnight, in UTC if the clock time gives its offset."""
    from pandas import Timestamp  # slow to import

    # People mean UTC+2 as two hours ahead. Pandas follows POSIX, for which it is two hours behind.
    clock = re.sub(r"(?i)[a-z]{3,5} ?(?=[-+]\d)", "", clock)
    return Timestamp(f"1970-01-01 {clock}").timestamp()
