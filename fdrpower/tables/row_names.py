"""The column that names each test: a real name is preferred to a row number."""

import re

import numpy as np

from fdrpower.tables import names
from fdrpower.tables.columns import id_column
from fdrpower.tables.layout import is_number
from fdrpower.tables.reader import Table

_SAMPLE = 200
# MaxQuant and Perseus number their rows in `id`, and any of them may since have been filtered out.
_MAXQUANT = {"genenames", "proteinids", "majorityproteinids"}
_COUNTERS = {"", "x", "unnamed0", "index", "row", "rownumber", "no"}


def name_column(table: Table) -> int | None:
    usual = id_column(table)
    if len(table.header) == 1 or (usual is None and table.row_labels is not None):
        return usual
    if (first := next(table.blocks(), None)) is None:
        return usual
    # Perseus can put a column's type before its name.
    header = [names.plain(re.sub(r"^[CMNT]: ", "", name)) for name in table.header]

    def cells(index: int) -> list[str]:
        found = (cell.strip() for cell in first.column(index, np.arange(min(len(first.lines), _SAMPLE))))
        return [cell for cell in found if cell.lower() not in names.MISSING]

    maxquant, own = not _MAXQUANT.isdisjoint(header), header[usual or 0]
    counter = own in _COUNTERS or (maxquant and own == "id")
    if not (maxquant and usual is None) and not _row_numbers(cells(usual or 0), len(first.lines), counter):
        return usual
    for index in (header.index(name) for name in (*names.IDS, *names.OTHER_IDS) if name in header):
        if not all(map(is_number, cells(index))):
            return index
    return next((i for i in range(min(len(header), 30)) if _distinct_words(cells(i))), usual)


def _row_numbers(cells: list[str], rows: int, counter: bool) -> bool:
    """Unless the heading says `counter`, numbers far beyond the rows are names, such as Entrez's."""
    if not cells or len(set(cells)) < len(cells) or not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    return counter or max(map(int, cells)) <= 4 * rows


def _distinct_words(cells: list[str]) -> bool:
    """Fewer than five could be the levels of a factor."""
    words = {cell for cell in cells if re.search(r"[^\W\d_]", cell) and not is_number(cell.lstrip("< "))}
    return len(words) == len(cells) >= 5
