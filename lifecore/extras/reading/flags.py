"""The reader's options as flags of the command."""

import argparse
import re
import shlex
from typing import Any, NamedTuple

from .table import MAX_ROWS


class _Flag(NamedTuple):
    value: str  # the name of its value
    help: str


# Each option of read_lifetimes.
OPTIONS = {
    "time": _Flag("COLUMN", "the times; 'all' takes every cell as a time"),
    "status": _Flag("COLUMN", "whether each unit failed or is still running"),
    "lower": _Flag("COLUMN", "the last time a unit was seen working"),
    "upper": _Flag("COLUMN", "the first time it was seen failed"),
    "count": _Flag("COLUMN", "the number of units in each row"),
    "entry": _Flag("COLUMN", "the age from which each unit was watched"),
    "start": _Flag("COLUMN", "the date on which each unit entered service"),
    "end": _Flag("COLUMN", "the date on which it failed; empty if it is still running"),
    "as_of": _Flag("DATE", "the date up to which those with no end have run, such as 2024-12-31"),
    "date_order": _Flag("ORDER", "dmy, mdy or ymd"),
    "horizon": _Flag("AGE", "failures were recorded only up to this age, as under a warranty"),
    "rounded_down": _Flag("STEP", "the times were rounded down to this step, such as 1"),
    "by": _Flag("COLUMN", "groups to fit apart, and show side by side"),
    "first_per": _Flag("COLUMN", "names units with several rows; keep each one's first life"),
    "ignore": _Flag("COLUMN", "a column that has no role (repeatable), or 'others'"),
    "failed": _Flag("VALUE", "a status that means a failure (repeatable), or 'others'"),
    "running": _Flag("VALUE", "a status that means still running (repeatable), or 'others'"),
    "left": _Flag("VALUE", "a status that means found already failed (repeatable)"),
    "header": _Flag("ROW", "the row with the column names; 0 if there is none"),
    "skip": _Flag("ROWS", "rows to leave out, such as 1-3,48, or 'none'"),
    "decimal": _Flag("MARK", "the decimal mark, '.' or ','"),
    "delimiter": _Flag("CHAR", "one character, 'tab', 'space', or 'none' for a single column"),
    "encoding": _Flag("NAME", "the encoding of a text file, such as cp1251"),
    "sheet": _Flag("SHEET", "the sheet of a workbook"),
}


def add_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the file",
        "An ordinary file needs none of these. Columns and sheets go by name or number, from 1.",
    )
    settings: dict[str, dict[str, Any]] = {
        "header": {"type": int},
        "horizon": {"type": float},
        "rounded_down": {"type": float},
        "skip": {"type": _rows, "action": "extend"},
        **{name: {"action": "append"} for name in ("ignore", "failed", "running", "left")},
    }
    for name, flag in OPTIONS.items():
        group.add_argument(
            _flag(name), metavar=flag.value, help=flag.help, **settings.get(name, {})
        )


def as_flag(name: str, value: object) -> str:
    """An option as it is typed in a shell.

    >>> as_flag("failed", ["worn out", "-40"])
    "--failed 'worn out' --failed=-40"
    """
    if value is ...:
        return f"{_flag(name)} {OPTIONS[name].value}"
    if isinstance(value, list):
        if name != "skip":
            return " ".join(as_flag(name, each) for each in value)
        value = ",".join(map(str, value)) or "none"
    joint = "=" if str(value).startswith("-") else " "  # or the value would be taken for a flag
    return f"{_flag(name)}{joint}{shlex.quote(str(value))}"


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _rows(text: str) -> list[int]:
    """The rows in a list such as ``1-3,48``."""
    if text == "none":
        return []
    rows: list[int] = []
    for part in text.split(","):
        match = re.fullmatch(r" *(\d{1,9})(?:-(\d{1,9}))? *", part)
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span or len(rows) + len(span) > MAX_ROWS:
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of rows such as 1-3,48")
        rows += span
    return rows
