"""What each value of a status means: failed, running, or a kind of censoring."""

import re

from .cells import ABSENT, FLAGS, LEFT, TRUE, WORDS, code
from .errors import NO_UNIT, ReadError, listed, quoted
from .names import BESIDE_STATUS, FAILED, RUNNING, phrase
from .table import Column, shown

Meanings = dict[str, str]

OTHERS = "others"  # as the value of an option: all the columns, or statuses, that no option names

_OPPOSITE = {"failed": "running", "running": "failed"}
# These may also be sides, grades, or the results of an inspection.
_WORDS_OF_OTHER_THINGS = {"left", "right", "f", "s", "c", "pass", "passed", "ok", "fail", "active"}
_LETTERS = ({"f", "s"}, {"f", "c"})
_LEGEND = re.compile(r"\b(\w{1,5}) ?= ?([^\W\d][\w -]{0,30}?)(?= ?(?:[^\w -]|\b\w+ ?=|$))")
# A flag near a word of status, as in "1 means running": a legend, but in no known form.
_LOOSE_LEGEND = re.compile(
    rf"\b[01]\b[^;]{{0,15}}(?:{FAILED}|{RUNNING})|(?:{FAILED}|{RUNNING})[^;]{{0,4}}\b[01]\b"
)
_SPREADSHEET_ERROR = re.compile(r"#[a-z/0]{3}|err:\d|=")


def holds_status_words(column: Column) -> bool:
    """Whether the cells show a status under any name."""
    telling = column.sample - _WORDS_OF_OTHER_THINGS
    return column.sample <= WORDS.keys() and (bool(telling) or column.sample in _LETTERS)


def read_status(column: Column, text: str, stated: Meanings) -> Meanings:
    """The meaning of each distinct cell.

    ``stated`` holds those that the options give, by code, and ``text`` may hold a legend.
    """
    codes = {each for each in map(code, column.distinct) if not _SPREADSHEET_ERROR.match(each)}
    meanings = dict(stated) or _as_the_file_says(column, codes, text)
    rest = meanings.pop(OTHERS, None)
    remaining = codes - meanings.keys()
    if remaining and (misspelt := stated.keys() - codes - {OTHERS}):
        raise ReadError(
            f"the status {shown([column])} has no {listed(misspelt, spell=quoted)}",
            {"if": "you can name every value that it has", "failed": ..., "running": ...},
            {"if": "its letters are garbled", "encoding": ...},
        )

    words = {word: WORDS[word] for word in remaining & WORDS.keys()}
    if not codes & {"right", "interval", "exact"}:
        words.pop("left", None)  # the unit may have left the study
    if codes & FLAGS - {"f"} or (codes == {"f"} and re.search(FAILED, phrase(column.name))):
        words.pop("f", None)  # it may be "false"
    kinds = set(meanings.values()) - {LEFT}
    if rest and meanings:
        # Neither an empty cell nor a word of censoring becomes a failure by not being named.
        censoring = {word: x for word, x in words.items() if x != "failed" and len(word) > 1}
        unnamed = remaining - ABSENT if rest == "failed" else remaining
        words = dict.fromkeys(unnamed, rest) | censoring
    elif len(remaining) == len(kinds) == 1 and all(len(word) == 1 for word in words):
        words = dict.fromkeys(remaining, _OPPOSITE[kinds.pop()])
    meanings |= words

    column.refuse(
        column.map(lambda cell: code(cell) not in meanings),
        f"has no sure meaning, among the values {listed(column.distinct, spell=quoted)}",
        {
            "if": "you can name the values of each kind (one kind may be 'others')",
            "status": column.key,
            "failed": ...,
            "running": ...,
        },
        {"if": "the column is no status", "ignore": ...},
        NO_UNIT,
    )
    return {cell: meanings[code(cell)] for cell in column.distinct}


def _as_the_file_says(column: Column, codes: set[str], text: str) -> Meanings:
    """The meanings that a legend gives, or those of flags under a name that says which is which."""
    text = f"{text}; {column.name}".casefold()
    legend = dict(_LEGEND.findall(text))
    told = {value: code(legend[value]) for value in codes & legend.keys()}
    if set(told.values()) - FLAGS:  # "1 = yes" adds nothing to the name
        return {value: WORDS[word] for value, word in told.items() if WORDS.get(word) in _OPPOSITE}
    if (
        codes & FLAGS - {"f"}
        and column.hint == "status"
        and (told or not _LOOSE_LEGEND.search(text))
    ):
        name = phrase(column.name)
        if name != "status" or codes & {"yes", "no", "y", "n"}:  # "Pump status" may be 1 for on
            name = re.sub(rf"\b(?:{BESIDE_STATUS}|y n|yes no)\b", "", name).strip()
        for names, meaning in ((f"{FAILED}|status|e|delta", "failed"), (RUNNING, "running")):
            if re.fullmatch(names, name):
                return dict.fromkeys(FLAGS, _OPPOSITE[meaning]) | dict.fromkeys(TRUE, meaning)
    return {}
