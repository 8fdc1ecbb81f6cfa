"""Estimates that assume no model: Kaplan-Meier, Turnbull, and the total time on test.

A nonparametric estimate can put failures only in certain *stretches* of age, which are Turnbull's
intervals. With exact and right-censored rows, each is a single failure time. The estimate is the
cumulative hazard that each stretch adds, here called its *jump*.
"""

import warnings

import numpy as np
import pandas as pd
from scipy.optimize import isotonic_regression

from .._checks import Array, Index, Mask
from .._numerics import normal_score, quiet
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .existence import NoEstimateError

# A jump below this is rounding error in a cumulative hazard near 1, and counts as none.
_NO_JUMP = 1e-15
# Turnbull's estimate has converged when no jump would change by more than this share of itself.
_CONVERGED = 1e-7
# That usually takes tens of rounds, so this many means that it never will.
_MOST_ROUNDS = 10_000
# Added to each curvature, so that a stretch on which no row ends still has a weight.
_LEAST_CURVATURE = 1e-6
# A convex minorant step is tried at these shares of its length, until one does not lose.
_STEP_SHARES = 0.5 ** np.arange(8)
# Up to this many units, the total time on test has a point for each. More would fill the memory.
_MOST_POINTS = 10**7


def nonparametric_survival(data: Data, level: float = 0.95) -> pd.DataFrame:
    """Kaplan and Meier's estimate, or Turnbull's if any row is left or interval censored.

    Parameters
    ----------
    data : Lifetimes or array_like
        The observations. A plain list is a sample of exact failure times.
    level : float
        The confidence level of the pointwise limits.

    Returns
    -------
    pandas.DataFrame
        Each row is one fall of the curve. It lies between ``start`` and ``end``, which are equal
        for an exact time, and leaves the fraction ``survival``. ``lower`` and ``upper`` are log-log
        Greenwood limits. They are NaN for Turnbull's estimate, and where the curve reaches 0.

        The curve holds between the two ages in ``attrs["ages"]``. The first is the earliest entry,
        and ``survival`` is a fraction of the units alive then.

    Raises
    ------
    NoEstimateError
        If no unit was watched beyond its age at entry, or Turnbull's estimate does not converge.
    ValueError
        If the data are not lifetimes, or ``level`` is not strictly between 0 and 1.

    Warns
    -----
    UserWarning
        If every watched unit has left before the next one enters. Nothing links the two groups, so
        the curve stops there.

    Examples
    --------
    >>> data = lc.Lifetimes([1, 2, 3, 4], [1, np.inf, 3, np.inf])
    >>> lc.nonparametric_survival(data)[["end", "survival"]]
       end  survival
    0  1.0     0.750
    1  3.0     0.375
    """
    lifetimes = as_lifetimes(data)
    z = normal_score(level)
    watched = (lifetimes.upper < np.inf) | (lifetimes.lower > lifetimes.entry)
    if not watched.any():
        raise NoEstimateError("no unit was watched beyond the age at which it entered", kind="data")
    start, end, before_entry, before_lower, before_upper = _stretches(lifetimes, watched)
    count = lifetimes.count[watched]
    failed = ~lifetimes.right_censored[watched]

    # The curve ends at the first stretch that no unit is known to outlast.
    survivors = _covering(before_entry, before_lower, count, len(start))
    last = np.argmin(survivors > 0)
    kept = slice(last + 1)
    survivors = survivors[kept]
    failures = _covering(before_lower, before_upper, count * failed, len(start))[kept]
    with quiet():
        jumps = np.log1p(failures / survivors)  # Kaplan and Meier's: -log(1 - failures / at risk)
        if lifetimes.at_most_right_censored:
            variance = np.cumsum(failures / survivors / (survivors + failures))  # Greenwood's
            factor = np.exp(z * np.sqrt(variance) / np.cumsum(jumps))
        else:
            rows = failed & (before_upper <= last)
            first = before_lower[rows]
            stop = before_upper[rows]
            jumps[:last] = _turnbull(first, stop, count[rows], survivors[:last])
            factor = np.nan
        cumulative = np.cumsum(jumps)
        curve = pd.DataFrame({"start": start[kept], "end": end[kept]})
        curve["survival"] = np.exp(-cumulative)
        curve["lower"] = np.exp(-cumulative * factor)
        curve["upper"] = np.exp(-cumulative / factor)
    curve = curve[jumps > _NO_JUMP].reset_index(drop=True)

    last_age = float(end[last] if failures[last] else start[last])
    curve.attrs["ages"] = float(lifetimes.entry[watched].min()), last_age
    left_out = count[before_entry > last].sum()
    if left_out:
        warnings.warn(
            f"the nonparametric estimate stops at age {last_age:g}, which no watched unit is known "
            f"to have outlived, and so leaves out {left_out} that entered later",
            stacklevel=2,
        )
    return curve


