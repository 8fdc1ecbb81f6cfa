"""Fit every law to every set, and count the wins."""

import warnings
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

import lifecore as lc

from .collection import Sets
from .laws import (
    MARGIN,
    NAMES,
    PARENTS,
    RIVALS,
    STANDARD,
    Law,
    parameter_count,
)
from .rivals import defined_rivals, exponentiated_weibull_limit

COLUMNS = ["data", "model", "loglik", "aic", "boundary"]
LIMIT = "limit"  # in place of a boundary: no maximum, and the likelihood is that approached
_DISTINCT = 0.01  # a peak less high than this above a limit is only a ripple on the way to it
_NOISE = 1e-3  # covers the four decimals of a stored AIC


def _score(law: Law, data: lc.Lifetimes) -> tuple[float, str]:
    """The highest log-likelihood, and the boundary on which it lies.

    A law whose likelihood rises toward a limit comes as near to it as one likes. Leaving it out
    would hand its opponent a win, so it is credited with that limit.
    """
    peak, boundary, limit = np.nan, "", np.nan
    try:
        with warnings.catch_warnings():
            if law.__name__ == "ExponentiatedWeibull":  # its higher ridges are credited below
                warnings.filterwarnings("ignore", ".*only a local maximum")
            fit = lc.fit(law, data)
        peak, boundary = fit.loglik, fit.boundary or ""
    except lc.NoEstimateError as error:
        if error.kind == "data":
            return np.nan, ""
        if error.kind == "limit" and error.loglik is not None:
            limit = error.loglik
    if law.__name__ == "ExponentiatedWeibull":  # whose limits are known, and may exceed a peak
        limit = exponentiated_weibull_limit(data)
    if np.isnan(limit) or peak > limit + _DISTINCT:
        return peak, boundary
    return float(np.fmax(peak, limit)), LIMIT


def fit_laws(sets: Sets, laws: tuple[Law, ...]) -> pd.DataFrame:
    """A row for each set and law. A law that cannot be fitted has no ``loglik`` and no ``aic``."""
    rows = []
    for name, data in sets.items():
        for law in laws:
            loglik, boundary = _score(law, data)
            rows.append((name, law.__name__, loglik, 2 * (parameter_count(law) - loglik), boundary))
    return pd.DataFrame(rows, columns=COLUMNS)


def fit_rivals(sets: Sets) -> pd.DataFrame:
    """The same for the modified and the exponentiated Weibull."""
    return fit_laws(sets, tuple(defined_rivals().values()))


def by_set(results: pd.DataFrame, column: str = "aic") -> pd.DataFrame:
    """One column of the results, with a row for each set and a column for each law."""
    return results.pivot(index="data", columns="model", values=column)


def _leads(results: pd.DataFrame, opponents: Mapping[str, list[str]]) -> pd.DataFrame:
    """By how much each studied law's AIC is below that of the best of its opponents."""
    aic = by_set(results)
    return pd.DataFrame({name: aic[opponents[name]].min(axis=1) - aic[name] for name in NAMES})


def leads_over_standard(results: pd.DataFrame, standard: Sequence[str] = STANDARD) -> pd.DataFrame:
    """A law that is itself standard meets the others."""
    return _leads(results, {name: [law for law in standard if law != name] for name in NAMES})


def leads_over_rivals(results: pd.DataFrame) -> pd.DataFrame:
    return _leads(results, RIVALS)


def leads_over_parents(results: pd.DataFrame) -> pd.DataFrame:
    return _leads(results, {law.__name__: [parent.__name__] for law, parent in PARENTS.items()})


def beats(leads: pd.DataFrame | pd.Series) -> pd.DataFrame | pd.Series:
    """Where a lead is a win. A law on a boundary trails by exactly 2, which noise must not tip."""
    return leads > MARGIN + _NOISE


def tally(results: pd.DataFrame) -> pd.DataFrame:
    """For each studied law, the number of sets with each outcome."""
    standard = leads_over_standard(results)
    counts = {
        "boundary": by_set(results, "boundary")[NAMES] != "",
        "beats parent": beats(leads_over_parents(results)),
        "beats standard": beats(standard),
        "loses to standard": beats(-standard),
    }
    return pd.DataFrame({outcome: where.sum() for outcome, where in counts.items()})


def wins(results: pd.DataFrame, standard: Sequence[str] = STANDARD) -> pd.Series:
    """On how many sets each studied law beats every other law of a list."""
    return beats(leads_over_standard(results, standard)).sum()


def rival_tally(results: pd.DataFrame, law: str) -> pd.DataFrame:
    """One law's wins and losses against each of its rivals."""
    aic = by_set(results)
    leads = aic[RIVALS[law]].sub(aic[law], axis=0)
    return pd.DataFrame({"wins": beats(leads).sum(), "losses": beats(-leads).sum()})
