"""One model fitted to each of several groups, and the test of whether the groups differ."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lifecore.distributions import Distribution
from lifecore.estimators import NoEstimateError
from lifecore.inference.fits import Fit, fit
from lifecore.lifetimes import Data, Lifetimes, as_lifetimes

_SIGNIFICANCE = 0.05
_SMALLEST_PVALUE = 0.001  # a χ² approximation cannot be trusted to give a smaller one


def fit_groups(
    family: type[Distribution], groups: Mapping[str, Data], fixed: dict[str, float] | None = None
) -> pd.DataFrame:
    """Fit one family to each of several groups, side by side.

    Parameters
    ----------
    family : type
        A law's class, such as ``Weibull``.
    groups : dict
        Each group's lifetimes by its name, as ``read_lifetimes(..., by=...)`` gives them.
    fixed : dict, optional
        Parameters to hold at known values in every group.

    Returns
    -------
    pandas.DataFrame
        A column for each group. The rows are its units and failures, then each parameter and the
        B10, median and mean life with 95% profile limits. A group with no estimate gives a warning,
        and its column is NaN below the counts.

        ``attrs["test"]`` holds a sentence that says whether the groups differ, by a
        likelihood-ratio test, and ``attrs["pvalue"]`` its p-value, or NaN if there is no test.

    Raises
    ------
    ValueError
        If ``groups`` is not a dict of data.

    Examples
    --------
    >>> table = lc.fit_groups(lc.Exponential, {"A": [1, 2, 6], "B": [20, 40]})
    >>> table.loc["mean life"].round(6).to_dict()
    {'A': 3.0, 'B': 30.0}
    >>> round(table.attrs["pvalue"], 3)
    0.014
    """
    if not isinstance(groups, Mapping) or not groups:
        raise ValueError("groups must be a dict of data, as read_lifetimes(..., by=...) gives")
    samples = {name: as_lifetimes(group) for name, group in groups.items()}
    fits: dict[str, Fit] = {}
    columns: dict[str, dict[str, float]] = {}
    for name, data in samples.items():
        columns[name] = {"units": data.n, "failures": data.count[~data.right_censored].sum()}
        try:
            fits[name] = fit(family, data, fixed=fixed or None)
        except NoEstimateError as error:
            warnings.warn(f"group {name!r}: {error}", stacklevel=2)
        else:
            columns[name] |= _estimates_with_limits(fits[name])

    table = pd.DataFrame(columns, dtype=float)
    test = likelihood_ratio_test(family, samples, fits)
    table.attrs = {"test": test.sentence(), "pvalue": test.pvalue}
    return table


class GroupTest(NamedTuple):
    """Wilks's likelihood-ratio test of one law for all the groups, against one for each."""

    model: str
    statistic: float  # NaN if there is no test
    df: int
    pvalue: float
    left_out: list[str]  # the groups to which the model could not be fitted

    def sentence(self) -> str:
        if np.isnan(self.pvalue):
            return (
                "Whether the groups differ cannot be tested. That needs a law with a free "
                "parameter that fits at least two groups, both apart and together."
            )
        differ = self.pvalue <= _SIGNIFICANCE
        finding = "The groups differ" if differ else "The data do not show that the groups differ"
        p = (
            f"p < {_SMALLEST_PVALUE}"
            if self.pvalue < _SMALLEST_PVALUE
            else f"p = {self.pvalue:.2g}"
        )
        details = f"{self.model}, chi-square {self.statistic:.2f} on {self.df} df"
        if self.left_out:
            details += f", without {', '.join(map(ascii, self.left_out))}"
        return f"{finding}: {p} by a likelihood-ratio test ({details})."


def _estimates_with_limits(result: Fit) -> dict[str, float]:
    rows = {name: (result.params[name], *ends) for name, ends in result.confint().items()}
    lives = {
        "B10": result.quantile(0.1),
        "median": result.quantile(0.5),
        "mean": result.mean_life(),
    }
    for name, life in lives.items():
        rows[f"{name} life"] = life.estimate, life.lower, life.upper
    column: dict[str, float] = {}
    for name, (estimate, lower, upper) in rows.items():
        column |= {name: estimate, f"{name}, lower": lower, f"{name}, upper": upper}
    return column


def likelihood_ratio_test(
    family: type[Distribution], groups: Mapping[str, Lifetimes], fits: Mapping[str, Fit]
) -> GroupTest:
    """Twice the gain in log-likelihood from fitting G groups apart is χ² on k(G - 1) degrees.

    A group with no failure has no estimate, but it is evidence all the same. Its log-likelihood
    rises to 0 as its lifetimes grow, so that is its maximum.
    """
    maxima = {name: 0.0 for name, data in groups.items() if data.right_censored.all()}
    maxima |= {name: result.loglik for name, result in fits.items()}
    left_out = [name for name in groups if name not in maxima]
    no_test = GroupTest(family.__name__, np.nan, 0, np.nan, left_out)
    if not fits or len(maxima) < 2:
        return no_test

    fixed = next(iter(fits.values())).fixed
    try:
        pooled = fit(family, _pooled([groups[name] for name in maxima]), fixed=fixed or None)
    except NoEstimateError:
        return no_test
    if not pooled.k:
        return no_test
    statistic = max(2 * (sum(maxima.values()) - pooled.loglik), 0.0)
    df = pooled.k * (len(maxima) - 1)
    return GroupTest(family.__name__, statistic, df, float(chdtrc(df, statistic)), left_out)


def _pooled(groups: list[Lifetimes]) -> Lifetimes:
    columns = np.hstack([[data.lower, data.upper, data.count, data.entry] for data in groups])
    return Lifetimes(*columns)
