"""What the values of a status column mean."""

import re
from collections.abc import Collection

import numpy as np

from .._checks import Mask
from .errors import quoted
from .names import FAILED, NEUTRAL, RUNNING, UNCLEAR, words
from .numbers import Column

# True is a failure.
WORDS = (
    dict.fromkeys([*FAILED, "f", "exact", "deceased", "not censored"], True)
    | dict.fromkeys([*RUNNING, "s", "c", "ok", "pass", "passed", "in service"], False)
    | dict.fromkeys(["still running", "right censored", "not failed", "no failure"], False)
)
FLAGS = dict.fromkeys(["1", "true", "t", "yes", "y", "wahr", "vrai", "ja"], True) | dict.fromkeys(
    ["0", "false", "no", "n", "falsch", "faux", "nein"], False
)


def code(cell: object) -> str:
    """A status in one spelling: ``Right-Censored`` is ``right censored``, and ``1.0`` is ``1``."""
    text = re.sub(r"\s+|(?<=[a-z])[-_]", " ", str(cell).strip().casefold())
    return re.sub(r"(?<=\d)[.,]0+$", "", text)


def _true_is_failure(name: str, title: str) -> bool | None:
    """What 1, true and yes mean under this name; None if the name leaves it open."""
    found = set(words(name))
    if not name:
        return None if set(words(title)) & (RUNNING | UNCLEAR) else True
    explained = re.search(r"\d", re.sub(r"(?i)[01] ?[/,] ?[01]|1 ?= ?yes|0 ?= ?no\b", "", name))
    # "Censoring status" and "failure type" do not say which code is which.
    rest = found - FAILED - RUNNING - NEUTRAL - FLAGS.keys() - {"f"}
    plain = rest <= {"is", "has", "was", "still", "right", "flag", "indicator", "unit", "occurred"}
    negated = words(name)[:1] == ["no"]
    if explained or negated or not plain or (found & FAILED and found & RUNNING):
        return None
    return not found & RUNNING


def _meanings(codes: set[str], name: str, title: str) -> dict[str, bool]:
    meanings = dict(WORDS)
    flags = dict(FLAGS)
    truth = _true_is_failure(name, title)
    # F is "false" beside T, and "failed" beside S. Alone, it is a failure unless the name objects.
    if "t" in codes:
        del meanings["f"]
        if not codes & meanings.keys():
            flags["f"] = False
    elif codes & flags.keys() or (codes == {"f"} and set(words(name)) & FAILED):
        del meanings["f"]
    if codes == {"1", "2"}:  # R's coding, but under "failed" or no name these may be counts
        coded = truth and set(words(name)) & {"status", "event"}
        flags = {"1": False, "2": True} if coded else {}
    if truth is not None:
        meanings |= {flag: value == truth for flag, value in flags.items()}
    return meanings


def read_status(
    column: Column, name: str, title: str, failed: Collection[object], running: Collection[object]
) -> tuple[Mask, dict[str, bool]]:
    """Which rows failed, and whether each value in the column means a failure."""
    spellings = {cell: code(cell) for cell in dict.fromkeys(column.cells)}
    codes = set(spellings.values())
    stated = {code(value): True for value in failed} | {code(value): False for value in running}
    if not stated:  # a legend, such as "status (0 = failed)"
        legend = re.findall(r"(\w{1,9}) ?= ?([a-z]+)", f"{title} {name}".casefold())
        stated = {key: WORDS[word] for key, word in legend if key in codes and word in WORDS}
        implied = codes - stated.keys() <= FLAGS.keys() | {"2"}
    else:
        implied = True
    if stated:
        meanings = {word: value for word, value in WORDS.items() if word != "f" or "s" in codes}
        meanings |= stated
        sides = {meanings[value] for value in codes & meanings.keys()}
        if implied and len(rest := codes - meanings.keys()) == 1 and len(sides) == 1:
            meanings[rest.pop()] = not sides.pop()
    else:
        meanings = _meanings(codes, name, title)
    for cell, value in spellings.items():
        if value not in meanings:
            index = column.cells.index(cell)
            held = ", ".join(map(quoted, list(spellings)[:6])) + ", ..." * (len(spellings) > 6)
            cause = f"may mean failed or still running (the column holds {held})"
            fixes: list[dict[str, object]] = [{"failed": ...}, {"running": ...}]
            if not cell:
                fixes.append({"skip": [column.rows[index]]})
            if not any(codes - {""}):
                fixes = [{"ignore": name or ...}]
            raise column.fault(index, cause, *fixes)
    by_cell = {cell: meanings[value] for cell, value in spellings.items()}
    return np.array([by_cell[cell] for cell in column.cells]), by_cell
