"""Whether the likelihood has a maximum, and where the paper's estimates stand beside it.

A point is judged by its *drop*: how far its log-likelihood lies below the maximum. A point that is
z standard errors from the estimate has a drop of about z²/2.
"""

import warnings
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from lifecore._checks import Array
from lifecore._numerics import quiet
from lifecore._wording import listing
from lifecore.claims import Ledger
from lifecore.distributions import Distribution
from lifecore.estimators import NoEstimateError, Samples, estimate, loglik
from lifecore.inference.fits import Fit, fit
from lifecore.inference.information import observed_information
from lifecore.lifetimes import Lifetimes

from .printed import Number
from .section import Section, Weight, sentence, setting_text

HARMLESS_DROP = 0.005  # a tenth of a standard error
SLIGHT_DROP = 0.1  # it moves AIC by a tenth of the 2 that separates two models
_CLIMB = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 2000}  # finer than any printed estimate
_PATH_POINTS = 9  # on the line between two peaks, enough to see a valley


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
    cautions: tuple[str, ...] = ()
    papers_model: Distribution | None = None
    """The law at the printed estimates. A parameter that was not printed is refitted."""
    papers_peak: str = ""
    """What to say if the printed estimates belong to another peak than ours."""

    @property
    def is_regular(self) -> bool:
        """Whether it is a peak inside the parameters' ranges, where the usual theory holds."""
        return self.fit is not None and self.fit.boundary is None

    def covariance(self) -> Array | None:
        if self.fit is None or self.model is None or not self.is_regular:
            return None
        if self.model is self.fit.model:
            return self.fit.covariance
        return covariance_at(self.model, self.data)

    def drop(self, held: dict[str, float]) -> float:
        """The drop with some parameters held, and the rest refitted."""
        model = best_with(self.family, self.data, held)
        return np.inf if model is None else max(self.loglik - loglik(model, self.data), 0.0)


def covariance_at(model: Distribution, data: Lifetimes) -> Array | None:
    """The inverse of the observed information, if the likelihood curves downward there."""
    try:
        information = observed_information(model, data)
        np.linalg.cholesky(information)
    except (ValueError, np.linalg.LinAlgError):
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
    values = held
    if len(held) < len(family._names):
        found = estimate(family, Samples.of(data), held)
        values = {name: np.asarray(value).item() for name, value in found.model.params.items()}
    model = law_at(family, values)
    if model is None or not np.isfinite(loglik(model, data)):
        return None
    return model


def find_maximum(
    family: type[Distribution], data: Lifetimes, fixed: dict[str, float] | None = None
) -> Maximum:
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = fit(family, data, fixed)
    except NoEstimateError as problem:
        known = problem.kind in ("redundant", "limit") and problem.loglik is not None
        highest = float(problem.loglik or 0.0) if known else np.nan
        attained = problem.last if problem.kind == "redundant" else None
        model = law_at(family, attained) if attained else None
        return Maximum(family, data, highest, model, problem=problem)
    cautions = tuple(str(warning.message) for warning in caught)
    return Maximum(family, data, found.loglik, found.model, found, cautions=cautions)


def usable_values(family: type[Distribution], estimates: dict[str, Number]) -> dict[str, float]:
    """The printed estimates. One that was rounded onto a forbidden end is moved just inside."""
    values = {}
    for name, number in estimates.items():
        allowed = family._range(name)
        nearby = number.value + np.array([0, 0.25, -0.25]) * number.unit
        values[name] = float(next(iter(nearby[allowed.holds(nearby)]), number.value))
    return values


def beside_the_paper(maximum: Maximum, estimates: dict[str, Number]) -> Maximum:
    """Add the paper's own point. It may show that our search missed something."""
    if not estimates:
        return maximum
    theirs = best_with(maximum.family, maximum.data, usable_values(maximum.family, estimates))
    maximum = replace(maximum, papers_model=theirs)
    if theirs is None:
        return maximum
    if loglik(theirs, maximum.data) > maximum.loglik + HARMLESS_DROP:
        missed = NoEstimateError(
            "the printed estimates fit better than any point that our search found",
            kind="numerical",
        )
        return replace(maximum, loglik=np.nan, model=None, fit=None, problem=missed)
    with quiet():
        if maximum.problem is not None and maximum.problem.kind in ("limit", "unbounded"):
            return _beside_no_maximum(maximum, theirs)
        if maximum.model is not None and maximum.is_regular:
            return _beside_a_peak(maximum, maximum.model, theirs)
    return maximum


