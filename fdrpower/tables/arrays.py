"""Values given from Python, as a table. Its layout is known, so nothing is guessed."""

from collections.abc import Iterator, Mapping, Sized
from typing import Any

from fdrpower.core.errors import InputError
from fdrpower.tables.blocks import Block
from fdrpower.tables.layout import NO_SEPARATOR, Layout
from fdrpower.tables.reader import Table

_ROWS = 50_000


class ArrayTable(Table):
    """A sequence, or a mapping or data frame of columns."""

    def __init__(self, data: Any) -> None:
        named = isinstance(data, Mapping) or hasattr(data, "columns")
        columns = [data[key] for key in data] if named else [data]
        lengths = {
            len(item) if isinstance(item, Sized) and not isinstance(item, str) else 0 for item in columns
        }
        if len(lengths) != 1 or 0 in lengths:
            raise InputError(
                "The values given must be a list, or columns of one length, with at least one value."
            )
        self._columns = [list(column) for column in columns]
        self.name, self.title_lines, self.decimal_commas = "the values given", 0, False
        self.header = [str(key) for key in data] if named else ["1"]
        self.layout = Layout(NO_SEPARATOR, self.header, named and len(columns) > 1, 0)

    def at(self, line: int) -> str:
        return f"{self.name}, row {line}"

    def blocks(self) -> Iterator[Block]:
        for start in range(0, len(self._columns[0]), _ROWS):
            rows = zip(*(column[start : start + _ROWS] for column in self._columns), strict=True)
            cells = [["NA" if value is None else str(value) for value in row] for row in rows]
            yield Block(cells, range(start + 1, start + len(cells) + 1))

    def notes(self) -> list[str]:
        return []
