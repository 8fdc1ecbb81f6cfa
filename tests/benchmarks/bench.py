"""`make bench`: CPU time and accuracy beside the peers, as Markdown tables."""

import platform
import resource
import sys
import time
import tracemalloc
import warnings
from functools import partial
from importlib.metadata import version

import numpy as np
from fitters import WEIBULL, qil_logpdf, scipy_qil
from scipy import optimize, stats

import lifecore as lc

SEED = 2026
QIL = {"alpha": 2.0, "theta": 0.1}


def seconds(work):
    """The median CPU time of one call, over as many calls as fit in a second, and at least 3."""
    times = []
    while len(times) < 3 or sum(times) < 1:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return np.median(times)


def duration(value):
    return f"{value:.3g} s" if value >= 0.9995 else f"{1e3 * value:.3g} ms"


def show(*rows):
    for row in (rows[0], [":--"] + ["--:"] * (len(rows[0]) - 1), *rows[1:]):
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)


def censored(rng, n, share):
    """Weibull times. Censoring times of the same shape make ``share`` of them censored."""
    times = 1000 * rng.weibull(1.5, n)
    if not share:
        return times, np.zeros(n, dtype=bool)
    limits = 1000 * (1 / share - 1) ** (1 / 1.5) * rng.weibull(1.5, n)
    return np.minimum(times, limits), limits < times


def targets(rng):
    small, large = censored(rng, 50, 0), censored(rng, 100_000, 0.3)
    weibulls = 1000 * rng.weibull(1.5, (1000, 50))
    lindleys = lc.QuasiInverseLindley(**QIL).rvs((1000, 50), rng)
    repairs = lc.datasets.repair_times()
    one = {name: seconds(partial(fit, *small)) for name, fit in WEIBULL.items()}
    big = {name: seconds(partial(fit, *large)) for name, fit in WEIBULL.items()}
    test = partial(stats.goodness_of_fit, known_params={"loc": 0}, n_mc_samples=999, rng=0)
    heavy = "Weibull, n = 100,000, 30% censored"
    races = [
        ("One Weibull fit, n = 50", one["lifecore"], "SciPy", one["SciPy"], 10),
        (
            "1,000 Weibull fits, n = 50",
            seconds(lambda: lc.fit_many(lc.Weibull, weibulls)),
            "SciPy",
            seconds(lambda: [stats.weibull_min.fit(x, floc=0) for x in weibulls]),
            500,
        ),
        (
            "1,000 quasi-inverse Lindley fits, n = 50",
            seconds(lambda: lc.fit_many(lc.QuasiInverseLindley, lindleys)),
            "SciPy",
            seconds(lambda: [scipy_qil(x, **QIL) for x in lindleys]),
            150,
        ),
        (heavy, big["lifecore"], "SciPy", big["SciPy"], 15),
        (heavy, big["lifecore"], "SurPyval†", big["SurPyval†"], 5),
        (
            "Weibull goodness of fit, 999 resamples, n = 46",
            seconds(lambda: lc.goodness_of_fit(lc.fit(lc.Weibull, repairs), 999, rng=0)),
            "SciPy",
            seconds(lambda: test(stats.weibull_min, repairs)),
            150,
        ),
    ]
    show(
        ("work", "lifecore", "peer", "ratio", "target"),
        *(
            (
                work,
                duration(ours),
                f"{peer} {duration(theirs)}",
                f"{theirs / ours:.0f}×",
                f"{goal}×, {'met' if theirs / ours >= goal else '**missed**'}",
            )
            for work, ours, peer, theirs, goal in races
        ),
    )
    show(
        ("one Weibull fit", "n = 50", "n = 100,000, 30% censored"),
        *((name, duration(one[name]), duration(big[name])) for name in WEIBULL),
    )


