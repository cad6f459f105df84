"""Working out, from its first lines, how a table is separated and where its header is."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from fdrpower.tables.names import MISSING

SPACES, WIDE_SPACES, NO_SEPARATOR = "spaces", "wide spaces", "none"
# In order of preference.
_SEPARATORS = ("\t", ";", ",", "|", SPACES, " ", WIDE_SPACES)
_WORD = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')
_NUMBER = re.compile(r"(<=?|≤)?\s*[-+−]?(\d+[.,]?\d*|[.,]\d+)([ed][-+−]?\d+)?%?", re.IGNORECASE)
# A line that starts like this is a value, if perhaps a damaged one, and never a title.
_LIKE_A_VALUE = re.compile(
    r"[<>.]|p\s*[<>=≤]|[-+]?\d+[.,/e][-\w]|[-+]?inf(inity)?$|#[A-Z/0]+[!?]$", re.IGNORECASE
)
# As a paper prints it: p < 0.001, or P = .03.
P_PREFIX = re.compile(r"p\s*(=|(?=[<≤]))\s*", re.IGNORECASE)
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
    row_names: bool = False
    """Whether the header is one field short, which is taken to mean that the first column has none."""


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
    """Stray quotes are taken as ordinary characters; the width of each row is checked later."""
    try:
        rows = list(split_lines(lines, separator))
    except csv.Error:
        return list(split_lines(lines, separator, quoted=False))
    if len(rows) == len(lines):
        return rows
    # Two strays look like one cell over several lines, except that each line is a full row by itself.
    apart, start = [], 0
    for end, cells in rows:
        own = list(split_lines(lines[start:end], separator, quoted=False)) if end - start > 1 else []
        if _are_whole_rows([row for _, row in own if row], cells, separator):
            apart += [(start + count, row) for count, row in own]
        else:
            apart.append((end, cells))
        start = end
    return apart


def _are_whole_rows(apart: list[list[str]], joined: list[str], separator: str) -> bool:
    if len(apart) < 2 or len(set(map(len, apart))) > 1 or len(apart[0]) < 2:
        return False
    if len(joined) != len(apart[0]):
        return True
    # Both readings fit. Prose has commas, so in a CSV two lines are too few to overrule the quotes.
    numeric = [index for index, cell in enumerate(joined) if is_number(cell)]
    alike = all(_is_value(row[index].strip('"')) for row in apart for index in numeric)
    return alike and (separator not in ",;" or (len(apart) > 2 and bool(numeric)))


def is_number(cell: str) -> bool:
    return len(cell) < 400 and _NUMBER.fullmatch(cell.strip()) is not None


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.strip().lower() in MISSING


def _has_values(cells: list[str]) -> bool:
    return any(_is_value(cell) for cell in cells if cell)


def find_layout(sample: list[str], wanted: Wanted) -> Layout:
    """`sample` is the first lines, less comments and blank lines."""
    single = _single_column(sample, wanted)
    values = [cells[0] for _, cells in split_lines(sample[single.start :], NO_SEPARATOR)]
    # 0,05 is one number, unless a header above it has a comma too.
    if (
        values
        and all(_is_value(P_PREFIX.sub("", value, 1)) for value in values)
        and not (single.named and _two_names(single.header[0], values))
    ):
        return single
    tried = [found for separator in _SEPARATORS if (found := _try(sample, separator, wanted))]
    return max(tried, key=lambda found: found[0])[1] if tried else single


def _two_names(header: str, values: list[str]) -> bool:
    return header.count(",") == 1 and all("," in value for value in values)


def _single_column(sample: list[str], wanted: Wanted) -> Layout:
    """The header is the last wanted name above the values, or else the last line above them."""
    cells = [row[0] for _, row in split_lines(sample[: MOST_TITLE_LINES + 1], NO_SEPARATOR)]
    top = next((i for i, cell in enumerate(cells) if _is_value(cell) or _LIKE_A_VALUE.match(cell)), 1)
    start = max(
        (i + 1 for i in range(top) if wanted(cells[i]) and (i + 1 == top or " " not in cells[i])), default=top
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
        first = next((i for i, (_, cells) in enumerate(rows) if len(cells) > 1 and _has_values(cells)), 0)
        layout = Layout(
            separator, [str(i + 1) for i in range(width)], False, rows[first - 1][0] if first else 0
        )
    else:
        header = _without_hash(rows[at][1], width, loose=loose)
        if separator == " " and not all(header[1:]):  # The columns are aligned, not one space apart.
            return None
        while len(header) > width and not header[-1]:
            header.pop()
        row_names = False
        # R's write.table gives the row names no heading; a separator that ends each row looks the same.
        if len(header) == width - 1 and any(cells[-1] for _, cells in rows[at + 1 :] if len(cells) == width):
            header, row_names = ["", *header], True
        layout = Layout(separator, header, True, rows[at][0], row_names)
    body = [cells for end, cells in rows if end > layout.start]
    return (known, layout.named, sum(len(cells) == width for cells in body) / max(len(body), 1)), layout


def _without_hash(cells: list[str], width: int, *, loose: bool) -> list[str]:
    if cells[0] == "#" and not loose and len(cells) > width:
        return cells[1:]
    return [cells[0].removeprefix("# "), *cells[1:]]


def _header_row(rows: list[list[str]], width: int, wanted: Wanted, *, loose: bool) -> tuple[int | None, bool]:
    """The header's index, and whether it holds a wanted name."""
    top = [_without_hash(row, width, loose=loose) for row in rows[:MOST_TITLE_LINES]]
    values, filled = [*map(_has_values, top), True], [sum(map(bool, row)) for row in top]
    fitting = [i for i, row in enumerate(top) if width - 1 <= len(row) and (loose or len(row) <= width)]
    data = next(
        (i for i in fitting if values[i] and values[i + 1] and filled[i] >= max(width - 1, 2)), len(top)
    )
    named = [i for i in fitting if any(map(wanted, top[i]))]
    # A title may hold a wanted word too, but the header is fuller, and is just above the values.
    if above := [i for i in named if i < data and not values[i]]:
        return max(above, key=lambda i: (filled[i], values[i + 1], -i)), True
    words = [i for i in fitting if i < data and not values[i] and filled[i] >= max(width - 1, 2)]
    if named and (not words or named[0] == data):  # Some headers have numbers among their names.
        return named[0], True
    return (words[-1] if words else None), False
