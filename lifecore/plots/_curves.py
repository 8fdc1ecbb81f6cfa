"""Survival, hazard and total time on test."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes

from ..estimators import nonparametric
from ..inference.fits import Fit
from ..lifetimes import Data
from . import _drawing as drawing
from ._drawing import Fits


def survival(
    fits: Fits,
    ax: Axes | None = None,
    *,
    band: Literal["auto", "data", "fit"] | None = "auto",
    level: float = 0.95,
    xlabel: str = "time",
) -> Axes:
    """Plot fitted survival against the nonparametric estimate, with a pointwise confidence band.

    Turnbull's estimate slopes where its place is unknown. If every unit entered late, all curves
    are of the units alive at the earliest entry, and the fit has no band.

    Parameters
    ----------
    fits : Fit or list of Fit
        One fit, or several to the same data.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    band : {"auto", "data", "fit", None}, optional
        The band of the Kaplan-Meier estimate (``"data"``), that of the first fit (``"fit"``), or
        the first of these that exists (``"auto"``).
    level : float, optional
        The band's confidence level.
    xlabel : str, optional
        The label of the time axis, shown as plain text.

    Raises
    ------
    ValueError
        If the fits are to different data, or these data have no band of the kind asked for.

    Examples
    --------
    >>> fit = lc.fit(lc.Weibull, lc.datasets.generator_fans())
    >>> ax = lc.plots.survival(fit, xlabel="hours")
    """
    fits = drawing.listed(fits)
    data = fits[0].data
    falls, name = drawing.nonparametric_estimate(data, level)
    origin, last = falls.attrs["ages"]
    shown = _choose_band(band, data_has_one=falls["lower"].notna().any(), fit_has_one=origin == 0)

    ax = drawing.axes_or_new(ax)
    corners = np.r_[origin, falls[["start", "end"]].to_numpy().ravel(), last]
    heights = np.r_[1, falls[["before", "survival"]].to_numpy().ravel()]
    heights = np.append(heights, heights[-1])
    ax.plot(corners, heights, "-", color="black", linewidth=1, label=name)

    times = drawing.times_across(data)
    if shown == "data":
        # A curve that falls to 0 has no limits there, and the step before it must still be drawn.
        limits = falls[["lower", "upper"]].ffill(limit=1).to_numpy()
        lower, upper = np.vstack([limits, limits[-1]]).T
        ages = np.append(falls["end"], last)
        label = f"{100 * level:g}% pointwise band"
        ax.fill_between(ages, lower, upper, step="post", label=label, **drawing.SHADE)
    elif shown == "fit":
        drawing.draw_band(ax, fits[0], times, level, "wald")

    times = np.r_[origin, times[times > origin]]
    drawing.draw_curves(ax, fits, times, lambda law: np.exp(law.logsf(times) - law.logsf(origin)))
    ax.set_xlim(origin, times[-1])
    ylabel = f"fraction surviving, from age {origin:g}" if origin > 0 else "fraction surviving"
    return drawing.finish(ax, xlabel, ylabel)


def _choose_band(band: str | None, data_has_one: bool, fit_has_one: bool) -> str | None:
    exists = {"data": data_has_one, "fit": fit_has_one, None: True}
    if band == "auto":
        return next(kind for kind in exists if exists[kind])
    if band not in exists:
        raise ValueError(f"band is {band!r}, but must be 'auto', 'data', 'fit' or None")
    if not exists[band]:
        raise ValueError(f"these data have no band of the kind {band!r}; use band='auto'")
    return band


def hazard(fits: Fits, ax: Axes | None = None, *, xlabel: str = "time") -> Axes:
    """Plot fitted hazards over the range of the data, on a logarithmic time axis.

    Parameters
    ----------
    fits : Fit or list of Fit
        One fit, or several to the same data.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    xlabel : str, optional
        The label of the time axis, shown as plain text.

    Examples
    --------
    >>> times = lc.datasets.repair_times()
    >>> ax = lc.plots.hazard([lc.fit(law, times) for law in (lc.Weibull, lc.LogNormal)])
    """
    fits = drawing.listed(fits)
    ax = drawing.axes_or_new(ax)
    times = drawing.times_across(fits[0].data)
    drawing.draw_curves(ax, fits, times, lambda law: law.hazard(times))
    ax.set(xscale="log", ylim=(0, None))
    return drawing.finish(ax, xlabel, "hazard (per unit of time)")


def total_time_on_test(data: Data | Fit, ax: Axes | None = None) -> Axes:
    """Plot the scaled total time on test.

    A constant hazard follows the diagonal. A rising hazard arches above it, and a falling one
    sags below.

    Parameters
    ----------
    data : Lifetimes, array_like or Fit
        The data, or a fit to them.
    ax : matplotlib.axes.Axes, optional
        Where to draw.

    Raises
    ------
    ValueError
        If :func:`lifecore.total_time_on_test` refuses the data.

    Examples
    --------
    >>> ax = lc.plots.total_time_on_test(lc.datasets.repair_times())
    """
    failed, total = nonparametric.total_time_on_test(data.data if isinstance(data, Fit) else data)
    ax = drawing.axes_or_new(ax)
    some = drawing.thinned(len(failed))
    ax.plot(failed[some], total[some], ".-", color="black", linewidth=1, label="data")
    ax.plot([0, 1], [0, 1], color="0.5", linestyle=":", label="constant hazard")
    return drawing.finish(ax, "share of the failures", "scaled total time on test")
