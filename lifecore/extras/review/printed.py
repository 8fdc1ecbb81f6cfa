"""The numbers that a paper prints, sorted by what each one is."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from lifecore.claims import is_rounding, printed_decimals

# Each statistic under our name for it, with the other spellings that papers use.
SPELLINGS = {
    "loglik": ("loglikelihood", "logl", "lnl", "ll", "ℓ"),
    "AIC": (),
    "AICc": (),
    "CAIC": (),
    "BIC": ("sbc",),
    "HQIC": ("hqc",),
    "KS": (),
    "CvM": ("cm",),
    "AD": (),
    "W*": (),
    "A*": (),
    "KS p-value": ("ksp",),
    "CvM p-value": ("cvmp",),
    "AD p-value": ("adp",),
}
# A key may say which multiple of the log-likelihood it is.
MULTIPLES = ("-2", "-")
LAST_DIGIT = "it is off in its last digit only"


@dataclass(frozen=True)
class Number:
    """A printed number. Its text shows how many digits it claims."""

    key: str
    text: str
    decimals: int

    @classmethod
    def read(cls, key: str, text: str) -> "Number":
        if isinstance(text, str):
            text = text.strip().replace("−", "-").replace("–", "-")
        return cls(key, text, printed_decimals(key, text))

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def unit(self) -> float:
        """One unit of the last printed digit."""
        return 10.0**-self.decimals

    def is_rounded_from(self, exact: float) -> bool:
        return bool(abs(self.value - exact) <= self.unit / 2)

    def is_shortened_from(self, exact: float) -> bool:
        """Whether it is the exact number rounded or cut short."""
        return self.is_rounded_from(exact) or 0 < abs(exact) - abs(self.value) < self.unit

    def is_last_digit_off(self, exact: float) -> bool:
        """Whether it is the exact number rounded, cut short, or rounded twice."""
        return self.is_rounded_from(exact) or is_rounding(self.text, exact, self.decimals)


@dataclass
class Printed:
    estimates: dict[str, Number] = field(default_factory=dict)  # by parameter
    standard_errors: dict[str, Number] = field(default_factory=dict)  # by parameter
    statistics: list[tuple[str, Number]] = field(default_factory=list)  # with our name for each
    ratios: dict[str, Number] = field(default_factory=dict)  # by sub-model
    pvalues: dict[str, Number] = field(default_factory=dict)  # by sub-model


def read_printed(
    printed: Mapping[str, str], parameters: Collection[str], submodels: Collection[str]
) -> Printed:
    """Sort the numbers by their keys. A key that names nothing is refused, never skipped."""
    found = Printed()
    places = {("se", name): found.standard_errors for name in parameters}
    for name in submodels:
        places |= {("lr", name): found.ratios, ("p", name): found.pvalues}
    for key, text in printed.items():
        number = Number.read(key, text)
        call = re.fullmatch(r"\s*(\w+)\s*\((.+)\)\s*", str(key))
        function, subject = (call[1].lower(), call[2].strip()) if call else ("", "")
        if key in parameters:
            found.estimates[key] = number
        elif (place := places.get((function, subject))) is not None:
            if place.setdefault(subject, number) is not number:
                raise ValueError(f"{place[subject].key!r} and {key!r} are the same quantity")
        elif statistic := _statistic_named(str(key)):
            found.statistics.append((statistic, number))
        else:
            raise ValueError(
                f"printed has the key {key!r}, which names nothing that can be checked. "
                f"A key is a parameter ({', '.join(parameters)}), se(parameter), "
                f"LR(sub-model) or p(sub-model) for a name in submodels, "
                f"or one of {', '.join(SPELLINGS)}"
            )
    return found


def _plain(key: str) -> str:
    return re.sub(r"[\s_\-–−.]", "", key.lower())


def _statistic_named(key: str) -> str | None:
    """Our name for a statistic. That of -2ℓ is "-2loglik"."""
    key = key.strip().replace("−", "-").replace("–", "-")
    multiple = next((sign for sign in MULTIPLES if key.startswith(sign)), "")
    rest = _plain(key.removeprefix(multiple))
    for name, others in SPELLINGS.items():
        if rest in (_plain(name), *others) and (name == "loglik" or not multiple):
            return multiple + name
    return None
