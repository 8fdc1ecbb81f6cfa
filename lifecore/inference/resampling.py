"""Bootstrap samples that enter and are censored as the data were, and their refits."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.special import ndtr, ndtri

from .._checks import Array, Index, Seed, whole_number
from .._numerics import Rows, log_complement, normal_score, quiet
from ..distributions import Distribution
from ..estimators import NoEstimateError, Samples, estimate
from ..lifetimes import Lifetimes
from ..simulation import chunk_size_for, simulate

_MOST_FAILURES = 10**7  # each failure is drawn by itself, and a resample must fit in memory
# Inspection data often repeat the estimate, and rounding must not decide on which side it falls.
_TIE = 1e-7


class Histories(NamedTuple):
    """Complete or right-censored samples, one to a row, in log ages. Zero units are padding."""

    entry: Array
    exit: Array
    units: Array
    failures: int  # this many columns hold failures, and the rest hold running units

    @classmethod
    def of(cls, data: Lifetimes) -> Self:
        rows = np.argsort(data.right_censored, kind="stable")[None]
        return cls(
            entry=np.log(data.entry[rows]),
            exit=np.log(data.lower[rows]),
            units=data.count[rows].astype(float),
            failures=int(data.exact.sum()),
        )

    def samples(self) -> Samples:
        parts = {"exact": np.s_[:, : self.failures], "right": np.s_[:, self.failures :]}
        kinds = {kind: Rows(self.exit[part], self.units[part]) for kind, part in parts.items()}
        late = self.entry > -np.inf
        if late.any():
            kinds["entry"] = Rows(np.where(late, self.entry, self.exit), self.units * late)
        return Samples(**kinds)


def redraw(model: Distribution, data: Lifetimes, size: int, rng: np.random.Generator) -> Histories:
    """New lifetimes from the model, for units that keep their entry ages and censoring times.

    A *watch* is the span of ages over which a unit is observed. Units that share a watch are drawn
    together, as a binomial count of failures, so the work grows with the failures alone.
    """
    if data.exact.all() and not data.late.any():
        y = model._log_sample((size, data.n), rng)
        return Histories(np.array(-np.inf), y, np.ones(y.shape), data.n)

    entry, end, units = np.broadcast_arrays(*_watches(data, size, rng))
    log_alive_at_entry = np.where(entry > -np.inf, model._logsf(entry), 0)
    log_alive_at_end = np.where(end < np.inf, model._logsf(end), -np.inf)
    log_fails = log_complement(np.minimum(log_alive_at_end - log_alive_at_entry, 0))
    failed = rng.binomial(units, np.exp(log_fails))

    # A failure's age t solves 1 - S(t) / S(entry) = U × P(it fails in its watch), for uniform U.
    log_alive = np.repeat(log_alive_at_entry, failed.ravel())
    log_share = np.repeat(log_fails, failed.ravel()) - rng.standard_exponential(log_alive.size)
    log_cdf = np.logaddexp(log_complement(log_alive), log_alive + log_share)
    log_sf = log_alive + log_complement(log_share)

    # The resamples have different numbers of failures, so the shorter rows are padded.
    totals = failed.sum(axis=1, keepdims=True)
    present = np.arange(totals.max()) < totals
    padding = np.log(data.lower[0])
    entered = np.full(present.shape, -np.inf)
    entered[present] = np.repeat(entry, failed.ravel())
    ages = np.full(present.shape, padding)
    ages[present] = model._log_quantile(log_cdf, log_sf)
    return Histories(
        entry=np.hstack([entered, entry]),
        exit=np.hstack([ages, np.where(end < np.inf, end, padding)]),
        units=np.hstack([present, units - failed], dtype=float),
        failures=present.shape[1],
    )


def _watches(data: Lifetimes, size: int, rng: np.random.Generator) -> tuple[Array, Array, Index]:
    """The log ages at which each watch begins and would end, and how many units share it.

    This is the conditional bootstrap: a censored unit keeps the length of its watch, and a failed
    one draws a longer watch from the Kaplan-Meier estimate of those lengths, which may be endless.
    """
    running = data.right_censored
    watched = data.lower - data.entry
    lengths, group = np.unique(watched[running], return_inverse=True)
    censored = np.bincount(group, data.count[running]).astype(np.intp)
    failures = np.repeat(np.flatnonzero(data.exact), data.count[data.exact])

    # The roles are swapped: the end of a watch is the event, and a failure censors it.
    outlasted = np.searchsorted(lengths, watched[failures])
    failed_later = failures.size - np.searchsorted(np.sort(outlasted), range(len(lengths)), "right")
    at_risk = np.cumsum(censored[::-1])[::-1] + failed_later
    cumulative_hazard = np.append(0, -np.cumsum(np.log1p(-censored / at_risk)))
    reach = cumulative_hazard[outlasted] + rng.standard_exponential((size, failures.size))
    drawn = np.searchsorted(cumulative_hazard[1:], reach)
    lengths = np.append(lengths, np.inf)

    if not data.late.any():
        shared = np.array([np.bincount(row, minlength=len(lengths)) for row in drawn])
        return np.array(-np.inf), np.log(lengths), shared + np.append(censored, 0)
    kept_ends = np.tile(data.lower[running], (size, 1))
    ends = np.hstack([kept_ends, data.entry[failures] + lengths[drawn]])
    entry = np.r_[data.entry[running], data.entry[failures]]
    return np.log(entry), np.log(ends), np.r_[data.count[running], np.ones_like(failures)]


def failures_to_draw(data: Lifetimes) -> int:
    """The number of exact failures. Too many to hold in memory raise ``ValueError``."""
    failures = int(data.count[data.exact].sum())
    if failures > _MOST_FAILURES:
        raise ValueError(f"a bootstrap takes at most {_MOST_FAILURES:,} failures, not {failures:,}")
    return failures


def bootstrap(
    model: Distribution,
    data: Lifetimes,
    fixed: dict[str, float],
    measure: Callable[[Distribution, Any], Array],
    resamples: int,
    rng: Seed,
    n_jobs: int | None,
    record: Callable[[Histories], Histories] = lambda drawn: drawn,
) -> Array:
    """``measure(refitted models, histories)``, with a row of NaN where a resample has no estimate.

    Resamples come from the model if the censoring times can be rebuilt. Otherwise the data's rows
    are drawn, and there are no histories. ``record`` changes the histories before they are fitted.
    """
    whole_number(resamples, "resamples")
    parametric = data.at_most_right_censored
    failures = failures_to_draw(data) if parametric else 0

    def task(size: int, rng: np.random.Generator) -> Array:
        with quiet():
            if parametric:
                histories = record(redraw(model, data, size, rng))
                samples = histories.samples()
            else:
                histories = None
                counts = rng.multinomial(data.n, data.count / data.n, size)
                samples = Samples.of(data, counts.astype(float))
            found = estimate(type(model), samples, fixed)
            return np.where(found.usable[:, None], measure(found.model, histories), np.nan)

    chunk_size = chunk_size_for(max(len(data), failures))
    return simulate(task, resamples, rng=rng, n_jobs=n_jobs, chunk_size=chunk_size)


def percentile_limits(values: Array, observed: Array, level: float) -> Array:
    """Efron's bias-corrected percentile limits from the columns of a ``bootstrap``, shape (2, R).

    If a share Φ(b) of the resamples lies below the estimate, the limits are the resamples'
    quantiles at Φ(2b - z) and Φ(2b + z).

    A resample with no estimate is an extreme one, on a side that is unknown. So each limit counts
    it wherever it widens the interval, and a limit that falls on it is refused.
    """
    resamples = len(values)
    values = np.sort(values, axis=0)  # NaN sorts last
    missing = np.isnan(values).sum(axis=0)

    tied = (np.abs(values - observed) <= _TIE).sum(axis=0)
    below = (values < observed - _TIE).sum(axis=0) + tied / 2
    bias = ndtri((np.array([below, below + missing]) + 0.5) / (resamples + 1))
    z = normal_score(level)
    low, high = ndtr(2 * bias + [[-z], [z]]) * (resamples + 1) - 1

    # Order statistics, rounded outward: interpolation fails between infinite values.
    ranks = np.clip([np.floor(low), np.ceil(high)], 0, resamples - 1).astype(np.intp)
    ranks[0] -= missing  # a negative rank wraps round to a NaN
    limits = np.take_along_axis(values, ranks, axis=0)
    if np.isnan(limits).any() or (values[0] == values[-1]).all():
        if missing.any():
            why = f"{missing.max()} of {resamples} resamples have no estimate"
        else:
            why = "every resample gives the same estimate"
        message = f"the bootstrap sets no limits, as {why}; use method='profile'"
        raise NoEstimateError(message, kind="data")
    return limits
