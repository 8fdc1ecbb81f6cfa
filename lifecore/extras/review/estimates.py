"""The printed estimates, graded by how far below the maximum they lie."""

import numpy as np
from scipy import stats

from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.distributions import Distribution

from .maximum import HARMLESS_DROP, SLIGHT_DROP, Maximum, ends_of, usable_values
from .printed import Number
from .section import Section, Weight, outcomes

LEVEL = 0.95  # an estimate outside this confidence region changes a conclusion
SLIP_DIGITS = 3  # with fewer digits, a number matches one of our guesses too easily
LAST_DIGIT = "it is off in its last digit only"


def misprinted(maximum: Maximum, estimates: dict[str, Number]) -> list[str]:
    """The parameters whose printed estimates miss ours by more than their last digit."""
    if maximum.model is None:
        return list(estimates)
    ours = maximum.model.params
    return [name for name in estimates if not estimates[name].is_last_digit_off(ours[name])]


def check_estimates(
    ledger: Ledger, maximum: Maximum, estimates: dict[str, Number], table_is_at_maximum: bool
) -> Section:
    """``table_is_at_maximum`` says that the paper's own log-likelihood or AIC is the maximum's."""
    section = Section("The estimates", ledger, claims=[n.key for n in estimates.values()])
    if not estimates:
        return section
    if maximum.model is None:
        _record_without_maximum(ledger, maximum, estimates)
        return section

    redundant = maximum.problem.parameters if maximum.problem else ()
    off = misprinted(maximum, estimates)
    drops = _drops(maximum, {name: estimates[name] for name in off})
    for name, number in estimates.items():
        ours = maximum.model.params[name]
        if name in redundant:
            _record_redundant(ledger, number, drops.get(name, 0.0))
        elif name in off:
            cause, impact = _grade(maximum, name, drops[name], len(off), table_is_at_maximum)
            slips = _slips(maximum.model, name, number, maximum.data.n)
            slip = next((text for text in slips if number.is_rounded_from(slips[text])), None)
            if slip and impact != "rounding":
                cause = f"{slip}; {cause}"
            ledger.value(number.key, number.text, ours, cause=cause, impact=impact)
        else:
            ledger.value(number.key, number.text, ours, cause=LAST_DIGIT, impact="rounding")
    _summarise(section, maximum)
    return section


def _drops(maximum: Maximum, off: dict[str, Number]) -> dict[str, float]:
    """The drop that each wrong estimate answers for.

    Each is held alone, with the rest refitted, so that one misprint is not blamed on all. The worst
    then answers for the drop with all of them held.
    """
    values = usable_values(maximum.family, off)
    drops = {name: maximum.drop({name: value}) for name, value in values.items()}
    if len(drops) > 1:
        worst = max(drops, key=lambda name: drops[name])
        drops[worst] = maximum.drop(values)
    return drops


def _grade(
    maximum: Maximum, name: str, drop: float, held: int, table_is_at_maximum: bool
) -> tuple[str, str]:
    """The cause and the impact of an estimate that differs."""
    assert maximum.model is not None
    end = ends_of(maximum.model).get(name)
    if end is not None and (np.isinf(end) or drop > HARMLESS_DROP):
        return f"it stops short of the maximum, which lies at {name} = {end:g}", "conclusion"
    if drop <= HARMLESS_DROP:
        return f"it lies within {HARMLESS_DROP} of the maximum log-likelihood", "rounding"
    if np.isinf(drop):
        cause = "we found no law with this value under which the data are possible"
    else:
        cause = f"it lies {drop:.2g} below the maximum log-likelihood"
    if drop <= SLIGHT_DROP:
        return f"{cause}, which is too little to change the fit", "result"
    if drop <= stats.chi2.ppf(LEVEL, held) / 2:
        return f"{cause}, but inside the {LEVEL:.0%} confidence region", "result"
    if table_is_at_maximum:
        misprint = "the paper's own table is at the maximum, so this may be a misprint"
        return f"{cause}; but {misprint}", "result"
    return f"{cause}, outside the {LEVEL:.0%} confidence region", "conclusion"


def _slips(model: Distribution, name: str, number: Number, n: int) -> dict[str, float]:
    """Common reasons for another number, each with the number that it gives."""
    if abs(number.value) < number.unit * 10 ** (SLIP_DIGITS - 1):
        return {}
    ours = model.params[name]
    slips = {"it equals the estimate times (n − 1)/n": ours * (n - 1) / n}
    if ours != 0:
        slips["it equals the reciprocal of the estimate, as a rate does of a scale"] = 1 / ours
    for other in model._names:
        if other != name:
            slips[f"it equals the estimate of {other}"] = model.params[other]
    return slips


def _record_redundant(ledger: Ledger, number: Number, drop: float) -> None:
    if drop <= SLIGHT_DROP:
        cause = "the parameter is redundant, so many values fit as well as this one"
        ledger.uncheckable(number.key, "value", cause, number.text)
    else:
        cause = f"the parameter is redundant, yet this value lies {drop:.2g} below the maximum"
        ledger.statement(number.key, number.text, "no single estimate", cause=cause)


def _record_without_maximum(ledger: Ledger, maximum: Maximum, estimates: dict[str, Number]) -> None:
    assert maximum.problem is not None
    problem = maximum.problem
    for name, number in estimates.items():
        if maximum.papers_peak:
            cause = "it lies at a local peak, but the likelihood is higher elsewhere"
            ledger.uncheckable(number.key, "value", cause, number.text)
        elif problem.kind == "limit" and name in problem.parameters:
            cause = "the likelihood keeps rising as this parameter runs to a limit"
            ledger.statement(
                number.key, number.text, "no estimate", cause=cause, impact="conclusion"
            )
        else:
            ledger.uncheckable(number.key, "value", "we found no maximum", number.text)


def _summarise(section: Section, maximum: Maximum) -> None:
    section.find_each_error()
    found = outcomes(section.rows())
    if found.harmless:
        section.find(
            Weight.REMARK,
            f"The gap in {listing(found.harmless)} is too small to matter.",
        )
    elif len(found.reproduced) == len(section.claims):
        section.find(Weight.HOLDS, "The printed estimates are those of the maximum.")
    section.notes.append(
        "An estimate that differs is held at its printed value, and the rest are refitted. The "
        f"difference is harmless if the log-likelihood then lies within {HARMLESS_DROP} of the "
        "maximum, which is about a tenth of a standard error."
    )
