"""CSV and TSV that are safe to open in a spreadsheet."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, TextIO

from fdrpower.output.files import ending, flusher
from fdrpower.output.records import Record, compact, texts

_FORMULA_START = frozenset("=+-@\t\r")
# Signed numbers, and strand or direction codes such as + and +?-, which cannot call anything.
_HARMLESS = re.compile(r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?%?|inf|infinity|nan)|[-+?0]+", re.IGNORECASE)


def as_text(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the text as a formula."""
    if text.lstrip(" ")[:1] in _FORMULA_START and not _HARMLESS.fullmatch(text.strip(" ")):
        return "'" + text
    return text


def cell(value: Any) -> str:
    if isinstance(value, float):
        return str(value) if math.isfinite(value) else ""
    if isinstance(value, str):
        return as_text(value)
    return "" if value is None else compact(value)


def writer(out: TextIO, format: str) -> Any:
    return csv.writer(out, delimiter="\t" if format == "tsv" else ",", lineterminator="\n")


def format_of(path: str) -> str:
    return "tsv" if ending(path) in ("tsv", "tab", "txt") else "csv"


def write_blocks(rows: Any, blocks: Iterable[list[list[Any]]]) -> None:
    """Append to a `writer`; each block is a list of columns."""
    for columns in blocks:
        rows.writerows(zip(*(texts(column, cell) for column in columns), strict=True))


def write_results(
    results: Iterable[Record], columns: Sequence[str], out: TextIO, format: str, *, many: bool
) -> None:
    """One row to a scenario; but a lone result that has rows of its own is those rows."""
    rows, flush = writer(out, format), flusher(out)
    for index, result in enumerate(results):
        if not many and "rows" in result.results:
            header, blocks = result._table()
            rows.writerow(map(as_text, header))
            write_blocks(rows, blocks)
            return
        if index == 0:
            rows.writerow(columns)
        rows.writerow(map(cell, map(result._flat().get, columns)))
        flush()
