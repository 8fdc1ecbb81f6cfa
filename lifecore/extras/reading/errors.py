"""Refusals that name their cause and the options that settle it.

People paste advice without reading it. So wherever the file leaves a choice, the advice leaves a
blank, ``...``, and does not run until the user has filled it in.
"""

from collections.abc import Callable, Collection
from itertools import islice
from typing import Any

# Options by name. The extra key "if" says when this fix is the right one.
Fix = dict[str, Any]

NO_UNIT: Fix = {"if": "the row is no unit", "skip": ...}

_LONGEST_QUOTE = 60  # characters


class Advice(Exception):
    """A message whose arguments are its cause and then its fixes."""

    def spelled(self, spell: Callable[[str, object], str]) -> str:
        """The message, with each option written by ``spell(name, value)``."""
        message, *fixes = self.args
        for place, fix in enumerate(fixes):
            call = " with ".join(spell(name, value) for name, value in fix.items() if name != "if")
            condition = f"{'; if' if place else '. If'} {fix['if']}," if "if" in fix else ";"
            message += f"{condition} use {call}"
        return message

    def __str__(self) -> str:
        return self.spelled(_as_keyword)


class ReadError(Advice, ValueError):
    """The data have no reading, or more than one."""


class ReadWarning(Advice, UserWarning):
    """The data were read rightly, but something is worth knowing: a row of totals was left out."""


def _as_keyword(name: str, value: object) -> str:
    return f"{name}=..." if value is ... else f"{name}={value!r}"


def quoted(text: str) -> str:
    """Text from a file, shortened, with control characters escaped."""
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return repr(text)


def listed(items: Collection[Any], most: int = 20, spell: Callable[[Any], str] = str) -> str:
    """The first items, so that a message stays short enough to read."""
    text = ", ".join(map(spell, islice(items, most)))
    return f"{text}, ..." if len(items) > most else text
