"""The seeded runner behind every simulation and bootstrap."""

import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from tqdm import tqdm

from ._checks import Seed, whole_number

_PROGRESS_DELAY = 2  # seconds, so that quick work shows no bar


def simulate(
    task: Callable[[int, np.random.Generator], Any],
    replications: int,
    *,
    rng: Seed = None,
    n_jobs: int | None = None,
    chunk_size: int = 1000,
    progress: bool | None = None,
) -> Any:
    """Call ``task(size, rng)`` on chunks of the replications, and join the results.

    ``task`` returns an array, or a dict of arrays, with ``size`` entries along the first axis.
    Each chunk has its own random stream, so the result depends on ``rng`` and ``chunk_size`` but
    not on the workers. ``n_jobs`` goes to joblib, and ``joblib.parallel_config`` picks the backend.

    A progress bar appears after two seconds in a terminal or notebook, unless the environment
    sets ``LIFECORE_PROGRESS=0``. ``progress`` overrides both.
    """
    total, step = whole_number(replications, "replications"), whole_number(chunk_size, "chunk_size")
    sizes = [min(step, total - done) for done in range(0, total, step)]
    seeds = np.random.SeedSequence(np.random.default_rng(rng).integers(2**63, size=4))
    jobs = (
        delayed(task)(size, np.random.default_rng(seed))
        for size, seed in zip(sizes, seeds.spawn(len(sizes)), strict=True)
    )
    shown = _interactive() if progress is None else progress
    chunks = []
    with tqdm(total=total, disable=not shown, delay=_PROGRESS_DELAY, leave=False) as bar:
        for size, chunk in zip(sizes, Parallel(n_jobs, return_as="generator")(jobs), strict=True):
            for part in chunk.values() if isinstance(chunk, dict) else [chunk]:
                if np.shape(part)[:1] != (size,):
                    raise ValueError(f"task returned shape {np.shape(part)} for a size of {size}")
            chunks.append(chunk)
            bar.update(size)
    if isinstance(chunks[0], dict):
        return {name: np.concatenate([chunk[name] for chunk in chunks]) for name in chunks[0]}
    return np.concatenate(chunks)


def _interactive() -> bool:
    watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    return watched and os.environ.get("LIFECORE_PROGRESS") != "0"


def chunk_size_for(rows: int) -> int:
    """Samples to a chunk: enough to keep NumPy busy, few enough to share out and fit in memory."""
    return max(1, min(500, 2**15 // rows))
