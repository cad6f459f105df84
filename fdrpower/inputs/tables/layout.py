"""Working out, from its first lines, how a table is separated and where its header is."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fdrpower.inputs.tables.names import MISSING

SPACES, WIDE_SPACES, NO_SEPARATOR = "spaces", "wide spaces", "none"
# In order of preference.
_SEPARATORS = ("\t", ";", ",", "|", SPACES, " ", WIDE_SPACES)
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')
_NUMBER = re.compile(r"(<=?|≤)?\s*[-+−]?(\d+[.,]?\d*|[.,]\d+)([ed][-+−]?\d+)?%?", re.IGNORECASE)
MOST_TITLE_LINES = 100

Wanted = Callable[[str], bool]
"""Whether a name is one that the caller looks for, which marks its line as the header."""


@dataclass(frozen=True)
class Layout:
    separator: str
    header: list[str]
    """Column numbers, as text, if the file has no header."""
    named: bool
    start: int
    """How many lines of the sample come before the data."""


def split_lines(
    lines: Iterable[str], separator: str, *, quoted: bool = True
) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells, after the number of lines read so far. May raise csv.Error if `quoted`."""
    if len(separator) == 1:
        quoting: Any = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
        reader = csv.reader(
            lines, delimiter=separator, quoting=quoting, strict=True, skipinitialspace=separator in ",;|"
        )
        yield from ((reader.line_num, row) for row in reader)
        return
    for count, line in enumerate(lines, 1):
        text = line.strip()
        if separator == SPACES:
            yield count, [bare or re.sub(r'[\\"]"', '"', inner) for inner, bare in _WORD.findall(text)]
        elif separator == WIDE_SPACES:
            yield count, re.split(r"\s{2,}|\t", text)
        else:
            yield (
                count,
                [text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text] if text else [],
            )


def split_leniently(lines: list[str], separator: str) -> list[tuple[int, list[str]]]:
    """Quotes that do not pair up are taken as ordinary characters; the width of each row is checked later."""
    try:
        return list(split_lines(lines, separator))
    except csv.Error:
        return list(split_lines(lines, separator, quoted=False))


def is_number(cell: str) -> bool:
    return len(cell) < 400 and _NUMBER.fullmatch(cell.strip()) is not None


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.strip().lower() in MISSING


def find_layout(sample: list[str], wanted: Wanted) -> Layout:
    """`sample` is the first lines, less comments and blank lines."""
    single = _single_column(sample)
    values = [cells[0] for _, cells in split_lines(sample[single.start :], NO_SEPARATOR)]
    # 0,05 is one number, unless a header above it has a comma too.
    if values and all(map(_is_value, values)) and not (single.named and _two_names(single.header[0], values)):
        return single
    tried = [found for separator in _SEPARATORS if (found := _try(sample, separator, wanted))]
    return max(tried, key=lambda found: found[0])[1] if tried else single


def _two_names(header: str, values: list[str]) -> bool:
    return header.count(",") == 1 and all("," in value for value in values)


def _single_column(sample: list[str]) -> Layout:
    cells = [row[0] for _, row in split_lines(sample[: MOST_TITLE_LINES + 1], NO_SEPARATOR)]
    # A line that starts like a number is a value, if perhaps a mistyped one, and never a title.
    start = next(
        (i for i, cell in enumerate(cells) if _is_value(cell) or re.match(r"[<.]|\d+[.,]\w", cell)), 1
    )
    return Layout(NO_SEPARATOR, [cells[start - 1].lstrip("# ") if start else "1"], start > 0, start)


def _try(sample: list[str], separator: str, wanted: Wanted) -> tuple[tuple[bool, bool, float], Layout] | None:
    """The layout under one separator, and how well it fits."""
    rows = [(end, [cell.strip() for cell in cells]) for end, cells in split_leniently(sample, separator)]
    rows = [(end, cells) for end, cells in rows if any(cells)]
    data = [cells for _, cells in rows if any(map(is_number, cells))] or [cells for _, cells in rows]
    widths = Counter(map(len, data))
    width = max(widths, key=lambda size: (widths[size], size), default=0)
    if width < 2:
        return None
    loose = len(separator) == 1 and separator != " "
    at, known = _header_row([cells for _, cells in rows], width, wanted, loose=loose)
    if at is None:
        first = next((i for i, (_, cells) in enumerate(rows) if any(map(is_number, cells))), 0)
        layout = Layout(
            separator, [str(i + 1) for i in range(width)], False, rows[first - 1][0] if first else 0
        )
    else:
        header = _without_hash(rows[at][1], width, loose=loose)
        if separator == " " and not all(header[1:]):  # The columns are aligned, not one space apart.
            return None
        # R's write.table gives the row names no heading; a separator that ends each row looks the same.
        if len(header) == width - 1 and any(cells[-1] for _, cells in rows[at + 1 :] if len(cells) == width):
            header = ["", *header]
        layout = Layout(separator, header, True, rows[at][0])
    body = [cells for end, cells in rows if end > layout.start]
    return (known, layout.named, sum(len(cells) == width for cells in body) / max(len(body), 1)), layout


def _without_hash(cells: list[str], width: int, *, loose: bool) -> list[str]:
    if cells[0] == "#" and not loose and len(cells) > width:
        return cells[1:]
    return [cells[0].removeprefix("# "), *cells[1:]]


def _header_row(rows: list[list[str]], width: int, wanted: Wanted, *, loose: bool) -> tuple[int | None, bool]:
    """The header's index, and whether it holds a wanted name. It is the last likely line above the data."""
    best: tuple[int | None, bool] = (None, False)
    for index, row in enumerate(rows[:MOST_TITLE_LINES]):
        cells = _without_hash(row, width, loose=loose)
        fits = width - 1 <= len(cells) and (loose or len(cells) <= width)
        numbers = any(map(is_number, cells))
        if fits and any(map(wanted, cells)) and not (numbers and best[0] is not None and best[1]):
            if best[1] and sum(map(wanted, cells)) < sum(map(wanted, rows[best[0] or 0])):
                break
            best = (index, True)
        elif best[1] or (fits and numbers and best[0] is not None):
            break
        elif fits and not numbers and sum(not _is_value(cell) for cell in cells) >= max(width - 1, 2):
            best = (index, False)
        elif (
            fits
            and numbers
            and sum(map(bool, cells)) >= width
            and index + 1 < len(rows)
            and any(map(is_number, rows[index + 1]))
        ):
            break
    return best
