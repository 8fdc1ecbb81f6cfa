"""The options of one reading, checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from lifecore._checks import positive, whole_number

from .column import Key
from .dates import ORDERS
from .errors import ReadError, listed
from .names import LEFT, code

ROLES = ("time", "lower", "upper", "start", "end", "status", "count", "entry", "by", "first_per")
OTHERS = "others"  # as the value of an option: all the columns, or statuses, that no option names


@dataclass
class Options:
    """The keywords of ``read_lifetimes``. Those with a comment gather several keywords."""

    asked: dict[str, Any]  # by role, the column that the user named
    stated: dict[str, str]  # by code, the meaning that the user gave to a status
    ignore: list[Key]
    skip: set[int] | None
    header: int | None
    as_of: str | date | None
    date_order: str | None
    horizon: float | None
    rounded_down: float | None
    decimal: str | None
    delimiter: str | None
    encoding: str | None
    sheet: Key | None


def checked_options(given: dict[str, Any]) -> Options:
    """The options from every keyword of ``read_lifetimes``."""
    if given["decimal"] not in (None, ".", ","):
        raise ReadError("the decimal mark must be '.' or ','")
    if given["date_order"] not in (None, *ORDERS):
        raise ReadError(f"the order of a date must be one of {listed(ORDERS)}")
    if given["header"] is not None:
        whole_number(given["header"], "header", least=0)
    skip = None
    if given["skip"] is not None:
        skip = {whole_number(row, "a row to skip") for row in _several(given["skip"])}
    return Options(
        asked={role: given[role] for role in ROLES if given[role] is not None},
        stated=_stated_meanings(given),
        ignore=_several(given["ignore"]),
        skip=skip,
        header=given["header"],
        as_of=given["as_of"],
        date_order=given["date_order"],
        horizon=_length_of_time(given["horizon"], "horizon"),
        rounded_down=_length_of_time(given["rounded_down"], "rounded_down"),
        decimal=given["decimal"],
        delimiter=given["delimiter"],
        encoding=given["encoding"],
        sheet=given["sheet"],
    )


def _several(values: Any) -> list[Any]:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return list(values)
    return [values]


def _stated_meanings(given: dict[str, Any]) -> dict[str, str]:
    stated: dict[str, str] = {}
    for keyword, meaning in {"failed": "failed", "running": "running", "left": LEFT}.items():
        for value in map(code, _several(given[keyword])):
            if stated.get(value, meaning) != meaning:
                raise ReadError("one status cannot mean both failed and running, or left censored")
            stated[value] = meaning
    return stated


def _length_of_time(value: Any, name: str) -> float | None:
    if value is None:
        return None
    length = positive(value, name)
    if length.ndim:
        raise ReadError(f"{name} must be one number")
    return float(length)
