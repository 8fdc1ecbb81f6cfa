"""The profile log-likelihood of one parameter."""

import numpy as np
from matplotlib.axes import Axes

from .._numerics import normal_score
from .._styles import style
from ..inference.fits import Fit
from . import _drawing as drawing

POINTS = 61
# The plot spans an interval that misses ten times less often, so the curve crosses the cut-off.
RARER_MISS = 10
# Where that interval is open, the plot goes this far: by a sum, or on a log axis by a factor.
OPEN_DISTANCE = 50
OPEN_FACTOR = 300


def profile(fit: Fit, name: str, ax: Axes | None = None, *, level: float = 0.95) -> Axes:
    """Plot the profile log-likelihood of one parameter, with the cut-off that gives its interval.

    Parameters
    ----------
    fit : Fit
        The fit.
    name : str
        One of its free parameters.
    ax : matplotlib.axes.Axes, optional
        Where to draw.
    level : float, optional
        The confidence level of the cut-off.

    Raises
    ------
    ValueError
        If the fit has no such free parameter.

    Examples
    --------
    >>> fit = lc.fit(lc.Weibull, lc.datasets.generator_fans())
    >>> ax = lc.plots.profile(fit, "shape")
    """
    (fit,) = drawing.listed(fit)
    cut_off = normal_score(level) ** 2 / 2
    fit.profile(name, [])  # refuses a wrong name before anything is drawn
    low, high = fit.confint(1 - (1 - level) / RARER_MISS)[name]

    ax = drawing.axes_or_new(ax)
    allowed = fit.model._range(name)
    estimate = fit.params[name]
    if allowed.low < 0 or allowed.high < np.inf:
        first = low if np.isfinite(low) else estimate - OPEN_DISTANCE
        last = high if np.isfinite(high) else estimate + OPEN_DISTANCE
        values = np.linspace(first, last, POINTS)
    else:
        known = [value for value in (low, estimate, high) if 0 < value < np.inf] or [1.0]
        first = low if low > 0 else min(known) / OPEN_FACTOR
        last = high if high < np.inf else max(known) * OPEN_FACTOR
        values = np.geomspace(first, last, POINTS)
        ax.set_xscale("log")

    heights = fit.profile(name, values) - fit.loglik
    ax.plot(values, heights, label=drawing.name_of(fit), **style(fit.model))
    label = f"{100 * level:g}% cut-off"
    ax.axhline(-cut_off, color="0.5", linestyle=":", linewidth=1, label=label)
    return drawing.finish(ax, name, "log-likelihood, less its maximum")
