"""The printed standard errors."""

import numpy as np

from lifecore._checks import Array
from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.inference.information import expected_information

from .maximum import Maximum, covariance_at
from .printed import Number
from .section import Section, Weight, outcomes
from .statistics import is_complete

# An error of 5% moves a 95% limit by a tenth of a standard error. An optimiser's own
# second derivatives are often no better.
HARMLESS_SHARE = 0.05


def check_standard_errors(ledger: Ledger, maximum: Maximum, errors: dict[str, Number]) -> Section:
    section = Section("The standard errors", ledger, claims=[n.key for n in errors.values()])
    if not errors:
        return section
    readings = _readings(maximum)
    problem = maximum.problem
    for name, number in errors.items():
        place = maximum.family._names.index(name)
        values = {how: float(np.sqrt(matrix[place, place])) for how, matrix in readings.items()}
        if problem is not None and problem.kind == "redundant" and name in problem.parameters:
            cause = "a redundant parameter has no finite standard error"
            ledger.value(number.key, number.text, np.inf, cause=cause, impact="result")
        elif maximum.is_regular and values:
            _record(section, number, values)
        else:
            cause = "a standard error needs a maximum inside the parameters' ranges"
            ledger.uncheckable(number.key, "value", cause, number.text)

    section.find_each_error()
    found = outcomes(section.rows())
    if found.unchecked:
        text = f"With no ordinary maximum, we cannot check {listing(found.unchecked)}."
        section.find(Weight.REMARK, text)
    elif not found.wrong:
        close = f"agree with ours to within {HARMLESS_SHARE:.0%} or their last digit"
        section.find(
            Weight.HOLDS,
            f"The printed standard errors {close if found.harmless else 'are reproduced'}.",
        )
    return section


def _readings(maximum: Maximum) -> dict[str, Array]:
    """The covariance matrices that an author may reasonably have used, the usual one first."""
    usual = maximum.covariance()
    if maximum.model is None or usual is None:
        return {}
    found = {"the observed information": usual}
    if is_complete(maximum.data):
        try:
            information = expected_information(maximum.model, maximum.data.n)
            found["the expected information"] = np.linalg.inv(information).astype(float)
        except (ValueError, np.linalg.LinAlgError):
            pass  # it cannot be computed here, so it is no reading that we can try
    if maximum.papers_model is not None:
        at_printed = covariance_at(maximum.papers_model, maximum.data)
        if at_printed is not None:
            found["the observed information at the printed estimates"] = at_printed
    return {how: matrix for how, matrix in found.items() if (np.diag(matrix) > 0).all()}


def _record(section: Section, number: Number, values: dict[str, float]) -> None:
    ledger = section.ledger
    usual = next(iter(values.values()))
    for how, value in values.items():
        if number.is_rounded_from(value):
            ledger.value(number.key, number.text, value)
            section.comments[number.key] = f"it is from {how}"
            return
    for how, value in values.items():
        if number.is_last_digit_off(value) or abs(number.value / value - 1) <= HARMLESS_SHARE:
            cause = f"it is within {HARMLESS_SHARE:.0%}, or its last digit, of that from {how}"
            ledger.value(number.key, number.text, usual, cause=cause, impact="rounding")
            return
    slips = {"it equals the variance, and not its square root": usual**2}
    ledger.value(number.key, number.text, usual, slips=slips, impact="result")
