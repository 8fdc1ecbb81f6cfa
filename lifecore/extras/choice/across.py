"""Limits for B10, median and mean life that allow for the choice of model.

A model is *supported* if its AIC is within the χ² cut-off of the best, which is 3.84 at the level
of 95%. The limits are the outermost of the supported models' own profile limits. A model that has
collapsed onto the law of a better one adds nothing to the choice, and is left out.

The rule was chosen among several by simulation: see the book's page on speed and calibration.
"""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from lifecore._checks import fraction
from lifecore._progress import progress
from lifecore.distributions import Distribution
from lifecore.estimators import Fixed
from lifecore.inference.comparison import Ranking, rank
from lifecore.inference.fits import LIVES, Fit, lives_of, open_sides
from lifecore.lifetimes import Data

from . import advice


class Answer(NamedTuple):
    """The limits across models, and what must be said of them."""

    table: pd.DataFrame
    models: list[str]  # those that the data support, best first
    notes: list[str]  # how far the answer can be trusted
    cautions: list[str]  # why it may be wrong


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
        The families to choose among. By default, all of ``MODELS``.
    level : float
        The confidence level, between 0 and 1. Coverage has been measured at 0.95.
    fixed : dict, optional
        Holds a parameter at a known value in every model that has one of that name.

    Returns
    -------
    pandas.DataFrame
        The rows are ``"B10 life"``, ``"median life"`` and ``"mean life"``. The ``estimate`` is that
        of the model with the best AIC. ``lower`` and ``upper`` are the limits, and ``lower_model``
        and ``upper_model`` name the models that set them. ``extrapolated`` says whether the life
        lies outside the times observed, and so rests on the model.

        ``attrs["models"]`` lists the supported models, best first. ``attrs["notes"]`` holds
        sentences that say how far the answer can be trusted, and ``attrs["cautions"]`` the text
        of any warning.

    Raises
    ------
    NoEstimateError
        If no model can be fitted.
    ValueError
        If an argument is not of the kind described.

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


def across(ranking: Ranking, level: float) -> Answer:
    """The answer from models that are already ranked."""
    ranking.require_fit()
    supported = _supported(ranking.distinct, level)
    names = [type(fit.model).__name__ for fit in supported]
    with progress("Finding limits across models"):
        lives = [lives_of(fit, level) for fit in supported]
    estimates, _ = lives[0]
    lower, upper = np.stack([bounds.limits for _, bounds in lives], axis=1)

    best = supported[0]
    table = pd.DataFrame(
        {
            "estimate": estimates,
            "lower": lower.min(axis=0),
            "upper": upper.max(axis=0),
            "lower_model": np.take(names, lower.argmin(axis=0)),
            "upper_model": np.take(names, upper.argmax(axis=0)),
            "extrapolated": advice.is_extrapolated(best, estimates),
        },
        index=pd.Index(LIVES),
    )
    notes = advice.on_lives(table, best)
    cautions = advice.unexplained_survivors(supported)
    if not cautions:  # otherwise no law deserves praise, and no figure is fit to plan by
        notes = [advice.on_choice(names, len(ranking.fits)), *notes, advice.on_planning(table)]
    for name, (_, bounds) in zip(names, lives, strict=True):
        cautions += open_sides(bounds, [f"the {life} under {name}" for life in LIVES])
    return Answer(table, names, notes, cautions)


def _supported(fits: list[Fit], level: float) -> list[Fit]:
    """Of fits that are ranked best first, those within the cut-off."""
    cutoff = ndtri((1 + level) / 2) ** 2
    return [fit for fit in fits if fit.aic - fits[0].aic < cutoff]
