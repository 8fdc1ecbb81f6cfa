"""What words say: a column's name of its role and its unit of time, and a cell of a status."""

import re
import unicodedata
from functools import lru_cache

_LONGEST_NAME = 200  # characters that are looked at; more is a remark, and slow to search
_REMEMBERED = 4096  # names whose analysis is kept, as each is asked about many times


def _any_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


# Units of time

_SPELLINGS = (
    "ms, s sec secs second seconds, min mins minute minutes, h hr hrs hour hours stunden heures "
    "horas, d day days tage jours dias, wk wks week weeks, month months, yr yrs year years, "
    "cycle cycles, kcycles, km, mi miles, revs revolutions"
)
# Each spelling of a unit of time, with the first spelling of the same unit.
UNITS = {word: same.split()[0] for same in _SPELLINGS.split(",") for word in same.split()}
# Alone, these may be a place in the calendar, a diameter or a stress.
_DOUBTFUL_UNITS = _any_of("d s day week month")

# Statuses

LEFT = "left censored"
INTERVAL = "interval censored"
FAILED = _any_of("failed fail failure event dead death died broken observed uncensored")
RUNNING = _any_of(
    "censored suspended suspension susp running alive survived survivor surviving working "
    "operating unfailed"
)
UNCLEAR = _any_of("censor cens censoring censorship")  # some code a failure as 1, and some as 0
NEUTRAL = _any_of("status state outcome delta")
# The meaning of each code that is a word.
WORDS = {
    **dict.fromkeys([*FAILED, "f", "exact", "deceased", "not censored", "fracture"], "failed"),
    **dict.fromkeys([*RUNNING, "s", "c", "ok", "pass", "passed", "in service"], "running"),
    **dict.fromkeys(["still running", "right censored", "not failed", "no failure"], "running"),
    "runout": "running",
    LEFT: LEFT,
    INTERVAL: INTERVAL,
}
# Codes for true and false, whose meaning depends on the name of their column.
FLAGS = {
    **dict.fromkeys(["1", "true", "t", "yes", "y", "wahr", "vrai", "ja"], True),
    **dict.fromkeys(["0", "false", "no", "n", "falsch", "faux", "nein"], False),
}

# Words in the names of columns

_TIME = _any_of(
    "time times ttf tbf ttr life lives lifetime lifetimes age duration durations runtime uptime "
    "mileage futime zeit lebensdauer temps duree tiempo tempo"
)
_AMBIGUOUS_COUNT = _any_of("n freq frequency")  # also cycles to failure, newtons, or a rate
_COUNT = _AMBIGUOUS_COUNT | _any_of("count counts qty quantity anzahl pcs")
_NUMBER = _any_of("number num no units")
_TALLY = _any_of("failures deaths events suspensions survivors")
_KEY = _any_of("id serial sn index date timestamp")
_GROUP = _any_of("row batch lot group line site sex arm treatment trt model mode cause part shift")
_BOUNDS = {"lower": _any_of("lower left low lo from"), "upper": _any_of("upper right high hi to")}
_BESIDE_ENTRY = _any_of("entry enter entered tl left trunc truncation truncated at of late study")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

# Parts of words, for ``says``. They are too loose to give a column a role, but may raise a doubt.
TIMELIKE = r"time|zeit|dur[ae]|dauer|surv|li[fv]e|hour|stund|day|week|month|cycle|follow|\bage\b"
_ENTRYLIKE = r"^(l?trun|entr[yeéa]|enter|burn|start|begin|delay|initial|prior|screen|eintritt)"


@lru_cache(_REMEMBERED)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, in lower case and without accents.

    >>> words("Durée_deVie (h)")
    ('duree', 'de', 'vie', 'h')
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", name[:_LONGEST_NAME])
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return tuple(re.findall(r"[^\W\d_]+", plain.casefold()))


def code(cell: object) -> str:
    """A status in one spelling.

    >>> code("Right-Censored"), code(1.0)
    ('right censored', '1')
    """
    text = re.sub(r"\s+|(?<=[a-z])[-_]", " ", str(cell).strip().casefold())
    return re.sub(r"(?<=\d)[.,]0+$", "", text)


def says(name: str, pattern: str) -> bool:
    """Whether ``pattern`` is found in the words of a name, joined by spaces."""
    return bool(re.search(pattern, " ".join(words(name))))


def unit_of(name: str) -> str | None:
    """The unit of time in a name such as ``Time (h)``, ``time_days`` or ``hours``."""
    bracket = _BRACKETS.search(name)
    if bracket and bracket[1].strip():
        return bracket[1].strip()
    units = [word for word in words(name) if word in UNITS]
    scaled = re.search(r"\d|(?i:thousand|million)", name)
    return units[-1] if units and not scaled else None


def _main_words(name: str) -> tuple[str, ...]:
    """The words outside brackets, if there are any."""
    return words(_BRACKETS.sub(" ", name[:_LONGEST_NAME])) or words(name)


def _has_unit_in_brackets(name: str) -> bool:
    """The s of "unit(s)" is a plural, and does not count."""
    inside = words(" ".join(_BRACKETS.findall(name)))
    return any(word in UNITS and word != "s" for word in inside)


