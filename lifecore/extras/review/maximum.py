"""Whether the likelihood has a maximum, and where the paper's estimates stand beside it.

A point is judged by its *drop*: how far its log-likelihood lies below the maximum. A point that is
z standard errors from the estimate has a drop of about z²/2.

No search proves that it found the highest point. Ours is *sure* for a built-in law, whose whole
profile is scanned, and for any law if the paper's own numbers lead to the same height.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore._wording import listing
from lifecore.distributions import Distribution
from lifecore.estimators import NoEstimateError, Samples, estimate, loglik
from lifecore.estimators.general.surface import Uncharted
from lifecore.estimators.newton import climb
from lifecore.inference.fits import Fit, fit_of
from lifecore.inference.information import observed_information
from lifecore.lifetimes import Lifetimes

from .printed import Number
from .section import Section, Weight, sentence, setting_text

HARMLESS_DROP = 0.005  # a tenth of a standard error
SLIGHT_DROP = 0.1  # it moves AIC by a tenth of the 2 that separates two models
_ELSEWHERE = 0.1  # two peaks whose links differ by more than this are not the same one


@dataclass(frozen=True)
class Maximum:
    family: type[Distribution]
    data: Lifetimes
    loglik: float
    """The highest log-likelihood, attained or approached. It is NaN if we do not know it."""
    model: Distribution | None = None
    """A law that attains it."""
    fit: Fit | None = None
    problem: NoEstimateError | None = None
    caution: str = ""
    """What lies higher, if it is only a local maximum."""
    is_scanned: bool = False
    """Whether the search left no room for a higher point."""
    papers_model: Distribution | None = None
    """The law at the printed estimates. A parameter that was not printed is refitted."""
    papers_peak: str = ""
    """What to say if the printed estimates belong to another peak than ours."""

    @property
    def is_regular(self) -> bool:
        """Whether it is a peak inside the parameters' ranges, where the usual theory holds."""
        return self.fit is not None and self.fit.boundary is None

    @property
    def name(self) -> str:
        return "the local maximum" if self.caution else "the maximum"

    def blames(self, parameter: str, kind: str) -> bool:
        """Whether there is no estimate for this kind of reason, and because of this parameter."""
        problem = self.problem
        return problem is not None and problem.kind == kind and parameter in problem.parameters

    def drop(self, held: dict[str, float]) -> float:
        """The drop with some printed estimates held, and the rest refitted."""
        models = filter(None, [best_with(self.family, self.data, held), self.papers_model])
        best = max((loglik(model, self.data) for model in models), default=-np.inf)
        return max(self.loglik - best, 0.0)


def covariance_at(model: Distribution, data: Lifetimes) -> Array | None:
    """The inverse of the observed information, if the likelihood curves downward there."""
    try:
        information = observed_information(model, data)
        np.linalg.cholesky(information)
    except ValueError:
        return None
    return np.asarray(np.linalg.inv(information), dtype=float)


def law_at(family: type[Distribution], values: dict[str, float]) -> Distribution | None:
    """The law with these parameters, or None if they are out of range."""
    try:
        return family(**values)
    except ValueError:
        return None


def best_with(
    family: type[Distribution], data: Lifetimes, held: dict[str, float]
) -> Distribution | None:
    """The best law that has the held values, or None if none makes the data possible."""
    if not all(family._range(name).holds(np.array(held[name])) for name in held):
        return None
    if len(held) < len(family._names):
        model = _single(estimate(family, Samples.of(data), held).model)
    else:
        model = law_at(family, held)
    return model if model and np.isfinite(loglik(model, data)) else None


def find_maximum(
    family: type[Distribution],
    data: Lifetimes,
    fixed: dict[str, float] | None = None,
    start: Distribution | None = None,
) -> Maximum:
    """The search climbs from ``start`` as well as from its own points."""
    starts = [start.params] if start and not ends_of(start) else []
    found = estimate(family, Samples.of(data), fixed, starts)
    if problem := found.error():
        known = problem.loglik if problem.kind in ("redundant", "limit") else None
        attained = problem.last if problem.kind == "redundant" else None
        model = law_at(family, attained) if attained else None
        return Maximum(family, data, np.nan if known is None else known, model, problem=problem)
    with warnings.catch_warnings(action="ignore"):  # the report gives the caution
        fit = fit_of(found, data)
    caution = fit._caution
    is_scanned = found.surface.charted and not caution
    return Maximum(family, data, fit.loglik, fit.model, fit, None, caution, is_scanned)


def misprinted(maximum: Maximum, estimates: dict[str, Number]) -> list[str]:
    """The parameters whose printed estimates miss ours by more than their last digit."""
    if maximum.model is None:
        return list(estimates)
    ours = maximum.model.params
    return [name for name in estimates if not estimates[name].is_last_digit_off(ours[name])]


def usable_values(family: type[Distribution], estimates: dict[str, Number]) -> dict[str, float]:
    """The printed estimates. One that was rounded onto a forbidden end is moved just inside."""
    values = {}
    for name, number in estimates.items():
        allowed = family._range(name)
        nearby = number.value + np.array([0, 0.25, -0.25]) * number.unit
        values[name] = float(next(iter(nearby[allowed.holds(nearby)]), number.value))
    return values


