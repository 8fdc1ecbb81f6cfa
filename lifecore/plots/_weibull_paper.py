"""The probability plot. Its height is log(-log(1 - p)), for the fraction failed p."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from .._checks import Array
from .._numerics import quiet
from . import _drawing as drawing
from ._drawing import Fits

DRAWABLE = (1e-300, 1 - 1e-16)  # fractions of 0 and 1 would lie at infinity
MARGINS = np.array([-0.7, 0.5])  # the height left below the first point and above the last
TICKS = np.r_[10.0 ** np.arange(-12, -2), 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.8, 0.99]


def _height(failed: Array) -> Array:
    with quiet():
        return np.log(-np.log1p(-np.clip(failed, *DRAWABLE)))


def _fraction_at(height: Array) -> Array:
    with quiet():
        return -np.expm1(-np.exp(height))


def probability(
    fits: Fits,
    ax: Axes | None = None,
    *,
    band: Literal["wald", "profile"] | None = "wald",
    level: float = 0.95,
    xlabel: str = "time",
) -> Axes:
    """Plot the fraction failed on Weibull paper, where a Weibull law is a straight line.

    A point marks the middle of each fall of the nonparametric estimate. If every unit entered
    late, the points start from the fraction that the first fit says had failed by the earliest
    entry.

    Parameters
    ----------
    fits : Fit or list of Fit
        One fit, or several to the same data.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    band : {"wald", "profile", None}, optional
        The method of the first fit's pointwise limits. The profile is slower, but it is better
        when there are few failures.
    level : float, optional
        The band's confidence level.
    xlabel : str, optional
        The label of the time axis, shown as plain text.

    Raises
    ------
    ValueError
        If the fits are to different data, or the band's method is unknown.

    Examples
    --------
    >>> ax = lc.plots.probability(lc.fit(lc.Weibull, lc.datasets.generator_fans()))
    """
    if band not in ("wald", "profile", None):
        raise ValueError(f"band is {band!r}, but must be 'wald', 'profile' or None")
    fits = drawing.listed(fits)
    first = fits[0]
    ax = drawing.axes_or_new(ax)

    falls, name = drawing.nonparametric_estimate(first.data, level)
    origin, _ = falls.attrs["ages"]
    if origin > 0:
        name += f", tied to {drawing.name_of(first)}"
    surviving = (falls["before"] + falls["survival"]).to_numpy() / 2
    failed = 1 - first.model.sf(origin) * surviving
    ax.plot((falls["start"] + falls["end"]) / 2, failed, "o", color="black", ms=3, label=name)

    times = drawing.times_across(first.data)
    if band:
        drawing.draw_band(ax, first, times, level, band, failed=True)
    drawing.draw_curves(ax, fits, times, lambda law: law.cdf(times))

    in_view = failed if failed.size else first.model.cdf(times)
    ax.set_xscale("log")
    ax.set_yscale("function", functions=(_height, _fraction_at))
    ax.set_yticks(TICKS, [f"{100 * tick:g}%" for tick in TICKS])
    ax.set_ylim(*_fraction_at(_height(in_view[[0, -1]]) + MARGINS))
    return drawing.finish(ax, xlabel, "fraction failed")
