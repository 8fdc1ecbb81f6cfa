"""The printed table of the fit: the log-likelihood, the criteria and the distances.

A number is judged in four steps, and the first that explains it decides.

1. It is the statistic under a *convention*, which is a meaning that papers use. It is reproduced.
   A distance describes whichever law was fitted, so it may also be that at the printed estimates.
2. It follows from the printed estimates as rounded, or from a point where an optimiser may stop.
   It differs harmlessly, because a wrong estimate is counted once, in its own row.
3. It is a *slip*, which is another quantity that is easily taken for this one. It is wrong.
4. It is wrong, for no cause that we know.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.distributions import Distribution

from .estimates import LAST_DIGIT, SLIP_DIGITS, misprinted
from .maximum import HARMLESS_DROP, Maximum, law_at
from .printed import Number, Printed
from .rivals import AIC_MARGIN, SAME_LOGLIK, Rival
from .section import Section, Weight, outcomes, shown_beside
from .statistics import criteria, is_complete, statistics_at, usual_distances

# An optimiser's usual tolerance leaves it up to this far below the maximum log-likelihood.
OPTIMISER_DROP = 1e-4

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
    "KS p-value": "the large-sample p-value of the Kolmogorov-Smirnov distance",
    "exact KS p-value": "the exact p-value of the Kolmogorov-Smirnov distance",
    "CvM p-value": "the p-value of the Cramér-von Mises statistic",
    "AD p-value": "the p-value of the Anderson-Darling statistic",
    "AIC, one parameter fewer": "the AIC with one parameter too few",
    "AIC, one parameter more": "the AIC with one parameter too many",
    "AIC, wrong sign": "the AIC with the wrong sign on ℓ",
}
# What a printed name may mean, the plainest meaning first. Any other name means only itself.
CONVENTIONS = {
    "loglik": ("loglik", "-loglik", "-2loglik"),
    "-loglik": ("-loglik", "loglik", "-2loglik"),
    "-2loglik": ("-2loglik", "-loglik", "loglik"),
    "CAIC": ("AICc", "consistent AIC"),
    "BIC": ("BIC", "BIC of the failures"),
    "KS": ("KS", "sqrt(n) KS"),
    "CvM": ("CvM", "W*"),
    "AD": ("AD", "A*"),
    "W*": ("W*", "CvM"),
    "A*": ("A*", "AD"),
    "KS p-value": ("KS p-value", "exact KS p-value"),
}
CRITERIA = ("AIC", "AICc", "consistent AIC", "BIC", "HQIC")
# The multiple of the log-likelihood that each statistic holds.
LOGLIK_MULTIPLES = {"loglik": 1, "-loglik": -1, "-2loglik": -2} | dict.fromkeys(CRITERIA, -2)
SHOWN = ("loglik", *CRITERIA, "KS", "W*", "A*", "CvM", "AD")

Statistics = dict[str, float]


def conventions(name: str, defined: Statistics) -> list[str]:
    return [meaning for meaning in CONVENTIONS.get(name, (name,)) if meaning in defined]


def is_at_maximum(maximum: Maximum, printed: Printed) -> bool:
    """Whether a printed log-likelihood or criterion shows that the authors found the maximum."""
    if maximum.model is None:
        return False
    ours = statistics_at(maximum.model, maximum.data)
    return any(
        number.is_last_digit_off(ours[meaning])
        for name, number in printed.statistics
        for meaning in conventions(name, ours)
        if meaning in LOGLIK_MULTIPLES
    )


def check_fit_table(
    ledger: Ledger, maximum: Maximum, printed: Printed, rivals: list[Rival]
) -> Section:
    section = Section("The table of the fit", ledger, [n.key for _, n in printed.statistics])
    reference = maximum.papers_model if maximum.model is None else maximum.model
    if reference is None:
        for _, number in printed.statistics:
            cause = "we found no maximum, and there are no printed estimates to compute it from"
            ledger.uncheckable(number.key, "value", cause, number.text)
        return section

    ours = statistics_at(reference, maximum.data)
    nearby = _Nearby(maximum, printed)
    theirs = {rival.name: criteria(rival.loglik, rival.k, maximum.data.n) for rival in rivals}
    for name, number in printed.statistics:
        if conventions(name, ours):
            _record(section, name, number, ours, nearby, theirs)
        else:
            ledger.uncheckable(number.key, "value", _why_undefined(maximum), number.text)

    at = "the printed estimates" if maximum.model is None else "the maximum"
    section.table = pd.DataFrame(
        [(name, ours[name], MEANINGS[name]) for name in SHOWN if name in ours],
        columns=["statistic", f"at {at}", "meaning"],
    )
    _summarise(section, printed)
    return section


def _why_undefined(maximum: Maximum) -> str:
    if is_complete(maximum.data):
        return "there are too few times to define it"
    return "it has no agreed form for censored data or late entry"


class _Nearby:
    """The statistics at the points that the authors may have used in place of the maximum."""

    def __init__(self, maximum: Maximum, printed: Printed) -> None:
        def at(models: Iterator[Distribution | None]) -> list[Statistics]:
            return [statistics_at(model, maximum.data) for model in models if model is not None]

        self.has_maximum = maximum.model is not None
        self.at_printed = at(_printed_points(maximum, printed.estimates))
        self.has_other_estimates = (
            self.has_maximum
            and bool(self.at_printed)
            and bool(misprinted(maximum, printed.estimates))
        )
        self.at_stops = at(_stopping_points(maximum))

    def explanation(self, number: Number, meaning: str) -> str | None:
        if _within(number, self.at_printed, meaning):
            return "it follows from the printed estimates"
        if _within(number, self.at_stops, meaning):
            return "it follows from a point so near the maximum that an optimiser may stop there"
        return None


def _within(number: Number, points: list[Statistics], meaning: str) -> bool:
    """Whether the number is rounded, or cut short, from a value in the range of these points."""
    values = [point[meaning] for point in points if meaning in point]
    if not values:
        return False
    nearest = float(np.clip(number.value, min(values), max(values)))
    is_cut_short = abs(nearest) > abs(number.value) and abs(nearest - number.value) < number.unit
    return number.is_rounded_from(nearest) or is_cut_short


def _printed_points(
    maximum: Maximum, estimates: dict[str, Number]
) -> Iterator[Distribution | None]:
    """The printed estimates, and the corners of the box that they may have been rounded from.

    If they are all our own estimates, rounded, then the authors' unrounded point is known to be
    ours. A coarse box must not then excuse a wrong number.
    """
    centre = maximum.papers_model
    if centre is None:
        return
    yield centre
    if not misprinted(maximum, estimates):
        return
    # A number that was cut short may be a whole unit nearer to zero than the truth.
    nudges = [np.copysign(n.unit, n.value) * np.array([-0.5, 1]) for n in estimates.values()]
    for corner in product(*nudges):
        moved = {name: centre.params[name] + by for name, by in zip(estimates, corner, strict=True)}
        yield law_at(maximum.family, centre.params | moved)


def _stopping_points(maximum: Maximum) -> Iterator[Distribution | None]:
    """Points that bound the ellipsoid in which the drop is under an optimiser's tolerance."""
    covariance = maximum.covariance()
    if maximum.model is None or covariance is None or not np.isfinite(covariance).all():
        return
    try:
        axes = np.linalg.cholesky(covariance).T
    except np.linalg.LinAlgError:
        return
    centre = np.array(list(maximum.model.params.values()))
    reach = np.sqrt(2 * OPTIMISER_DROP * len(centre))  # so that their hull holds the ellipsoid
    yield maximum.model
    for axis, side in product(axes, (-1, 1)):
        point = centre + side * reach * axis
        yield law_at(maximum.family, dict(zip(maximum.model.params, point, strict=True)))