def maximum_beside(
    family: type[Distribution], data: Lifetimes, estimates: dict[str, Number]
) -> Maximum:
    """The maximum, and how the printed estimates stand to it. They may show what we missed."""
    theirs = best_with(family, data, usable_values(family, estimates)) if estimates else None
    maximum = replace(find_maximum(family, data, start=theirs), papers_model=theirs)
    if theirs is None or not misprinted(maximum, estimates):
        return maximum
    if loglik(theirs, data) > maximum.loglik + HARMLESS_DROP:
        reason = "the printed estimates fit better than any peak that our search found"
        missed = NoEstimateError(reason, kind="numerical")
        return Maximum(family, data, np.nan, problem=missed, papers_model=theirs)

    peak = _peak_near(theirs, data)
    if peak is None or (maximum.problem and maximum.problem.kind not in ("limit", "unbounded")):
        return maximum
    if not loglik(peak, data) > maximum.loglik - (
        SLIGHT_DROP if maximum.problem else HARMLESS_DROP
    ):
        lower = "The printed estimates lie at a local maximum, where an optimiser can stop."
        return replace(maximum, papers_peak=lower)
    ours = maximum.model if maximum.is_regular else None
    if ours and any(abs(peak._link(k) - ours._link(k)) > _ELSEWHERE for k in ours.params):
        same = "The likelihood has two equal peaks, as when the parts of a mixture swap names."
        return replace(maximum, model=peak, papers_peak=f"{same} We use the paper's.")
    return maximum


def _peak_near(model: Distribution, data: Lifetimes) -> Distribution | None:
    """The end of a climb from a law, if it is a peak and the climb gains little."""
    if ends_of(model):
        return None

    owner = np.zeros(1, dtype=np.intp)
    with quiet():
        surface = Uncharted(type(model), Samples.of(data), {})
        top = climb(surface, owner, surface.points(owner, model.params))
        peak = _single(surface.model(owner, top.point))
    is_near = top.converged[0] and top.value[0] < loglik(model, data) + SLIGHT_DROP
    return peak if peak and is_near and covariance_at(peak, data) is not None else None


def _single(found: Distribution) -> Distribution | None:
    """The law that a search gives for its one sample, if it is a law."""
    return law_at(type(found), {name: np.asarray(at).item() for name, at in found.params.items()})


def ends_of(model: Distribution) -> dict[str, float]:
    """The parameters that lie at an end of their range."""
    return {name: at for name, at in model.params.items() if at in model._range(name).ends}


def check_maximum(section: Section, maximum: Maximum) -> None:
    if maximum.problem is not None:
        section.find(*_no_estimate(maximum.problem))
        section.notes.append(sentence(f"the search reports this: {maximum.problem}"))
    elif maximum.fit is not None and maximum.fit.boundary is not None:
        section.find(Weight.SERIOUS, _on_boundary(maximum.fit))
    elif not maximum.caution and not section.in_doubt:
        text = "The likelihood has a maximum on these data, and the parameters can be told apart."
        section.find(Weight.HOLDS, text)
    if maximum.caution:
        section.find(Weight.REMARK, f"Our estimate is only a local maximum. {maximum.caution}")
    if maximum.fit and maximum.model:
        at = setting_text(maximum.model.params)
        section.notes.append(f"The log-likelihood reaches {maximum.loglik:.4f} at {at}.")
    if maximum.papers_peak:
        section.find(Weight.REMARK, maximum.papers_peak)


def _on_boundary(found: Fit) -> str:
    text = (
        f"On these data the maximum lies on the boundary, at {setting_text(ends_of(found.model))}."
    )
    if "=" not in str(found.boundary):  # a built-in law names the family there
        text += f" The law there is the {found.boundary}."
    return f"{text} So a law with fewer parameters fits these data just as well."


def _no_estimate(problem: NoEstimateError) -> tuple[Weight, str]:
    named = listing(problem.parameters or ["some parameters"])
    if problem.kind == "redundant" and len(problem.parameters) == 1:
        return Weight.SERIOUS, f"The parameter {named} is redundant: no data could estimate it."
    if problem.kind == "redundant":
        return Weight.SERIOUS, (
            f"The law has a redundant parameter: no data could tell {named} apart. "
            "So their separate estimates mean nothing, and AIC counts too many parameters."
        )
    if problem.kind == "limit":
        return Weight.SERIOUS, (
            f"The likelihood has no maximum on these data, which push {named} to a limit outside "
            f"the family. The log-likelihood rises toward about {problem.loglik:.2f}. "
            "So no estimate is the maximum."
        )
    if problem.kind != "numerical":
        return Weight.SERIOUS, f"We found no maximum on these data. {problem}."
    return Weight.REMARK, (
        "Our search failed to find the maximum, so the printed estimates were not checked. "
        "That says nothing against the paper."
    )
