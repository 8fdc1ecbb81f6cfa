"""One model fitted to each of several groups, and the test of whether the groups differ."""

import warnings
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lifecore._numerics import quiet
from lifecore.distributions import Distribution
from lifecore.estimators import NoEstimateError, Samples, estimate
from lifecore.inference.fits import LIVES, Fit, fit, lives_of, open_sides
from lifecore.inference.resampling import redraw
from lifecore.lifetimes import Data, Lifetimes, as_lifetimes

_SIGNIFICANCE = 0.05
_SMALLEST_PVALUE = 0.001  # a χ² approximation cannot be trusted to give a smaller one
# A group of d failures adds about 2/d too much to the statistic. With this many times √G failures
# in each of G groups, the total is a tenth of a standard deviation, and needs no correction.
_ENOUGH_FAILURES = 10
# The samples simulated for all groups together, and the fewest for one. Their error in the
# correction is then also about a tenth of a standard deviation of the statistic, or less.
_DRAWS, _FEWEST_DRAWS = 2000, 100
_MOST_ROWS = 100  # of failed units, and of running ones, in a sample that is simulated
_SEED = 0  # the same data must give the same p-value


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
        likelihood-ratio test that is corrected for small groups. ``attrs["pvalue"]`` is its
        p-value, or NaN if there is no test.

    Raises
    ------
    ValueError
        If ``groups`` is not a dict of data.

    Examples
    --------
    >>> table = lc.fit_groups(lc.Exponential, {"A": [1, 2, 6], "B": [20, 40]})
    >>> table.loc["mean life"].round(6).to_dict()
    {'A': 3.0, 'B': 30.0}
    >>> round(table.attrs["pvalue"], 2)
    0.02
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
    correction: float = 1.0  # Bartlett's factor, by which the statistic is divided for its p-value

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
        if self.correction != 1:
            details += f", divided by {self.correction:.2f} as groups are small"
        if self.left_out:
            details += f", without {', '.join(map(repr, self.left_out))}"
        return f"{finding}: {p} by a likelihood-ratio test ({details})."


def _estimates_with_limits(result: Fit) -> dict[str, float]:
    rows = {name: (result.params[name], *ends) for name, ends in result.confint().items()}
    lives, bounds = lives_of(result, 0.95)
    for sentence in open_sides(bounds, list(LIVES)):
        warnings.warn(sentence, stacklevel=3)
    rows |= dict(zip(LIVES, zip(lives, *bounds.limits, strict=True), strict=True))
    column: dict[str, float] = {}
    for name, (value, lower, upper) in rows.items():
        column |= {name: value, f"{name}, lower": lower, f"{name}, upper": upper}
    return column


def likelihood_ratio_test(
    family: type[Distribution], groups: Mapping[str, Lifetimes], fits: Mapping[str, Fit]
) -> GroupTest:
    """Twice the gain in log-likelihood from fitting G groups apart is χ² on k(G - 1) degrees.

    A group with no failure has no estimate, but it is evidence all the same. Its log-likelihood
    rises to 0 as its lifetimes grow, so that is its maximum.

    Each small group adds more than its k degrees to the statistic's mean. That excess is simulated,
    and the statistic is scaled back to the mean of the χ² law, which is Bartlett's correction.
    """
    maxima = {name: 0.0 for name, data in groups.items() if data.right_censored.all()}
    maxima |= {name: result.loglik for name, result in fits.items()}
    left_out = [name for name in groups if name not in maxima]
    no_test = GroupTest(family.__name__, np.nan, 0, np.nan, left_out)
    if not fits or len(maxima) < 2:
        return no_test

    fixed = next(iter(fits.values())).fixed
    # In an order of their own, so that the simulation does not depend on that of the file.
    tested = sorted((groups[name] for name in maxima), key=lambda g: (g.n, g.count @ g.lower))
    try:
        together = fit(family, pooled(tested), fixed=fixed or None)
    except NoEstimateError:
        return no_test
    if not together.k:
        return no_test
    size = len(tested)
    statistic = max(2 * (sum(maxima.values()) - together.loglik), 0.0)
    df = together.k * (size - 1)

    rng, draws = np.random.default_rng(_SEED), max(_DRAWS // size, _FEWEST_DRAWS)
    enough = _ENOUGH_FAILURES * np.sqrt(size)
    small = [data for data in tested if data.count[~data.right_censored].sum() < enough]
    excess = sum(_excess(together, data, draws, rng) for data in small)
    # The pool is G times as large as a group, so its own excess is 1/G² of their sum. A factor
    # below 1 comes of groups that can hardly fail, and χ² is then too rough to be stretched.
    correction = max(1 + excess * (1 - 1 / size**2) / df, 1.0)
    pvalue = float(chdtrc(df, statistic / correction))
    return GroupTest(family.__name__, statistic, df, pvalue, left_out, correction)


def _excess(together: Fit, group: Lifetimes, draws: int, rng: np.random.Generator) -> float:
    """The mean of twice the gain from fitting such a group, less k, if the pooled law is true."""
    with quiet():
        if group.at_most_right_censored:
            samples = redraw(together.model, _thinned(group), draws, rng).samples()
        else:  # inspections cannot be rebuilt, so the units are drawn from all the groups
            pool = _thinned(together.data)
            counts = rng.multinomial(group.n, pool.count / pool.n, draws)
            samples = Samples.of(pool, counts.astype(float))
        found = estimate(type(together.model), samples, together.fixed)
        highest = np.where(found.usable, found.loglik, np.nan)
        highest[samples.units("exact", "left", "interval") == 0] = 0
        gains = 2 * (highest - samples.loglik(together.model))
    gains = gains[np.isfinite(gains)]  # as in the test, a group with no estimate is left out
    return float(np.sum(gains - together.k) / max(gains.size, 1))


def _thinned(data: Lifetimes) -> Lifetimes:
    """As many units in few rows, each of which stands for a run of its neighbours in age."""
    columns = np.array([data.lower, data.upper, data.count, data.entry])
    parts = []
    for kind in (data.right_censored, ~data.right_censored):
        rows = columns[:, kind]
        rows = rows[:, np.lexsort(rows[::-1])]
        starts = np.arange(0, kind.sum(), kind.sum() // _MOST_ROWS + 1)
        counts = np.add.reduceat(rows[2], starts)
        parts.append([rows[0, starts], rows[1, starts], counts, rows[3, starts]])
    return Lifetimes(*np.hstack(parts))


def pooled(groups: Iterable[Lifetimes]) -> Lifetimes:
    """The units of all the groups."""
    columns = np.hstack([[data.lower, data.upper, data.count, data.entry] for data in groups])
    return Lifetimes(*columns)
