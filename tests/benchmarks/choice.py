"""Estimates and 95% limits after a choice of model, stored in data/benchmarks."""

from functools import partial

import numpy as np
from calibration import stopped
from record import parser, save

import lifecore as lc
from lifecore.extras.choice.across import across
from lifecore.inference.comparison import rank
from lifecore.inference.fits import LIVES, lives_of

SEED, SAMPLES = 2026, 200
GOMPERTZ = lc.define("Gompertz", cumulative_hazard=lambda t, a, b: a * np.expm1(b * t))


def fleet(truth, rng, n=1500, month=30.5):
    """Units that entered service in 36 monthly batches. Most are still running."""
    times = truth.rvs(n, rng)
    ages = month * rng.integers(1, 37, n)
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
YOUNG = "fleet of 500, 3% fail", partial(fleet, n=500, month=0.05)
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
    "weibull-young": (("Weibull, shape 1.5", lc.Weibull(1.5, 10)), YOUNG),
    "early-young": (("Weibull, shape 0.8", lc.Weibull(0.8, 70)), YOUNG),
}


def answers(data):
    """For each life: the winner's estimate and limits, and then those across models."""
    answer = across(rank(data, None, None), 0.95)
    estimates, bounds = lives_of(answer.fits[0], 0.95)
    return np.c_[estimates, bounds.limits.T, answer.table[["estimate", "lower", "upper"]]]


def coverage(limits, value):
    return 100 * np.mean((limits[:, 0] <= value) & (value <= limits[:, 1]))


def width(limits):
    """The median ratio of the upper limit to the lower. Where both are infinite, so is that."""
    with np.errstate(all="ignore"):
        ratios = np.where(limits[:, 1] == np.inf, np.inf, limits[:, 1] / limits[:, 0])
    median = np.quantile(ratios, 0.5, method="higher")
    return median if median < np.inf else "∞"


def near(estimates, value):
    """Of the estimates that are shown, the percentage within a factor of ten of the truth."""
    shown = estimates[~np.isnan(estimates)]
    return 100 * np.mean((value / 10 <= shown) & (shown <= 10 * value)) if shown.size else None


def store(design, samples, n_jobs):
    (law, truth), (data, observe) = DESIGNS[design]
    place = list(DESIGNS).index(design)

    def task(size, rng):
        return np.array([answers(observe(truth, rng)) for _ in range(size)])

    seeds = np.random.SeedSequence([SEED, place])
    found = lc.simulate(task, samples, rng=seeds, chunk_size=10, n_jobs=n_jobs)
    limits, estimates = [], []
    for life, value in enumerate([*truth.ppf([0.1, 0.5]), truth.mean()]):
        row = {"true law": law, "data": data, "life": LIVES[life].removesuffix(" life")}
        winner, wide = found[:, life, :3], found[:, life, 3:]
        limits.append(
            row
            | {
                "winner covers": coverage(winner[:, 1:], value),
                "across covers": coverage(wide[:, 1:], value),
                "winner's width": width(winner[:, 1:]),
                "across width": width(wide[:, 1:]),
            }
        )
        shares = {
            "winner within 10×": near(winner[:, 0], value),
            "shown": 100 * np.mean(~np.isnan(wide[:, 0])),
            "shown within 10×": near(wide[:, 0], value),
        }
        estimates.append(row | shares)
    name = f"{place:02}-{design}"
    covers, widths = ["winner covers", "across covers"], ["winner's width", "across width"]
    save(f"choice.{name}", limits, percent=covers, ratio=widths)
    if data.startswith("fleet"):
        save(f"estimates.{name}", estimates, percent=shares)


if __name__ == "__main__":
    options = parser(__doc__, DESIGNS)
    options.add_argument("--jobs", type=int, default=-1, help="workers; by default, every core")
    chosen = options.parse_args()
    for part in chosen.parts or DESIGNS:
        store(part, SAMPLES, chosen.jobs)
