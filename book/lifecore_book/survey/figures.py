"""The survey at a glance, and the hazards of the sets that the laws win."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import lifecore as lc

from .. import style
from ..parents import in_words
from . import contest
from .collection import Sets, read_index
from .laws import MARGIN, NAMES, RIVALS, STANDARD, law_named
from .rivals import defined_rivals

_FAR_BEHIND = -300  # a greater deficit is drawn here, so that the wins have room
_GOLDEN = (np.sqrt(5) - 1) / 2  # its multiples spread the dots evenly, with no random number
_LINE = 0.155  # the share of a law's row that the name of a winning set takes
_EVENTS_IN_A_STEP = 5  # at least, so that a step of the observed hazard is not all noise
_MOST_STEPS = 12


def _dots(ax: Axes, row: int, law: str, lead: pd.Series, collapsed: pd.Series) -> None:
    """A dot for each set. The winning sets are named, each on a line of its own."""
    colour = style(law_named(law))["color"]
    lead = lead.sort_values(kind="stable")
    won = contest.beats(lead).to_numpy()
    height = row + 0.62 * ((np.arange(len(lead)) * _GOLDEN) % 1 - 0.5)
    height[won] = row + _LINE * ((won.sum() - 1) / 2 - np.arange(won.sum()))
    faces = np.where(collapsed[lead.index], "white", colour)
    x = lead.clip(lower=_FAR_BEHIND)
    ax.scatter(x, height, np.where(won, 26, 15), faces, edgecolors=colour, linewidths=0.9, zorder=3)
    for name, *place in zip(lead.index[won], x[won], height[won], strict=True):
        ax.annotate(name, tuple(place), (5, 0), textcoords="offset points", va="center", size=8)


def overview(results: pd.DataFrame, chance: pd.DataFrame, own_results: pd.DataFrame) -> Figure:
    """A row for each law, with a dot for its lead on each set, and its counts beside them."""
    figure, (ax, side) = plt.subplots(1, 2, figsize=(7.2, 5.4), sharey=True, width_ratios=[3, 1.4])
    leads, counts = contest.leads_over_standard(results), contest.tally(results)
    collapsed = contest.by_set(results, "boundary") != ""
    order = list(counts.sort_values("beats standard", ascending=False, kind="stable").index)
    for row, law in enumerate(order):
        # Equal leads are ordered by name, and not by their last digits.
        _dots(ax, row, law, leads[law].round(3), collapsed[law])

    key: dict[str, Any] = {"color": "black", "linestyle": "none", "markersize": 4.5}
    marks = [
        Line2D([], [], marker="o", label="one data set", **key),
        Line2D(
            [], [], marker="o", markerfacecolor="white", label="the fit became a simpler law", **key
        ),
    ]
    if len(own_results):
        own = contest.leads_over_standard(own_results)[order].clip(lower=_FAR_BEHIND)
        rows = np.tile(range(len(order)), len(own))
        star = key | {"marker": "*", "markersize": 11, "markeredgecolor": "white"}
        marks += ax.plot(own.to_numpy().ravel(), rows, label="your set", zorder=4, **star)
    figure.legend(handles=marks, loc="outside lower center", ncols=3, handlelength=1)

    right = max(900, 1.5 * ax.dataLim.x1)
    ax.set_xscale("symlog", linthresh=MARGIN, linscale=0.35)
    ax.axvspan(MARGIN, right, color="#e8e8e8", linewidth=0)
    for edge in (-MARGIN, MARGIN):
        ax.axvline(edge, color="black", linestyle=":", linewidth=0.8)
    ticks = [_FAR_BEHIND, -50, -10, -2, 2, 10, 50]
    labels = [f"{tick}".replace("-", "−") for tick in ticks]
    ax.set_xticks(ticks, [f"≤ {labels[0]}", *labels[1:]])
    ax.set_xticks([], minor=True)
    two_lines = ["\n".join(in_words(law).replace("l-g", "l- g").rsplit(" ", 1)) for law in order]
    ax.set_yticks(range(len(order)), two_lines)
    ax.set(xlim=(1.4 * _FAR_BEHIND, right), ylim=(len(order) - 0.5, -0.5))
    ax.set_xlabel("lead in AIC over the best standard law")
    heading: dict[str, Any] = {"ha": "center", "va": "bottom", "fontsize": 9}
    for lead, word in ((-30, "loses"), (0, "ties"), (40, "wins")):
        ax.text(lead, -0.55, word, **heading)

    columns = {
        "became\nsimpler": counts["boundary"].map(str),
        "beats\nparent": counts["beats parent"].map(str),
        "wins": counts["beats standard"].map(str),
        "by\nchance": chance["expected"].map("{:.2f}".format),
    }
    for x, (title, values) in zip((0.1, 0.41, 0.66, 0.91), columns.items(), strict=True):
        side.text(x, -0.55, title, **heading)
        for row, law in enumerate(order):
            weight = "bold" if title == "wins" else "normal"
            side.text(x, row, values.get(law, "–"), ha="center", va="center", weight=weight)
    side.text(0.5, len(order) - 0.4, f"sets, out of {len(leads)}", ha="center", va="top")
    side.set_axis_off()
    for row in range(1, len(order)):
        for panel in (ax, side):
            panel.axhline(row - 0.5, color="#cccccc", linestyle="-", linewidth=0.6)
    return figure


def observed_hazard(data: lc.Lifetimes) -> tuple[np.ndarray, np.ndarray]:
    """The edges of steps that hold about equal numbers of events, and events over time at risk."""
    events = np.repeat(data.lower[data.exact], data.count[data.exact])
    steps = int(np.clip(events.size // _EVENTS_IN_A_STEP, 1, _MOST_STEPS))
    ends = np.quantile(events, np.linspace(0, 1, steps + 1)[1:], method="inverted_cdf")
    edges = np.unique(np.append(0, ends))
    start, end = edges[:-1, None], edges[1:, None]
    at_risk = (np.clip(data.lower, start, end) - np.clip(data.entry, start, end)) @ data.count
    return edges, ((events > start) & (events <= end)).sum(axis=1) / at_risk


def winning_sets(results: pd.DataFrame) -> dict[str, list[str]]:
    """The sets that a law wins, each with those laws. The greatest leads come first."""
    leads = contest.leads_over_standard(results)
    leads = leads.where(contest.beats(leads)).dropna(how="all")
    order = leads.max(axis=1).sort_values(ascending=False).index
    return {name: list(leads.loc[name].dropna().nlargest(len(NAMES)).index) for name in order}


def _hazards(ax: Axes, data: lc.Lifetimes, laws: list[str]) -> None:
    edges, heights = observed_hazard(data)
    steps: dict[str, Any] = {
        "color": "black",
        "linestyle": "-",
        "linewidth": 0.7,
        "drawstyle": "steps-pre",
    }
    ax.plot(edges, np.append(heights[0], heights), label="observed", **steps)
    ages = np.linspace(0, edges[-1], 300)[1:]
    for law in laws:
        look = style(law_named(law))
        hazard = lc.fit(law_named(law), data).model.hazard(ages)
        if law not in NAMES:
            look |= {"linewidth": 1.2}
        if law in defined_rivals():  # whose own colour may be that of a studied law
            look |= {"color": "#8c510a"}
        ax.plot(ages, hazard, label=in_words(law), **look)
    # A step at either end can be many times as high as the rest. The legend needs room above.
    top = 1.9 * min(heights.max(), 6 * np.median(heights))
    ax.set(xlim=(0, edges[-1]), ylim=(0, top))


def hazards(sets: Sets, results: pd.DataFrame) -> Figure:
    """A panel for each winning set, with the best standard law and the leader's best rival."""
    chosen, index = winning_sets(results), read_index()
    aic, boundary = contest.by_set(results), contest.by_set(results, "boundary")
    rows = -(-len(chosen) // 2)
    figure, axes = plt.subplots(rows, 2, figsize=(7.2, 2.15 * rows), squeeze=False)
    for ax, (name, laws) in zip(axes.flat, chosen.items(), strict=False):
        standard = aic.loc[name, STANDARD].idxmin()
        with_maximum = [law for law in RIVALS[laws[0]] if boundary.loc[name, law] != contest.LIMIT]
        rival = aic.loc[name, with_maximum].idxmin()
        _hazards(ax, sets[name], list(dict.fromkeys([*laws, rival, standard])))
        unit = index.loc[name, "unit"]
        ax.set(title=f"{name} ({index.loc[name, 'events']:,} events)", ylabel="hazard")
        ax.set_xlabel("time (unit not stated)" if unit == "not stated" else f"time ({unit})")
        ax.ticklabel_format(style="plain")
        ax.legend(loc="upper left", bbox_to_anchor=(0.05, 1.03), fontsize=7.5, labelspacing=0.2)
    for ax in axes.flat[len(chosen) :]:
        ax.set_axis_off()
    return figure
