"""What the name of a column says: its role, and its unit of time."""

import re
import unicodedata

_LONGEST_NAME = 200  # characters that are looked at; more is a remark, and slow to search
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")

_SPELLINGS = (
    "ms, s sec secs second seconds, min mins minute minutes, h hr hrs hour hours stunden heures "
    "horas, d day days tage jours dias, wk wks week weeks, month months, yr yrs year years, "
    "cycle cycles, kcycles kilocycles, megacycles, km kilometres kilometers, mi miles, kilomiles, "
    "revs revolutions"
)
# Each spelling of a unit of time, with the first spelling of the same unit.
UNITS = {word: same.split()[0] for same in _SPELLINGS.split(",") for word in same.split()}

# In the singular a unit of time may be a place in the calendar, and a lone letter may be anything.
_UNIT = "|".join(word for word in UNITS if re.fullmatch(r"..+s|km|hr|stunden|tage", word))
_TIME = (
    f"{_UNIT}|times?|ttf|tbf|life|lives|lifetimes?|lifespan|durations?|runtime|uptime|mileage"
    "|odometer|nf|futime|(?:lauf|betriebs)?zeit|lebensdauer|betriebsstunden|temps|duree|tiempo|tempo"
)
_THING = (
    "units?|items?|parts?|assets?|devices?|machines?|equipment|components?|specimens?|samples?"
    "|pumps?|motors?|engines?|bearings?|valves?|vehicles?|trucks?|aircraft|systems?|patients?"
    "|subjects?|serial|sn|s n|vin"
)
_ANY_TIME = f"{_TIME}|age|{'|'.join(UNITS)}|at|of|in|on"
# Words that leave a time a lifetime, as "repair" or "warranty" would not.
_OF_A_LIFE = (
    f"{_ANY_TIME}|{_THING}|to|until|or|f|failures?|failed|fail|death|event|exit|end|removal|service"
    "|operating|operation|run|running|use|usage|total|survival|follow|up|test|elapsed|observed"
    "|state|count|number|power|field|fatigue|de|vie"
)
_START = "entry|enter(?:ed)?|t?start|begin|initial|prior|burn|install|purchase|eintritt|debut|t0"
FAILED = "failed|fail|failure|event|dead|death|died|broken|observed|uncensored"
RUNNING = (
    "censored|suspended|suspension|susp|running|alive|survived|survivor|surviving|working"
    "|operating|unfailed|runout"
)
FAILURE_DATE = r"\b(fail|death|died|ausfall)"
BESIDE_STATUS = f"{_THING}|status|is|has|was|still|right|flag|indicator"
# What describes a unit or its test, and so is no count, entry or status.
_LABEL = (
    "supplier|vendor|maker|manufacturer|brand|model|design|version|rev|revision|firmware|material"
    "|plant|factory|site|location|region|country|customer|dealer|owner|operator|shift|line|rig"
    "|chamber|station|position|batch|lot|group|type|class|grade|stage|arm|treatment|dose|sex|gender"
    r"|year|temp\w*|celsius|kelvin|ambient|humidity|rh|volt\w*|current|power|pressure|load|stress"
    "|strain|torque|speed|rpm|size|length|diameter|thickness|cost|price|notes?|comments?|remarks?"
    "|description"
)
_FAULT = r"(?:fail\w*|death|fault|defect|damage|return|removal)"
_KIND = "(?:modes?|type|reason|mechanism|code|category|part|component|location)"
_STATUS = f"{FAILED}|{RUNNING}|e|state|outcome|result|condition|delta"
_COUNT = "counts?|qty|quantity|anzahl|pcs"
_ANY = r"\w+"

# A hint, the words of which a name needs one, and the other words that it may have.
# The first line that fits a name gives its hint.
_HINTS = (
    # These name a role.
    ("entry", r"entry|left trunc\w*", f"{_ANY_TIME}|late"),
    ("lower", "^lower|^left|^low|^from", f"{_ANY_TIME}|bound|limit"),
    ("upper", "^upper|^right|^high|^to", f"{_ANY_TIME}|bound|limit"),
    ("count", f"{_COUNT}|(?:n|no|number) (?:of|in)", "units?|items|parts|state"),
    # An age in years may be a patient's.
    ("age", "age", f"years?|yrs|in|of|at|diagnosis|{_THING}"),
    ("time", f"{_TIME}|age|cycle count", _OF_A_LIFE),
    # The cause of a failure has no role, and must not pass for a status.
    ("cause", rf"causes?|\w*ursache|{_FAULT} {_KIND}|{_KIND} (?:of|for) {_FAULT}", _ANY),
    ("cause", "defect|fault|mechanism|reason", ""),
    ("status", r"status|cens\w*|suspen\w*", _ANY),
    ("status", _STATUS, f"not|y|n|yes|no|{BESIDE_STATUS}"),
    # These may name one: n may be cycles to failure, and T a temperature.
    ("n", "n|freq|frequency", ""),
    ("t", "t", ""),
    # These name no role, but say what a column may hold.
    ("truncation", r"[lr]?trun(?!k\b|nion)\w*|tronca\w*|t[lr]|detection limit", _ANY),
    ("start", rf"(?:age)?(?:{_START})\w*", _ANY_TIME),
    ("mode", "mode", ""),
    ("label", "repair|down|downtime|warranty|lead|hold|dwell|cure|labou?r|rated|target", _ANY),
    ("tally", "(?:group|sample|batch|lot) size", ""),
    ("some time", rf"{_TIME}|age|\w+(?:time|zeit|stunden|life|days|hours)", _ANY),
    ("some time", "hour|day|week|month|cycle", ""),
    ("year", "year", ""),
    ("label", f"{_LABEL}|part (?:no|number)", _ANY),
    ("tally", f"(?:{_THING})(?<=s)", ""),  # in the plural
    ("unit", _THING, "id|no|nr|num|number|name|tag"),
    ("id", "id|index|row|tag|serial|unnamed|no$|nr$|.+ number$|^obs$", _ANY),
    ("tally", rf"{_COUNT}|^n|^no|^num|^number|freq\w*|weights?|failures|deaths|events", _ANY),
    ("tally", "suspensions|survivors|pieces", _ANY),
)


def phrase(name: str) -> str:
    """The words of a name that stand outside brackets, in lower case and without accents.

    >>> phrase("Durée_deVie (h)")
    'duree de vie'
    """
    name = name[:_LONGEST_NAME]
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", _BRACKETS.sub(" ", name).strip() or name)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return " ".join(re.findall(r"[^\W_]+", plain.casefold()))


def hint_of(name: str) -> str | None:
    """What a name suggests, if anything.

    >>> [hint_of(name) for name in ("Miles to failure", "Repair time", "Serial no", "Voltage")]
    ['time', 'label', 'unit', 'label']
    """
    words = phrase(name)
    for hint, needed, allowed in _HINTS:
        rest, found = re.subn(rf"\b(?:{needed})\b", "", words)
        if found and all(re.fullmatch(allowed, word) for word in rest.split()):
            return hint
    return None


def unit_of(name: str) -> str | None:
    """The unit of time in a name such as ``Time (h)``, ``time_days`` or ``hours``."""
    if bracket := _BRACKETS.search(name):
        return bracket[1].strip()
    if re.search(r"\d|(?i:thousand|million)", name):
        return None
    return next((word for word in phrase(name).split() if word in UNITS), None)