def _record(
    section: Section,
    name: str,
    number: Number,
    ours: Statistics,
    nearby: _Nearby,
    rivals: dict[str, Statistics],
) -> None:
    ledger = section.ledger
    meanings = conventions(name, ours)
    for meaning in meanings:
        if number.is_rounded_from(ours[meaning]):
            ledger.value(number.key, number.text, ours[meaning])
            _name_the_convention(section, name, number, meaning)
            return

    theirs = next(iter(nearby.at_printed), {})
    for meaning in conventions(name, theirs):
        if meaning not in LOGLIK_MULTIPLES and number.is_rounded_from(theirs[meaning]):
            ledger.value(number.key, number.text, theirs[meaning])
            _name_the_convention(section, name, number, meaning)
            section.comments.setdefault(number.key, "it is the value at the printed estimates")
            return

    for meaning in meanings:
        cause = nearby.explanation(number, meaning)
        if number.is_last_digit_off(ours[meaning]):
            cause = LAST_DIGIT
        if cause:
            ledger.value(number.key, number.text, ours[meaning], cause=cause, impact="rounding")
            _name_the_convention(section, name, number, meaning)
            return
    _record_error(section, name, number, ours, nearby, rivals)


def _record_error(
    section: Section,
    name: str,
    number: Number,
    ours: Statistics,
    nearby: _Nearby,
    rivals: dict[str, Statistics],
) -> None:
    meanings = conventions(name, ours)
    theirs = next(iter(nearby.at_printed), {})
    meaning = meanings[0]
    if meaning in LOGLIK_MULTIPLES:  # these lie far apart, so the nearest is the one meant
        meaning = min(meanings, key=lambda meaning: abs(ours[meaning] - number.value))
    slip = next(_slips(name, number, [ours, theirs]), None)
    causes = [slip] if slip else []
    impact = "result"
    if meaning in LOGLIK_MULTIPLES and nearby.has_maximum:
        gain = (number.value - ours[meaning]) / LOGLIK_MULTIPLES[meaning]
        if gain > HARMLESS_DROP and not slip:
            causes.append("it implies a better fit than the maximum that we found")
        criterion = meaning if meaning in CRITERIA else "AIC"
        leads = {law: ours[criterion] - rival[criterion] for law, rival in rivals.items()}
        if change := _change_of_ranking(leads, 2 * gain):
            causes.append(change)
            impact = "conclusion"
    if nearby.has_other_estimates and meaning in theirs and not slip:
        causes.append(f"the printed estimates give {shown_beside(number.text, theirs[meaning])}")
    cause = "; ".join(causes) or "unknown"
    section.ledger.value(number.key, number.text, ours[meaning], cause=cause, impact=impact)


