"""Estimates that assume no model: Kaplan-Meier, Turnbull, and the total time on test."""

import warnings

import numpy as np
import pandas as pd
from scipy import optimize

from .._checks import Array, Index, fraction
from .._numerics import quiet
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .existence import NoEstimateError

_MOST_UNITS = 10**7  # SciPy takes no counts, so rows are repeated; beyond this, Turnbull serves


def nonparametric_survival(data: Data, level: float = 0.95) -> pd.DataFrame:
    """Kaplan and Meier's estimate, or Turnbull's if any row is left or interval censored.

    Each row is one fall of the curve. It lies between ``start`` and ``end``, which are equal for an
    exact time, and leaves the fraction ``survival``. ``lower`` and ``upper`` are pointwise log-log
    Greenwood limits; they are NaN for Turnbull's estimate, and where the curve reaches 0.
    """
    lifetimes, confidence = as_lifetimes(data), fraction(level, "level")
    if lifetimes.at_most_right_censored and lifetimes.n <= _MOST_UNITS:
        columns = _kaplan_meier(lifetimes, confidence)
    else:
        columns = _turnbull(lifetimes)
    names = ("start", "end", "survival", "lower", "upper")
    return pd.DataFrame(dict(zip(names, columns, strict=False)), columns=names, dtype=float)


def _kaplan_meier(data: Lifetimes, level: float) -> tuple[Array, ...]:
    from scipy import stats  # slow to import, and needed nowhere else

    censored = data.right_censored.repeat(data.count)
    curve = stats.ecdf(
        stats.CensoredData.right_censored(data.lower.repeat(data.count), censored)
    ).sf
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # the NaN limits
        band = curve.confidence_interval(level, method="log-log")
    falls = np.isin(curve.quantiles, data.lower[data.exact])
    heights = (part.probabilities[falls] for part in (curve, band.low, band.high))
    return curve.quantiles[falls], curve.quantiles[falls], *heights


def _innermost(data: Lifetimes) -> tuple[Array, Array, Index, Index]:
    """The only stretches that can carry mass, and the range of them that each row covers."""
    ends = np.r_[data.lower, data.upper]
    # At a tie: an exact time opens first, then rows close, then the half-open rows open.
    order = np.lexsort((np.r_[np.where(data.exact, 0, 2), np.ones(len(data))], ends))
    opens = order < len(data)
    starts = np.flatnonzero(opens[:-1] & ~opens[1:])
    covered = np.searchsorted(starts, np.argsort(order))
    return ends[order][starts], ends[order][starts + 1], *covered.reshape(2, -1)


def _turnbull(data: Lifetimes) -> tuple[Array, Array, Array]:
    """By EM steps that alternate with convex minorant steps, as EM alone is very slow."""
    start, end, first, last = _innermost(data)
    share, size = data.count / data.n, len(start) + 1
    cdf = np.linspace(0, 1, size)

    def at_ends(values: Array) -> tuple[np.ndarray, np.ndarray]:
        return np.bincount(first, values, size), np.bincount(last, values, size)

    def loglik(cdf: Array) -> float:
        return np.sum(share * np.log(cdf[last] - cdf[first]))

    with quiet():
        for _ in range(10_000):
            growth = np.cumsum(np.subtract(*at_ends(share / (cdf[last] - cdf[first]))))[:-1]
            mass = np.diff(cdf)
            # No stretch can gain mass at the maximum. A tiny mass is known only to rounding.
            if (growth - 1 < 1e-7 + 1e-15 / np.where(mass > 0, mass, 1)).all():
                falls = (mass > 1e-15) & (end < np.inf)
                return start[falls], end[falls], 1 - cdf[1:][falls]
            cdf = np.r_[0, np.cumsum(mass * growth)]
            cdf /= cdf[-1]
            chance = cdf[last] - cdf[first]
            slope, bend = (
                -np.subtract(*at_ends(share / chance)),
                np.add(*at_ends(share / chance**2)),
            )
            aim = optimize.isotonic_regression((cdf + slope / bend)[1:-1], weights=bend[1:-1]).x
            aim, floor = np.r_[0, aim.clip(0, 1), 1], loglik(cdf)
            trials = (cdf * (1 - step) + aim * step for step in 0.5 ** np.arange(8))
            cdf = next((trial for trial in trials if loglik(trial) >= floor), cdf)
    raise NoEstimateError("Turnbull's estimate did not converge")


def total_time_on_test(data: Data) -> tuple[Array, Array]:
    """The scaled total-time-on-test curve from (0, 0) to (1, 1), as two arrays.

    It is concave for a rising hazard, convex for a falling one, and the diagonal for a constant
    one. Censored data use the nonparametric survival curve, as far as the last failure.
    """
    lifetimes = as_lifetimes(data)
    if lifetimes.exact.all() and lifetimes.n <= _MOST_UNITS:
        times = np.sort(lifetimes.lower.repeat(lifetimes.count))
        failed = np.arange(lifetimes.n + 1) / lifetimes.n
    else:
        curve = nonparametric_survival(lifetimes)
        if curve.empty:
            raise NoEstimateError("the total time on test needs at least one failure")
        times = ((curve["start"] + curve["end"]) / 2).to_numpy()
        failed = np.r_[0, 1 - curve["survival"]]
    total = np.r_[0, np.cumsum(np.diff(times, prepend=0) * (1 - failed[:-1]))]
    return failed / failed[-1], total / total[-1]
