"""The coverage of 95% intervals and the size of 5% tests, by simulation, as Markdown tables."""

import numpy as np

import lifecore as lc

SEED, RUNS, UNITS = 2026, 1000, 50
METHODS = ("profile", "wald", "bootstrap")
DESIGNS = [
    (lc.Weibull(1.5, 1), "none"),
    (lc.Weibull(1.5, 1), "right"),
    (lc.Weibull(1.5, 1), "interval"),
    (lc.LinearExponential(1, 1), "none"),
    (lc.LinearExponential(1, 0), "none"),
]


def observe(truth, censoring, rng):
    """Right censoring is by an independent lifetime, so it hides half of the failures."""
    times = truth.rvs(UNITS, rng)
    if censoring == "right":
        limits = truth.rvs(UNITS, rng)
        return lc.Lifetimes(np.minimum(times, limits), np.where(times < limits, times, np.inf))
    if censoring == "interval":
        gap = truth.median() / 2
        return lc.Lifetimes(np.floor(times / gap) * gap, np.ceil(times / gap) * gap)
    return times


def covers(truth, result, method, rng):
    options = {"method": method, "resamples": 399, "rng": rng}
    limits = [*result.confint(**options).values()]
    limits += [
        result.quantile(0.1, **options)[2:4],
        result.reliability(truth.median(), **options)[2:4],
    ]
    values = [*truth.params.values(), truth.ppf(0.1), 0.5]
    return [low <= value <= high for value, (low, high) in zip(values, limits, strict=True)]


def study(truth, censoring):
    def task(size, rng):
        fits = [lc.fit(type(truth), observe(truth, censoring, rng)) for _ in range(size)]
        found = {m: np.array([covers(truth, fit, m, rng) for fit in fits]) for m in METHODS}
        if censoring != "interval":
            found["size"] = np.array(
                [lc.goodness_of_fit(f, 199, rng)["pvalue"] <= 0.05 for f in fits]
            )
        return found

    return lc.simulate(task, RUNS, rng=SEED, chunk_size=50, n_jobs=-1)


def row(labels, hits):
    print("|", " | ".join([*labels, *(f"{100 * share:.1f}" for share in hits.mean(axis=0))]), "|")


if __name__ == "__main__":
    results = [((repr(truth), censoring), study(truth, censoring)) for truth, censoring in DESIGNS]
    print("model, censoring, method: both parameters, B10 life, reliability at the median")
    for labels, found in results:
        for method in METHODS:
            row((*labels, method), found[method])
    print("model, censoring: KS, CvM, AD")
    for labels, found in results:
        if "size" in found:
            row(labels, found["size"])
