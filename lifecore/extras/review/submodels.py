"""Likelihood-ratio tests of the paper's law against its sub-models.

The statistic is twice the gain in log-likelihood. By Wilks's theorem it is chi-square in large
samples, if the sub-model lies inside the parameters' ranges and every parameter still matters
there. Otherwise we simulate its law from the fitted sub-model.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore.distributions import Distribution, check_family
from lifecore.estimators import check_fixed, estimate
from lifecore.inference.information import expected_information
from lifecore.inference.resampling import bootstrap

from .maximum import HARMLESS_DROP, Maximum, find_maximum
from .printed import LAST_DIGIT, Number, Printed
from .rivals import SUBMODEL, Rival
from .section import Section, Weight

SIZE = 0.05
NOT_WILKS = "the chi-square law may not hold here"
# Scaled to a unit diagonal, an information matrix with an eigenvalue under this is singular to
# the accuracy of its numerical derivatives.
SINGULAR = 1e-5
HARMLESS_GAP = 4 * HARMLESS_DROP  # in the statistic, which holds twice the drop of each fit
TIE = 1e-6  # statistics that agree so closely are equal, as the many zeros on a boundary are
# Simulation stops once this many statistics reach the observed one (Besag and Clifford's
# sequential test). The p-value is then known to about a sixth of itself.
ENOUGH_EXCEEDANCES = 30
BATCH = 100
# It also stops if none of this many does. The p-value is then under 0.005, and more adds little.
ENOUGH_WITHOUT_EXCEEDANCE = 200

Specification = Mapping[str, float] | type[Distribution]


@dataclass(frozen=True)
class Submodel:
    name: str
    family: type[Distribution]
    fixed: dict[str, float]

    @classmethod
    def read(cls, name: str, given: Specification, law: type[Distribution]) -> "Submodel":
        try:
            if isinstance(given, Mapping):
                submodel = cls(name, law, check_fixed(law, given))
            else:
                submodel = cls(name, check_family(given), {})
        except ValueError as error:
            advice = "give the values at which it holds parameters, or else its own class"
            raise ValueError(f"the sub-model {name!r}: {error}; {advice}") from None
        if submodel.k >= len(law._names):
            raise ValueError(f"the sub-model {name!r} must have fewer parameters than the law")
        return submodel

    @property
    def k(self) -> int:
        return len(self.family._names) - len(self.fixed)


class Test(NamedTuple):
    submodel: Submodel
    null: Maximum
    statistic: float = np.nan
    degrees: int = 0
    pvalue: float = np.nan
    error: float = 0.0  # the Monte Carlo error of a simulated p-value
    method: str = ""
    is_upper_bound: bool = False  # no simulated statistic reached the observed one

    def as_rival(self) -> Rival:
        return Rival(self.submodel.name, SUBMODEL, self.submodel.k, self.null.loglik)


def run_test(
    maximum: Maximum,
    submodel: Submodel,
    replications: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> Test:
    null = find_maximum(submodel.family, maximum.data, submodel.fixed)
    gain = maximum.loglik - null.loglik
    if np.isnan(gain):
        return Test(submodel, null, method="not tested, as a maximum is unknown")
    if gain < -HARMLESS_DROP:
        return Test(submodel, null, method="not tested, as it fits better than the law itself")

    degrees = len(maximum.family._names) - submodel.k
    test = Test(submodel, null, 2 * gain if gain > TIE else 0.0, degrees)
    if _wilks_holds(maximum, null):
        return test._replace(pvalue=stats.chi2.sf(test.statistic, degrees), method="chi-square")
    if test.statistic == 0:
        return test._replace(pvalue=1.0, method="exact, as the law gains nothing")
    if null.fit is None or not maximum.data.at_most_right_censored:
        needs = "a fit of the sub-model, and data with no inspections"
        return test._replace(method=f"{NOT_WILKS}, and a simulation needs {needs}")
    return _simulated(test, maximum.family, replications, rng, n_jobs)


def _wilks_holds(maximum: Maximum, null: Maximum) -> bool:
    """A sub-model that is a family of its own may lie on a boundary, for all that is known."""
    if null.family is not maximum.family or null.fit is None or not maximum.is_regular:
        return False
    try:
        information = expected_information(null.fit.model)
    except ValueError:  # it lies on a boundary, or the likelihood is flat in some parameter
        return False
    with quiet():
        sizes = np.sqrt(np.diag(information))
        scaled = information / np.outer(sizes, sizes)
    return bool(np.isfinite(scaled).all() and np.linalg.eigvalsh(scaled)[0] > SINGULAR)


def _simulated(
    test: Test,
    law: type[Distribution],
    replications: int,
    rng: np.random.Generator,
    n_jobs: int | None,
) -> Test:
    null = test.null
    assert null.model is not None

    def statistics(refitted: Distribution, drawn: Any) -> Array:
        samples = drawn.samples()
        gain = estimate(law, samples).loglik - samples.loglik(refitted)
        return 2 * np.maximum(gain, 0)[:, None]

    values = np.empty(0)
    as_large = 0
    while values.size < replications and as_large < ENOUGH_EXCEEDANCES:
        batch = min(BATCH, replications - values.size)
        more = bootstrap(null.model, null.data, test.submodel.fixed, statistics, batch, rng, n_jobs)
        values = np.append(values, more)
        as_large = int(np.count_nonzero(values >= test.statistic - TIE))
        if as_large == 0 and values.size >= ENOUGH_WITHOUT_EXCEEDANCE:
            break

    known = int(np.count_nonzero(~np.isnan(values)))
    pvalue = (1 + as_large) / (1 + known) if known else np.nan
    return test._replace(
        pvalue=pvalue,
        error=np.sqrt(pvalue * (1 - pvalue) / max(known, 1)),
        method=f"simulated, as {NOT_WILKS}; {known} of {values.size} samples could be fitted",
        is_upper_bound=as_large == 0,
    )


def claims_more(test: Test, printed: Printed) -> bool:
    """Whether the printed test needs a higher maximum than ours."""
    ratio = printed.ratios.get(test.submodel.name)
    pvalue = printed.pvalues.get(test.submodel.name)
    claimed = [ratio.value - ratio.unit] if ratio else []
    if pvalue and pvalue.value + pvalue.unit < test.pvalue - 3 * test.error:
        claimed.append(stats.chi2.isf(pvalue.value + pvalue.unit, test.degrees))
    return any(value > test.statistic + HARMLESS_GAP for value in claimed)


def check_submodels(section: Section, tests: list[Test], printed: Printed) -> None:
    section.claims = [
        number.key for number in (*printed.ratios.values(), *printed.pvalues.values())
    ]
    if not tests:
        return
    for test in tests:
        name = test.submodel.name
        section.find(*_finding(test))
        if name in printed.ratios:
            _record_ratio(section, printed.ratios[name], test)
        if name in printed.pvalues:
            _record_pvalue(section, printed.pvalues[name], test, printed.ratios.get(name))
    section.summarise("The printed tests are reproduced.")
    section.table = pd.DataFrame(
        [(t.submodel.name, t.statistic, t.pvalue, t.error or np.nan, t.method) for t in tests],
        columns=["sub-model", "LR", "p-value", "its Monte Carlo error", "method"],
    )
    section.notes.append(
        "LR is twice the gain in log-likelihood over the sub-model. "
        "A chi-square p-value is a large-sample approximation. It is used only if the law has an "
        "ordinary maximum, and the sub-model holds parameters at values inside their ranges at "
        "which all can be told apart."
    )


def _finding(test: Test) -> tuple[Weight, str]:
    name = test.submodel.name
    if np.isnan(test.pvalue):
        return Weight.REMARK, f"The test against the sub-model {name} is open ({test.method})."
    how = ", by simulation" if test.error else ""
    relation = "≤" if test.is_upper_bound else "="
    evidence = f"(p {relation} {test.pvalue:.2g}{how})"
    if abs(test.pvalue - SIZE) < 2 * test.error:
        return Weight.REMARK, f"The evidence against the sub-model {name} is borderline {evidence}."
    if test.pvalue <= SIZE:
        return Weight.HOLDS, f"The law fits better than its sub-model {name} {evidence}."
    return Weight.SERIOUS, (
        f"These data do not show that the law fits better than its sub-model {name} {evidence}."
    )


def _record_ratio(section: Section, number: Number, test: Test) -> None:
    if np.isnan(test.statistic):
        section.leave_open(number, test.method)
    elif (
        number.is_last_digit_off(test.statistic)
        or abs(number.value - test.statistic) <= HARMLESS_GAP
    ):
        cause = "rounding, or an optimiser's tolerance, explains it"
        section.record(number, test.statistic, cause, "rounding")
    else:
        section.record(number, test.statistic)


def _record_pvalue(section: Section, number: Number, test: Test, ratio: Number | None) -> None:
    if np.isnan(test.pvalue):
        section.leave_open(number, test.method)
        return
    if test.is_upper_bound and number.value < test.pvalue:
        cause = f"our simulation shows only that the p-value is under about {test.pvalue:.2g}"
        section.leave_open(number, cause)
        return
    ratios = [test.statistic] if ratio is None else [test.statistic, ratio.value]
    by_chi_square = any(number.is_last_digit_off(stats.chi2.sf(x, test.degrees)) for x in ratios)
    cause = "unknown"
    impact = "result"
    if by_chi_square and test.method != "chi-square":
        cause = "it is the chi-square p-value, which may not hold here"
    elif number.is_last_digit_off(test.pvalue):
        cause = LAST_DIGIT
        impact = "rounding"
    elif by_chi_square:
        cause = "it follows from the printed statistic"
        impact = "rounding"
    crosses = (number.value <= SIZE) != (test.pvalue <= SIZE)
    if impact == "result" and crosses and abs(test.pvalue - SIZE) > 2 * test.error:
        impact = "conclusion"
    section.ledger.value(
        number.key, number.text, test.pvalue, standard_error=test.error, cause=cause, impact=impact
    )