def _stretches(data: Lifetimes, rows: Mask) -> tuple[np.ndarray, ...]:
    """The stretches' ends, and for each row how many precede its entry and its two bounds.

    Each stretch runs from a lower bound to the next age, if that is an entry or upper bound.
    """
    ages = np.r_[data.entry[rows], data.lower[rows], data.upper[rows]]
    # At one age, an exact time opens first, then rows enter or close, and then other rows open.
    opens_first, closes, opens_last = range(3)
    closing = np.full(rows.sum(), closes)
    turn = np.r_[closing, np.where(data.exact[rows], opens_first, opens_last), closing]
    order = np.lexsort((turn, ages))
    opens = turn[order] != closes
    starts = np.flatnonzero(opens[:-1] & ~opens[1:])
    preceding = np.searchsorted(starts, np.argsort(order))
    return ages[order][starts], ages[order][starts + 1], *preceding.reshape(3, -1)


def _covering(first: Index, stop: Index, values: np.ndarray, size: int) -> Array:
    """For each stretch, the sum of ``values`` over the rows with first <= stretch < stop."""
    changes = np.bincount(first, values, size + 1) - np.bincount(stop, values, size + 1)
    return np.cumsum(changes)[:size]


def _turnbull(first: Index, stop: Index, count: Index, survivors: Array) -> Array:
    """The jumps that maximise the likelihood, for failures in the stretches first to stop - 1.

    With D the sum of the jumps within a row, the log-likelihood is

        Σ count × log(1 - exp(-D)) - Σ survivors × jump,

    which is concave. Self-consistency (EM) steps, which alone are very slow, alternate with steps
    of the iterative convex minorant. That is the hybrid algorithm of Wellner and Zhan (1997).
    """
    size = len(survivors)

    def within(jumps: Array) -> Array:
        cumulative = np.append(0, np.cumsum(jumps))
        return cumulative[stop] - cumulative[first]

    def loglik(jumps: Array) -> Array:
        return count @ np.log(-np.expm1(-within(jumps))) - survivors @ jumps

    def pull(jumps: Array) -> Array:
        """How the failures pull each jump up. The score is this less the survivors."""
        return _covering(first, stop, count / np.expm1(within(jumps)), size)

    def convex_minorant_step(jumps: Array) -> Array:
        """Newton's step in the cumulative hazard, with a diagonal Hessian, made non-decreasing."""
        by_row = count / (2 * np.sinh(within(jumps) / 2)) ** 2
        by_end = np.bincount(np.r_[first, stop], np.tile(by_row, 2), size + 1)
        curvature = by_end[1:] + _LEAST_CURVATURE
        score = -np.diff(pull(jumps) - survivors, append=0)
        cumulative = isotonic_regression(np.cumsum(jumps) + score / curvature, weights=curvature).x
        aim = np.diff(cumulative.clip(0), prepend=0)
        before = loglik(jumps)
        for share in _STEP_SHARES:
            trial = jumps * (1 - share) + aim * share
            if loglik(trial) >= before:
                return trial
        return jumps

    jumps = np.full(size, 1 / (size + 1))
    for _ in range(_MOST_ROUNDS):
        growth = pull(jumps) / survivors
        # At the maximum no jump grows, and only a zero one shrinks. A tiny one is mostly rounding.
        change = np.where(jumps > _NO_JUMP, np.abs(growth - 1), growth - 1)
        rounding = _NO_JUMP * jumps.sum() / np.where(jumps > 0, jumps, 1)
        if (change < _CONVERGED + rounding).all():
            return jumps
        self_consistent = np.log1p(np.expm1(jumps) * growth.clip(0))
        jumps = convex_minorant_step(self_consistent)
    raise NoEstimateError("Turnbull's estimate did not converge", kind="numerical")


def total_time_on_test(data: Data) -> tuple[Array, Array]:
    """The scaled total-time-on-test curve, from (0, 0) to (1, 1).

    It is concave for a rising hazard, convex for a falling one, and the diagonal for a constant
    one.

    Parameters
    ----------
    data : Lifetimes or array_like
        The observations. Censored or late data use the nonparametric survival curve, from the
        earliest entry to the last failure.

    Returns
    -------
    failed, time_on_test : ndarray
        The share of the failures so far, and the share of the total time on test by then.

    Raises
    ------
    NoEstimateError
        If no unit failed.
    ValueError
        If the data are not lifetimes.

    Examples
    --------
    >>> failed, time_on_test = lc.total_time_on_test([1, 3])
    >>> failed, time_on_test
    (array([0. , 0.5, 1. ]), array([0. , 0.5, 1. ]))
    """
    lifetimes = as_lifetimes(data)
    if lifetimes.exact.all() and not lifetimes.late.any() and lifetimes.n <= _MOST_POINTS:
        times = np.r_[0, np.sort(lifetimes.lower.repeat(lifetimes.count))]
        failed = np.arange(lifetimes.n + 1) / lifetimes.n
    else:
        curve = nonparametric_survival(lifetimes)
        if curve.empty:
            raise NoEstimateError("the total time on test needs at least one failure", kind="data")
        times = np.r_[curve.attrs["ages"][0], (curve["start"] + curve["end"]) / 2]
        failed = np.r_[0, 1 - curve["survival"]]
    total = np.r_[0, np.cumsum(np.diff(times) * (1 - failed[:-1]))]
    return failed / failed[-1], total / total[-1]
