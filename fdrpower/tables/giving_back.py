"""The user's own table, with new columns."""

from collections.abc import Iterator
from itertools import compress
from typing import Any

import numpy as np

from fdrpower.output.rows import Rows
from fdrpower.tables.pvalues import Tests


def with_columns(tests: Tests, rows: Rows, added: list[str]) -> tuple[list[str], Iterator[list[list[Any]]]]:
    """The user's table with the new columns, in blocks of columns. Rows that are no test get empty cells."""
    table = tests.table
    header = list(table.header) if table.layout.named or len(table.header) > 1 else ["value"]
    for name in added:
        while name.lower() in map(str.lower, header):
            name += "_new"
        header.append(name)

    def blocks() -> Iterator[list[list[Any]]]:
        row = test = 0
        for block in table.blocks():
            size = len(block.lines)
            kept = np.ones(size, dtype=bool) if tests.kept is None else tests.kept[row : row + size]
            span = slice(test, test + int(kept.sum()))
            new = np.full((len(added), size), None, dtype=object)
            present = ~np.isnan(tests.values[span])
            for cells, name in zip(new, added, strict=True):
                cells[np.flatnonzero(kept)[present]] = list(compress(rows.column(name, span), present))
            yield [*map(block.column, range(len(table.header))), *new.tolist()]
            row, test = row + size, span.stop

    return header, blocks()
