"""Dates as people write them, as numbers of days."""

import re
import time
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache, partial
from itertools import product

import numpy as np

from lifecore._checks import Array, Mask

from .cells import ABSENT, DATE
from .errors import ReadError
from .table import Column

ORDERS = ("dmy", "mdy", "ymd")
_DAY = 86_400  # seconds

# Databases write these days for "none": 1899-12-30, 1900-01-01, 1970-01-01, and any from 2999 on.
_DAYS_ZERO = [-25569, -25567, 0]
_FAR_DAY = 375_835
_UNREADABLE = -np.inf


def read_dates(start: Column, end: Column, as_of: object, order: str | None) -> tuple[Array, Mask]:
    """The age of each unit in days, and whether it has no end and so runs until ``as_of``."""
    last = Column("as_of", 0, ["" if as_of is None else str(as_of).strip()], [0])
    began, ended, [last_day] = _in_one_order([start, end, last], order)
    cause = "is not a date like 2024-12-31, 31/12/2024 or 31 Dec 2024, in the order of the others"
    if as_of is not None and not np.isfinite(last_day):
        raise ReadError(f"the as-of date {cause}", {"as_of": ...})
    start.refuse(np.isnan(began), "leaves the unit with no start")
    start.refuse(began == _UNREADABLE, cause)
    end.refuse(ended == _UNREADABLE, cause)

    unended = np.isnan(ended)
    if as_of is None:
        cause = "marks a unit still running, whose age needs the date when the records were taken"
        end.refuse(unended, cause, {"as_of": ...})
    cause = "is after today, or after the as-of date (a unit still running has an empty end)"
    fix = {"if": "the records were taken later", "as_of": ...}
    limit = (time.time() if as_of is None else last_day) + _DAY
    start.refuse(unended & (began > last_day), cause, fix)
    end.refuse(ended >= limit, cause, fix)
    fix = {"if": "other columns hold the dates", "start": ..., "end": ...}
    end.refuse(ended < began, "is before the start (a unit still running has an empty end)", fix)
    return (np.where(unended, last_day, ended) - began) / _DAY, unended


def _in_one_order(columns: list[Column], order: str | None) -> list[Array]:
    """The columns in seconds, under the order of day and month that reads most of their cells."""
    day_in_seconds = cache(_day)  # days and clock times repeat in a long file
    clock_in_seconds = cache(_clock)

    def seconds(cell: str, order: str) -> float:
        if cell.casefold() in ABSENT or cell.startswith("0000-00-00"):
            return np.nan
        if date := DATE.fullmatch(cell):
            return day_in_seconds(date["day"], order) + clock_in_seconds(date["clock"])
        return _UNREADABLE

    readings = {}
    for each in [order] if order else ORDERS:
        reading = np.concatenate([column.map(partial(seconds, order=each)) for column in columns])
        reading[np.isin(reading / _DAY, _DAYS_ZERO) | (reading / _DAY >= _FAR_DAY)] = np.nan
        # 31/01/20 is not taken for a day in 2031.
        if order or each != "ymd" or not (reading > time.time()).any():
            readings[each] = reading
    best = min(readings.values(), key=lambda reading: np.sum(reading == _UNREADABLE))
    fitting = [name for name, reading in readings.items() if _UNREADABLE not in reading]
    if not all(np.array_equal(readings[name], best, equal_nan=True) for name in fitting):
        cause = f"the dates leave open whether their order is {' or '.join(fitting)}"
        raise ReadError(cause, {"date_order": ...})
    return np.split(best, np.cumsum([len(column.cells) for column in columns[:-1]]))


def _day(text: str, order: str) -> float:
    """A leading year of four digits, or a named month, overrules ``order``."""
    parts = re.findall(r"\d+|[a-zA-Z]+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1 \2 \3", text))
    if text[:4].isdecimal():
        order = "ymd"
    elif not "".join(parts).isdecimal():
        order = "mdy" if text[0].isalpha() else "dmy"
    for month, year in product(("%m", "%b", "%B"), ("%Y", "%y")):
        form = " ".join({"d": "%d", "m": month, "y": year}[letter] for letter in order)
        with suppress(ValueError):
            return datetime.strptime(" ".join(parts), form).replace(tzinfo=UTC).timestamp()
    return _UNREADABLE


def _clock(text: str | None) -> float:
    """The seconds from midnight, in UTC if the clock time gives its offset."""
    if text is None:
        return 0
    from pandas import Timestamp  # slow to import

    try:
        return Timestamp(f"1970-01-01 {text}").timestamp()
    except ValueError:
        return _UNREADABLE
