"""What a plot shows, with no word on how it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Series:
    label: str
    x: Any
    y: Any
    style: Literal["line", "bars", "outline", "points", "marks"] = "line"
    """For bars and outlines, x holds the edges."""

    @classmethod
    def through(cls, label: str, points: Sequence[tuple[float, float]]) -> "Series":
        return cls(label, [x for x, _ in points], [y for _, y in points])


@dataclass(frozen=True)
class Guide:
    """A target or threshold, across the whole panel."""

    label: str
    at: float
    upright: bool = False


@dataclass(frozen=True)
class Answer:
    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Panel:
    x_title: str
    y_title: str
    series: Sequence[Series]
    guides: Sequence[Guide] = ()
    answers: Sequence[Answer] = ()
    log: str = ""
    """The axes on a log scale: "x", "y", both or neither."""
    y_is_chance: bool = False
    x_labels: Sequence[tuple[float, str]] = ()
