"""A table as its numbers and its text, before anything is known of samples."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fdrpower.core.errors import InputError
from fdrpower.output.hints import shown
from fdrpower.tables.arrays import ArrayTable
from fdrpower.tables.names import MISSING, is_frame, plain

MAX_VALUES = 120_000_000
GROUP = re.compile(r"(sample)?(group|condition|class|label|treatment|genotype|status|phenotype|diagnosis)s?")
SAMPLE = re.compile(r"(sample|subject|patient|run)s?(id|name)?")
ABSENT = MISSING | {"filtered", "nd", "n.d.", "<lod"}


@dataclass
class Grid:
    name: str
    header: list[str]
    numeric: list[int]
    """The columns that `x` holds."""
    x: Any
    text: dict[int, list[str]]
    """The first column, and those that are not numbers."""
    about: dict[str, list[str]] = field(default_factory=dict)
    """Lines above the values that give each column a label."""
    bad: dict[int, str] = field(default_factory=dict)
    """The first cell of a numeric column that is no number, and where it is."""
    notes: list[str] = field(default_factory=list)

    def cells(self, column: int) -> list[str]:
        if column in self.text:
            return self.text[column]
        return [f"{value:.15g}" for value in self.x[:, self.numeric.index(column)].tolist()]

    def find(self, *names: str) -> int | None:
        own = [plain(name) for name in self.header]
        return next((own.index(name) for name in names if name in own), None)


def some(names: Iterable[str], most: int = 6) -> str:
    every = list(names)
    more = f" and {len(every) - most:,} more" if len(every) > most else ""
    return ", ".join(shown(name) for name in every[:most]) + more


def check_size(count: float, name: str) -> None:
    if count > MAX_VALUES:
        raise InputError(
            f"{name} is past the limit of {MAX_VALUES:,} values. Keep fewer samples: 50 are plenty "
            "for a plan."
        )


def from_python(data: Any) -> Grid:
    name = "the values given"
    if not (is_frame(data) or isinstance(data, Mapping)):
        try:
            x: Any = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
        except (TypeError, ValueError):
            x = np.empty(0)
        if x.ndim != 2 or not x.size:
            raise InputError("A matrix must be a frame, a mapping of columns or a 2-D array of numbers.")
        check_size(x.size, name)
        header = ["", *(str(i + 1) for i in range(x.shape[1]))]
        return Grid(name, header, list(range(1, len(header))), x, {0: [str(i + 1) for i in range(len(x))]})
    table = ArrayTable(data)
    blocks = list(table.blocks())
    grid = Grid(name, ["", *table.header], [], None, {})
    columns = []
    for index in range(len(table.header)):
        top = blocks[0].column(index, np.arange(min(200, len(blocks[0].lines))))
        if mostly_numbers(top):
            try:
                columns.append(np.concatenate([block.quick_numbers(index) for block in blocks]))
            except (TypeError, ValueError):
                cells = [cell for block in blocks for cell in block.column(index)]
                columns.append(np.array([number(cell) for cell in cells], dtype=float))
                if odd := [cell for cell in cells if number(cell) is None]:
                    grid.bad[index + 1] = f"{name}: {shown(odd[0])}"
            grid.numeric.append(index + 1)
        else:
            grid.text[index + 1] = [cell for block in blocks for cell in block.column(index)]
    rows = sum(len(block.lines) for block in blocks)
    check_size(rows * len(columns), name)
    grid.x = np.column_stack(columns) if columns else np.empty((rows, 0))
    if table.row_labels is not None:
        grid.text[0] = [str(label) for label in table.row_labels]
        grid.header[0] = str(getattr(data.index, "name", None) or "")
    elif 1 in grid.text:
        grid.text[0], grid.header[0] = grid.text[1], grid.header[1]
    else:
        grid.text[0] = [str(i + 1) for i in range(rows)]
    return grid


def number(cell: str) -> float | None:
    """NaN if it is missing."""
    try:
        return None if "_" in cell else float(cell)
    except ValueError:
        return np.nan if cell.strip().lower() in ABSENT else None


def mostly_numbers(cells: Iterable[str]) -> bool:
    filled = [cell for cell in cells if cell.strip().lower() not in ABSENT]
    odd = [cell for cell in filled if not cell.replace(".", "").isdigit()]
    words = sum(number(re.sub(r"[,.\s']", "", cell).replace("−", "-")) is None for cell in odd)
    return 2 * words <= len(filled)
