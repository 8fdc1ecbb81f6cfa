"""What the values of a status column mean: failed, running, left censored or interval censored.

A value takes its meaning from the first of these that gives it one:

1. the options, or else a legend such as "status (0 = failed)";
2. a known word, such as "suspended", or a flag, such as 1, read by the name of its column;
3. the other values. Where those that are running are known, the rest say how the units failed.
"""

import re
from contextlib import suppress

from .column import Column
from .errors import Fix, ReadError, listed, quoted
from .evidence import are_whole
from .names import (
    FAILED,
    FLAGS,
    INTERVAL,
    LEFT,
    NEUTRAL,
    RUNNING,
    UNCLEAR,
    WORDS,
    code,
    may_say_cause,
    says,
    words,
)
from .numbers import ABSENT, SPREADSHEET_ERROR
from .options import OTHERS

Meanings = dict[str, str]

# The way on for several causes of failure.
ONE_CAUSE: Fix = {"failed": ..., "running": OTHERS}
# Words that mean censoring wherever they stand, whereas "operating" may describe a duty.
CENSORING = r"suspen|censor|surviv|runout|still running|unfailed|not failed|no failure"

# Alone these may be sides of a car, or staff who left. Two kinds together name the censoring.
_SIDES = {"left": LEFT, "right": "running", "interval": INTERVAL}
# Words in a name that do not change what its flags mean.
_FILLERS = {"is", "has", "was", "still", "right", "flag", "indicator", "unit", "occurred"}
_OPPOSITE = {"failed": "running", "running": "failed"}
_LONGEST_GRADE = 4  # letters: "ok", "pass" or "C" may be a remark or a grade, and no status
_LARGEST_CODE = 5  # a "status" with a larger number than this may hold counts


def read_status(column: Column, title: str, stated: Meanings) -> Meanings:
    """The meaning of each distinct cell. ``stated`` holds, by code, those that the options give."""
    code_of = {cell: code(cell) for cell in column.tally}
    codes = set(code_of.values())
    legend = _legend(f"{title} {column.name}", codes)
    if OTHERS in stated and len(set(stated.values())) > 1:
        meanings = _with_all_others(column, codes, stated)
    elif stated:
        meanings = _with_the_rest(codes, column.name, stated)
    elif legend:
        only_flags_remain = codes - legend.keys() <= FLAGS.keys() | {"2"}
        if only_flags_remain:
            meanings = _with_the_rest(codes, column.name, legend)
        else:
            meanings = _words_beside(legend, codes)
    else:
        meanings = _usual_meanings(codes, column.name, title)
        meanings |= dict.fromkeys(ways_of_failing(column), "failed")
    for cell, value in code_of.items():
        if value not in meanings:
            raise _refusal(column, cell, codes - meanings.keys())
    return {cell: meanings[value] for cell, value in code_of.items()}


def readable_status(column: Column, stated: Meanings) -> Meanings:
    """The meanings, or none if the column would be refused."""
    with suppress(ReadError):
        return read_status(column, "", stated)
    return {}


def known_words(codes: set[str]) -> Meanings:
    """The words that can be trusted in a column of these values."""
    kinds = codes & (_SIDES.keys() | {"exact", "failed", "failure"})
    if len(kinds) > 1 or "interval" in kinds:
        return WORDS | _SIDES
    return dict(WORDS)


def has_kinds_of_censoring(column: Column) -> bool:
    """Whether the words of a status name left or interval censoring."""
    meanings = known_words(column.codes)
    return any(meanings.get(value) in (LEFT, INTERVAL) for value in column.codes)


def surely_censored(codes: set[str]) -> set[str]:
    """The codes that can be nothing but the status of a censored unit."""
    long = (value for value in codes if len(value) > _LONGEST_GRADE)
    return {value for value in long if WORDS.get(value) in ("running", LEFT)}


def ways_of_failing(column: Column) -> set[str]:
    """The words, such as "Leak" and "Crack", beside a word such as "Suspended"."""
    running = [value for value in surely_censored(column.codes) if WORDS[value] == "running"]
    explicit = any(says(value, CENSORING) for value in running)
    if not (explicit or (running and may_say_cause(column.name))):
        return set()
    meanings = known_words(column.codes)
    return _failures_among_the_rest(column.codes, column.name, meanings)


def _failures_among_the_rest(codes: set[str], name: str, meanings: Meanings) -> set[str]:
    """The codes with no meaning, if each can be a way of failing. Otherwise there are none."""
    rest = codes - meanings.keys()
    # Beside "failed", another word means something else, unless the column is one of causes.
    if "failed" in map(meanings.get, codes) and not may_say_cause(name):
        return set()
    for value in rest:
        no_word = value in ABSENT or value in FLAGS or SPREADSHEET_ERROR.fullmatch(value)
        of_censoring = value in _SIDES or says(value, rf"{CENSORING}|running|^not?\b")
        if no_word or of_censoring or not words(value):
            return set()
    if any(len(value) == 1 for value in rest):  # beside causes A and B, C is a third
        rest |= codes & {"c", "s"}
    return rest


# Meanings that the user or the file states


def _legend(text: str, codes: set[str]) -> Meanings:
    pairs = re.findall(r"(\w{1,9}) ?= ?([a-z]+)", text.casefold())
    return {value: WORDS[word] for value, word in pairs if value in codes and word in WORDS}


