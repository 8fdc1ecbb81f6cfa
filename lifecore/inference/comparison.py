"""Every model on the same data, ranked by Akaike's criterion."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, cast

import numpy as np
import pandas as pd

from .._progress import progress
from ..distributions import MODELS, Distribution, check_family
from ..estimators import Fixed, NoEstimateError, Samples, check_fixed, estimate
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .fits import Fit, fit_of
from .summary import number

Families = Iterable[type[Distribution]] | None

_NUMBERS = ["k", "loglik", "aic", "delta_aic", "weight", "bic", "aicc"]
_TEXTS = ["boundary", "estimates", "error"]
_TIE_DECIMALS = 6  # models that share a boundary tie exactly, and noise must not order them
# Two fits hold the same law if their log-likelihoods differ by less than this, and their
# distribution functions by less than this share at each of the probabilities below.
_SAME_LAW = 1e-4
_PROBABILITIES = np.array([0.001, 0.03, 0.3, 0.7, 0.97])


class Ranking(NamedTuple):
    """The table that ``compare`` gives, and the fits behind it."""

    data: Lifetimes
    table: pd.DataFrame
    fits: list[Fit]  # best first
    errors: dict[str, NoEstimateError]  # by name, of the models that have no estimate


def compare(
    data: Data | Mapping[Any, Lifetimes],
    models: Iterable[type[Distribution]] | None = None,
    fixed: Fixed = None,
) -> pd.DataFrame:
    """Fit several models to the same data, and rank them by AIC, best first.

    Parameters
    ----------
    data : Lifetimes, array_like or dict
        The lifetimes. If a dict maps groups to their :class:`Lifetimes`, each group is ranked by
        itself.
    models : list of type, optional
        The families to fit. By default, all of ``MODELS``.
    fixed : dict, optional
        Holds a parameter at a known value in every model that has one of that name.

    Returns
    -------
    pandas.DataFrame
        The index is the class name. The columns are ``k`` (the number of fitted parameters),
        ``loglik``, ``aic``, ``delta_aic``, ``weight`` (Akaike's), ``bic``, ``aicc``, ``boundary``,
        ``estimates`` and ``error``. ``aicc`` adds 2k(k + 1)/(n - k - 1) to ``aic``, for n units,
        and is NaN unless n > k + 1. A model that collapses onto the law of a better-ranked one has
        weight 0, so that each fitted law counts once. A model that cannot be fitted comes last,
        with NaN for its numbers and the reason in ``error``. ``estimates`` ends in "(local
        maximum)" if the likelihood is higher elsewhere. Text that does not apply is empty.

    Raises
    ------
    ValueError
        If ``models`` is empty or repeats a name, or ``fixed`` names a parameter of no model.

    Examples
    --------
    >>> table = lc.compare(lc.datasets.generator_fans(), [lc.Weibull, lc.Exponential])
    >>> table["aic"].round(2).to_dict()
    {'Exponential': 272.35, 'Weibull': 274.31}
    """
    families = _checked_families(models)
    if isinstance(data, Mapping) and {type(group) for group in data.values()} == {Lifetimes}:
        tables = {name: rank(group, families, fixed).table for name, group in data.items()}
        return pd.concat(tables, names=["group"])
    return rank(cast(Data, data), families, fixed).table


def rank(data: Data, models: Families, fixed: Fixed) -> Ranking:
    """``compare`` for one sample, keeping the fits."""
    fixed_in = _fixed_by_family(_checked_families(models), fixed)
    lifetimes = as_lifetimes(data)
    samples = Samples.of(lifetimes)

    fits: dict[str, Fit] = {}
    errors: dict[str, NoEstimateError] = {}
    rows: dict[str, dict[str, Any]] = {}
    with progress("Fitting every law", len(fixed_in)) as advance:
        for family, known in fixed_in.items():
            name = family.__name__
            k = len(family._names) - len(known)
            found = estimate(family, samples, known)
            if error := found.error():
                errors[name] = error
                rows[name] = {"k": k, "error": str(error)}
            elif k > lifetimes.n:
                reason = f"{name} has more parameters than the data have units"
                rows[name] = {"k": k, "error": reason}
            else:
                fits[name] = fit_of(found, lifetimes)
                rows[name] = _row(fits[name])
            advance(1)

    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="model"), _NUMBERS + _TEXTS)
    table[_TEXTS] = table[_TEXTS].astype(object).fillna("").astype(str)
    table["delta_aic"] = table["aic"] - table["aic"].min()
    order = np.argsort(table["delta_aic"].round(_TIE_DECIMALS).to_numpy(), kind="stable")
    table = table.iloc[order]

    ranked = [fits[name] for name in table.index if name in fits]
    distinct = distinct_laws(ranked)
    repeats = [name in fits and fits[name] not in distinct for name in table.index]
    support = np.exp(-table["delta_aic"] / 2).mask(repeats, 0)
    table = table.assign(weight=support / support.sum())
    return Ranking(lifetimes, table, ranked, errors)


def distinct_laws(ranked: list[Fit]) -> list[Fit]:
    """Of fits that are ranked best first, those that do not repeat the law of a better one."""
    return [
        result
        for place, result in enumerate(ranked)
        if not any(_same_law(result, better) for better in ranked[:place])
    ]


def _checked_families(models: Families) -> list[type[Distribution]]:
    if models is None:
        return list(MODELS)
    if isinstance(models, str) or not isinstance(models, Iterable):
        raise ValueError(
            f"models must be a list of classes such as [lifecore.Weibull], not {models!r}"
        )
    families = [check_family(family) for family in models]
    if not families:
        raise ValueError("models is empty")
    if len({family.__name__ for family in families}) < len(set(families)):
        raise ValueError("two of the models have the same name")
    return families


def _fixed_by_family(
    families: list[type[Distribution]], fixed: Fixed
) -> dict[type[Distribution], dict[str, float]]:
    """For each family, those of the fixed parameters that it has."""
    held = fixed or {}
    every_name = {name for family in families for name in family._names}
    if not isinstance(held, Mapping) or held.keys() - every_name:
        raise ValueError(f"fixed must map parameters of the models to values, but is {fixed!r}")
    return {
        family: check_fixed(family, {k: held[k] for k in family._names if k in held})
        for family in families
    }


def _row(result: Fit) -> dict[str, Any]:
    k = result.k
    spare_units = result.data.n - k - 1
    estimates = [
        f"{name}={number(value)}" + (" (fixed)" if name in result.fixed else "")
        for name, value in result.params.items()
    ]
    return {
        "k": k,
        "loglik": result.loglik,
        "aic": result.aic,
        "bic": result.bic,
        "aicc": result.aic + 2 * k * (k + 1) / spare_units if spare_units > 0 else np.nan,
        "boundary": result.boundary,
        "estimates": ", ".join(estimates) + (" (local maximum)" if result.local_maximum else ""),
    }


def _same_law(one: Fit, other: Fit) -> bool:
    """Whether two fits hold the same law, under whatever names and parameters."""
    if not abs(one.loglik - other.loglik) < _SAME_LAW:
        return False
    reached = other.model.cdf(one.model.ppf(_PROBABILITIES))
    return np.allclose(reached, _PROBABILITIES, rtol=_SAME_LAW)
