"""A table of any size, read in blocks of rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import IO, Any

import numpy as np

from fdrpower.core.arrays import Counts
from fdrpower.core.errors import InputError
from fdrpower.core.progress import tracking
from fdrpower.core.words import counted
from fdrpower.output.hints import nearest, shown
from fdrpower.tables import excel
from fdrpower.tables.blocks import Block, plain_block
from fdrpower.tables.layout import (
    MOST_TITLE_LINES,
    NO_SEPARATOR,
    Layout,
    Wanted,
    find_layout,
    is_number,
    split_leniently,
)
from fdrpower.tables.names import COMMENTS, IDS, plain
from fdrpower.tables.source import Source

MAX_LINE = 1_000_000
MAX_ROWS = 200_000_000
_SURELY_DECIMAL = re.compile(r"[-+]?(0,\d+|\d+,\d{4,}|\d+,\d+[eE][-+]?\d+)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")
_BLOCK = 1 << 19
_SAMPLE = 2 * MOST_TITLE_LINES
csv.field_size_limit(max(csv.field_size_limit(), 4 * MAX_LINE))


class Table:
    """With `ragged`, a row may leave off its last cells; otherwise that is taken as damage."""

    row_labels: Any = None
    """A data frame's index."""

    def __init__(
        self, source: Source, wanted: Wanted, *, sheet: str | None = None, ragged: bool = False
    ) -> None:
        self.name, self.ragged = source.name, ragged
        self.source = excel.as_text(source, wanted, sheet)
        self.left_out: Counter[str] = Counter()
        numbers, sample = self._sample()
        if not sample:
            raise InputError(f"{self.name} is empty. Give a table with at least one row.")
        words = re.split(
            r"\s*;\s*" if ";" in sample[0] else r",?\s+" if " " in sample[0].strip() else r"[,\t]",
            sample[0].strip(),
        )
        if len(sample) == 1 and len(words) > 1 and all(map(is_number, words)) and not is_number(sample[0]):
            self.source, sample = Source.of_text("\n".join(words), self.name), words  # A list on one line.
        self.layout: Layout = find_layout(sample, wanted)
        self.header = self.layout.header
        self._skip = numbers[self.layout.start - 1] if self.layout.start else 0
        self._header_line = sample[self.layout.start - 1] if self.layout.named else None
        self.title_lines = self.layout.start - self.layout.named
        data = split_leniently(sample[self.layout.start :], self.layout.separator)
        numeric = [cell.strip() for _, cells in data for cell in cells if "," in cell and is_number(cell)]
        self.decimal_commas = any(map(_SURELY_DECIMAL.fullmatch, numeric)) or (
            self.layout.separator == ";" and bool(numeric)
        )

    def _sample(self) -> tuple[list[int], list[str]]:
        """The first lines that are neither blank nor comments, and their numbers."""
        numbers, lines, size = [], [], 0
        with self.source.text() as (text, _):
            for number, line in enumerate(iter(lambda: self._line(text), ""), 1):
                if (
                    line.strip()
                    and not line.lstrip('"').startswith(COMMENTS)
                    and not re.fullmatch(r'"?sep=."?\s*', line)
                ):
                    numbers.append(number)
                    lines.append(line)
                    size += len(line)
                if len(lines) == _SAMPLE or size > 3 * MAX_LINE:
                    break
        return numbers, lines

    def _line(self, text: IO[str]) -> str:
        line = text.readline(MAX_LINE)
        if len(line) == MAX_LINE:
            raise InputError(
                f"{self.name} has a line past the limit of {MAX_LINE:,} characters. Is it a table?"
            )
        return _tidy(line)

    def at(self, line: int) -> str:
        return f"{self.name}, line {line}"

    @property
    def listing(self) -> str:
        names = [name[:30] for name in self.header if name]
        return ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")

    def label(self, index: int) -> str:
        """What names this column alone: its name, or else its number."""
        name = self.header[index]
        return name if name and self.matches(name) == [index] else str(index + 1)

    def find(self, names: Sequence[str]) -> int | None:
        """The first column with one of these plain names."""
        own = [plain(name) for name in self.header]
        return next((own.index(name) for name in names if name in own), None)

    def matches(self, name: str) -> list[int]:
        """The columns with this name: exactly, or else without case, or else without punctuation too."""
        for form in (str, str.lower, plain):
            if found := [i for i, own in enumerate(self.header) if form(own) == form(name.strip())]:
                return found
        return []

    def index(self, name: str, flag: str) -> int:
        """The column that a user has named, or numbered from 1."""
        found = self.matches(name)
        if len(found) > 1:
            numbers = " or ".join(str(i + 1) for i in found[:5])
            raise InputError(
                f"{flag} is {shown(name)}, which {self.name} has more than once. Give its number: {numbers}."
            )
        if not found and name.isdecimal() and len(name) < 9 and 1 <= int(name) <= len(self.header):
            return int(name) - 1
        if not found:
            close = nearest(name, self.header)
            hint = f"Did you mean {close}?" if close else f"Choose from: {self.listing}."
            raise InputError(f"{flag} is {shown(name)}, but {self.name} has no such column. {hint}")
        return found[0]

    def blocks(self) -> Iterator[Block]:
        self.left_out.clear()
        with self.source.text() as (text, share_read), tracking(f"Reading {self.name}") as update:
            for _ in range(self._skip):
                text.readline()
            before = self._skip
            while chunk := self._chunk(text):
                repeats = self._header_line is not None and self._header_line in chunk
                quick = (
                    None if repeats else plain_block(chunk, self.layout.separator, len(self.header), before)
                )
                block = quick or self._irregular(chunk, before)
                if block.lines:
                    yield block
                before += len(quick.lines) if quick else chunk.count("\n")
                if before > MAX_ROWS:
                    raise InputError(f"{self.name} is past the limit of {MAX_ROWS:,} rows. Split it.")
                update(share_read())

    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        for block in self.blocks():
            yield from zip(
                block.lines, zip(*map(block.column, range(len(self.header))), strict=True), strict=True
            )

    def check_marks(self, block: Block, index: int, rows: Counts) -> None:
        """Refuse 1,200 where the table's decimal mark is a point, and 1.200 where it is a comma.

        `rows` are those that were not read in bulk, which are the only ones that can hold a comma.
        """
        rows = np.arange(len(block.lines)) if self.decimal_commas else rows
        cells = block.column(index, rows) if len(rows) else []
        mark = "." if self.decimal_commas else ","
        for row, cell in zip(rows.tolist(), cells, strict=True):
            if mark in cell and _GROUPED.fullmatch(cell.strip()):
                raise InputError(
                    f"{self.at(block.lines[row])}: in {shown(cell.strip())}, the {mark!r} could mark "
                    "thousands or decimals. Write the column with no thousands marks, and one decimal mark."
                )

    def _chunk(self, text: IO[str]) -> str:
        chunk = _tidy(text.read(_BLOCK)) + self._line(text)
        if '"' in chunk and chunk.count('"') % 2:  # A quoted cell may run over several lines.
            for _ in range(100):
                chunk += (line := self._line(text))
                if line.count('"') % 2 or not line:
                    break
        return chunk if chunk.endswith("\n") or not chunk else chunk + "\n"

    def _irregular(self, chunk: str, before: int) -> Block:
        width, rows, numbers = len(self.header), [], []
        lines = [self._unless_comment(line + "\n") for line in chunk.split("\n")[:-1]]
        for count, cells in split_leniently(lines, self.layout.separator):
            if not cells or (not "".join(cells).strip() and self.layout.separator != NO_SEPARATOR):
                continue
            if len(cells) != width:
                if (len(cells) < width and not self.ragged) or "".join(cells[width:]).strip():
                    raise InputError(
                        f"{self.at(before + count)} has {counted(len(cells), 'field')}, but "
                        f"the table has {width}: "
                        f"{shown(lines[count - 1].strip())}. Mend the line, or start it with ## if it is "
                        "a note."
                    )
                cells = (cells + [""] * width)[:width]
            rows.append(cells)
            numbers.append(before + count)
        return Block(rows, numbers)

    def _unless_comment(self, line: str) -> str:
        if line == self._header_line:  # Files joined end to end.
            self.left_out["repeats of the header"] += 1
        elif line.lstrip('"').startswith(("# ", "#\n")):
            self.left_out["lines that start with #"] += 1
        elif not line.lstrip('"').startswith(COMMENTS):
            return line
        return "\n"

    def notes(self) -> list[str]:
        """What a reader should know once the rows have been read."""
        notes = [f"{self.name}: {what} are left out ({count:,})." for what, count in self.left_out.items()]
        if self.layout.row_names and plain(self.header[1]) in IDS:
            notes.append(
                f"The header of {self.name} is one field short, so its first column is taken as row "
                "names, as R writes them. If the last heading is the missing one, add it."
            )
        if self.source.guessed_encoding:
            notes.append(
                f"{self.name} is not UTF-8, and is read as Windows-1252. If names look wrong, save it as "
                "UTF-8."
            )
        return notes


def _tidy(text: str) -> str:
    """Without the byte-order marks of joined files, or the end-of-file mark of old ones."""
    return text.replace("\ufeff", "").replace("\x1a", "")