def _beside_no_maximum(maximum: Maximum, theirs: Distribution) -> Maximum:
    peak = _peak_near(theirs, maximum.data)
    if peak is None or covariance_at(peak, maximum.data) is None:
        return maximum
    if loglik(peak, maximum.data) > maximum.loglik - SLIGHT_DROP:  # it is on the ridge to the limit
        return maximum
    local = "The printed estimates do lie at a local peak, which the authors may have meant."
    return replace(maximum, papers_peak=local)


def _beside_a_peak(maximum: Maximum, ours: Distribution, theirs: Distribution) -> Maximum:
    path = np.linspace(to_links(theirs), to_links(ours), _PATH_POINTS)
    heights = [_height(maximum.family, links, maximum.data) for links in path]
    valley_parts_them = min(heights) < heights[0] - HARMLESS_DROP
    peak = _peak_near(theirs, maximum.data) if valley_parts_them else None
    if peak is None:
        return maximum
    if loglik(peak, maximum.data) > maximum.loglik - HARMLESS_DROP:
        same = "The likelihood has two equal peaks, as when the parts of a mixture swap names."
        return replace(maximum, model=peak, papers_peak=f"{same} We use the paper's.")
    lower = "The printed estimates lie at a lower peak or plateau, where an optimiser can stop."
    return replace(maximum, papers_peak=lower)


def _height(family: type[Distribution], links: Array, data: Lifetimes) -> float:
    model = law_at(family, from_links(family, links))
    value = np.nan if model is None else loglik(model, data)
    return -np.inf if np.isnan(value) else value


def _peak_near(model: Distribution, data: Lifetimes) -> Distribution | None:
    """The end of a climb from a law, if the climb ends and gains little."""
    family = type(model)
    start = to_links(model)
    if not np.isfinite(start).all():
        return None
    climb = optimize.minimize(
        lambda links: -_height(family, links, data), start, method="Nelder-Mead", options=_CLIMB
    )
    if not climb.success or -climb.fun > loglik(model, data) + SLIGHT_DROP:
        return None
    return law_at(family, from_links(family, climb.x))


def to_links(model: Distribution) -> Array:
    """The parameters, each on a scale that covers the whole line."""
    return np.array([model._link(name) for name in model.params], dtype=float)


def from_links(family: type[Distribution], links: Array) -> dict[str, float]:
    pairs = zip(family._names, links, strict=True)
    return {name: float(family._range(name).unlink(link)) for name, link in pairs}


def ends_of(model: Distribution) -> dict[str, float]:
    """The parameters that lie at an end of their range."""
    ranges = {name: model._range(name) for name in model.params}
    return {name: value for name, value in model.params.items() if value in ranges[name].ends}


def check_maximum(ledger: Ledger, maximum: Maximum) -> Section:
    section = Section("The maximum", ledger)
    if maximum.problem is not None:
        section.find(*_no_estimate(maximum.problem))
        section.notes.append(sentence(f"the search reports this: {maximum.problem}"))
    elif maximum.fit is not None and maximum.fit.boundary is not None:
        section.find(Weight.SERIOUS, _on_boundary(maximum.fit))
    else:
        found = "an ordinary peak" if maximum.cautions else "a maximum"
        section.find(
            Weight.HOLDS,
            f"The likelihood has {found} on these data, and the parameters can be told apart.",
        )
    for caution in maximum.cautions:
        section.find(Weight.REMARK, f"The fit comes with a caution. {caution.rstrip('.')}.")
    if maximum.fit is not None and maximum.model is not None:
        at = setting_text(maximum.model.params)
        section.notes.append(f"The log-likelihood reaches {maximum.loglik:.4f} at {at}.")
    if maximum.papers_peak:
        section.find(Weight.REMARK, maximum.papers_peak)
    return section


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
    if problem.kind == "unbounded":
        return Weight.SERIOUS, (
            "The likelihood is unbounded on these data, and we found no ordinary peak. "
            "So it has no maximum."
        )
    if problem.kind == "data":
        return Weight.SERIOUS, (
            "These data allow no estimate of this law. Check that they were entered as the paper "
            "lists them."
        )
    return Weight.REMARK, (
        "Our search failed to find the maximum, so the printed estimates were not checked. "
        "That says nothing against the paper."
    )
