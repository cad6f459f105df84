"""A file's values, read in blocks."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from fdrpower.core.errors import InputError
from fdrpower.core.progress import tracking
from fdrpower.output.hints import shown
from fdrpower.tables.matrix.grid import Grid, check_size, number
from fdrpower.tables.matrix.top import Top, is_aside, split
from fdrpower.tables.source import Source

_BLOCK = 1 << 22
_WIDE = 40
"""Past this many columns, values are kept in single precision."""
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([,.\s']\d{3})+")


def _spelling(top: Top, numeric: list[int], name: str) -> Callable[[str], str] | None:
    """What makes a cell a plain number, in a file with decimal commas or thousands marks."""
    cells = [row[i] for row in top.rows for i in numeric[-60:] if i < len(row) and row[i]]
    marked = [cell for cell in cells if not cell.lstrip("-").isdigit() and cell[-1].isdigit()]
    if not marked:
        return None
    # Were the mark a decimal one, values below 1,000 would have it too.
    grouped = all(map(_GROUPED.fullmatch, marked))
    commas = [cell for cell in marked if "," in cell]
    if grouped and commas and len(marked) < len(cells):
        return lambda cell: cell.replace(",", "")
    if grouped and commas:
        raise InputError(
            f"In {name}, the comma in {shown(commas[0])} may mark decimals or thousands. "
            "Save it with plain numbers."
        )
    if grouped and any("." in cell for cell in marked) and top.separator == ";" and len(marked) < len(cells):
        raise InputError(
            f"In {name}, the point in {shown(marked[0])} may mark decimals or thousands. "
            "Save it with plain numbers."
        )
    if any(cell.rfind(".") > cell.rfind(",") for cell in commas):
        return lambda cell: cell.replace(",", "")
    if commas:
        return lambda cell: cell.replace(".", "").replace(",", ".") if "," in cell else cell
    return None


def _quickly(lines: list[str], grid: Grid, separator: str) -> Any:
    """None unless every line is whole and every value a number or plainly missing."""
    if len(separator) > 1 or not grid.numeric:
        return None
    gaps = len(grid.header) - 1
    if any(line.count(separator) != gaps or line[0] == "#" for line in lines):
        return None
    options: dict[str, Any] = {"delimiter": separator, "usecols": grid.numeric, "comments": None, "ndmin": 2}
    x = None
    for kind in (np.int64, np.float64):  # Whole numbers are much the quicker to parse.
        with suppress(ValueError, DeprecationWarning), warnings.catch_warnings():
            warnings.simplefilter("error", DeprecationWarning)  # Older NumPy would cut off fractions.
            x = np.loadtxt(lines, kind, quotechar='"', **options)
            break
    if x is None:
        text, empty = "".join(lines).replace(separator + "NA", separator + "nan"), separator + "nan"
        for after in (separator, separator, "\n"):
            text = text.replace(separator + after, empty + after)
        with suppress(ValueError):
            x = np.loadtxt(text.rstrip("\n").split("\n"), quotechar='"', **options)
    if x is None or len(x) != len(lines):
        return None
    last = max(grid.text) + 1
    rows = [line.split(separator, last)[:last] for line in lines]
    for index, column in grid.text.items():
        column += [row[index].strip().strip('"') for row in rows]
    return x


def _by_cell(lines: list[str], at: int, grid: Grid, top: Top, spelt: Callable[[str], str] | None) -> Any:
    rows, width = [], len(grid.header)
    for count, line in enumerate(lines, at + 1):
        if is_aside(line):
            continue
        cells = split(line, top.separator)
        if cells == top.header or (sum(map(bool, cells)) == 1 and (len(cells) == 1 or line[0] == "#")):
            grid.notes.append(f"Line {count} of {grid.name} holds no values, and is left out.")
            continue
        if len(cells) < width or any(cells[width:]):
            raise InputError(
                f"{grid.name}, line {count} has {len(cells)} cells, not {width}. Mend it, or save the "
                "file again."
            )
        row = [number(spelt(cells[i]) if spelt else cells[i]) for i in grid.numeric]
        for place, index in enumerate(grid.numeric if None in row else ()):
            if row[place] is None:
                tidy = re.sub(r"(?<=\d)[\s'](?=\d{3})", "", cells[index]).replace("−", "-")
                row[place] = number(spelt(tidy) if spelt else tidy)
            if row[place] is None:
                grid.bad.setdefault(index, f"{grid.name}, line {count}: {shown(cells[index])}")
        rows.append(np.array(row, dtype=float))
        for index, column in grid.text.items():
            column.append(cells[index])
    return np.array(rows).reshape(len(rows), len(grid.numeric))


def read_body(source: Source, top: Top, as_text: Callable[[str], bool]) -> Grid:
    numeric = [i for i in top.numeric if not as_text(top.header[i])]
    texts = {0, *range(len(top.header))} - (set(numeric) - {0})
    grid = Grid(source.name, top.header, numeric, None, {i: [] for i in sorted(texts)}, top.about)
    spelt = _spelling(top, numeric, source.name)
    blocks, at, count = [], top.skip, 0
    with source.text() as (text, share), tracking(f"Reading {source.name}") as update:
        for _ in islice(text, top.skip):
            pass
        while lines := text.readlines(_BLOCK):
            x = (
                None
                if spelt
                else _quickly([line for line in lines if not is_aside(line)] or ["#"], grid, top.separator)
            )
            x = _by_cell(lines, at, grid, top, spelt) if x is None else x
            at, count = at + len(lines), count + x.size
            blocks.append(x.astype(np.float32 if len(numeric) > _WIDE else float, copy=False))
            check_size(max(count, 0.8 * count / max(share(), 1e-9) if len(blocks) > 1 else 0), source.name)
            update(share())
    if not grid.text[0]:
        raise InputError(f"{source.name} has no rows of values. Give a matrix of features by samples.")
    # Each block is let go as it is copied, so that the values are never held twice.
    grid.x = np.empty((len(grid.text[0]), len(numeric)), blocks[0].dtype)
    end = len(grid.x)
    while blocks:
        block = blocks.pop()
        grid.x[end - len(block) : end] = block
        end -= len(block)
    grid.notes += source.notes()
    return grid
