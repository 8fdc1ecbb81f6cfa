"""The models ranked on each group: what the text, the JSON, the CSV and the plot all report."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from lifecore.distributions import MODELS, Distribution
from lifecore.extras.choice.across import Answer, across
from lifecore.extras.choice.groups import GroupTest, likelihood_ratio_test
from lifecore.inference.comparison import Ranking, rank, rank_groups, table_by_group
from lifecore.inference.fits import Fit
from lifecore.lifetimes import Lifetimes

WHOLE = ""  # the name of the only group, where the data have no groups
LEVEL = 0.95
_MODEL_BY_NAME = {model.__name__: model for model in MODELS}
# The first release wrote these columns of the ranking, so later ones go after them.
_FIRST_COLUMNS = "model,k,loglik,aic,delta_aic,weight,bic,boundary,estimates,error"


@dataclass
class Analysis:
    """Each group's ranking, and what follows from it. Limits are found only when asked for."""

    rankings: dict[str, Ranking]
    grouped: bool  # whether --by was given
    fixed: dict[str, float]

    @property
    def groups(self) -> dict[str, Lifetimes]:
        return {group: ranking.data for group, ranking in self.rankings.items()}

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The table of ``compare``: indexed by model, or with groups by group and model."""
        return table_by_group(self.rankings) if self.grouped else self.rankings[WHOLE].table

    def best_fits(self, group: str, most: int) -> list[Fit]:
        """The fits of a group's best models. The list is empty if no model fits the group."""
        return self.rankings[group].fits[:most]

    def answer(self, group: str) -> Answer | None:
        """A group's lives with limits across models, or None if no model fits the group."""
        ranking = self.rankings[group]
        return across(ranking, LEVEL) if ranking.fits else None

    @cached_property
    def aic_by_group(self) -> pd.DataFrame:
        """A column for each group. The models that fit most groups come first, by total AIC."""
        aic = self.ranking["aic"].dropna().unstack(0, sort=False)
        aic = aic.rename_axis(index=None, columns=None)
        totals = pd.DataFrame({"unfitted": aic.isna().sum(axis=1), "aic": aic.sum(axis=1)})
        return aic.loc[totals.sort_values(["unfitted", "aic"]).index]

    @property
    def common_model(self) -> type[Distribution]:
        """The model by which the groups are compared."""
        return _MODEL_BY_NAME[self.aic_by_group.index[0]]

    def fixed_in(self, model: type[Distribution]) -> dict[str, float]:
        """Those of the fixed parameters that this model has."""
        return {name: self.fixed[name] for name in model._names if name in self.fixed}

    def group_test(self) -> GroupTest:
        model = self.common_model
        fits = {
            group: fit
            for group, ranking in self.rankings.items()
            for fit in ranking.fits
            if type(fit.model) is model
        }
        return likelihood_ratio_test(model, self.groups, fits)


def analyse(
    data: Lifetimes | dict[str, Lifetimes],
    models: list[type[Distribution]] | None,
    fixed: dict[str, float],
) -> Analysis:
    """Rank the models, and raise a ``ValueError`` if none fits any group."""
    if isinstance(data, dict):
        analysis = Analysis(rank_groups(data, models, fixed), grouped=True, fixed=fixed)
    else:
        analysis = Analysis({WHOLE: rank(data, models, fixed)}, grouped=False, fixed=fixed)
    errors = analysis.ranking["error"]
    if (errors != "").all():
        sample = "groups" if analysis.grouped else data
        raise ValueError(f"no model fits these {sample}: {errors.iloc[0]}")
    return analysis


def in_released_order(ranking: pd.DataFrame) -> pd.DataFrame:
    """The ranking as a flat table, with each released column in its place."""
    table = ranking.reset_index()
    first = _FIRST_COLUMNS.split(",")
    return table[[*first, *table.columns.difference(first)]]
