"""What a plot shows, with no word on how it is drawn."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from fdrpower.core.numerics.arrays import Floats

Style = Literal[
    "line", "curve", "steps", "backdrop", "bars", "stems", "outline", "points", "marks", "scatter", "band"
]


@dataclass(frozen=True)
class Series:
    label: str
    x: Any
    y: Any
    style: Style = "line"
    """A curve is smooth between its points, and a backdrop is a faint line behind the rest.

    For bars and outlines, x holds the edges. For a band, y holds its lower and upper edge.
    """

    @classmethod
    def histogram(cls, label: str, values: Floats, edges: Floats, style: Style = "bars") -> "Series":
        return cls(label, edges, np.histogram(values, edges)[0] / len(values) / np.diff(edges), style)

    @classmethod
    def through(cls, label: str, points: Sequence[tuple[float, float]]) -> "Series":
        return cls(label, [x for x, _ in points], [y for _, y in points], "curve")


@dataclass(frozen=True)
class Guide:
    """A target or threshold, across the whole panel."""

    label: str
    at: float
    upright: bool = False


@dataclass(frozen=True)
class Callout:
    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Panel:
    x_title: str
    y_title: str
    series: Sequence[Series]
    guides: Sequence[Guide] = ()
    answers: Sequence[Callout] = ()
    log: str = ""
    """The axes on a log scale: "x", "y", both or neither."""
    y_is_chance: bool = False
    x_labels: Sequence[tuple[float, str]] = ()
    counts: str = ""
    """The axes that hold whole numbers, which start from 0 unless they are on a log scale."""
    x_is_share: bool = False
    shaded: Sequence[tuple[float, float]] = ()
    """Stretches of x that are set off from their neighbours."""
    names: Sequence[Callout] = ()
    """Labels for points that a series has drawn."""
    y_is_share: bool = False
    """A percentage, which unlike a chance need not run to 100%."""


def neglog10(logs: Floats) -> Floats:
    """An exact zero is drawn just above the highest finite point."""
    heights = -logs / math.log(10)
    finite = np.isfinite(heights)
    return np.where(finite, heights, 1.05 * heights[finite].max(initial=2))
