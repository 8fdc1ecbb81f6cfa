"""B10, median and mean life, with limits that allow for the choice of model.

A model is *supported* if its AIC is within the χ² cut-off of the best, which is 3.84 at the level
of 95%. The limits are the outermost of the supported models' own profile limits. A model that has
collapsed onto the law of a better one adds nothing to the choice, and is left out.

The rules here were chosen by simulation, and ``tests/benchmarks/choice.py`` measures them. Giving
each model only the cut-off less its ΔAIC covered too seldom, and admitting more models gave limits
that were wider than they need be.
"""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lifecore._checks import Array, Index, fraction
from lifecore.distributions import Distribution, InverseLindley, PowerInverseLindley, Weibull
from lifecore.estimators import Fixed, NoEstimateError
from lifecore.inference.comparison import Ranking, distinct_laws, rank
from lifecore.inference.fits import LIVES, Fit, lives_of, open_sides
from lifecore.inference.fits import fit as fit_law
from lifecore.lifetimes import Data, Lifetimes

from . import advice

# These are no scale families, so their rank and their lives change with the unit of time.
_UNIT_BOUND = {InverseLindley.__name__, PowerInverseLindley.__name__}
_TOLERATED_ERROR = 10  # an estimate is withheld if it could well be wrong by this factor
_DISTANT = 2  # a mean life is distant if it is this many times the longest time observed


class Answer(NamedTuple):
    """The limits across models, and what must be said of them."""

    table: pd.DataFrame
    fits: list[Fit]  # of the models that the data support, best first
    notes: list[str]  # how far the answer can be trusted
    cautions: list[str]  # why it may be wrong

    @property
    def models(self) -> list[str]:
        return [type(fit.model).__name__ for fit in self.fits]


def across_models(
    data: Data,
    models: Iterable[type[Distribution]] | None = None,
    level: float = 0.95,
    *,
    fixed: Fixed = None,
) -> pd.DataFrame:
    """B10, median and mean life, with limits that allow for the choice of model.

    The limits of a single fit take its law as known. If the same data chose that law they are too
    narrow, above all for a life beyond the times observed. These limits span the profile limits of
    every model whose AIC is within the χ² cut-off (3.84 at 95%) of the best. They are the winner's
    own where no rival comes that near.

    Parameters
    ----------
    data : Lifetimes or array_like
        The lifetimes, with any censoring.
    models : list of type, optional
        The families to choose among. By default, all of ``MODELS``. The inverse Lindley and the
        power inverse Lindley depend on the unit of time, and count only if no other is given.
    level : float
        The confidence level, between 0 and 1. Coverage has been measured at 0.95.
    fixed : dict, optional
        Holds a parameter at a known value in every model that has one of that name.

    Returns
    -------
    pandas.DataFrame
        The rows are ``"B10 life"``, ``"median life"`` and ``"mean life"``. ``extrapolated``
        says whether the life lies outside the times observed, and so rests on the model. The
        ``estimate`` is the best model's, or outside those times the median of the supported
        models' by their Akaike weights. It is NaN where the data cannot place the life within a
        factor of ten. ``lower`` and ``upper`` are the limits. ``estimate_model``, ``lower_model``
        and ``upper_model`` name the models that give the three.

        ``attrs["models"]`` lists the supported models, best first. ``attrs["notes"]`` holds
        sentences that say how far the answer can be trusted, and ``attrs["cautions"]`` the text
        of any warning.

    Raises
    ------
    NoEstimateError
        If no model can be fitted, or one that has no estimate may fit best.

    Warns
    -----
    UserWarning
        If many units have run far past the last failure and no model explains it, as happens when
        failures are recorded only under a warranty. Also if a profile could not be followed.

    Examples
    --------
    >>> lives = lc.across_models(lc.datasets.generator_fans())
    >>> lives.loc["B10 life", ["lower", "estimate", "upper"]].astype(float).round(-2).tolist()
    [1400.0, 3000.0, 5700.0]
    >>> lives["extrapolated"].tolist()
    [False, True, True]
    """
    level = fraction(level, "level")
    answer = across(rank(data, models, fixed), level)
    for caution in answer.cautions:
        warnings.warn(caution, stacklevel=2)
    answer.table.attrs = {
        "models": answer.models,
        "notes": answer.notes,
        "cautions": answer.cautions,
    }
    return answer.table


def cutoff(level: float) -> float:
    """How far the AIC of a supported model may lie above the best."""
    return float(ndtri((1 + level) / 2) ** 2)


def candidates(ranking: Ranking) -> pd.DataFrame:
    """The rows of a ranking from which an answer is drawn."""
    table = ranking.table[~ranking.table.index.isin(_UNIT_BOUND)]
    return table if len(table) else ranking.table


