"""Goodness of fit, by the distance between the fitted and the empirical distribution functions."""

import numpy as np
import pandas as pd

from .._checks import Array, Seed
from .._numerics import log_complement, quiet
from ..distributions import Distribution
from ..estimators import NoEstimateError
from ..lifetimes import Data, as_lifetimes
from .fits import Fit
from .resampling import Histories, Resampling, bootstrap

_NAMES = ["KS", "CvM", "AD"]
_TIE = 1e-9  # a resample's statistic within this share of the observed one counts as equal to it


def _uniform_scale(model: Distribution, sample: Histories) -> tuple[Array, Array]:
    """log u and log(1 - u), where u is a unit's chance of failing between its entry and its exit.

    If the model is right, the u are a right-censored sample from the uniform law on (0, 1).
    """
    log_u = model._logcdf(sample.exit)
    log_rest = model._logsf(sample.exit)
    late = sample.entry > -np.inf
    if late.any():
        given_entry = np.minimum(log_rest - model._logsf(sample.entry), 0)
        log_rest = np.where(late, given_entry, log_rest)
        log_u = np.where(late, log_complement(log_rest), log_u)
    present = sample.units > 0  # padding goes to u = 0, where it changes nothing
    return np.where(present, log_u, -np.inf), np.where(present, log_rest, 0)


def _distances(model: Distribution, sample: Histories) -> Array:
    """The three statistics of each sample: how far the Kaplan-Meier estimate G(u) lies from u.

    KS is the largest |G - u|. CvM is n times the integral of (G - u)², and AD divides that
    integrand by u(1 - u). G is constant between two units, so over each step the integrals are
    the changes in

        (u - G)³ / 3    and    G² log u - (1 - G)² log(1 - u) - u.
    """
    log_u, log_rest = _uniform_scale(model, sample)
    order = np.argsort(log_u - log_rest, axis=1, kind="stable")  # at a tie, failures stay first
    log_u = np.take_along_axis(log_u, order, axis=1)
    log_rest = np.take_along_axis(log_rest, order, axis=1)
    count = np.take_along_axis(sample.units, order, axis=1)

    n = count.sum(axis=1, keepdims=True)
    zero = np.zeros_like(n)
    at_risk = n - np.cumsum(count, axis=1) + count
    failed = np.where(order < sample.failures, count, 0)
    empirical = np.hstack([zero, 1 - np.cumprod(1 - failed / at_risk, axis=1)])

    # The steps start at u = 0. They end at u = 1, or at the last unit if that was still running.
    all_failed = empirical[:, -1:] == 1
    log_u = np.hstack([zero - np.inf, log_u, np.where(all_failed, 0, log_u[:, -1:])])
    log_rest = np.hstack([zero, log_rest, np.where(all_failed, -np.inf, log_rest[:, -1:])])
    u = np.exp(log_u)
    gap_before = u[:, :-1] - empirical
    gap_after = u[:, 1:] - empirical

    ks = np.maximum(np.abs(gap_before), np.abs(gap_after)).max(axis=1)
    cvm = (gap_after * gap_after**2 - gap_before * gap_before**2).sum(axis=1) / 3
    # 0 × inf, at either end of the scale, counts as 0.
    early = np.nansum(empirical**2 * np.diff(log_u), axis=1)
    late = np.nansum((1 - empirical) ** 2 * np.diff(log_rest), axis=1)
    ad = early - late - u[:, -1]
    return np.column_stack([ks, n[:, 0] * cvm, n[:, 0] * ad])


def edf_statistics(model: Distribution, data: Data) -> dict[str, float]:
    """The Kolmogorov-Smirnov, Cramér-von Mises and Anderson-Darling statistics of a given model.

    Parameters
    ----------
    model : Distribution
        One law, such as ``Weibull(2, 1)``.
    data : Lifetimes or array_like
        Complete or right-censored lifetimes. A unit that entered late is judged by the model's law
        given survival to its entry.

    Returns
    -------
    dict
        The statistics, under the keys ``"KS"``, ``"CvM"`` and ``"AD"``.

    Raises
    ------
    ValueError
        If the model is not one law, or the data are left or interval censored.

    Examples
    --------
    >>> statistics = lc.edf_statistics(lc.Exponential(1), [0.5, 1, 2])
    >>> round(statistics["KS"], 4)  # 1 - exp(-0.5), the gap just before the first failure
    0.3935
    """
    if not isinstance(model, Distribution) or any(map(np.ndim, model.params.values())):
        raise ValueError(f"model must be one distribution, such as Weibull(2, 1), not {model!r}")
    lifetimes = as_lifetimes(data)
    if not lifetimes.at_most_right_censored:
        raise ValueError(
            "goodness of fit cannot be tested on left- or interval-censored data, because the "
            f"inspection times of a resample are unknown; these data have {lifetimes}"
        )
    with quiet():
        values = _distances(model, Histories.of(lifetimes))
    return dict(zip(_NAMES, values[0].tolist(), strict=True))


def goodness_of_fit(
    fit: Fit, resamples: int = 999, rng: Seed = None, n_jobs: int | None = None
) -> pd.DataFrame:
    """Test a fit by parametric bootstrap, refitting each resample as the data were fitted.

    Parameters
    ----------
    fit : Fit
        A fit to complete or right-censored data.
    resamples : int
        How many samples to draw from the fitted law.
    rng : int or numpy.random.Generator, optional
        The seed.
    n_jobs : int, optional
        The number of worker processes. It does not change the result.

    Returns
    -------
    pandas.DataFrame
        The rows are ``"KS"``, ``"CvM"`` and ``"AD"``, and the columns ``"statistic"`` and
        ``"pvalue"``. Only data with an estimate can be tested, so they are compared with the
        resamples that have one, which ``attrs["resamples"]`` counts.

    Raises
    ------
    ValueError
        If the data are left or interval censored.
    NoEstimateError
        If more than half of the resamples have no estimate.

    Examples
    --------
    >>> fit = lc.fit(lc.Rayleigh, lc.datasets.repair_times())
    >>> lc.goodness_of_fit(fit, resamples=199, rng=0)["pvalue"].lt(0.05).to_dict()
    {'KS': True, 'CvM': True, 'AD': True}
    """
    if not isinstance(fit, Fit):
        raise ValueError(f"fit must be the result of lifecore.fit, not {fit!r}")
    observed = np.array(list(edf_statistics(fit.model, fit.data).values()))
    plan = Resampling(resamples, rng, n_jobs)
    null = bootstrap(fit.model, fit.data, fit.fixed, _distances, plan)
    null = null[~np.isnan(null).any(axis=1)]
    missing = resamples - len(null)
    if missing > resamples / 2:
        message = f"no test: {missing} of {resamples} resamples have no estimate"
        raise NoEstimateError(message, kind="data")

    # The data count as one of the resamples, so that a p-value is never 0.
    pvalues = (1 + (null >= observed * (1 - _TIE)).sum(axis=0)) / (1 + len(null))
    table = pd.DataFrame({"statistic": observed, "pvalue": pvalues}, index=_NAMES)
    table.attrs["resamples"] = len(null)
    return table
