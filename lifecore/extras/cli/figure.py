"""The picture that ``lifecore fit --plot`` saves."""

import io
import warnings
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING

from lifecore._styles import PALETTE
from lifecore.distributions import Weibull
from lifecore.extras.files import write_safely
from lifecore.extras.reading.errors import quoted
from lifecore.inference.comparison import distinct_laws

from .analysis import WHOLE, Analysis
from .escaping import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MODELS_SHOWN = 3
_MARKERS = "os^DvPX<>*h"
_LEGEND_ROWS = 25
_INCHES = (13, 4)
_INCHES_FOR_GROUPS = (9, 6)
_DOTS_PER_INCH = 150
_LONGEST_LABEL = 40  # in characters: longer text would push the axes out of the picture


def save_figure(path: Path, analysis: Analysis, unit: str | None) -> None:
    """Save three plots of the best models, or one Weibull plot of all the groups."""
    from matplotlib.figure import Figure  # slow to import, and seldom needed

    from lifecore import plots

    label = f"time ({printable(unit[:_LONGEST_LABEL])})" if unit else "time"
    figure = Figure(_INCHES_FOR_GROUPS if analysis.grouped else _INCHES, layout="constrained")
    if analysis.grouped:
        _draw_groups(figure.subplots(), analysis, label)
    else:
        best = distinct_laws(list(analysis.fits[WHOLE].values()))[:_MODELS_SHOWN]
        left, middle, right = figure.subplots(1, 3)
        plots.survival(best, left, xlabel=label)
        plots.hazard(best, middle, xlabel=label)
        plots.probability(best[0], right, xlabel=label)

    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that the font lacks
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    write_safely(path, image.getvalue())


def _draw_groups(ax: "Axes", analysis: Analysis, label: str) -> None:
    """Each group's points, with its Weibull line or else its best law, in a colour of its own."""
    from lifecore import plots

    groups = {group: fits for group, fits in analysis.fits.items() if fits}
    heights: list[float] = []
    handles, names = [], []
    for (group, fits), colour, marker in zip(groups.items(), cycle(PALETTE), cycle(_MARKERS)):
        fit = fits.get(Weibull) or next(iter(fits.values()))
        plots.probability(fit, ax, band=None, xlabel=label)
        points, line = ax.lines[-2:]
        points.set(color=colour, marker=marker, markersize=4)
        line.set(color=colour, linestyle="-", linewidth=1)
        heights += ax.get_ylim()
        handles.append((points, line))
        names.append(f"{quoted(group)}: {line.get_label()}")
    ax.set_ylim(min(heights), max(heights))
    columns = 1 + (len(groups) - 1) // _LEGEND_ROWS
    legend = ax.legend(handles, names, loc="upper left", bbox_to_anchor=(1, 1), ncols=columns)
    for text in legend.get_texts():
        text.set_parse_math(False)