def weibull_shortfall(fit, times, running):
    """How far a fit's log-likelihood lies below that at the root of the score equation."""

    def loglik(shape, scale):
        law = stats.weibull_min(shape, scale=scale)
        return law.logpdf(times[~running]).sum() + law.logsf(times[running]).sum()

    x = times / times.max()
    shape = optimize.brentq(
        lambda k: 1 / k + np.log(x[~running]).mean() - x**k @ np.log(x) / sum(x**k), 1e-2, 1e4
    )
    best = loglik(shape, times.max() * (sum(x**shape) / sum(~running)) ** (1 / shape))
    try:
        return best - loglik(*fit(times, running))
    except Exception:  # each library has errors of its own, and every one counts as a miss
        return np.inf


def misses(shortfalls):
    return " / ".join(str(np.sum(~(np.array(shortfalls) <= limit))) for limit in (1e-6, 1e-2))


def accuracy(rng):
    designs = [[censored(rng, 50, share) for _ in range(200)] for share in (0, 0.8)]
    x = lc.QuasiInverseLindley(**QIL).rvs((1000, 50), rng)
    # A dense profile, along the curve that holds every stationary point.
    rates = (1 / x).mean(axis=1, keepdims=True)
    shares = np.linspace(1e-9, 1, 5001)
    best = np.max([qil_logpdf(x, 1 / w - 1, (1 + w) / rates).sum(axis=1) for w in shares], axis=0)
    theirs = np.array([scipy_qil(row, **QIL) for row in x]).T
    ours = list(lc.fit_many(lc.QuasiInverseLindley, x).params.values())
    lindley = {
        name: misses(best - qil_logpdf(x.T, np.minimum(alpha, 1e100), theta).sum(axis=0))
        for name, (alpha, theta) in (("lifecore", ours), ("SciPy", theirs))
    }
    show(
        ("misses", "Weibull, of 200", "80% censored, of 200", "quasi-inverse Lindley, of 1,000"),
        *(
            (
                name.rstrip("†"),
                *(misses([weibull_shortfall(fit, *data) for data in design]) for design in designs),
                lindley.get(name, "–"),
            )
            for name, fit in WEIBULL.items()
            if name != "lifecore†"
        ),
    )


def everyday():
    rows = []
    for name, data in (
        ("repair times", lc.datasets.repair_times()),
        ("generator fans", lc.datasets.generator_fans()),
    ):
        tests = {
            family.__name__: seconds(partial(lc.goodness_of_fit, lc.fit(family, data), rng=0))
            for family in lc.MODELS
        }
        slowest = max(tests, key=tests.get)
        rows.append(
            (
                name,
                duration(seconds(partial(lc.compare, data))),
                duration(np.median(list(tests.values()))),
                f"{duration(tests[slowest])} ({slowest})",
            )
        )
    show(("data", "`compare`", "bootstrap test, median model", "slowest model"), *rows)


def peak_megabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:.0f} MB"


def growth(rng):
    data = [censored(rng, n, 0.3) for n in (100_000, 1_000_000)]
    data = [lc.Lifetimes(times, np.where(running, np.inf, times)) for times, running in data]
    rows = []
    for family in (lc.Weibull, lc.LogNormal, lc.HyperLinearExponential):
        fits = [partial(lc.fit, family, sample) for sample in data]
        rows.append(
            (family.__name__, *(f"{duration(seconds(f))}, {peak_megabytes(f)}" for f in fits))
        )
    show(("30% censored", "n = 100,000", "n = 1,000,000"), *rows)


def million_replications():
    def task(size, rng):
        return lc.fit_many(lc.Weibull, lc.Weibull(1.5, 1).rvs((size, 50), rng)).params

    start = time.process_time()
    lc.simulate(task, 1_000_000, rng=SEED, progress=False)
    unit = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
    print(
        f"A million Weibull samples of 50, drawn and fitted: {time.process_time() - start:.1f} s,"
        f" with {peak:.0f} MB at the peak for the whole process.\n"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    names = ("numpy", "scipy", "surpyval", "reliability", "lifelines")
    print(f"Python {platform.python_version()},", ", ".join(f"{n} {version(n)}" for n in names))
    print("† includes standard errors\n")
    million_replications()  # first, before anything else has raised the peak
    targets(np.random.default_rng(SEED))
    accuracy(np.random.default_rng(SEED))
    everyday()
    growth(np.random.default_rng(SEED))
