"""Goodness of fit, by the distance between the fitted and the empirical distribution functions."""

import numpy as np
import pandas as pd

from .._checks import Array, Seed
from .._numerics import quiet
from ..distributions import Distribution
from ..estimators.likelihood import Samples
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .fitting import Fit
from .resampling import bootstrap

_NAMES = ["KS", "CvM", "AD"]


def _distances(model: Distribution, samples: Samples) -> Array:
    """The three statistics of each sample, against its Kaplan-Meier estimate.

    They are integrated step by step up to the last observed time, and on to infinity if no unit
    outlived it. On complete data these are the classical statistics.
    """
    kinds = [samples.kinds[kind] for kind in ("exact", "right") if kind in samples.kinds]
    y, count = np.hstack([rows.y for rows in kinds]), np.hstack([rows.weight for rows in kinds])
    if len(kinds) == 1 and "exact" in samples.kinds and (count == 1).all():
        y, n = np.sort(y, axis=1), np.array(float(y.shape[1]))
        surviving = np.arange(n - 1, -1, -1)[None] / n
    else:
        failed = np.arange(y.shape[1]) < (kinds[0].y.shape[1] if "exact" in samples.kinds else 0)
        y = np.where(count > 0, y, np.where(count > 0, y, np.inf).min(axis=1, keepdims=True))
        order = np.argsort(y, axis=1, kind="stable")  # at a tie, failures come first
        y, count = np.take_along_axis(y, order, axis=1), np.take_along_axis(count, order, axis=1)
        at_risk = np.cumsum(count[:, ::-1], axis=1)[:, ::-1]
        n = at_risk[:, 0]
        surviving = np.cumprod(1 - count * failed[order] / np.maximum(at_risk, 1), axis=1)
    log_cdf, log_sf = model._logcdf(y), model._logsf(y)
    fitted, after = np.exp(log_cdf), 1 - surviving
    before = np.pad(after[:, :-1], [(0, 0), (1, 0)])
    over, under = fitted - before, fitted - after
    ks = np.maximum(np.abs(over), np.abs(under)).max(axis=1)
    # The integrals are summed by parts: a term for each jump, and one for the open end.
    jump, left, open_end = after - before, surviving[:, -1], surviving[:, -1] > 0
    cvm = (jump * (over**2 + over * under + under**2)).sum(axis=1) + open_end * under[:, -1] ** 3
    jumps = np.where(
        jump > 0, jump * ((before + after) * log_cdf + (2 - before - after) * log_sf), 0
    )
    end = (1 - left) ** 2 * log_cdf[:, -1] - left**2 * log_sf[:, -1] - fitted[:, -1]
    ad = np.where(open_end, end, -1) - jumps.sum(axis=1)
    return np.column_stack([ks, n * cvm / 3, n * ad])


def _testable(data: Lifetimes) -> Lifetimes:
    if not data.at_most_right_censored:
        raise ValueError(
            "goodness of fit cannot be tested on left- or interval-censored data, because the "
            f"inspection times of a resample are unknown; these data have {data}"
        )
    return data


def edf_statistics(model: Distribution, data: Data) -> dict[str, float]:
    """The Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling statistics of a given model.

    The keys are ``"KS"``, ``"CvM"`` and ``"AD"``. The data are complete or right censored.
    """
    if not isinstance(model, Distribution) or any(map(np.ndim, model.params.values())):
        raise ValueError(f"model must be one distribution, such as Weibull(2, 1), not {model!r}")
    with quiet():
        values = _distances(model, Samples.of(_testable(as_lifetimes(data))))
    return dict(zip(_NAMES, values[0].tolist(), strict=True))


def goodness_of_fit(
    fit: Fit, resamples: int = 999, rng: Seed = None, n_jobs: int | None = None
) -> pd.DataFrame:
    """Test a fit by parametric bootstrap, refitting each resample.

    The rows are ``"KS"``, ``"CvM"`` and ``"AD"``, and the columns ``"statistic"`` and ``"pvalue"``.
    ``attrs["resamples"]`` counts the resamples that had an estimate, which the p-values rest on.
    Left- or interval-censored data raise ``ValueError``.
    """
    if not isinstance(fit, Fit):
        raise ValueError(f"fit must be the result of lifecore.fit, not {fit!r}")
    observed = np.array(list(edf_statistics(fit.model, fit.data).values()))
    null = bootstrap(fit.model, fit.data, _distances, resamples, rng, n_jobs)
    pvalues = (1 + (null >= observed * (1 - 1e-9)).sum(axis=0)) / (1 + len(null))
    table = pd.DataFrame({"statistic": observed, "pvalue": pvalues}, index=_NAMES)
    table.attrs["resamples"] = len(null)
    return table
