"""What the plots share: their arguments, their grid of times, their bands and their axes."""

from collections.abc import Callable, Iterable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes

from .._checks import Array, Index
from .._styles import style
from ..distributions import Distribution
from ..estimators.nonparametric import nonparametric_survival
from ..inference.fits import Fit
from ..inference.intervals import Method
from ..lifetimes import Lifetimes

Fits = Fit | Iterable[Fit]

SHADE: dict[str, Any] = {"color": "0.87", "linewidth": 0}
MOST_POINTS = 2000  # more cannot be told apart, and only slow the drawing
BAND_STRIDE = 10  # limits cost far more than a curve, so a band takes every tenth time

# Curves run a little past the data, and are smooth on a linear or a logarithmic axis.
MARGIN_BEFORE = 1.5
MARGIN_AFTER = 1.05
LOG_POINTS = 150
LINEAR_POINTS = 100

# A logarithmic axis is labelled by how many decades it spans, so that its labels fit.
DECADES_FOR_EVEN_TICKS = 0.7  # up to here: 20, 30, 40
DECADES_FOR_HALF_STEPS = 2.5  # up to here: 1, 3, 10, 30
DECADES_FOR_PLAIN_NUMBERS = 7  # up to here: 1, 10, 100; and beyond it, powers of ten


def listed(fits: Fits) -> list[Fit]:
    """The fits as a list, which must be of one set of data."""
    found = list(fits) if isinstance(fits, Iterable) else [fits]
    if not found or not all(isinstance(fit, Fit) for fit in found):
        raise ValueError("fits must be a result of lifecore.fit, or a list of them")
    if any(fit.data != found[0].data for fit in found):
        raise ValueError("the fits must all be to the same data")
    return found


def name_of(fit: Fit) -> str:
    held = [f"{name} = {value:g}" for name, value in fit.fixed.items()]
    return ", ".join([type(fit.model).__name__, *held]) + " (local maximum)" * fit.local_maximum


def times_across(data: Lifetimes) -> Array:
    """The times at which curves are drawn."""
    ends = np.concatenate([data.lower, data.upper])
    ends = ends[(ends > 0) & (ends < np.inf)]
    first = max(ends.min() / MARGIN_BEFORE, data.entry.min())
    last = ends.max() * MARGIN_AFTER
    linear = np.linspace(first, last, LINEAR_POINTS + 2)[1:-1]
    return np.union1d(np.geomspace(first, last, LOG_POINTS), linear)


def thinned(size: int) -> Index:
    """Evenly spaced positions in a sequence, no more than can be drawn."""
    return np.unique(np.linspace(0, size - 1, min(size, MOST_POINTS)).astype(int))


def nonparametric_estimate(data: Lifetimes, level: float) -> tuple[pd.DataFrame, str]:
    """The falls of the survival curve, each with the height ``before`` it, and the curve's name."""
    falls = nonparametric_survival(data, level)
    falls["before"] = falls["survival"].shift(fill_value=1.0)
    name = "Kaplan-Meier" if data.at_most_right_censored else "Turnbull"
    return falls.iloc[thinned(len(falls))], name


def axes_or_new(ax: Axes | None) -> Axes:
    return ax or plt.subplots(layout="constrained")[1]


def draw_curves(
    ax: Axes, fits: list[Fit], times: Array, curve: Callable[[Distribution], Array]
) -> None:
    for fit in fits:
        faint = 0.5 if fit.fixed else None  # it may stand beside a free fit of the same law
        ax.plot(times, curve(fit.model), label=name_of(fit), alpha=faint, **style(fit.model))


def draw_band(
    ax: Axes, fit: Fit, times: Array, level: float, method: Method, *, failed: bool = False
) -> None:
    """Shade the pointwise limits of a fit's fraction surviving, or of its fraction ``failed``."""
    some = np.append(times[:-1:BAND_STRIDE], times[-1])
    limits = fit.reliability(some, level, method)
    edges = (1 - limits.upper, 1 - limits.lower) if failed else (limits.lower, limits.upper)
    ax.fill_between(some, *edges, label=f"{100 * level:g}% band of {name_of(fit)}", **SHADE)


def finish(ax: Axes, xlabel: str, ylabel: str) -> Axes:
    """Label the axes, and add the legend."""
    ax.set_xlabel(xlabel, parse_math=False)
    ax.set_ylabel(ylabel)
    if ax.get_xscale() == "log":
        _label_log_axis(ax)
    ax.legend(fontsize="small")
    return ax


def _label_log_axis(ax: Axes) -> None:
    decades = np.ptp(np.log10(ax.get_xlim()))
    if decades >= DECADES_FOR_PLAIN_NUMBERS:
        return
    if decades <= DECADES_FOR_EVEN_TICKS:
        ax.xaxis.set_major_locator(ticker.MaxNLocator(4))
    elif decades < DECADES_FOR_HALF_STEPS:
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=[1, 3]))
    else:
        ax.xaxis.set_major_locator(ticker.LogLocator(subs=[1]))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter(ticker.NullFormatter())
