"""Drawing panels with matplotlib. Curves differ in dash and marker, so that they read without colour."""

import io
import logging
import math
import textwrap
import warnings
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.words import printable
from fdrpower.output.files import replacing
from fdrpower.output.panels import Panel, Series

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MAX_CURVES = 12
_ENDINGS = ("png", "svg", "pdf")
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#b8860b")
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>PX*ph"
_STYLE = {
    "font.size": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "legend.handlelength": 3,
    "text.usetex": False,
    # Text stays text, as journals ask.
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
}
_MOST_VECTOR_POINTS = 5000


def check_plot(path: str | None) -> None:
    if path is not None and path.lower().rpartition(".")[2] not in _ENDINGS:
        raise InputError(f"{KEY.plot} is {path}, but must end in .png, .svg or .pdf.")
    if find_spec("matplotlib") is None:
        raise InputError(
            f"{KEY.plot} needs matplotlib, from the plot extra. In the fdrpower folder run: "
            'pip install ".[plot]"'
        )


def draw(panels: Sequence[Panel], path: str | None) -> "Figure":
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((6.5, 4.2) if len(panels) == 1 else (3.8 * len(panels), 3.8), layout="constrained")
        for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
            _draw_panel(axes, panel, alone=len(panels) == 1)
        if path is not None:
            # Drawn in memory, since matplotlib turns a full disk into errors of other kinds.
            figure.savefig(image := io.BytesIO(), format=path.lower().rpartition(".")[2], dpi=300)
            with replacing(path) as draft, open(draft, "wb") as file:
                file.write(image.getvalue())
    # A notebook shows a figure by itself only once pyplot has been imported.
    figure._repr_png_ = partial(_png, figure)  # type: ignore[attr-defined]
    return figure


def _png(figure: "Figure") -> bytes:
    figure.savefig(image := io.BytesIO(), format="png", dpi=110)
    return image.getvalue()


def _draw_series(axes: Any, series: Series, index: int, *, several: bool) -> Any:
    colour = _COLOURS[index % len(_COLOURS)]
    if series.style == "bars":
        return axes.stairs(series.y, series.x, fill=True, facecolor="0.8", edgecolor="0.45", linewidth=0.6)
    if series.style == "band":
        return axes.fill_between(series.x, *series.y, color=colour, alpha=0.2, linewidth=0)
    if series.style == "outline":
        return axes.stairs(series.y, series.x, color="black", linewidth=1.2)
    look: dict[str, Any] = {"color": colour, "rasterized": len(series.x) > _MOST_VECTOR_POINTS}
    if series.style == "points":
        look |= {
            "linestyle": "none",
            "marker": "o",
            "markersize": 3.5,
            "color": "0.5",
            "markerfacecolor": "none",
        }
    elif series.style == "marks":
        look |= {"linestyle": "none", "marker": "^", "markersize": 5.5, "color": _COLOURS[1]}
    elif several or len(series.x) < 10:
        look |= {"linestyle": _DASHES[index % len(_DASHES)], "marker": _MARKERS[index % len(_MARKERS)]}
        look |= {"markersize": 4, "markerfacecolor": "white", "markevery": max(len(series.x) // 10, 1)}
    return axes.plot(series.x, series.y, **look)[0]


def _draw_panel(axes: Any, panel: Panel, *, alone: bool) -> None:
    from matplotlib import ticker

    lines = [series for series in panel.series if series.style == "line"]
    key = []
    for series in panel.series:
        index = next((i for i, line in enumerate(lines) if line is series), 0)
        key.append((_draw_series(axes, series, index, several=len(lines) > 1), series.label))
    for index, guide in enumerate(panel.guides):
        rule = axes.axvline if guide.upright else axes.axhline
        key.append(
            (rule(guide.at, color="0.25", linewidth=0.9, linestyle=(0, (2 + 5 * index, 3))), guide.label)
        )
    # Each answer has its curve's marker, filled. Labels of close neighbours go on separate rows.
    width, row, last = float(abs(axes.dataLim.width)), 0, -math.inf
    for index, answer in sorted(enumerate(panel.answers), key=lambda pair: pair[1].x):
        look = {"marker": _MARKERS[index % len(_MARKERS)], "color": _COLOURS[index % len(_COLOURS)]}
        axes.plot(answer.x, answer.y, **look, markeredgecolor="black", markersize=7, zorder=5, clip_on=False)
        close = answer.x < 1.25 * last if "x" in panel.log else answer.x - last < 0.04 * width
        row, last = (row + 1) % 3 if close else 0, answer.x
        plate = {"facecolor": "white", "edgecolor": "none", "pad": 0.8, "alpha": 0.85}
        axes.annotate(
            answer.label,
            (answer.x, answer.y),
            (5, -14 - 11 * row),
            textcoords="offset points",
            bbox=plate,
            zorder=6,
        )
    axes.set(xscale="log" if "x" in panel.log else "linear", yscale="log" if "y" in panel.log else "linear")
    axes.set_xlabel(printable(panel.x_title), parse_math=False)
    axes.set_ylabel(textwrap.fill(printable(panel.y_title), 55 if alone else 35), parse_math=False)
    if panel.y_is_chance:
        axes.set_ylim(0, 1.02)
        axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    if panel.x_labels:
        labels = [printable(label)[:25] for _, label in panel.x_labels]
        crowded = sum(map(len, labels)) > 50
        axes.set_xticks(
            [at for at, _ in panel.x_labels], labels, rotation=90 if crowded else 0, parse_math=False
        )
    elif "x" not in panel.log:
        whole = all(isinstance(series.x[0], int) for series in panel.series if len(series.x))
        axes.xaxis.set_major_locator(
            ticker.MaxNLocator("auto" if alone else 5, steps=[1, 2, 5, 10], integer=whole)
        )
    if key := [(handle, printable(label)[:60]) for handle, label in key if label]:
        # Above the panel, where it can hide nothing.
        legend = axes.legend(
            *zip(*key, strict=True), loc="lower left", bbox_to_anchor=(0, 1), ncols=2 if alone else 1
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
