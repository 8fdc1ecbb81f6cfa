"""The reader's options as flags of the command."""

import argparse
import re
import shlex
from typing import Any

from .table import LIMITS

# Each option of read_lifetimes, with the name of its value and its help.
OPTIONS = {
    "time": ("COLUMN", "the times; 'all' takes every cell as a time"),
    "status": ("COLUMN", "whether each unit failed or is still running"),
    "lower": ("COLUMN", "the last time a unit was seen working"),
    "upper": ("COLUMN", "the first time it was seen failed"),
    "count": ("COLUMN", "the number of units in each row"),
    "entry": ("COLUMN", "the age from which each unit was watched"),
    "start": ("COLUMN", "the date on which each unit entered service"),
    "end": ("COLUMN", "the date on which it failed; empty if it is still running"),
    "as_of": ("DATE", "the date up to which those with no end have run, such as 2024-12-31"),
    "date_order": ("ORDER", "dmy, mdy or ymd"),
    "horizon": ("AGE", "failures were recorded only up to this age, as under a warranty"),
    "rounded_down": ("STEP", "the times were rounded down to this step, such as 1"),
    "by": ("COLUMN", "groups to fit apart, and show side by side"),
    "first_per": ("COLUMN", "names units with several rows; keep each one's first life"),
    "ignore": ("COLUMN", "a column that has no role (repeatable), or 'others'"),
    "failed": ("VALUE", "a status that means a failure (repeatable), or 'others'"),
    "running": ("VALUE", "a status that means still running (repeatable), or 'others'"),
    "left": ("VALUE", "a status that means found already failed (repeatable)"),
    "header": ("ROW", "the row with the column names; 0 if there is none"),
    "skip": ("ROWS", "rows to leave out, such as 1-3,48, or 'none'"),
    "decimal": ("MARK", "the decimal mark, '.' or ','"),
    "delimiter": ("CHAR", "one character, 'tab', 'space', or 'none' for a single column"),
    "encoding": ("NAME", "the encoding of a text file, such as cp1251"),
    "sheet": ("SHEET", "the sheet of a workbook"),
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
    for name, (value, text) in OPTIONS.items():
        group.add_argument(_flag(name), metavar=value, help=text, **settings.get(name, {}))


def as_flag(name: str, value: object) -> str:
    """An option as it is typed in a shell.

    >>> as_flag("status", "Worn out"), as_flag("failed", ...)
    ("--status 'Worn out'", '--failed VALUE')
    """
    if value is ...:
        return f"{_flag(name)} {OPTIONS[name][0]}"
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
        if not span or len(rows) + len(span) > LIMITS["rows"]:
            raise argparse.ArgumentTypeError(f"{text!r} is not a list of rows such as 1-3,48")
        rows += span
    return rows