def _speaks_of_time(found: set[str]) -> bool:
    """A unit of time counts only in the plural: "year" is a date, and "H level" is no time."""
    plural_unit = any(len(word) > 1 and word.endswith("s") for word in found if word in UNITS)
    return bool(found & _TIME) or plural_unit or found == {"cycle", "count"}


@lru_cache(_REMEMBERED)
def hint_of(name: str) -> str | None:
    """The role that a name suggests, if any. Three further hints give no role by themselves.

    "label" identifies or sorts the rows, "tally" is the number of something, which need not be the
    number of units, and "cutoff" speaks of truncation without saying on which side.

    >>> [hint_of(name) for name in ("Miles to failure", "Serial no", "n_risk", "Voltage")]
    ['time', 'label', 'tally', None]
    """
    ordered = _main_words(name)
    if not ordered:
        return "label" if name == "#" else None
    found = set(ordered)
    timed = _speaks_of_time(found)

    grouped = ordered[-1] in _GROUP and not timed
    if found & _KEY or grouped or found in ({"no"}, {"nr"}, {"unit"}, {"year"}):
        return "label"
    only_of_entry = found <= _BESIDE_ENTRY | _TIME | UNITS.keys()  # unlike "entry pressure"
    if only_of_entry and says(name, r"entry|^enter(ed)?$|left trunc|trunc\w* left|^tl$"):
        return "entry"
    if says(name, r"trunc|tronca|trunkier|^tr$"):
        return "cutoff"
    for bound, signs in _BOUNDS.items():
        if (ordered[0] in signs or bound in found) and not found & (RUNNING | UNCLEAR | FAILED):
            return bound
    if found & (_COUNT | _NUMBER) and not timed:
        return _hint_of_a_number(name)
    if timed and ordered[-1] not in NEUTRAL:
        return "time"
    if found <= (UNITS.keys() - _DOUBTFUL_UNITS) | {"t"}:
        return "time"
    if found & _TALLY or words(name) in (("weight",), ("weights",)):
        return "tally"
    if found & (NEUTRAL | FAILED | RUNNING | UNCLEAR):
        return "status"
    return "time" if _has_unit_in_brackets(name) else None


def _hint_of_a_number(name: str) -> str:
    """Tell "Number of units" from "number of failures" and from "part number"."""
    ordered = _main_words(name)
    found = set(ordered)
    only_of_units = found <= _COUNT | _NUMBER | {"of", "in", "state", "unit", "items"}
    if only_of_units and found & (_COUNT | {"of", "in"}) and "hz" not in words(name):
        return "count"
    if found & (_COUNT | _TALLY | FAILED | RUNNING) or ordered[0] in _NUMBER:
        return "tally"
    return "label"


# Ambiguous names


def is_age(name: str) -> bool:
    """Whether a name speaks only of an age, perhaps in years. That may be a patient's."""
    found = set(words(name))
    of_time = found & (_TIME | (UNITS.keys() - {"years", "yrs"}))
    return of_time == {"age"} and not found & FAILED


def is_symbol(name: str) -> bool:
    """Whether a name is one letter with no unit of time. ``T`` may be a temperature."""
    letters = "".join(_main_words(name))
    return len(letters) == 1 and not _has_unit_in_brackets(name)


def is_ambiguous_count(name: str) -> bool:
    return set(_main_words(name)) <= _AMBIGUOUS_COUNT


# Names that settle a doubt


def says_number_of(name: str) -> bool:
    """Whether a name is of the form "number of something", as ``n_obs`` is."""
    return says(name, r"^(n|num|number|no) \w|\w counts?$")


def says_number_of_events(name: str) -> bool:
    """Whether a name says "number of events" or "number of failures", and nothing more."""
    events = FAILED | {"failures", "deaths", "events"}
    found = set(words(name))
    only_of_events = found <= _COUNT | _NUMBER | events | {"of"}
    return says_number_of(name) and only_of_events and bool(found & events)


def may_say_entry(name: str) -> bool:
    """Whether a name speaks of a start and of nothing but time, unlike "start voltage"."""
    of_entry = {word for word in words(name) if re.search(_ENTRYLIKE, word)}
    others = set(words(name)) - of_entry - _BESIDE_ENTRY - _TIME - UNITS.keys() - {"in"}
    return bool(of_entry) and not others


def says_cause(name: str) -> bool:
    """Whether a name says plainly that its column holds the causes of failure."""
    kind_of_failure = says(name, r"\b(mode|type|reason|mechanism)") and says(name, "fail|death")
    return kind_of_failure or says(name, r"\bcauses?\b")


def may_say_cause(name: str) -> bool:
    """A bare "mode" may be one of failure, or one of operation."""
    return says_cause(name) or words(name) == ("mode",)


def says_group(name: str) -> bool:
    """Whether a name says that its column sorts the units into groups. A part may be one unit."""
    return bool(set(words(name)) & (_GROUP - {"part"}))


def says_identifier(name: str) -> bool:
    """Whether a name says that its column identifies the units."""
    identifies = says(name, r"\b(id|serial|sn)\b|^s n$|^unit( no| nr| number)?$")
    return identifies and not says_group(name)
