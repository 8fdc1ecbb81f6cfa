"""The picture that ``lifecore fit --plot`` saves."""

import io
import warnings
from pathlib import Path

from lifecore._files import write_safely
from lifecore.distributions import Weibull
from lifecore.extras.reading.errors import quoted
from lifecore.inference.comparison import distinct_laws

from .analysis import WHOLE, Analysis
from .escaping import printable

_MODELS_SHOWN = 3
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
        lines = {
            quoted(group): fits.get(Weibull) or next(iter(fits.values()))
            for group, fits in analysis.fits.items()
            if fits
        }
        plots.probability(lines, figure.subplots(), xlabel=label)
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
