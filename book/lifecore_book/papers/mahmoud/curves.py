"""Fig. 4: the fitted hazards and survival functions, judged by what the text says of them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats

from lifecore import Fit
from lifecore_book.checks import Figure, Statement, Uncheckable
from lifecore_book.readings import Reading

from . import EXAMPLE, paper
from .example import GAUSSIAN, NEW, N
from .reference import LISTED, PANELS

Fits = Mapping[str, Fit]
HOURS = np.linspace(0.05, LISTED.max(), 140)
EMPIRICAL_SURVIVAL = stats.ecdf(LISTED).sf.evaluate
BINS = range(1, 6)  # the paper does not say how it binned its empirical hazard
EARLY_HAZARD = "Fig. 4a, nearest the empirical hazard up to one hour"
LATE_HAZARD = "Fig. 4a, nearest the empirical hazard after one hour"
EARLY_SURVIVAL = "Fig. 4b, the curves overlap within one standard error up to one hour"
LATE_SURVIVAL = "Fig. 4b, nearest the empirical curve after one hour"


def hazard_gaps(fits: Fits, edges: np.ndarray) -> pd.Series:
    """Each model's mean gap from the empirical hazard, in bins that include their upper edges.

    A bin's hazard is the repairs that end in it, or that the model expects to, per hour at risk.
    """
    lower, upper = edges[:-1], edges[1:]
    ages = LISTED[:, np.newaxis].clip(lower, upper)
    at_risk = (ages - lower).sum(axis=0)
    ended = np.diff(np.searchsorted(LISTED, edges, side="right"))
    gaps = {}
    for name, fit in fits.items():
        hazard = fit.model.cumulative_hazard
        expected = (hazard(ages) - hazard(lower)).sum(axis=0)
        gaps[name] = np.mean(np.abs(expected - ended) / at_risk)
    return pd.Series(gaps)


def ways_to_bin(fits: Fits, model: str, lower: float, upper: float) -> list[Reading]:
    """Whether this model is the nearest to the empirical hazard between two ages."""
    readings = []
    for bins in BINS:
        # Rounded, so that a repair on an edge falls in the bin that ends there.
        gaps = hazard_gaps(fits, np.linspace(lower, upper, bins + 1).round(9)).sort_values()
        found = (
            f"the {gaps.index[0]} is nearest, with a mean gap of {gaps.iloc[0]:.4f} per hour "
            f"against {gaps.iloc[1]:.4f} for the next"
        )
        meaning = f"the empirical hazard has {f'{bins} equal bins' if bins > 1 else 'one bin'} here"
        readings.append(Reading(meaning, found, gaps.index[0] == model))
    return readings


def nearest(model: str, readings: list[Reading]) -> Figure | Uncheckable:
    """The paper's choice of model has a verdict only if all our yardsticks agree."""
    holding = sum(bool(reading.holds) for reading in readings)
    if 0 < holding < len(readings):
        cause = (
            f"the {model} is nearest by {holding} of our {len(readings)} yardsticks, and the paper "
            "does not say which it used"
        )
        return Uncheckable("figure", cause)
    return Figure(model, model if holding else "another model")


@paper.readings(EARLY_HAZARD, needs=["fits"])
def ways_to_bin_early(fits: Fits) -> list[Reading]:
    return ways_to_bin(fits, NEW, 0, 1)


@paper.claim(EARLY_HAZARD, needs=["fits"])
def early_hazard(fits: Fits) -> Figure | Uncheckable:
    """Up to about one hour, the new model follows the empirical hazard best."""
    return nearest(NEW, ways_to_bin_early(fits))


@paper.readings(LATE_HAZARD, needs=["fits"])
def ways_to_bin_late(fits: Fits) -> list[Reading]:
    return ways_to_bin(fits, GAUSSIAN, 1, LISTED.max())


@paper.claim(LATE_HAZARD, needs=["fits"])
def late_hazard(fits: Fits) -> Figure | Uncheckable:
    """At longer times, the inverse Gaussian follows the empirical hazard best."""
    return nearest(GAUSSIAN, ways_to_bin_late(fits))


@paper.readings(EARLY_SURVIVAL, needs=["fits"])
def ways_to_overlap(fits: Fits) -> list[Reading]:
    """The paper gives no yardstick, so we take three that do not depend on our taste."""
    curves = np.array([fit.model.sf(HOURS) for fit in fits.values()])
    spread = np.ptp(curves, axis=0)
    early = spread[HOURS <= 1].max()
    share = EMPIRICAL_SURVIVAL(1)
    yardsticks = {
        "the standard error of the empirical curve at one hour": np.sqrt(share * (1 - share) / N),
        "the step of the empirical curve at one hour": np.mean(LISTED == 1),
        "they lie at later times": spread[HOURS > 1].max(),
    }
    return [
        Reading(
            f"to overlap is to lie closer together than {name}",
            f"the curves are at most {early:.3f} apart, against {size:.3f}",
            bool(early < size),
        )
        for name, size in yardsticks.items()
    ]


@paper.claim(EARLY_SURVIVAL, needs=["fits"])
def early_survival(fits: Fits) -> Figure:
    """At short times the three survival curves almost overlap."""
    return Figure(True, all(reading.holds for reading in ways_to_overlap(fits)))


@paper.readings(LATE_SURVIVAL, needs=["fits"])
def ways_to_be_best(fits: Fits) -> list[Reading]:
    later = HOURS[HOURS > 1]
    gaps = {name: np.abs(f.model.sf(later) - EMPIRICAL_SURVIVAL(later)) for name, f in fits.items()}
    readings = []
    for word, summary in {"mean": "mean", "largest": "max"}.items():
        sizes = pd.DataFrame(gaps).agg(summary)
        best = sizes.idxmin()
        meaning = f"the {word} gap from the empirical curve decides"
        found = f"the {best} has the least, {sizes[best]:.3f}"
        readings.append(Reading(meaning, found, best == GAUSSIAN))
    return readings


@paper.claim(LATE_SURVIVAL, needs=["fits"])
def late_survival(fits: Fits) -> Figure | Uncheckable:
    """At longer times, the inverse Gaussian has the best of the three survival curves."""
    return nearest(GAUSSIAN, ways_to_be_best(fits))


@paper.claim(f"{EXAMPLE}, the captions of Fig. 4 give the fitted parameters", needs=["fits"])
def captions(fits: Fits) -> Statement:
    """The captions say that the fitted curves of Fig. 4 have λ from 1 to 3 and θ from 2 to 4."""
    fitted = {name: round(value) for name, value in fits[NEW].params.items()}
    captioned = any(fitted in laws for laws in PANELS.values())
    return Statement(True, captioned, cause="the captions repeat the parameters of Fig. 2")
