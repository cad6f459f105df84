"""CSV and TSV that are safe to open in a spreadsheet."""

import csv
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, TextIO

from fdrpower.output.files import ending
from fdrpower.output.records import compact

_FORMULA_START = frozenset("=+-@\t\r")
# Signed numbers, and strand or direction codes such as + and +?-, which cannot call anything.
_HARMLESS = re.compile(r"[-+]?((\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?%?|inf|infinity|nan)|[-+?0]+", re.IGNORECASE)
_BLOCK = 50_000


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


def write_columns(rows: Any, columns: Mapping[str, Any]) -> None:
    """Append arrays of numbers to a `writer`, a block at a time."""
    for start in range(0, len(next(iter(columns.values()))), _BLOCK):
        rows.writerows(
            zip(*(_cells(column[start : start + _BLOCK]) for column in columns.values()), strict=True)
        )


def _cells(array: Any) -> Iterable[Any]:
    return array.tolist() if array.dtype.kind == "i" else map(cell, array.tolist())
