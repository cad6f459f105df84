"""The user's own table, with new columns."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Iterator
from itertools import compress

import numpy as np

from fdrpower.output.rows import Header, Piece, Rows
from fdrpower.tables.results_file import Tests

# Perseus marks each column as numbers or as categories.
_PERSEUS_TYPES = {"significant": "C"}


def with_columns(tests: Tests, rows: Rows, added: list[str], separator: str) -> Iterator[Piece]:
    """Rows that are no test get empty cells.

    Comments and summary rows stay if the separator does, since whatever read the file can then read them.
    """
    table = tests.table
    header = list(table.header) if table.layout.named or len(table.header) > 1 else ["value"]
    for name in added:
        while name.lower() in map(str.lower, header):
            name += "_new"
        header.append(name)
    asides = deque(sorted(table.asides.items()) if table.layout.separator == separator else ())

    def asides_above(line: float) -> Iterator[Piece]:
        while asides and asides[0][0] < line:
            number, text = asides.popleft()
            if not text.startswith(("##", "# ")) and number > table.header_at:  # It has the table's columns.
                types = text.startswith("#!{Type}")
                text += "".join(
                    separator + (_PERSEUS_TYPES.get(name, "N") if types else "") for name in added
                )
            yield text

    yield from asides_above(table.header_at)
    yield Header(header)
    row = test = 0
    for block in table.blocks():
        size = len(block.lines)
        kept = np.ones(size, dtype=bool) if tests.kept is None else tests.kept[row : row + size]
        span = slice(test, test + int(kept.sum()))
        new = np.full((len(added), size), None, dtype=object)
        present = ~np.isnan(tests.values[span])
        for cells, name in zip(new, added, strict=True):
            cells[np.flatnonzero(kept)[present]] = list(compress(rows.column(name, span), present))
        columns, start = [*map(block.column, range(len(table.header))), *new.tolist()], 0
        while start < size:
            yield from asides_above(block.lines[start])
            end = max(bisect_left(block.lines, asides[0][0]), start + 1) if asides else size
            yield [column[start:end] for column in columns]
            start = end
        row, test = row + size, span.stop
    yield from asides_above(math.inf)
