"""Printed formulas, against the values that lifecore derives from the law itself.

A formula is tried at the paper's estimates and at other settings of the parameters. Three kinds
of point are not held against it, as long as other points remain.

- The law's moment is infinite there, or its mode is at an end. The paper may exclude such cases.
- The formula gives no finite number there.
- The formula, as typed, has lost its digits to rounding there.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from lifecore._numerics import quiet
from lifecore._wording import listing
from lifecore.claims import FORMULA_ABSOLUTE, FORMULA_RELATIVE, Ledger
from lifecore.distributions import Distribution

from .maximum import Maximum, ends_of, law_at
from .section import Section, Weight, sentence, setting_text

# The letter of each method's argument, and the methods that a formula may be for.
OF_TIME = (
    "pdf",
    "cdf",
    "sf",
    "hazard",
    "cumulative_hazard",
    "reversed_hazard",
    "mean_residual_life",
    "mean_inactivity_time",
)
ARGUMENTS = (
    dict.fromkeys(OF_TIME, "t")
    | dict.fromkeys(("ppf", "isf"), "p")
    | {"moment": "order"}
    | dict.fromkeys(("mean", "var", "median", "mode"), "")
)
OTHER_NAMES = {"quantile": "ppf", "variance": "var", "density": "pdf", "survival": "sf"}

PROBABILITIES = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
# The points at which each kind of argument is tried. The times are the quantiles at these.
POINTS: dict[str, Any] = {"t": PROBABILITIES, "p": PROBABILITIES, "order": (1, 2, 3, 4), "": [None]}
# Values on both sides of 1, where shapes change. None is 1 or 2, at which many slips vanish.
TRIAL_VALUES = np.array([1.4, 2.3, 0.6, 4.7, 0.8, 3.1])
LARGE_VALUE = 5.3  # a heavy tail with a shape above this has four moments

CLOSE = 1e-3  # a rounded constant, or a series cut short, can explain a relative gap under this
# Rounding noise is measured along a short path, as the scatter about a polynomial.
PATH = 1e-3 * np.array([-4.0, -3.1, -1.9, -1.1, 0.0, 0.8, 2.1, 2.9, 4.0])
PATH_DEGREE = 4
NOISE_MARGIN = 20  # a few points can understate the scatter, so it excuses a gap this much larger


@dataclass(frozen=True)
class Formula:
    key: str
    method: str
    function: Callable[..., Any]
    takes: tuple[str, ...]  # the parameters that it names

    @classmethod
    def read(cls, key: str, function: Callable[..., Any], law: type[Distribution]) -> "Formula":
        method = OTHER_NAMES.get(key, key)
        if method not in ARGUMENTS:
            raise ValueError(f"formulas has the key {key!r}, but a key is one of {list(ARGUMENTS)}")
        if not callable(function):
            raise ValueError(f"the formula {key!r} must be a function, not {function!r}")
        signature = inspect.signature(function)
        names = law._names
        takes_any = any(p.kind is p.VAR_KEYWORD for p in signature.parameters.values())
        takes = tuple(name for name in names if takes_any or name in signature.parameters)
        first = [ARGUMENTS[method]] if ARGUMENTS[method] else []
        try:
            signature.bind(*first, **dict.fromkeys(takes))
        except TypeError as error:
            wanted = ", ".join([*first, *names])
            raise ValueError(f"the formula {key!r} must take ({wanted}): {error}") from None
        return cls(key, method, function, takes)

    def __call__(self, argument: float | None, params: Mapping[str, float]) -> float:
        """The formula's value, or NaN where it has no real one."""
        first = () if argument is None else (argument,)
        try:
            with quiet():
                value = self.function(*first, **{k: np.float64(params[k]) for k in self.takes})
        except (ArithmeticError, ValueError):  # as the math module raises outside a domain
            return np.nan
        except Exception as error:
            raise ValueError(f"the formula {self.key!r} raised {error!r}") from error
        try:
            number = complex(np.asarray(value).item())
        except (TypeError, ValueError):
            raise ValueError(f"the formula {self.key!r} gave {value!r}, not one number") from None
        return number.real if number.imag == 0 else np.nan


class Trial(NamedTuple):
    """The two sides at one point."""

    model: Distribution
    argument: Any
    printed: float
    right: float

    @property
    def gap(self) -> float:
        """The relative difference. It is infinite if one side is no finite number."""
        if self.printed == self.right:
            return 0.0
        if not np.isfinite(self.printed - self.right) or self.right == 0:
            return np.inf
        return abs(self.printed / self.right - 1)

    @property
    def agrees(self) -> bool:
        return self.gap <= FORMULA_RELATIVE


def settings_to_try(maximum: Maximum) -> list[Distribution]:
    """The paper's own law first, and then others that put each parameter above and below 1."""
    family = maximum.family
    k = len(family._names)
    rows = [np.resize(np.roll(TRIAL_VALUES, -shift), k) for shift in range(len(TRIAL_VALUES))]
    rows += [LARGE_VALUE + np.arange(k) / 2, 0.9 - 0.5 * np.arange(k) / k]
    settings = [
        {
            name: family._range(name).unlink(link)
            for name, link in zip(family._names, row, strict=True)
        }
        for row in np.log(rows)
    ]
    # At an end of a parameter's range, a formula may meet 0/0.
    own = [model for model in (maximum.papers_model, maximum.model) if model and not ends_of(model)]
    return [*own[:1], *filter(None, (law_at(family, setting) for setting in settings))]


