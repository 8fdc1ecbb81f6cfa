"""One style for figures, their images, and the numbers that they draw."""

import io
import re
from collections.abc import Iterator

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike
from PIL import Image

DPI = 150
UNNAMED = r"^_(child\d+|container\d+|nolegend_)?"  # Matplotlib's marks of no entry in a legend
STYLE = {
    "figure.figsize": (7.2, 3.3),
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(
        color=["#0072B2", "#D55E00", "#009E73", "#AA4499", "#E69F00", "#332288"],
        linestyle=["-", "--", "-.", ":", (0, (7, 2)), (0, (5, 1.5, 1, 1.5, 1, 1.5))],
    ),
    "lines.linewidth": 1.7,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.handlelength": 2.8,
}


def _lay_out(figure: Figure) -> None:
    """Fix the layout now. Otherwise ``savefig`` draws the whole figure once more, to find it."""
    figure.set_dpi(DPI)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    with mpl.rc_context({"figure.constrained_layout.use": False}):
        figure.set_layout_engine(None)


def png(figure: Figure) -> bytes:
    """With a palette of 128 colours, which makes the file a third of the size."""
    _lay_out(figure)
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png", dpi=DPI, facecolor="white", pil_kwargs={"compress_level": 0})
    image = Image.open(full).convert("RGB")
    image.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        small, "png", optimize=True
    )
    return small.getvalue()


def svg(figure: Figure) -> bytes:
    """With no date and no random ids, so that the same figure gives the same bytes."""
    for axes in figure.axes:
        # An id is a hash of a panel's place, whose last digits the layout's solver can vary.
        left, bottom, width, height = np.round(axes.get_position(original=True).bounds, 6)
        axes.set_position((left, bottom, width, height))
    file = io.BytesIO()
    with mpl.rc_context({"svg.hashsalt": "lifecore"}):
        figure.savefig(file, format="svg", facecolor="white", metadata={"Date": None})
    return file.getvalue()


def _drawn(axes: Axes) -> Iterator[tuple[Artist, np.ndarray]]:
    """Each artist, with its x and its y."""
    drawn: list[tuple[Artist, ArrayLike]] = [(line, line.get_xydata()) for line in axes.lines]
    drawn += [(bar, bar.get_corners()) for bar in axes.patches if isinstance(bar, Rectangle)]
    for collection in axes.collections:
        if isinstance(collection, PathCollection):
            drawn.append((collection, collection.get_offsets()))
        elif paths := collection.get_paths():
            drawn.append((collection, np.vstack([path.vertices for path in paths])))
    for artist, numbers in drawn:
        yield artist, np.ma.filled(np.ma.asarray(numbers, dtype=float), np.nan).T


def _series(figure: Figure) -> Iterator[tuple[str, np.ndarray]]:
    for panel, axes in enumerate(figure.axes, 1):
        for number, (_, (x, y)) in enumerate(_drawn(axes), 1):
            yield f"panel {panel}, series {number}, x", x
            yield f"panel {panel}, series {number}, y", y


def _axis_labels(axes: Axes) -> dict[str, str]:
    """Panels that share an axis often label it only once."""
    x = max(other.get_xlabel() for other in axes.get_shared_x_axes().get_siblings(axes))
    y = max(other.get_ylabel() for other in axes.get_shared_y_axes().get_siblings(axes))
    return {"x axis": x, "y axis": y}


def points(figure: Figure) -> pd.DataFrame:
    """A row for each point of the lines, markers and shapes. A bar gives its two upper corners.

    A series is named by its label. To keep a label out of the legend, start it with an underscore.
    A line right across a panel has only the coordinate that places it.
    """
    parts = []
    for panel, axes in enumerate(figure.axes, 1):
        place = {"panel": panel, "title": axes.get_title("left"), **_axis_labels(axes)}
        bars = {bar: group.get_label() for group in axes.containers for bar in group.get_children()}
        for artist, (x, y) in _drawn(axes):
            if isinstance(artist, Rectangle):
                x, y = x[:1:-1], y[:1:-1]
            elif artist.get_transform() is axes.get_yaxis_transform():
                x, y = np.nan, y[:1]
            elif artist.get_transform() is axes.get_xaxis_transform():
                x, y = x[:1], np.nan
            label = re.sub(UNNAMED, "", str(bars.get(artist, artist.get_label())))
            parts.append(pd.DataFrame({**place, "series": label, "x": x, "y": y}))
    return pd.concat(parts)


def numbers_behind(figure: Figure) -> dict[str, dict[str, str]]:
    """A summary of each series, which moves if its values, or their order, do."""
    summaries = {}
    for name, column in _series(figure):
        if (values := column[np.isfinite(column)]).size:
            # asinh keeps a curve's largest values from hiding a change in the rest.
            tilted = np.average(np.arcsinh(np.abs(values)), weights=np.arange(1, values.size + 1))
            numbers = {
                "points": values.size,
                "least": values.min(),
                "median": np.median(values),
                "greatest": values.max(),
                "checksum": tilted,
            }
            summaries[name] = {label: f"{value:.8g}" for label, value in numbers.items()}
    return summaries
