"""CPU time and memory of a call or of a whole process, and the samples that are timed."""

import subprocess
import sys
import time
import tracemalloc

import numpy as np
from record import ROOT

import lifecore as lc

SEED = 2026
# A child starts with its parent's peak memory, so a small parent runs the command and reports.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def seconds(work):
    """The median CPU time of a call: at least three calls and half a second, or five seconds."""
    times = []
    while (len(times) < 3 or sum(times) < 0.5) and sum(times) < 5:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return float(np.median(times))


def in_turns(works, rounds=9):
    """``seconds`` for each work, by name. In turns, a slow spell costs all of them alike."""
    times = [[seconds(work) for work in works.values()] for _ in range(rounds)]
    return dict(zip(works, np.median(times, axis=0).tolist(), strict=True))


def megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def process(*arguments):
    """The CPU seconds and peak megabytes of a fresh Python in this checkout."""
    command = [sys.executable, "-S", "-c", LAUNCHER, sys.executable, *map(str, arguments)]
    run = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True)
    used, peak = map(float, run.stdout.split())
    return used, peak / 1e6


def import_seconds(module):
    return float(np.median([process("-c", f"import {module}")[0] for _ in range(3)]))


def censored(rng, n, share):
    """Weibull times. Censoring times of the same shape make ``share`` of them censored."""
    times = 1000 * rng.weibull(1.5, n)
    if not share:
        return times, np.zeros(n, dtype=bool)
    limits = 1000 * (1 / share - 1) ** (1 / 1.5) * rng.weibull(1.5, n)
    return np.minimum(times, limits), limits < times


def sample(kind, n):
    """The same Weibull lives: exact, 30% right censored, or each in an interval of its own."""
    rng = np.random.default_rng(SEED)
    times, running = censored(rng, n, 0.3 if kind == "right censored" else 0)
    if kind == "interval censored":
        return lc.Lifetimes(times * rng.uniform(0.5, 1, n), times * rng.uniform(1, 1.5, n))
    return lc.Lifetimes(times, np.where(running, np.inf, times))
