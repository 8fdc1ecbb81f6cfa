"""The probability plot. Its height is log(-log(1 - p)), for the fraction failed p."""

from collections.abc import Mapping
from itertools import cycle
from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from .._checks import Array
from .._numerics import quiet
from .._styles import PALETTE
from ..inference.fits import Fit
from . import _drawing as drawing
from ._drawing import Fits

DRAWABLE = (1e-300, 1 - 1e-16)  # fractions of 0 and 1 would lie at infinity
MARGINS = np.array([-0.7, 0.5])  # the height left below the first point and above the last
TICKS = np.r_[10.0 ** np.arange(-12, -2), 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 0.8, 0.99]
MARKERS = "os^DvPX<>*h"
LEGEND_ROWS = 25


def _height(failed: Array) -> Array:
    with quiet():
        return np.log(-np.log1p(-np.clip(failed, *DRAWABLE)))


def _fraction_at(height: Array) -> Array:
    with quiet():
        return -np.expm1(-np.exp(height))


def probability(
    fits: Fits | Mapping[str, Fit],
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
    fits : Fit, list of Fit or dict
        One fit, or several to the same data. A dict gives one fit for each group, by its name. The
        groups are told apart by colour and marker, and have no band.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    band : {"wald", "profile", None}, optional
        The method of the first fit's pointwise limits. The profile is slower, but it is better
        when there are few failures.
    level : float, optional
        The band's confidence level.
    xlabel : str, optional
        The label of the time axis, shown as plain text.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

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
    ax = drawing.axes_or_new(ax)
    if isinstance(fits, Mapping):
        in_view = _draw_groups(ax, fits, level)
    else:
        fits = drawing.listed(fits)
        first, times = fits[0], drawing.times_across(fits[0].data)
        ages, failed, name = _points(first, level)
        ax.plot(ages, failed, "o", color="black", ms=3, label=name)
        if band:
            drawing.draw_band(ax, first, times, level, band, failed=True)
        drawing.draw_curves(ax, fits, times, lambda law: law.cdf(times))
        in_view = failed if failed.size else first.model.cdf(times)

    ax.set_xscale("log")
    ax.set_yscale("function", functions=(_height, _fraction_at))
    ax.set_yticks(TICKS, [f"{100 * tick:g}%" for tick in TICKS])
    ax.set_ylim(*_fraction_at(_height(np.sort(in_view)[[0, -1]]) + MARGINS))
    drawing.finish(ax, xlabel, "fraction failed")
    if isinstance(fits, Mapping):  # beside the axes, as there may be many groups
        columns = 1 + (len(fits) - 1) // LEGEND_ROWS
        legend = ax.legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return ax


def _points(fit: Fit, level: float) -> tuple[Array, Array, str]:
    """The ages and the fractions failed at which the data are marked, and the points' name."""
    falls, name = drawing.nonparametric_estimate(fit.data, level)
    origin, _ = falls.attrs["ages"]
    if origin > 0:
        name += f", tied to {drawing.name_of(fit)}"
    surviving = (falls["before"] + falls["survival"]).to_numpy() / 2
    ages = (falls["start"] + falls["end"]).to_numpy() / 2
    return ages, 1 - fit.model.sf(origin) * surviving, name


def _draw_groups(ax: Axes, groups: Mapping[str, Fit], level: float) -> Array:
    """Draw each group's points and line, and return the fractions that must be in view."""
    if not groups or not all(isinstance(fit, Fit) for fit in groups.values()):
        raise ValueError("a dict of fits must hold a result of lifecore.fit for each group")
    in_view = []
    for (name, fit), colour, marker in zip(groups.items(), cycle(PALETTE), cycle(MARKERS)):
        ages, failed, _ = _points(fit, level)
        times = drawing.times_across(fit.data)
        ax.plot(ages, failed, marker, color=colour, ms=4, label=f"{drawing.name_of(fit)}: {name}")
        ax.plot(times, fit.model.cdf(times), color=colour, linewidth=1)
        in_view.append(failed if failed.size else fit.model.cdf(times))
    return np.concatenate(in_view)
