"""The printed table of the fit: the log-likelihood, the criteria and the distances.

A number is reproduced if it is the statistic under a *convention*, which is a meaning that papers
use. It differs harmlessly if it follows from the printed estimates, because a wrong estimate is
counted once, in its own row. So it does if an optimiser's tolerance explains it.
"""

from itertools import product

import numpy as np
import pandas as pd

from lifecore._wording import listing

from .maximum import HARMLESS_DROP, Maximum, law_at, misprinted
from .printed import LAST_DIGIT, Number, Printed
from .rivals import AIC_MARGIN, SAME_LOGLIK, Rival
from .section import Section, Weight, shown_beside
from .statistics import Statistics, criteria, is_complete, statistics_at

# An optimiser that stops 1e-4 below the maximum can move a distance, or its p-value, by this share.
OPTIMISER_SHARE = 0.02

MEANINGS = {
    "loglik": "the log-likelihood ℓ",
    "-loglik": "−ℓ, the negative of the log-likelihood",
    "-2loglik": "−2ℓ, which is −2 times the log-likelihood",
    "AIC": "the AIC, −2ℓ + 2k",
    "AICc": "the corrected AIC, AIC + 2k(k + 1)/(n − k − 1)",
    "consistent AIC": "the consistent AIC, −2ℓ + k(log n + 1)",
    "BIC": "the BIC, −2ℓ + k log n",
    "BIC of the failures": "the BIC with n as the number of failures",
    "HQIC": "the HQIC, −2ℓ + 2k log log n",
    "KS": "the Kolmogorov-Smirnov distance",
    "sqrt(n) KS": "the Kolmogorov-Smirnov distance times √n",
    "CvM": "the plain Cramér-von Mises statistic",
    "AD": "the plain Anderson-Darling statistic",
    "W*": "Chen and Balakrishnan's W*",
    "A*": "Chen and Balakrishnan's A*",
    "exact KS p-value": "the exact p-value of the Kolmogorov-Smirnov distance",
}
# What else a printed name may mean.
CONVENTIONS = {
    "loglik": ("-loglik", "-2loglik"),
    "-loglik": ("loglik", "-2loglik"),
    "-2loglik": ("-loglik", "loglik"),
    "CAIC": ("AICc", "consistent AIC"),
    "BIC": ("BIC of the failures",),
    "KS": ("sqrt(n) KS",),
    "CvM": ("W*",),
    "AD": ("A*",),
    "W*": ("CvM",),
    "A*": ("AD",),
    "KS p-value": ("exact KS p-value",),
}
CRITERIA = ("AIC", "AICc", "consistent AIC", "BIC", "BIC of the failures", "HQIC")
# The multiple of the log-likelihood that each statistic holds.
MULTIPLES = {"loglik": 1, "-loglik": -1, "-2loglik": -2} | dict.fromkeys(CRITERIA, -2)
SHOWN = ("loglik", "AIC", "AICc", "consistent AIC", "BIC", "HQIC", "KS", "W*", "A*", "CvM", "AD")


def _meanings(name: str, defined: Statistics) -> list[str]:
    return [meaning for meaning in (name, *CONVENTIONS.get(name, ())) if meaning in defined]


def _nearest(name: str, number: Number, ours: Statistics) -> str:
    return min(_meanings(name, ours), key=lambda meaning: abs(ours[meaning] - number.value))


def gains(maximum: Maximum, printed: Printed) -> list[float]:
    """How far above our log-likelihood each printed one, or criterion, is. Rounding is no gain."""
    ours = criteria(maximum.loglik, len(maximum.family._names), maximum.data)
    found = []
    for name, number in printed.statistics:
        if _meanings(name, ours):
            meaning = _nearest(name, number, ours)
            gap = 0 if number.is_last_digit_off(ours[meaning]) else number.value - ours[meaning]
            found.append(gap / MULTIPLES[meaning])
    return found


