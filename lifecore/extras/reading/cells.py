"""The forms that one cell may have: nothing, a number, a date or a status."""

import re
import unicodedata
from datetime import timedelta

import numpy as np

from .names import FAILED, RUNNING, UNITS

ABSENT = frozenset(["", "na", "n/a", "nan", "null", "none", "-", "–", "—", ".", "*"])

SPACES = " \u00a0\u202f\u2009'’"  # between thousands, whatever the decimal mark
# Such as 1,200.5 or 120+ or 120 h. Groups of two before the last three digits are Indian.
_NUMBER = (
    r"(?:[<>] ?)?([-+]?(?:(?:\d+|[1-9]\d?\d?(?:(?:,\d\d){0,9}[THOUSANDS]\d{3}){1,9})(?:[POINT]\d*)?"
    r"|[POINT]\d+)(?:[eE][-+]?\d\d?)?)\s?((?i:UNIT))? ?\+?"
).replace("UNIT", "|".join(UNITS))
# By decimal mark. The groups are the bare number and its unit of time.
NUMBERS = {
    point: re.compile(_NUMBER.replace("POINT", point).replace("THOUSANDS", SPACES + other))
    for point, other in (".,", ",.")
}
NUMBER = re.compile("|".join(number.pattern for number in NUMBERS.values()))

DATE = re.compile(
    r"(?i)(?P<day>(?:19|20|99)\d\d[01]\d[0-3]\d|\d{1,4}(?P<mark>[-/.])\d\d?(?P=mark)\d{1,4}"
    r"|\d{1,4}[-/. ]+[a-z]{3,9}[-/., ]+\d{1,4}|[a-z]{3,9}[-/. ]+\d\d?[-/., ]+\d{2,4})"
    r"(?:[T ]+(?P<clock>\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?))?"
)

LEFT = "left censored"
INTERVAL = "interval censored"
_SPELLINGS = {
    "failed": f"{FAILED}|f|exact|deceased|not censored|fracture",
    "running": f"{RUNNING}|s|c|ok|pass|passed|active|in service|still running|run out"
    "|right censored|not failed|no failure|right",
    LEFT: "left censored|left",
    INTERVAL: "interval censored|interval",
}
# The meaning of each status that is a word.
WORDS = {word: meaning for meaning, words in _SPELLINGS.items() for word in words.split("|")}
TRUE = frozenset(["1", "true", "t", "yes", "y", "wahr", "vrai", "ja"])
FLAGS = TRUE | {"0", "false", "f", "no", "n", "falsch", "faux", "nein"}


class Stored(str):
    """A number that was stored as one, so that its point is surely a decimal point."""


def as_cell(value: object) -> str:
    """A value from a workbook or from memory, as the text that a file would hold."""
    if isinstance(value, float | np.floating):
        return Stored(str(value).removesuffix(".0"))
    if isinstance(value, timedelta):
        return f"{value / timedelta(hours=1):.16e} hours"
    return str(value).strip()


def code(cell: object) -> str:
    """A cell in one spelling.

    >>> code("Right-Censored"), code(1.0)
    ('right censored', '1')
    """
    text = unicodedata.normalize("NFKC", str(cell)).strip().casefold()
    return re.sub(r"(?<=\d)[.,]0+$|(?<=[a-z])\.$", "", re.sub(r"\s+|(?<=[a-z])[-_]", " ", text))