def candidate_fits(ranking: Ranking) -> list[Fit]:
    """The fits of those rows, best first."""
    names = candidates(ranking).index
    return [fit for fit in ranking.fits if type(fit.model).__name__ in names]


def across(ranking: Ranking, level: float) -> Answer:
    """The answer from models that are already ranked."""
    rows, fits = candidates(ranking), candidate_fits(ranking)
    if not fits:
        reason = rows["error"].iloc[0]
        raise NoEstimateError(f"no model fits these {ranking.data}: {reason}", kind="data")
    best = fits[0]
    unfitted = _unfitted_rivals(ranking, best.aic, level)
    supported = distinct_laws([fit for fit in fits if fit.aic - best.aic < cutoff(level)])
    names = [type(fit.model).__name__ for fit in supported]

    lives = [lives_of(fit, level) for fit in supported]
    estimates = np.array([own for own, _ in lives])
    lower, upper = np.stack([bounds.limits for _, bounds in lives], axis=1)
    weights = np.exp([(best.aic - fit.aic) / 2 for fit in supported])
    life = np.arange(len(LIVES))
    # Outside the data the winner may be far off, and the middle of the supported laws is safer.
    outside = advice.is_extrapolated(best, estimates[0])
    source = np.where(outside, _weighted_median(estimates, weights), 0)
    estimate = estimates[source, life]

    table = pd.DataFrame(
        {
            "estimate": estimate,
            "lower": lower.min(axis=0),
            "upper": upper.max(axis=0),
            "lower_model": np.take(names, lower.argmin(axis=0)),
            "upper_model": np.take(names, upper.argmax(axis=0)),
            "extrapolated": advice.is_extrapolated(best, estimate),
            "estimate_model": np.take(names, source),
        },
        index=pd.Index(LIVES),
    )
    _, longest_time = advice.times_observed(best.data)
    withheld = _unsure(table, upper[_weighted_median(upper, weights), life], longest_time)
    table.loc[withheld, ["estimate", "estimate_model"]] = np.nan, ""
    notes = advice.on_extrapolation(table, best) + advice.on_estimates(table, names[0])

    cautions = advice.unexplained_survivors(supported)
    if not cautions:  # otherwise no law deserves praise, and no figure is fit to plan by
        notes = [
            *advice.on_choice(supported, len(fits), unfitted),
            *notes,
            advice.on_planning(table),
        ]
    for name, (_, bounds) in zip(names, lives, strict=True):
        cautions += open_sides(bounds, [f"the {life} under {name}" for life in LIVES])
    return Answer(table, supported, notes, cautions)


def _unfitted_rivals(ranking: Ranking, best_aic: float, level: float) -> list[str]:
    """The models with no estimate that may be supported. If one may fit best, that is an error."""
    rivals = []
    for name, k in candidates(ranking)["k"].items():
        error = ranking.errors.get(str(name))
        if error is None or error.loglik == -np.inf:
            continue
        behind = np.nan if error.loglik is None else 2 * k - 2 * error.loglik - best_aic
        if behind < 0 or (error.kind == "data" and not _show_spread(ranking.data)):
            raise NoEstimateError(
                f"a law that has no estimate may fit best, so no limits can be set. {error}. "
                "If you know the law, or its shape, name it with --models and --fix, or with "
                "models= and fixed= in Python",
                kind=error.kind,
            )
        if behind < cutoff(level) or (error.kind == "data" and error.loglik is None):
            rivals.append(str(name))
    return rivals


def _show_spread(data: Lifetimes) -> bool:
    """Whether the data fix a Weibull. If not, laws of very different lives match them alike."""
    try:
        fit_law(Weibull, data)
    except NoEstimateError:
        return False
    return True


def _weighted_median(values: Array, weights: Array) -> Index:
    """For each column, the row that holds its median."""
    order = np.argsort(values, axis=0, kind="stable")
    place = (np.cumsum(weights[order], axis=0) < weights.sum() / 2).sum(axis=0)
    return order[place, np.arange(values.shape[1])]


def _unsure(table: pd.DataFrame, typical_upper: Array, longest_time: float) -> pd.Series:
    """Which estimates could well be ten times too long, or too short.

    Far beyond the data some long-tailed law is nearly always supported, so the outermost upper
    limit would withhold sound estimates, and the weighted median of the upper limits serves. That
    fails for a distant mean, because most laws can miss a long tail together.
    """
    estimate, upper = table["estimate"], pd.Series(typical_upper, table.index)
    if estimate["mean life"] > _DISTANT * longest_time:
        upper["mean life"] = table.at["mean life", "upper"]
    too_long = (estimate / _TOLERATED_ERROR > table["lower"]) | (estimate == np.inf)
    return too_long | (upper / _TOLERATED_ERROR > estimate)
