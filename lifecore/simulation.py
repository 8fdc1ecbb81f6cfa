"""The seeded runner behind every simulation and bootstrap."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ._checks import Seed, whole_number
from ._progress import progress as show_progress

_TIMES_PER_CHUNK = 2**15  # enough to keep NumPy busy, and few enough to stay in the cache
_MOST_SAMPLES_PER_CHUNK = 500  # so that even small samples give several workers a share


def simulate(
    task: Callable[[int, np.random.Generator], Any],
    replications: int,
    *,
    rng: Seed = None,
    n_jobs: int | None = None,
    chunk_size: int = 1000,
    progress: bool | None = None,
) -> Any:
    """Run a Monte Carlo study in chunks, and join the results.

    Each chunk has its own random stream. So the result depends on ``rng`` and ``chunk_size``,
    but not on the number of workers.

    Parameters
    ----------
    task : callable
        ``task(size, rng)`` runs ``size`` replications. It returns an array, or a dict of arrays,
        with ``size`` entries along the first axis.
    replications : int
        The number of replications in all.
    rng : int or numpy.random.Generator, optional
        The seed.
    n_jobs : int, optional
        The number of joblib's workers. ``joblib.parallel_config`` chooses their backend.
    chunk_size : int, optional
        The most replications that one call of ``task`` runs.
    progress : bool, optional
        Whether to show a bar after two seconds. By default it shows in a terminal or a notebook,
        unless the environment sets ``LIFECORE_PROGRESS=0``.

    Returns
    -------
    numpy.ndarray or dict
        What ``task`` returns, with ``replications`` entries along the first axis.

    Raises
    ------
    ValueError
        If ``task`` returns the wrong number of entries.

    Examples
    --------
    In samples of 10, the estimate of a Weibull shape of 2 is too high on average.

    >>> def shapes(size, rng):
    ...     samples = lc.Weibull(2, 1).rvs((size, 10), rng=rng)
    ...     return lc.fit_many(lc.Weibull, samples).params["shape"]
    >>> print(lc.simulate(shapes, 2000, rng=0).mean().round(1))
    2.3

    For a Dask cluster, install the ``dask`` extra. A script needs the first line's guard.

    .. code-block:: python

        if __name__ == "__main__":
            with distributed.Client(), joblib.parallel_config(backend="dask"):
                estimates = lc.simulate(shapes, 1_000_000, rng=0, n_jobs=-1)
    """
    from joblib import Parallel, delayed, wrap_non_picklable_objects

    total = whole_number(replications, "replications")
    step = whole_number(chunk_size, "chunk_size")
    sizes = [min(step, total - done) for done in range(0, total, step)]
    portable = delayed(wrap_non_picklable_objects(task))  # plain pickle cannot send a closure
    entropy = np.random.default_rng(rng).integers(2**63, size=4)
    jobs = map(portable, sizes, np.random.default_rng(entropy).spawn(len(sizes)))
    try:
        run = Parallel(n_jobs, return_as="generator")
    except ValueError:  # the multiprocessing backend returns only when all is done
        run = Parallel(n_jobs)

    chunks = []
    with show_progress("Simulating", total, progress) as advance:
        for size, chunk in zip(sizes, run(jobs), strict=True):
            for part in chunk.values() if isinstance(chunk, dict) else [chunk]:
                if np.shape(part)[:1] != (size,):
                    raise ValueError(f"task returned shape {np.shape(part)} for a size of {size}")
            chunks.append(chunk)
            advance(size)
    if isinstance(chunks[0], dict):
        return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    return np.concatenate(chunks)


def chunk_size_for(rows: int) -> int:
    """How many samples to put in a chunk, when each sample has this many rows."""
    return max(1, min(_MOST_SAMPLES_PER_CHUNK, _TIMES_PER_CHUNK // rows))
