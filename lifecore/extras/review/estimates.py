"""The printed estimates, graded by how far below the maximum they lie, and their errors."""

from contextlib import suppress
from typing import Any

import numpy as np
from scipy import stats

from lifecore.inference.information import expected_information

from .maximum import (
    HARMLESS_DROP,
    SLIGHT_DROP,
    Maximum,
    covariance_at,
    ends_of,
    misprinted,
    usable_values,
)
from .printed import LAST_DIGIT, Number
from .section import Section
from .statistics import is_complete

LEVEL = 0.95  # an estimate outside this confidence region changes a conclusion
# A standard error that is 5% off moves a 95% limit by a tenth of itself. An optimiser's own second
# derivatives are often no better.
HARMLESS_SHARE = 0.05


def check_estimates(
    section: Section, maximum: Maximum, estimates: dict[str, Number], table_is_at_maximum: bool
) -> None:
    """``table_is_at_maximum`` says that the paper's own log-likelihood or AIC is the maximum's."""
    section.claims = [number.key for number in estimates.values()]
    if not estimates:
        return
    off = misprinted(maximum, estimates)
    drops = _drops(maximum, {name: estimates[name] for name in off}) if maximum.model else {}
    for name, number in estimates.items():
        drop = drops.get(name, 0.0)
        if maximum.model is None and maximum.papers_peak:
            cause = "it lies at a local maximum, and the likelihood is higher elsewhere"
            section.leave_open(number, cause)
        elif maximum.blames(name, "limit"):
            cause = "the likelihood keeps rising as this parameter runs to a limit"
            section.ledger.statement(
                name, number.text, "no estimate", cause=cause, impact="conclusion"
            )
        elif maximum.model is None:
            section.leave_open(number, "we found no maximum")
        elif maximum.blames(name, "redundant") and drop <= SLIGHT_DROP:
            cause = "the parameter is redundant, so many values fit as well as this one"
            section.leave_open(number, cause)
        elif name in off:
            end = ends_of(maximum.model).get(name)
            cause, impact = _grade(maximum.name, drop, end, len(off), table_is_at_maximum)
            section.record(number, maximum.model.params[name], cause, impact)
        else:
            section.record(number, maximum.model.params[name], LAST_DIGIT, "rounding")
    slight = [estimates[name].key for name, drop in drops.items() if drop <= SLIGHT_DROP]
    section.summarise(f"The printed estimates are those of {maximum.name}.", slight)
    section.notes.append(
        "An estimate that differs is held at its printed value, and the rest are refitted. The "
        f"difference is harmless if the log-likelihood then lies within {HARMLESS_DROP} of the "
        "maximum, which is about a tenth of a standard error."
    )


def _drops(maximum: Maximum, off: dict[str, Number]) -> dict[str, float]:
    """The drop that each wrong estimate answers for.

    Each is held alone, with the rest refitted, so that one misprint is not blamed on all. The worst
    then answers for the drop with all of them held.
    """
    values = usable_values(maximum.family, off)
    drops = {name: maximum.drop({name: value}) for name, value in values.items()}
    if len(drops) > 1:
        drops[max(drops, key=drops.__getitem__)] = maximum.drop(values)
    return drops


def _grade(
    peak: str, drop: float, end: float | None, held: int, table_is_at_maximum: bool
) -> tuple[str, str]:
    """The cause and the impact of an estimate that differs. Ours may be at an ``end``."""
    if end is not None and (np.isinf(end) or drop > HARMLESS_DROP):
        return f"it stops short of {peak}, which lies on the boundary", "conclusion"
    if drop <= HARMLESS_DROP:
        return f"its log-likelihood is within {HARMLESS_DROP} of {peak}", "rounding"
    cause = f"its log-likelihood is {drop:.2g} below {peak}"
    if np.isinf(drop):
        cause = "we found no law with this value under which the data are possible"
    if drop <= SLIGHT_DROP:
        return f"{cause}, which is too little to change the fit", "result"
    if drop <= stats.chi2.ppf(LEVEL, held) / 2:
        return f"{cause}, but inside the {LEVEL:.0%} confidence region", "result"
    if table_is_at_maximum:
        return f"{cause}; but the paper's own table is not, so this may be a misprint", "result"
    return f"{cause}, outside the {LEVEL:.0%} confidence region", "conclusion"


def check_standard_errors(section: Section, maximum: Maximum, errors: dict[str, Number]) -> None:
    section.claims = [number.key for number in errors.values()]
    readings = _readings(maximum) if errors else {}
    for name, number in errors.items():
        values = {how: row[maximum.family._names.index(name)] for how, row in readings.items()}
        if maximum.blames(name, "redundant"):
            section.record(number, np.inf, "a redundant parameter has no finite standard error")
        elif not values:
            cause = "a standard error needs a maximum inside the parameters' ranges"
            section.leave_open(number, cause)
        else:
            how = min(values, key=lambda how: abs(values[how] - number.value))
            close = abs(number.value / values[how] - 1) <= HARMLESS_SHARE
            if close or number.is_last_digit_off(values[how]):
                cause = f"it is within {HARMLESS_SHARE:.0%} of ours, or its last digit"
                section.record(number, values[how], cause, "rounding")
                section.comments[number.key] = f"ours is from {how}"
            else:
                section.record(number, next(iter(values.values())))
    section.summarise("The printed standard errors are reproduced.")


def _readings(maximum: Maximum) -> dict[str, list[float]]:
    """The standard errors that an author may reasonably have computed, the usual ones first."""
    model, data = maximum.model, maximum.data
    if model is None or not maximum.is_regular or (usual := covariance_at(model, data)) is None:
        return {}
    found: dict[str, Any] = {"the observed information": usual}
    if is_complete(data):
        with suppress(ValueError):  # it cannot be computed here, so it is no reading to try
            found["the expected information"] = np.linalg.inv(expected_information(model, data.n))
    if maximum.papers_model and (theirs := covariance_at(maximum.papers_model, data)) is not None:
        found["the observed information at the printed estimates"] = theirs
    variances = {how: np.diag(matrix) for how, matrix in found.items()}
    return {how: np.sqrt(row).tolist() for how, row in variances.items() if (row > 0).all()}