def _change_of_ranking(leads: dict[str, float], flattery: float) -> str | None:
    """What a criterion that is too low by ``flattery`` hides, given each rival's true lead."""
    ahead = [law for law, lead in leads.items() if SAME_LOGLIK < lead < flattery]
    if ahead:
        return f"the right value puts the law behind {listing(ahead)}"
    level = [law for law, lead in leads.items() if -AIC_MARGIN < lead < flattery - AIC_MARGIN]
    if level:
        return f"the right value leaves the law no clear lead over {listing(level)}"
    return None


def _name_the_convention(section: Section, name: str, number: Number, meaning: str) -> None:
    if meaning != name:
        section.comments[number.key] = f"it is {MEANINGS[meaning]}"
        text = f"A usual convention explains {number.key}. It is {MEANINGS[meaning]}."
        section.find(Weight.REMARK, text)


def _slips(name: str, number: Number, points: list[Statistics]) -> Iterator[str]:
    """Each other quantity that the number equals."""
    others = list(usual_distances(np.array([0.5]))) if name == "KS" else []
    if abs(number.value) >= number.unit * 10 ** (SLIP_DIGITS - 1):
        others += MEANINGS
    for point, other in product(points, others):
        if other in point and number.is_rounded_from(point[other]):
            yield f"it equals {MEANINGS.get(other, other)}"


def _summarise(section: Section, printed: Printed) -> None:
    section.find_each_error()
    found = outcomes(section.rows())
    if found.harmless:
        text = f"The gap in {listing(found.harmless)} comes from rounding or from the estimates."
        section.find(Weight.REMARK, text)
    if found.unchecked:
        text = f"We cannot check {listing(found.unchecked)} on these data."
        section.find(Weight.REMARK, text)
    if section.claims and len(found.reproduced) == len(section.claims):
        section.find(Weight.HOLDS, "The printed table of the fit is reproduced.")
    if any(name.endswith("p-value") for name, _ in printed.statistics):
        section.notes.append(
            "These p-values treat the fitted parameters as known, as papers usually do, which "
            "makes them too large. lifecore.goodness_of_fit allows for the fitting."
        )
