"""A result laid out for reading, in a form that the terminal, Markdown and LaTeX all render."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from fdrpower.core.words import in_a_sentence

_FOLDERS = r"(?<!\S)(/|[A-Z]:\\)\S*[/\\]"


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
    lead: str | None = None
    """A warning that belongs right under the headline."""

    @property
    def parts(self) -> list[Part]:
        return [*filter(None, [self.lead]), *self.figures, *self.assumed, *self.notes]

    @property
    def caption(self) -> list[str]:
        """What was assumed, in pieces that each belong on one line."""
        rows = [row for part in self.assumed if isinstance(part, Table) for row in part.rows]
        items = [
            f"{in_a_sentence(label) if index else label}: "
            f"{re.sub(_FOLDERS, '', text.removesuffix(' (default)'))}"
            for index, (label, text) in enumerate(rows)
            if text != "1 (default)"
        ]
        stated = [item + (";" if index < len(items) else ".") for index, item in enumerate(items, 1)]
        # Advice that names a flag is for the terminal.
        remarks = [
            each for part in self.assumed if isinstance(part, str) for each in re.split(r"(?<=\.) ", part)
        ]
        return stated + [word for each in remarks if "--" not in each for word in each.split()]
