"""The coverage of 95% intervals and the size of 5% tests, stored in data/benchmarks."""

from contextlib import suppress
from functools import partial

import numpy as np
from record import parser, save
from scipy import stats

import lifecore as lc
from lifecore.extras.choice.groups import likelihood_ratio_test
from lifecore.lifetimes import as_lifetimes

SEED = 2026
METHODS = ("profile", "wald", "bootstrap")
WEIBULL, EXPONENTIAL = lc.Weibull(1.5, 1), lc.Exponential(1)


def stopped(times, limits, entry=0):
    return lc.Lifetimes(
        np.minimum(times, limits), np.where(times < limits, times, np.inf), entry=entry
    )


def complete(truth, rng, n=50):
    return truth.rvs(n, rng)


def half_censored(truth, rng):
    return stopped(truth.rvs(50, rng), truth.rvs(50, rng))


def inspected(truth, rng):
    gap = truth.median() / 2
    passed = np.floor(truth.rvs(50, rng) / gap)
    return lc.Lifetimes(passed * gap, (passed + 1) * gap)


def late(truth, rng):
    """Units that last until a random age below the median enter then, and stay for a median."""
    entry, times = rng.uniform(0, truth.median(), 200), truth.rvs(200, rng)
    seen = np.flatnonzero(times > entry)[:50]
    return stopped(times[seen], entry[seen] + truth.median(), entry[seen])


def short_test(truth, rng, failures):
    """Fifty units, stopped at the age by which this many are expected to have failed."""
    return stopped(truth.rvs(50, rng), truth.ppf(failures / 50))


def inspected_twice(truth, rng):
    ages = truth.ppf([0, 0.1, 0.3, 1])
    counts = rng.multinomial(20, [0.1, 0.2, 0.7])
    return lc.Lifetimes(ages[:-1][counts > 0], ages[1:][counts > 0], counts[counts > 0])


# For each part: its table, its label, the true law, and how a sample of it is seen.
DESIGNS = {
    "complete": ("coverage", "complete", WEIBULL, complete),
    "right": ("coverage", "right censored", WEIBULL, half_censored),
    "inspected": ("coverage", "inspected", WEIBULL, inspected),
    "late": ("coverage", "late entry", WEIBULL, late),
    "inside": ("boundary", "θ = 1", lc.LinearExponential(1, 1), complete),
    "edge": ("boundary", "θ = 0", lc.LinearExponential(1, 0), complete),
    "five": ("few", "Weibull, 5 units, all failed", WEIBULL, partial(complete, n=5)),
    "short": ("few", "Weibull, 5 of 50 fail", WEIBULL, partial(short_test, failures=5)),
    "twice": ("few", "Weibull, 6 of 20 fail, inspected twice", WEIBULL, inspected_twice),
    "rare": ("few", "exponential, 2 of 50 fail", EXPONENTIAL, partial(short_test, failures=2)),
}


def fitted(truth, observe, rng):
    """A fit to the next sample that has an estimate."""
    while True:
        try:
            return lc.fit(type(truth), observe(truth, rng))
        except lc.NoEstimateError:
            continue


def covers(truth, result, method, rng):
    """For each quantity, 1 if its interval covers the truth, 0 if not, and NaN if it is refused."""
    options = {"method": method, "resamples": 399, "rng": rng}
    questions = [
        (truth.params, lambda: result.confint(**options).values()),
        ({"B10 life": truth.ppf(0.1)}, lambda: [result.quantile(0.1, **options)[2:4]]),
        ({"S(median)": 0.5}, lambda: [result.reliability(truth.median(), **options)[2:4]]),
    ]
    found = {}
    for values, ask in questions:
        try:
            for (name, value), (low, high) in zip(values.items(), ask(), strict=True):
                found[name] = float(low <= value <= high)
        except lc.NoEstimateError:
            found |= dict.fromkeys(values, np.nan)
    return found


def rejects(result, rng, resamples=199):
    try:
        return dict(1.0 * (lc.goodness_of_fit(result, resamples, rng)["pvalue"] <= 0.05))
    except lc.NoEstimateError:
        return dict.fromkeys(("KS", "CvM", "AD"), np.nan)


def study(truth, observe, samples, n_jobs):
    """The outcomes of every run, by method (or "test") and quantity (or statistic)."""

    def one(rng):
        result = fitted(truth, observe, rng)
        found = {method: covers(truth, result, method, rng) for method in METHODS}
        found["test"] = rejects(result, rng) if result.data.at_most_right_censored else {}
        return {(kind, name): hit for kind, hits in found.items() for name, hit in hits.items()}

    def task(size, rng):
        runs = [one(rng) for _ in range(size)]
        return {key: np.array([run[key] for run in runs]) for key in runs[0]}

    return lc.simulate(task, samples, rng=SEED, chunk_size=50, n_jobs=n_jobs)