def check_fit_table(
    section: Section, maximum: Maximum, printed: Printed, rivals: list[Rival]
) -> None:
    section.claims = [number.key for _, number in printed.statistics]
    reference = maximum.model or maximum.papers_model
    ours = statistics_at(reference, maximum.data) if reference else {}
    theirs = _at_printed_estimates(maximum, printed.estimates)
    if reference is None:
        lacking = "we found no maximum, and there are no printed estimates to compute it from"
    elif is_complete(maximum.data):
        lacking = "it cannot be computed from these times"
    else:
        lacking = "it has no agreed form for censored data or late entry"

    for name, number in printed.statistics:
        if not _meanings(name, ours):
            section.leave_open(number, lacking)
        elif not _is_excused(section, name, number, ours, theirs):
            # The forms of a likelihood lie far apart, so the nearest is the one that was meant.
            is_likelihood = name in (*MULTIPLES, "CAIC")
            meaning = _nearest(name, number, ours) if is_likelihood else _meanings(name, ours)[0]
            causes, impact = _harm(maximum, number, meaning, ours, rivals)
            if theirs and maximum.model and misprinted(maximum, printed.estimates):
                at_theirs = shown_beside(number.text, theirs[0].get(meaning, np.nan))
                causes.append(f"the printed estimates give {at_theirs}")
            section.record(number, ours[meaning], "; ".join(causes) or "unknown", impact)

    if ours:
        at = maximum.name if maximum.model else "the printed estimates"
        section.table = pd.DataFrame(
            [(name, ours[name], MEANINGS[name]) for name in SHOWN if name in ours],
            columns=["statistic", f"at {at}", "meaning"],
        )
    section.summarise("The printed table of the fit is reproduced.")
    if any(name.endswith("p-value") for name, _ in printed.statistics):
        section.notes.append(
            "These p-values treat the fitted parameters as known, as papers usually do, which "
            "makes them too large. lifecore.goodness_of_fit allows for the fitting."
        )


def _at_printed_estimates(maximum: Maximum, estimates: dict[str, Number]) -> list[Statistics]:
    """The statistics there, and at the corners of the box that they may have been rounded from.

    If they are all our own estimates, rounded, then the authors' unrounded point is known to be
    ours. A coarse box must not then excuse a wrong number.
    """
    centre = maximum.papers_model
    models = [centre]
    if centre and misprinted(maximum, estimates):
        # A number that was cut short may be a whole unit nearer to zero than the truth.
        sides = [
            centre.params[name] + np.copysign(number.unit, number.value) * np.array([-0.5, 1])
            for name, number in estimates.items()
        ]
        for corner in product(*sides):
            moved = dict(zip(estimates, corner, strict=True))
            models.append(law_at(maximum.family, centre.params | moved))
    return [statistics_at(model, maximum.data) for model in models if model]


def _is_excused(
    section: Section, name: str, number: Number, ours: Statistics, theirs: list[Statistics]
) -> bool:
    """Record a number if some meaning of it is reproduced, or else differs harmlessly."""
    readings = []
    for meaning in _meanings(name, ours):
        value = ours[meaning]
        spread = [point[meaning] for point in theirs if meaning in point] or [value]
        is_distance = meaning not in MULTIPLES
        allowed = OPTIMISER_SHARE * value if is_distance else HARMLESS_DROP * MULTIPLES[meaning]
        if number.is_rounded_from(value):
            readings.append((meaning, value, ""))
        elif is_distance and number.is_rounded_from(spread[0]):  # it describes any fitted law
            readings.append((meaning, spread[0], ""))
        elif number.is_last_digit_off(value):
            readings.append((meaning, value, LAST_DIGIT))
        elif number.is_shortened_from(np.clip(number.value, min(spread), max(spread))):
            readings.append((meaning, value, "it follows from the printed estimates"))
        elif abs(number.value - value) <= abs(allowed):
            readings.append((meaning, value, "an optimiser's tolerance explains it"))
    if not readings:
        return False
    meaning, value, cause = min(readings, key=lambda reading: bool(reading[2]))
    section.record(number, value, cause, "rounding")
    if meaning != name:
        section.comments[number.key] = f"it is {MEANINGS[meaning]}"
        text = f"A usual convention explains {number.key}. It is {MEANINGS[meaning]}."
        section.find(Weight.SLIGHT, text)
    return True


def _harm(
    maximum: Maximum, number: Number, meaning: str, ours: Statistics, rivals: list[Rival]
) -> tuple[list[str], str]:
    """What a wrong number claims or hides, and its impact."""
    if meaning not in MULTIPLES or maximum.model is None:
        return [], "result"
    flattery = 2 * (number.value - ours[meaning]) / MULTIPLES[meaning]
    causes = [f"it implies a better fit than {maximum.name} that we found"] if flattery > 0 else []
    criterion = meaning if meaning in CRITERIA else "AIC"
    leads = {
        rival.name: ours[criterion]
        - criteria(rival.loglik, rival.k, maximum.data).get(criterion, np.nan)
        for rival in rivals
    }
    if ahead := [law for law, lead in leads.items() if SAME_LOGLIK < lead < flattery]:
        causes.append(f"our value puts the law behind {listing(ahead)}")
    elif level := [law for law, lead in leads.items() if 0 < lead + AIC_MARGIN < flattery]:
        causes.append(f"our value leaves the law no clear lead over {listing(level)}")
    else:
        return causes, "result"
    return causes, "conclusion"
