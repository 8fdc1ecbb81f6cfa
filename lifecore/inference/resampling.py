"""Bootstrap samples that are censored as the data were, and their refits."""

from collections.abc import Callable

import numpy as np

from .._checks import Array, Index, Seed, whole_number
from .._numerics import log_complement, quiet
from ..distributions import Distribution
from ..estimators.existence import NoEstimateError
from ..estimators.likelihood import Samples, rows_of
from ..estimators.maximum_likelihood import estimate
from ..lifetimes import Lifetimes
from ..simulation import chunk_size_for, simulate

_MOST_FAILURES = 10**7


def resample(model: Distribution, data: Lifetimes, size: int, rng: np.random.Generator) -> Samples:
    """From the model where the censoring times can be rebuilt; otherwise from the rows."""
    if data.exact.all():
        y = model._log_sample((size, data.n), rng)
        return Samples(exact=rows_of(y, np.ones(y.shape)))
    if not data.at_most_right_censored:
        return Samples.of(data, rng.multinomial(data.n, data.count / data.n, size).astype(float))
    limits, units = _censoring_times(data, size, rng)
    # Units that share a limit are drawn together, so the work grows with the failures alone.
    log_cdf = np.append(model._logcdf(limits), 0.0)
    failed = rng.binomial(units, np.exp(log_cdf))
    totals = failed.sum(axis=1)
    tail = np.repeat(np.tile(log_cdf, size), failed.ravel()) - rng.standard_exponential(
        totals.sum()
    )
    present = np.arange(totals.max()) < totals[:, None]
    y = np.full(present.shape, limits[0])
    y[present] = model._log_quantile(tail, log_complement(tail))
    running = (units - failed)[:, :-1].astype(float)
    return Samples(
        exact=rows_of(y, present.astype(float)), right=rows_of(np.tile(limits, (size, 1)), running)
    )


def _censoring_times(data: Lifetimes, size: int, rng: np.random.Generator) -> tuple[Array, Index]:
    """The distinct log censoring times, and how many units have each. The last count has none.

    This is the conditional bootstrap: a censored unit keeps its time, and a failed one draws a
    later time from the Kaplan-Meier estimate of the censoring law.
    """
    times, group = np.unique(data.lower[data.right_censored], return_inverse=True)
    censored = np.bincount(group, data.count[data.right_censored]).astype(np.intp)
    failures = np.repeat(np.searchsorted(times, data.lower[data.exact]), data.count[data.exact])
    failed_later = (
        failures.size - np.cumsum(np.bincount(failures, minlength=len(times)))[: len(times)]
    )
    at_risk = np.cumsum(censored[::-1])[::-1] + failed_later
    cumulative = np.append(0, -np.cumsum(np.log1p(-censored / at_risk)))
    reach = cumulative[failures] + rng.standard_exponential((size, failures.size))
    slots = np.searchsorted(cumulative[1:], reach) + np.arange(size)[:, None] * len(cumulative)
    drawn = np.bincount(slots.ravel(), minlength=size * len(cumulative)).reshape(size, -1)
    return np.log(times), drawn + np.append(censored, 0)


def bootstrap(
    model: Distribution,
    data: Lifetimes,
    measure: Callable[[Distribution, Samples], Array],
    resamples: int,
    rng: Seed,
    n_jobs: int | None,
) -> Array:
    """``measure`` of each refitted resample, a row each.

    Resamples with no estimate are left out: the data have one, so the inference is conditional
    on that. It is refused if they are more than half.
    """
    whole_number(resamples, "resamples")
    failures = int(data.count[data.exact].sum()) if data.at_most_right_censored else 0
    if failures > _MOST_FAILURES:
        raise ValueError(f"a bootstrap takes at most {_MOST_FAILURES:,} failures, not {failures:,}")

    def task(size: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
        with quiet():
            samples = resample(model, data, size, rng)
            found = estimate(type(model), samples)
            return {"values": measure(found.model, samples), "fitted": found.failure == ""}

    chunk_size = chunk_size_for(max(len(data), failures))
    result = simulate(task, resamples, rng=rng, n_jobs=n_jobs, chunk_size=chunk_size)
    if (missing := resamples - result["fitted"].sum()) > resamples / 2:
        raise NoEstimateError(
            f"too few failures to bootstrap: {missing} of {resamples} resamples have no estimate"
        )
    return result["values"][result["fitted"]]