def store(part, samples, n_jobs):
    table, label, truth, observe = DESIGNS[part]
    results, name = study(truth, observe, samples, n_jobs), f"{list(DESIGNS).index(part)}-{part}"
    rows, count = [], {"samples": samples}
    for method in METHODS:
        hits = {quantity: runs for (kind, quantity), runs in results.items() if kind == method}
        shares = {quantity: 100 * np.nanmean(runs) for quantity, runs in hits.items()}
        shares["refused"] = 100 * np.isnan(list(hits.values())).mean()
        rows.append({"data": label, "method": method.replace("wald", "Wald")} | shares | count)
    save(f"{table}.{name}", rows, percent=shares)
    if sizes := {
        test: 100 * np.nanmean(runs) for (kind, test), runs in results.items() if kind == "test"
    }:
        law = {"coverage": "Weibull, ", "boundary": "linear exponential, ", "few": ""}[table]
        save(f"size.{name}", [{"data": law + label} | sizes | count], percent=sizes)


def nearest(times):
    return np.maximum(np.round(times), 1)


def rounded(truth, rng, n, rounding, censored=False):
    """Whole numbers. If they are censored, that is at a uniform age up to 20."""
    times = truth.rvs(n, rng)
    limits = rng.uniform(0, 20, n) if censored else np.inf
    ages = rounding(np.minimum(times, limits))
    return lc.Lifetimes(ages, np.where(times < limits, ages, np.inf))


# A Weibull is tested on each. The lognormal's rows show the power, with and without rounding.
WEAR, EARLY, OTHER = lc.Weibull(3, 8), lc.Weibull(0.8, 8), lc.LogNormal(2, 0.4)
ROUNDED = [
    ("Weibull, shape 3", "to the nearest", WEAR, 100, nearest, False),
    ("Weibull, shape 3", "to the nearest", WEAR, 1000, nearest, False),
    ("Weibull, shape 3", "to the nearest, 36% censored", WEAR, 100, nearest, True),
    ("Weibull, shape 3", "to the nearest, 36% censored", WEAR, 1000, nearest, True),
    ("Weibull, shape 3", "up", WEAR, 100, np.ceil, False),
    ("Weibull, shape 0.8", "up", EARLY, 1000, np.ceil, False),
    ("lognormal, σ 0.4", "to the nearest", OTHER, 100, nearest, False),
    ("lognormal, σ 0.4", "none", OTHER, 100, np.positive, False),
]


def store_rounded(samples, n_jobs):
    rows = []
    for law, label, truth, *design in ROUNDED:

        def task(size, rng, truth=truth, design=design):
            fits = (lc.fit(lc.Weibull, rounded(truth, rng, *design)) for _ in range(size))
            return np.array([list(rejects(fit, rng, 99).values()) for fit in fits])

        hits = lc.simulate(task, samples, rng=SEED, chunk_size=50, n_jobs=n_jobs)
        sizes = dict(zip(("KS", "CvM", "AD"), 100 * hits.mean(axis=0), strict=True))
        row = {"true law": law, "rounding": label, "units": design[0]}
        rows.append(row | sizes | {"samples": samples})
    save("rounded", rows, percent=sizes)


# Equal Weibull groups, and then unequal ones: the last number is the scale of every second group.
GROUPS = [
    ("2 of 5", 2, partial(complete, n=5), 1),
    ("10 of 5", 10, partial(complete, n=5), 1),
    ("30 of 5", 30, partial(complete, n=5), 1),
    ("10 of 50, in which 3 fail", 10, partial(short_test, failures=3), 1),
    ("10 of 5", 10, partial(complete, n=5), 2),
]


def groups_differ(rng, size, observe, ratio):
    """Whether the test rejects without its correction, and with it."""
    laws = [lc.Weibull(2, ratio if place % 2 else 1) for place in range(size)]
    groups = {str(place): as_lifetimes(observe(law, rng)) for place, law in enumerate(laws)}
    fits = {}
    for name, data in groups.items():
        with suppress(lc.NoEstimateError):
            fits[name] = lc.fit(lc.Weibull, data)
    test = likelihood_ratio_test(lc.Weibull, groups, fits)
    return stats.chi2.sf(test.statistic, test.df) <= 0.05, test.pvalue <= 0.05


def store_groups(samples, n_jobs):
    rows = []
    for label, *design in GROUPS:

        def task(size, rng, design=design):
            return np.array([groups_differ(rng, *design) for _ in range(size)])

        hits = lc.simulate(task, samples, rng=SEED, chunk_size=50, n_jobs=n_jobs)
        sizes = dict(zip(("plain χ²", "`fit_groups`"), 100 * hits.mean(axis=0), strict=True))
        truth = "equal" if design[-1] == 1 else "half last twice as long"
        rows.append({"groups": label, "truth": truth} | sizes | {"samples": samples})
    save("groups", rows, percent=sizes)


if __name__ == "__main__":
    parts = {part: partial(store, part) for part in DESIGNS}
    parts |= {"rounded": store_rounded, "groups": store_groups}
    options = parser(__doc__, parts)
    options.add_argument("--jobs", type=int, default=-1, help="workers; by default, every core")
    options.add_argument("--samples", type=int, default=1000, help="of each design")
    chosen = options.parse_args()
    for part in chosen.parts or parts:
        parts[part](chosen.samples, chosen.jobs)