def _words_beside(stated: Meanings, codes: set[str]) -> Meanings:
    """The stated meanings and the known words. F may be "false", unless S is there too."""
    meanings = known_words(codes)
    if "s" not in codes:
        del meanings["f"]
    return meanings | stated


def _with_the_rest(codes: set[str], name: str, stated: Meanings) -> Meanings:
    """The stated meanings, the known words, and what follows from these for the rest."""
    meanings = _words_beside(stated, codes)
    rest = codes - meanings.keys()
    sides = {meanings[value] for value in codes - rest}
    if len(rest) == 1 and sides in ({"failed"}, {"running"}):
        return meanings | dict.fromkeys(rest, _OPPOSITE[sides.pop()])
    running = {value for value in codes if meanings.get(value) == "running"}
    if "" in running and sides == {"running"}:  # the filled cells say how or when the unit failed
        return meanings | dict.fromkeys(_without_errors(rest), "failed")
    # In an unknown language, one of several other words may mean left censoring.
    understood = surely_censored(running) or may_say_cause(name)
    if understood and set(stated.values()) == {"running"} and stated.keys() & codes:
        return meanings | dict.fromkeys(_failures_among_the_rest(codes, name, meanings), "failed")
    return meanings


def _with_all_others(column: Column, codes: set[str], stated: Meanings) -> Meanings:
    """One meaning is stated for "others". A word for censoring keeps its own."""
    named = stated.keys() - {OTHERS}
    if not named & codes:  # a typing error would give every row the same status
        cause = f"column {column} ({column.held()}) has no {listed([*map(quoted, sorted(named))])}"
        raise ReadError(cause, {_OPPOSITE.get(stated[OTHERS], "failed"): ...})
    others = _without_errors(codes)
    if stated[OTHERS] != "running":
        others -= ABSENT
    meanings = dict.fromkeys(others, stated[OTHERS])
    return meanings | {value: WORDS[value] for value in surely_censored(codes)} | stated


def _without_errors(codes: set[str]) -> set[str]:
    return {value for value in codes if not SPREADSHEET_ERROR.fullmatch(value)}


# Meanings by convention


def _usual_meanings(codes: set[str], name: str, title: str) -> Meanings:
    meanings = known_words(codes)
    flags = dict(FLAGS)
    # F is "false" beside T, and "failed" beside S. Alone, it is a failure unless the name objects.
    if "t" in codes:
        del meanings["f"]
        if not codes & meanings.keys():
            flags["f"] = False
    elif codes & flags.keys() or (codes == {"f"} and set(words(name)) & FAILED):
        del meanings["f"]

    truth = _meanings_of_flags(name, title)
    if truth is None:
        return meanings
    if codes == {"1", "2"}:  # R's coding, but under "failed" or no name these may be counts
        coded_as_in_r = truth[True] == "failed" and set(words(name)) & {"status", "event"}
        flags = {"1": False, "2": True} if coded_as_in_r else {}
    return meanings | {flag: truth[value] for flag, value in flags.items()}


def _meanings_of_flags(name: str, title: str) -> dict[bool, str] | None:
    """What true and false mean under this name; None if the name leaves it open."""
    found = set(words(name))
    true_is_failed = {True: "failed", False: "running"}
    if found == {"left", "censored"}:
        return {True: LEFT, False: "failed"}
    if not name or found == {"e"}:  # lifelines calls the event E
        return None if set(words(title)) & (RUNNING | UNCLEAR) else true_is_failed

    usual_legend = r"(?i)[01] ?[/,] ?[01]|1 ?= ?yes|0 ?= ?no\b"
    has_own_legend = re.search(r"\d", re.sub(usual_legend, "", name))
    negated = words(name)[:1] == ("no",)
    # "Censoring status" and "failure type" do not say which code is which.
    says_more = found - FAILED - RUNNING - NEUTRAL - FLAGS.keys() - {"f"} - _FILLERS
    says_both = found & FAILED and found & RUNNING
    if has_own_legend or negated or says_more or says_both:
        return None
    return {True: "running", False: "failed"} if found & RUNNING else true_is_failed


def _refusal(column: Column, cell: str, unknown: set[str]) -> ReadError:
    where = column.at(column.cells.index(cell))
    if column.is_absent:
        return ReadError(f"{where} is no status, nor is any other cell", {"ignore": column.key})
    cause = f"{where} may mean failed, still running or left censored (it holds {column.held()})"
    fixes: list[Fix] = [{"failed": ...}, {"running": ...}, {"left": ...}]
    numbers = column.finite
    like_counts = numbers.size and are_whole(numbers) and numbers.max() > _LARGEST_CODE
    several_values = len(column.codes) > 2
    stray = column.tally[cell] == 1 and (code(cell) in ABSENT or SPREADSHEET_ERROR.fullmatch(cell))
    if like_counts and says(column.name, "fail|dea[dt]|died|event"):
        cause += ". The column may also count the units that failed"
        fixes.append({"count": column.key})
    elif several_values and stray:
        fixes.append({"skip": ...})
    elif several_values and unknown - ABSENT:
        cause += ". Of several causes, name one as the failure and censor the others"
        fixes.append(ONE_CAUSE)
    return ReadError(cause, *fixes)
