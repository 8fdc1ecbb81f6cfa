"""Refusals and warnings that name their cause and the options that settle it."""

from collections.abc import Callable, Collection
from itertools import islice
from typing import Any

# Options by name. The value ``...`` is one that only the user knows. The extra key "if" says when
# this fix is the right one, and either all the fixes of a message have it or none does.
Fix = dict[str, Any]
Speller = Callable[[str, object], str]

ONLY_NON_UNITS = "Correct a unit's row, and leave out only a row that is no unit"
# These keep a message short enough to read.
_LONGEST_QUOTE = 60
_MOST_LISTED = 20


class Advice(Exception):
    """A message whose arguments are its cause and then its fixes."""

    def spelled(self, spell: Speller) -> str:
        """The message, with each option written by ``spell(name, value)``."""
        cause, *fixes = self.args
        if not fixes:
            return cause
        if "if" in fixes[0]:
            cases = [f"{fix['if']}, use {_options(fix, spell)}" for fix in fixes]
            return f"{cause}. If {'; if '.join(cases)}"
        return f"{cause}; use {' or '.join(_options(fix, spell) for fix in fixes)}"

    def __str__(self) -> str:
        return self.spelled(_as_keyword)


class ReadError(Advice, ValueError):
    """The data have no reading that can be defended."""


class ReadWarning(Advice, UserWarning):
    """The data were read, but a column or a row may mean something that changes the answer.

    The message names the column or row, what was assumed, and the options that settle the matter.
    To make a script stop at such a warning, call ``warnings.simplefilter("error", ReadWarning)``.
    """


def _options(fix: Fix, spell: Speller) -> str:
    return " with ".join(spell(name, value) for name, value in fix.items() if name != "if")


def _as_keyword(name: str, value: object) -> str:
    return f"{name}=..." if value is ... else f"{name}={value!r}"


def quoted(text: str) -> str:
    """Text from a file, shortened, with control characters escaped."""
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(text)


def listed(items: Collection[object], most: int = _MOST_LISTED) -> str:
    shown = ", ".join(map(str, islice(items, most)))
    return f"{shown}, ..." if len(items) > most else shown
