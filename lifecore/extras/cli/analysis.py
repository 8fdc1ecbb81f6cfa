"""The models ranked on each group: what the text, the JSON, the CSV and the plot all report."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lifecore.distributions import (
    Distribution,
    Gamma,
    InverseWeibull,
    LogLogistic,
    LogNormal,
    Weibull,
)
from lifecore.estimators import NoEstimateError
from lifecore.extras.choice.across import Answer, across, candidate_fits
from lifecore.extras.choice.groups import GroupTest, likelihood_ratio_test, pooled
from lifecore.inference.comparison import Ranking, rank
from lifecore.inference.fits import Fit, fit
from lifecore.lifetimes import Lifetimes

WHOLE = ""  # the name of the only group, where the data have no groups
LEVEL = 0.95
# The first release wrote these columns of the ranking, so later ones go after them.
_FIRST_COLUMNS = "model,k,loglik,aic,delta_aic,weight,bic,boundary,estimates,error"
# Groups are compared by one of these if they can be: each has a free scale and a free spread.
_FOR_GROUPS = (Weibull, LogNormal, LogLogistic, Gamma, InverseWeibull)


@dataclass
class Analysis:
    """Each group's ranking, and what follows from it. Limits are found only when asked for."""

    rankings: dict[str, Ranking]
    grouped: bool  # whether --by was given

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The table of ``compare``: indexed by model, or with groups by group and model."""
        tables = {name: ranking.table for name, ranking in self.rankings.items()}
        return pd.concat(tables, names=["group"]) if self.grouped else tables[WHOLE]

    @cached_property
    def fits(self) -> dict[str, dict[type[Distribution], Fit]]:
        """Each group's fits by their family, best first, without those that depend on the unit."""
        return {
            group: {type(found.model): found for found in candidate_fits(ranking)}
            for group, ranking in self.rankings.items()
        }

    @cached_property
    def answers(self) -> dict[str, Answer | str]:
        """Each group's lives with limits across models, or the reason why it has none."""
        answers: dict[str, Answer | str] = {}
        for group, ranking in self.rankings.items():
            try:
                answers[group] = across(ranking, LEVEL)
            except NoEstimateError as error:
                answers[group] = str(error)
        return answers

    def group_test(self) -> GroupTest:
        """The test by the law that fits the pooled groups best.

        A law that was chosen on the groups apart can suit them and not their pool, and would then
        show a difference where there is none.
        """
        groups = {group: ranking.data for group, ranking in self.rankings.items()}
        pool = pooled(groups.values())
        fixed = {law: own.fixed for fits in self.fits.values() for law, own in fits.items()}
        test = GroupTest(next(iter(fixed)).__name__, np.nan, 0, np.nan, [])
        for laws in ([law for law in _FOR_GROUPS if law in fixed], fixed):
            aic = {}
            for law in laws:
                with suppress(NoEstimateError):
                    aic[law] = fit(law, pool, fixed[law] or None).aic
            for law in sorted(aic, key=aic.__getitem__):
                apart = {group: fits[law] for group, fits in self.fits.items() if law in fits}
                test = likelihood_ratio_test(law, groups, apart)
                if test.df or len(groups) == 1:
                    return test
        return test


def analyse(
    data: Lifetimes | dict[str, Lifetimes],
    models: list[type[Distribution]] | None,
    fixed: dict[str, float],
) -> Analysis:
    """Rank the models, and raise a ``ValueError`` if none fits any group."""
    if isinstance(data, dict):
        rankings = {name: rank(group, models, fixed) for name, group in data.items()}
        analysis = Analysis(rankings, grouped=True)
    else:
        analysis = Analysis({WHOLE: rank(data, models, fixed)}, grouped=False)
    if not any(analysis.fits.values()):
        sample = "groups" if analysis.grouped else data
        raise ValueError(
            f"no model fits these {sample}: {max(analysis.ranking['error'], key=bool)}"
        )
    return analysis


def in_released_order(ranking: pd.DataFrame) -> pd.DataFrame:
    """The ranking as a flat table, with each released column in its place."""
    table = ranking.reset_index()
    first = _FIRST_COLUMNS.split(",")
    return table[[*first, *table.columns.difference(first)]]
