"""A result laid out for reading, in a form that the terminal, Markdown and LaTeX all render."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    """How many columns, from the left, hold words; the rest hold figures and align right."""


@dataclass(frozen=True)
class Drawing:
    """Lines that keep their spacing: a chart, or a command to paste."""

    lines: Sequence[str]
    chart: bool = True
    """Charts are for the terminal only."""


Part = Table | Drawing | str


@dataclass(frozen=True)
class Report:
    headline: str
    figures: Sequence[Part]
    assumed: Sequence[Part] = ()
    """What the answer rests on."""
    notes: Sequence[Part] = ()
    """Warnings and paragraphs."""

    @property
    def parts(self) -> list[Part]:
        return [*self.figures, *self.assumed, *self.notes]
