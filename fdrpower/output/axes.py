"""One panel on matplotlib's axes. Curves differ in dash and marker, so that they read without colour."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from scipy.interpolate import PchipInterpolator

from fdrpower.core.words import printable
from fdrpower.output.panels import Callout, Panel, Series

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#b8860b")
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>PX*ph"
_MOST_VECTOR_POINTS = 5000

_PLATE = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.85}


def _smooth(x: Any, y: Any, panel: Panel) -> tuple[Any, Any, Any]:
    """A curve with no kinks that never overshoots, and where on it the given points are."""
    x, first = np.unique(x, return_index=True)
    y = np.asarray(y, dtype=float)[..., first]
    if not 3 <= len(x) <= 200:
        return x, y, np.arange(len(x))
    places = np.log(x) if "x" in panel.log else x
    fine = np.interp(np.arange(12 * len(x) - 11) / 12, np.arange(len(x)), places)
    if panel.y_is_chance:  # On this scale a power curve is all but straight, from its foot to its top.
        curve = np.sin(PchipInterpolator(places, np.arcsin(np.sqrt(y.clip(0, 1))))(fine)) ** 2
    elif "y" in panel.log:
        curve = np.exp(PchipInterpolator(places, np.log(y))(fine))
    else:
        curve = PchipInterpolator(places, y, axis=-1)(fine)
    return np.exp(fine) if "x" in panel.log else fine, curve, 12 * np.arange(len(x))


def _draw_series(axes: Any, series: Series, panel: Panel, index: int, *, several: bool) -> Any:
    x, y, style, colour = series.x, series.y, series.style, _COLOURS[index % len(_COLOURS)]
    if style == "bars":
        return axes.stairs(y, x, fill=True, facecolor="#a6cbe3", edgecolor=colour, linewidth=0.8)
    if style == "stems":
        axes.vlines(x, 0, y, color=colour, linewidth=2, clip_on=False, zorder=3)
        return axes.plot(x, y, "o", color=colour, markersize=4, clip_on=False, zorder=3)[0]
    if style == "outline":
        return axes.stairs(y, x, color="black", linewidth=1.2)
    if style == "band":
        x, y, _ = _smooth(x, y, panel)
        return axes.fill_between(x, *y, color=colour, alpha=0.2, linewidth=0)
    look: dict[str, Any] = {"color": colour, "rasterized": len(x) > _MOST_VECTOR_POINTS}
    marked = np.arange(len(x))
    if style == "curve":
        x, y, marked = _smooth(x, y, panel)
    if style == "points":
        look |= {
            "linestyle": "none",
            "marker": "o",
            "markersize": 3.5,
            "color": "0.5",
            "markerfacecolor": "none",
        }
    elif style == "marks":
        look |= {
            "linestyle": "none",
            "marker": "^",
            "markersize": 6,
            "color": _COLOURS[1],
            "clip_on": False,
            "zorder": 4,
        }
    elif style == "scatter":
        look |= {"linestyle": "none", "marker": _MARKERS[index % len(_MARKERS)], "markersize": 5}
    elif style == "backdrop":
        look |= {"color": "0.45", "linewidth": 0.9, "linestyle": ":"}
    elif style == "steps":
        look |= {"drawstyle": "steps-post"}
    elif several or (len(marked) < 10 and not panel.answers and len(panel.series) == 1):
        look |= {"linestyle": _DASHES[index % len(_DASHES)], "marker": _MARKERS[index % len(_MARKERS)]}
        look |= {
            "markersize": 4,
            "markerfacecolor": "white",
            "markevery": marked[:: max(len(marked) // 8, 1)].tolist(),
        }
    return axes.plot(x, y, **look)[0]


def _label(axes: Any, labels: Sequence[Callout], *, above: bool) -> None:
    """Each goes in the first place beside its point that is inside the axes and clear of the others."""
    to_points = 72 / axes.figure.dpi
    frame = axes.get_window_extent().extents * to_points
    points = [axes.transData.transform((label.x, label.y)) * to_points for label in labels]
    taken = [np.array([point - 3, point + 3]) for point in points]
    corners = [(1, 1), (-1, 1), (1, -1), (-1, -1)]
    places = [(*corner, row) for row in range(8) for corner in corners]
    if not above:  # Below and to the right of a rising curve there is room.
        places = [(*corner, row) for corner in [(1, -1), (-1, 1), *corners[::3]] for row in range(8)]
    offsets = [np.array([6 * dx, dy * (4 + 12 * row)]) for dx, dy, row in places]
    for index in sorted(range(len(labels)), key=lambda index: -labels[index].x):
        label, point = labels[index], points[index]
        lines = [printable(line)[:50] for line in label.label.split("\n")]
        size = np.array([5.1 * max(map(len, lines)), 10.5 * len(lines)])
        boxes = [
            np.sort([point + offset, point + offset + np.sign(offset) * size], axis=0) for offset in offsets
        ]
        faults = [
            2 * ((box[0] < frame[:2] + 2).any() or (box[1] > frame[2:]).any())
            + any((box[0] < other[1]).all() and (other[0] < box[1]).all() for other in taken)
            for box in boxes
        ]
        best = int(np.argmin(faults))
        taken.append(boxes[best])
        (dx, dy), far = offsets[best], places[best][2] > 0
        leader = {"arrowstyle": "-", "color": "0.5", "linewidth": 0.6, "relpos": (dx < 0, dy < 0)}
        text = axes.annotate(
            "\n".join(lines),
            (label.x, label.y),
            (dx, dy),
            textcoords="offset points",
            ha="left" if dx > 0 else "right",
            va="bottom" if dy > 0 else "top",
            fontsize=8.5,
            color="black" if above or len(labels) == 1 else _COLOURS[index % len(_COLOURS)],
            bbox=_PLATE,
            zorder=6,
            parse_math=False,
            arrowprops=leader if far else None,
        )
        text.set_in_layout(False)


def _scale(axes: Any, panel: Panel, *, alone: bool) -> None:
    axes.set(xscale="log" if "x" in panel.log else "linear", yscale="log" if "y" in panel.log else "linear")
    plain = ticker.FuncFormatter(lambda value, _: f"{value:,.10g}")
    for name, axis in zip("xy", (axes.xaxis, axes.yaxis), strict=True):
        low, high = axis.get_view_interval()
        if name in panel.log:
            if high < 300 * low:
                axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
                axis.set_minor_formatter(ticker.NullFormatter())
        else:
            whole = name in panel.counts
            axis.set_major_locator(
                ticker.MaxNLocator("auto" if alone or name == "y" else 5, steps=[1, 2, 5, 10], integer=whole)
            )
        if high < 1e8 and (name not in panel.log or low > 1e-5) and high > 1e-3:
            axis.set_major_formatter(plain)
    if "y" in panel.counts and "y" not in panel.log:
        axes.set_ylim(0, max(axes.get_ylim()[1], 1))
    if panel.y_is_chance or panel.y_is_share:
        axes.set_ylim(0, 1.02 if panel.y_is_chance else min(axes.get_ylim()[1], 1.02))
        axes.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:.4g}%"))
    if panel.x_is_share:
        axes.set_xlim(np.clip(axes.get_xlim(), 0, 1))
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:.5g}%"))
    if panel.x_labels:
        crowded = sum(len(label) for _, label in panel.x_labels) > 50
        room, ticks = np.ptp(axes.get_xlim()) / 75, {panel.x_labels[0][0]: panel.x_labels[0][1]}
        for at, label in panel.x_labels[1:]:
            if at - max(ticks) > room * (1.8 if crowded else len(label) + 0.5):
                ticks[at] = label
        labels = [printable(label)[:25] for label in ticks.values()]
        axes.set_xticks(list(ticks), labels, rotation=90 if crowded else 0, parse_math=False)


def draw_panel(axes: Any, panel: Panel, letter: str) -> None:
    """`letter` is empty for a panel that stands alone."""
    lines, key = [series for series in panel.series if series.style in ("line", "curve", "scatter")], []
    for series in panel.series:
        index = next((i for i, line in enumerate(lines) if line is series), 0)
        key.append((_draw_series(axes, series, panel, index, several=len(lines) > 1), series.label))
    for index, guide in enumerate(panel.guides):
        rule = axes.axvline if guide.upright else axes.axhline
        key.append(
            (rule(guide.at, color="0.25", linewidth=0.9, linestyle=(0, (2 + 5 * index, 3))), guide.label)
        )
    for start, end in panel.shaded:
        axes.axvspan(start, end, color="0.93", linewidth=0, zorder=0)
    for index, answer in enumerate(panel.answers):  # Each has its curve's marker, filled.
        look = {"marker": _MARKERS[index % len(_MARKERS)], "color": _COLOURS[index % len(_COLOURS)]}
        axes.plot(answer.x, answer.y, **look, markeredgecolor="black", markersize=7, zorder=5, clip_on=False)
    axes.margins(y=0.15 if panel.names else 0.05)
    _scale(axes, panel, alone=not letter)
    axes.set_xlabel(textwrap.fill(printable(panel.x_title), 48 if letter else 80), parse_math=False)
    axes.set_ylabel(textwrap.fill(printable(panel.y_title), 35 if letter else 50), parse_math=False)
    if letter:
        axes.annotate(
            letter, (0, 1), (-38, 8), "axes fraction", "offset points", fontweight="bold", fontsize=12
        )
    if key := [(handle, printable(label)[:90]) for handle, label in key if label]:
        # Above the panel, where it can hide nothing.
        columns = 1 if letter or max(len(label) for _, label in key) > 40 else 2
        handles, labels = zip(*key, strict=True)
        # The labels go in afterwards, since matplotlib 3.9 drops one that starts with an underscore.
        legend = axes.legend(handles, [""] * len(key), loc="lower left", bbox_to_anchor=(0, 1), ncols=columns)
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set(text=label, parse_math=False)


def label_panel(axes: Any, panel: Panel) -> None:
    """Once the figure has been laid out, so that the room for each label is known."""
    _label(axes, [*panel.answers, *panel.names], above=bool(panel.names))
