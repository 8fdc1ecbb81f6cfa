"""The coverage and width of 95% limits after a choice of model, stored in data/benchmarks."""

from functools import cache, partial

import numpy as np
from calibration import stopped
from record import parser, save
from scipy import stats

import lifecore as lc
from lifecore.extras.choice.across import across
from lifecore.inference.comparison import rank
from lifecore.inference.fits import LIVES, lives_of

# The rule is chosen on some samples, and its coverage is measured on others.
RULE_SEED, SEED = 2027, 2026
RULE_SAMPLES, SAMPLES = 120, 200
CUTOFF = stats.chi2(1).ppf(0.95)
GOMPERTZ = lc.define("Gompertz", cumulative_hazard=lambda t, a, b: a * np.expm1(b * t))


def fleet(truth, rng):
    """1,500 units that entered service in 36 monthly batches. Most are still running."""
    times = truth.rvs(1500, rng)
    ages = 30.5 * rng.integers(1, 37, 1500)
    failed = times[times < ages]
    running, counts = np.unique(ages[times >= ages], return_counts=True)
    upper = np.r_[failed, np.full(len(running), np.inf)]
    return lc.Lifetimes(np.r_[failed, running], upper, np.r_[np.ones(len(failed)), counts])


def stopped_test(truth, rng, n, share):
    """A test that stops at the age by which this share is expected to have failed."""
    return stopped(truth.rvs(n, rng), truth.ppf(share))


def complete(truth, rng, n):
    return truth.rvs(n, rng)


WEIBULL = "Weibull, shape 1.7", lc.Weibull(1.7, 4000)
LOGNORMAL = "lognormal, σ 1.2", lc.LogNormal(np.log(4500), 1.2)
LOGLOGISTIC = "log-logistic, shape 2.5", lc.LogLogistic(2.5, 4000)
GAMMA = "gamma, shape 0.7", lc.Gamma(0.7, 4000)
OUTSIDER = "Gompertz", GOMPERTZ(0.3, 1 / 2500)
FLEET = "fleet of 1,500", fleet
THIRD = "100, a third fail", partial(stopped_test, n=100, share=1 / 3)
MOST = "200, 70% fail", partial(stopped_test, n=200, share=0.7)
SMALL = "30, all fail", partial(complete, n=30)
LARGE = "1,000, all fail", partial(complete, n=1000)

DESIGNS = {
    "weibull-fleet": (WEIBULL, FLEET),
    "lognormal-fleet": (LOGNORMAL, FLEET),
    "gamma-third": (GAMMA, THIRD),
    "loglogistic-third": (LOGLOGISTIC, THIRD),
    "lognormal-most": (LOGNORMAL, MOST),
    "weibull-small": (WEIBULL, SMALL),
    "lognormal-large": (LOGNORMAL, LARGE),
    "weibull-large": (WEIBULL, LARGE),
    "gompertz-third": (OUTSIDER, THIRD),
}
RULE_DESIGNS = ("weibull-fleet", "lognormal-fleet", "lognormal-most")

# Each rule gives a model's χ² cut-off from its ΔAIC. A model with none is left out.
RULES = {
    "the winner alone": lambda delta: CUTOFF if delta == 0 else 0,
    "cut-off less ΔAIC": lambda delta: CUTOFF - delta,
    "all within 3.84": lambda delta: CUTOFF if delta < CUTOFF else 0,
    "cut-off less ΔAIC above 2": lambda delta: CUTOFF - max(delta - 2, 0),
    "cut-off less ΔAIC above 4": lambda delta: CUTOFF - max(delta - 4, 0),
}


def medians_by_rule(data):
    """Each rule's limits for the median life, shape (rules, 2)."""
    fits = rank(data, None, None).distinct

    @cache
    def limits(fit, cutoff):
        return fit.quantile(0.5, level=stats.chi2(1).cdf(cutoff))[2:4]

    found = []
    for rule in RULES.values():
        cutoffs = {fit: rule(fit.aic - fits[0].aic) for fit in fits}
        ends = [limits(fit, cutoff) for fit, cutoff in cutoffs.items() if cutoff > 0]
        found.append([np.min(ends), np.max(ends)])
    return np.array(found)


def both_limits(data):
    """The winner's limits and those across models, shape (2, lives, 2)."""
    ranking = rank(data, None, None)
    table = across(ranking, 0.95).table
    return np.array([lives_of(ranking.fits[0], 0.95)[1].limits.T, table[["lower", "upper"]]])


def study(design, measure, samples, seed, n_jobs):
    (_, truth), (_, observe) = DESIGNS[design]

    def task(size, rng):
        return np.array([measure(observe(truth, rng)) for _ in range(size)])

    seeds = np.random.SeedSequence([seed, list(DESIGNS).index(design)])
    return lc.simulate(task, samples, rng=seeds, chunk_size=10, n_jobs=n_jobs)


def coverage(limits, value):
    return 100 * np.mean((limits[:, 0] <= value) & (value <= limits[:, 1]))


def width(limits):
    """The median ratio of the upper limit to the lower. Where both are infinite, so is that."""
    with np.errstate(all="ignore"):
        ratios = np.where(limits[:, 1] == np.inf, np.inf, limits[:, 1] / limits[:, 0])
    median = np.quantile(ratios, 0.5, method="higher")
    return median if median < np.inf else "∞"


def store_rules(samples, n_jobs):
    rows = []
    for design in RULE_DESIGNS:
        (law, truth), (data, _) = DESIGNS[design]
        limits = study(design, medians_by_rule, samples, RULE_SEED, n_jobs)
        for place, rule in enumerate(RULES):
            row = {"true law": law, "data": data, "rule": rule}
            row["covers"] = coverage(limits[:, place], truth.median())
            row["width"] = width(limits[:, place])
            rows.append(row | {"samples": samples})
    save("rules", rows, percent=["covers"], ratio=["width"])


def store_design(design, samples, n_jobs):
    (law, truth), (data, _) = DESIGNS[design]
    limits = study(design, both_limits, samples, SEED, n_jobs)
    rows = []
    for place, value in enumerate([*truth.ppf([0.1, 0.5]), truth.mean()]):
        winner, wide = limits[:, 0, place], limits[:, 1, place]
        rows.append(
            {
                "true law": law,
                "data": data,
                "life": LIVES[place].removesuffix(" life"),
                "winner covers": coverage(winner, value),
                "across covers": coverage(wide, value),
                "winner's width": width(winner),
                "across width": width(wide),
            }
        )
    save(
        f"choice.{list(DESIGNS).index(design)}-{design}",
        rows,
        percent=["winner covers", "across covers"],
        ratio=["winner's width", "across width"],
    )


if __name__ == "__main__":
    options = parser(__doc__, ["rules", *DESIGNS])
    options.add_argument("--jobs", type=int, default=-1, help="workers; by default, every core")
    chosen = options.parse_args()
    for part in chosen.parts or ["rules", *DESIGNS]:
        if part == "rules":
            store_rules(RULE_SAMPLES, chosen.jobs)
        else:
            store_design(part, SAMPLES, chosen.jobs)
