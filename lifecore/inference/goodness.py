"""Goodness of fit, by the distance between the fitted and the empirical distribution functions."""

from functools import partial

import numpy as np
import pandas as pd

from .._checks import Array, Seed
from .._numerics import log_complement, quiet
from ..distributions import Distribution, check_law
from ..estimators import NoEstimateError, Samples, estimate
from ..lifetimes import Data, as_lifetimes
from . import rounding
from .fits import Fit
from .resampling import Histories, bootstrap, failures_to_draw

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


def _distances(model: Distribution, sample: Histories, weighted: bool = True) -> Array:
    """The three statistics of each sample: how far the Kaplan-Meier estimate G(u) lies from u.

    KS is the largest |G - u|. CvM is n times the integral of (G - u)², and AD divides that
    integrand by u(1 - u). G is constant between two units, so over each step the integrals are
    the changes in

        (u - G)³ / 3    and    G² log u - (1 - G)² log(1 - u) - u.

    Under censoring the null law of those depends on the data: on the share q of the units that
    failed, and on the noise of G where few are still watched. A bootstrap then rejects too seldom.
    So the p-values rest on ``weighted`` statistics. Each squared gap is multiplied by the chance
    of still being watched, and the three are divided by √q, q² and q, their sizes when q is small.
    On complete data that changes nothing.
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

    ks = np.maximum(np.abs(gap_before), np.abs(gap_after))
    cvm = n * (gap_after * gap_after**2 - gap_before * gap_before**2) / 3
    # 0 × inf, at either end of the scale, counts as 0.
    tails = [empirical**2 * np.diff(log_u), -((1 - empirical) ** 2) * np.diff(log_rest)]
    ad = n * (np.nansum(tails, axis=0) - np.diff(u))
    if weighted:
        watched = np.where(empirical < 1, np.hstack([at_risk, zero]) / n / (1 - empirical), np.nan)
        watched = np.fmin.accumulate(watched, axis=1)
        share = failed.sum(axis=1, keepdims=True) / n
        ks *= np.sqrt(watched / share)
        cvm *= watched / share**2
        ad *= watched / share
    return np.column_stack([ks.max(axis=1), cvm.sum(axis=1), ad.sum(axis=1)])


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
    check_law(model)
    lifetimes = as_lifetimes(data)
    if not lifetimes.at_most_right_censored:
        raise ValueError(
            "goodness of fit cannot be tested on left- or interval-censored data, because the "
            f"inspection times of a resample are unknown; these data have {lifetimes}"
        )
    with quiet():
        values = _distances(model, Histories.of(lifetimes), weighted=False)
    return dict(zip(_NAMES, values[0].tolist(), strict=True))


def goodness_of_fit(
    fit: Fit, resamples: int = 999, rng: Seed = None, n_jobs: int | None = None
) -> pd.DataFrame:
    """Test a fit by parametric bootstrap, refitting each resample as the data were fitted.

    Tied failure times are taken as rounded, and the resamples are rounded to the same step. The
    p-values then leave out the part of each gap that the rounding makes.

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
        The rows are ``"KS"``, ``"CvM"`` and ``"AD"``, and the columns ``"statistic"``, as
        :func:`edf_statistics` gives it, and ``"pvalue"``. The data are compared with the resamples
        that have an estimate, which ``attrs["resamples"]`` counts. ``attrs["step"]`` is the step
        of the rounding, or 0.

    Raises
    ------
    ValueError
        If the data are left or interval censored.
    NoEstimateError
        If more than half of the resamples have no estimate, or the times are rounded too coarsely.

    Examples
    --------
    >>> fit = lc.fit(lc.Rayleigh, lc.datasets.repair_times())
    >>> lc.goodness_of_fit(fit, resamples=199, rng=0)["pvalue"].lt(0.05).to_dict()
    {'KS': True, 'CvM': True, 'AD': True}
    """
    if not isinstance(fit, Fit):
        raise ValueError(f"fit must be the result of lifecore.fit, not {fit!r}")
    statistics = list(edf_statistics(fit.model, fit.data).values())
    plan = resamples, rng, n_jobs
    failures_to_draw(fit.data)
    grid = rounding.grid_of(fit.data)
    with quiet():
        if grid is None:
            observed = _distances(fit.model, Histories.of(fit.data))
            null = bootstrap(fit.model, fit.data, fit.fixed, _distances, *plan)
        else:
            cells, grid = rounding.fit_to_cells(fit, grid)
            data = rounding.spread_data(cells, grid)
            refit = estimate(type(fit.model), Samples.of(data), fit.fixed).model
            observed = _distances(refit, Histories.of(data))
            record = partial(rounding.spread_resamples, cells.model, grid)
            null = bootstrap(cells.model, data, fit.fixed, _distances, *plan, record)
    null = null[~np.isnan(null).any(axis=1)]
    missing = resamples - len(null)
    if missing > resamples / 2:
        message = f"no test: {missing} of {resamples} resamples have no estimate"
        raise NoEstimateError(message, kind="data")

    # The data count as one of the resamples, so that a p-value is never 0.
    pvalues = (1 + (null >= observed * (1 - _TIE)).sum(axis=0)) / (1 + len(null))
    table = pd.DataFrame({"statistic": statistics, "pvalue": pvalues}, index=_NAMES)
    table.attrs = {"resamples": len(null), "step": float(f"{grid.step:.6g}") if grid else 0.0}
    return table
