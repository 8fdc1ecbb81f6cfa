"""Every model on the same data, ranked."""

from collections.abc import Iterable
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..distributions import MODELS, Distribution
from ..estimators.existence import NoEstimateError
from ..estimators.maximum_likelihood import check_family
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .fitting import fit
from .summary import number

_COLUMNS = ["k", "loglik", "aic", "delta_aic", "weight", "bic", "boundary", "estimates", "error"]


def _row(family: type[Distribution], data: Lifetimes) -> dict[str, Any]:
    row = {"k": len(fields(family)), "boundary": "", "estimates": "", "error": ""}
    try:
        result = fit(family, data)
    except NoEstimateError as error:
        return row | {"error": str(error)}
    return row | {
        "loglik": result.loglik,
        "aic": result.aic,
        "bic": result.bic,
        "boundary": result.boundary or "",
        "estimates": ", ".join(f"{name}={number(value)}" for name, value in result.params.items()),
    }


def compare(data: Data, models: Iterable[type[Distribution]] | None = None) -> pd.DataFrame:
    """Fit ``models`` (by default all of ``MODELS``), and rank them by AIC, best first.

    The index is the class name. The columns are ``k`` (the number of parameters), ``loglik``,
    ``aic``, ``delta_aic``, ``weight`` (Akaike's), ``bic``, ``boundary``, ``estimates`` and
    ``error``. A model that cannot be fitted comes last, with NaN for its numbers and the reason in
    ``error``. Text that does not apply is empty.
    """
    lifetimes = as_lifetimes(data)
    if models is not None and (isinstance(models, str) or not isinstance(models, Iterable)):
        raise ValueError(
            f"models must be a list of classes such as [lifecore.Weibull], not {models!r}"
        )
    families = MODELS if models is None else [check_family(family) for family in models]
    if not families:
        raise ValueError("models is empty")
    rows = {family.__name__: _row(family, lifetimes) for family in families}
    table = pd.DataFrame(list(rows.values()), pd.Index(rows, name="model"), _COLUMNS)
    table["delta_aic"] = table["aic"] - table["aic"].min()
    support = np.exp(-table["delta_aic"] / 2)
    table["weight"] = support / support.sum()
    # Models that share a boundary tie exactly; rounding keeps noise from ordering them.
    return table.iloc[np.argsort(table["delta_aic"].round(6).to_numpy(), kind="stable")]
