"""A refusal that names its cause and the options that settle it."""

from collections.abc import Callable


class ReadError(ValueError):
    """Each of ``fixes`` is one set of options; ``...`` stands for a value only the user knows."""

    def __init__(self, cause: str, *fixes: dict[str, object]) -> None:
        super().__init__(cause, *fixes)

    def spelled(self, spell: Callable[[str, object], str]) -> str:
        """The message, with each option written by ``spell(name, value)``."""
        cause, *fixes = self.args
        ways = [" with ".join(spell(*option) for option in fix.items()) for fix in fixes]
        return f"{cause}; use {' or '.join(ways)}" if ways else cause

    def __str__(self) -> str:
        return self.spelled(lambda name, value: f"{name}={'...' if value is ... else repr(value)}")


def quoted(text: str) -> str:
    """Text from a file, shortened, with control characters escaped."""
    return repr(text if len(text) <= 60 else text[:57] + "...")