def _trials(formula: Formula, model: Distribution) -> Iterator[Trial]:
    """The two sides at each point where the law gives its own value."""
    letter = ARGUMENTS[formula.method]
    for point in POINTS[letter]:
        try:
            at = model.ppf(point) if letter == "t" else point
            right = float(getattr(model, formula.method)(*([at] if letter else [])))
        except ValueError:
            continue
        yield Trial(model, at, formula(at, model.params), right)


def _is_lost_to_rounding(formula: Formula, trial: Trial) -> bool:
    """Whether the typed formula is too noisy near this point to be judged there."""
    is_curve = ARGUMENTS[formula.method] in ("t", "p")

    def moved(step: float) -> float:
        params = trial.model.params
        scaled = {name: params[name] * (1 + step / (2 + i)) for i, name in enumerate(params)}
        return formula(trial.argument * (1 + step / 2) if is_curve else trial.argument, scaled)

    values = np.array([moved(step) for step in PATH])
    if not np.isfinite(values).all() or np.ptp(values) == 0:
        # A curve has overflowed, or rounded to a constant such as 1. Any other formula may be a
        # constant, or hold only at whole values of a parameter.
        return is_curve
    smooth = np.polynomial.Polynomial.fit(PATH, values, PATH_DEGREE)
    noise = np.abs(values - smooth(PATH)).max()
    return bool(abs(trial.printed - trial.right) <= NOISE_MARGIN * noise)


def _fair_trials(formula: Formula, trials: list[Trial]) -> tuple[list[Trial], list[str]]:
    """The trials by which to judge, and a remark on each kind that was set aside."""
    is_mode = formula.method == "mode"
    excuses: dict[str, Callable[[Trial], bool]] = {
        "the mode is at an end": lambda trial: is_mode and trial.right in trial.model._support,
        "the true value is infinite": lambda trial: np.isinf(trial.right),
        "the formula gives no finite number": lambda trial: not np.isfinite(trial.printed),
        "the typed formula loses its digits": lambda trial: _is_lost_to_rounding(formula, trial),
    }
    remarks = []
    for excuse, applies in excuses.items():
        kept = [trial for trial in trials if trial.agrees or not applies(trial)]
        if 0 < len(kept) < len(trials):
            remarks.append(f"we set aside {len(trials) - len(kept)} more, where {excuse}")
            trials = kept
    return trials, remarks


def check_formulas(section: Section, maximum: Maximum, formulas: list[Formula]) -> None:
    section.claims = [formula.key for formula in formulas]
    if not formulas:
        return
    models = settings_to_try(maximum)
    holding = [formula.key for formula in formulas if _check(section, formula, models)]
    if holding:
        section.find(Weight.HOLDS, f"These formulas agree with the law: {listing(holding)}.")
    section.notes.append(
        f"Each formula was tried at {len(models)} settings of the parameters, and must agree to "
        "six digits. Agreement at those points is evidence, but no proof. If the paper limits a "
        "formula to some values, have it return NaN at the others."
    )


def _check(section: Section, formula: Formula, models: list[Distribution]) -> bool:
    """Record one formula, and say whether it holds."""
    ledger = section.ledger
    key = formula.key
    tried = [trial for model in models for trial in _trials(formula, model)]
    if not tried:
        ledger.uncheckable(key, "formula", "the law's own value could not be computed")
        section.find(Weight.REMARK, f"We could not compute the law's own {key}, to check it.")
        return False

    trials, remarks = _fair_trials(formula, tried)
    wrong = [trial for trial in trials if not trial.agrees]
    if not wrong:
        _enter(ledger, key, trials[0])
        section.comments[key] = "; ".join([f"it agrees at {len(trials)} points", *remarks])
        if remarks:
            text = f"The formula for {key} was not confirmed at every point."
            section.find(Weight.SLIGHT, f"{text} {sentence(section.comments[key])}")
        return True

    first_setting = [trial for trial in wrong if trial.model is wrong[0].model]
    shown = max(first_setting, key=lambda trial: float(f"{trial.gap:.3g}"))
    argument = {} if shown.argument is None else {ARGUMENTS[formula.method]: shown.argument}
    cause = (
        f"at {setting_text(argument | shown.model.params)} it gives {shown.printed:.6g}, "
        f"and the law gives {shown.right:.6g}"
    )
    if max(trial.gap for trial in wrong) <= CLOSE:
        cause = f"it agrees to three digits, so it may hold a rounded constant; {cause}"
        _enter(ledger, key, shown, cause, "rounding")
        section.find(Weight.SLIGHT, f"The formula for {key} is close. {sentence(cause)}")
    else:
        _enter(ledger, key, shown, cause)
        count = f"{len(wrong)} of the {len(trials)} points tried"
        text = f"The formula for {key} disagrees with the law at {count}."
        section.find(Weight.ERROR, f"{text} {sentence(cause)}")
    return False


def _enter(
    ledger: Ledger, key: str, trial: Trial, cause: str = "unknown", impact: str = "result"
) -> None:
    gap = abs(trial.printed - trial.right)
    if not trial.agrees and gap <= 2 * FORMULA_ABSOLUTE:
        # In this unit of time both sides are so small that the ledger would call them equal.
        ledger.statement(key, repr(trial.printed), repr(trial.right), cause=cause, impact=impact)
    else:
        sides = (lambda: trial.printed, lambda: trial.right)
        ledger.formula(key, *sides, [{}], cause=cause, impact=impact)
