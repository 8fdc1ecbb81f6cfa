"""The picture that ``lifecore fit --plot`` saves."""

import io
import warnings
from pathlib import Path

from lifecore._files import write_safely

from .analysis import Analysis
from .escaping import printable

_MODELS_SHOWN = 3
_WIDTH_INCHES = 13
_ROW_INCHES = 4
_DOTS_PER_INCH = 150
# Longer text, in characters, would push the axes out of the picture.
_LONGEST_UNIT = 40
_LONGEST_TITLE = 60


def save_figure(path: Path, analysis: Analysis, unit: str | None) -> None:
    """Save a row of three plots for each group that has a fit."""
    from matplotlib.figure import Figure  # slow to import, and seldom needed

    from lifecore import plots

    fits = {group: analysis.best_fits(group, _MODELS_SHOWN) for group in analysis.groups}
    shown = [group for group in fits if fits[group]]
    label = f"time ({printable(unit[:_LONGEST_UNIT])})" if unit else "time"

    figure = Figure(figsize=(_WIDTH_INCHES, _ROW_INCHES * len(shown)), layout="constrained")
    rows = figure.subplots(len(shown), 3, squeeze=False)
    for (left, middle, right), group in zip(rows, shown, strict=True):
        plots.survival(fits[group], left, xlabel=label)
        plots.hazard(fits[group], middle, xlabel=label)
        plots.probability(fits[group][0], right, xlabel=label)
        left.set_title(printable(group[:_LONGEST_TITLE]), loc="left", parse_math=False)

    image = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a unit in a script that the font lacks
        figure.savefig(image, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    write_safely(path, image.getvalue())
