"""A report as Rich tables. Users' text goes in as Text, so it is never read as markup."""

import io
import os
import shutil
from typing import TextIO

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from fdrpower.core.words import printable
from fdrpower.output.report import Drawing, Report, Table

# Rich lays out about a thousand rows a second, so longer tables are aligned by hand.
_MOST_RICH_ROWS = 200


def write_table(report: Report, out: TextIO) -> None:
    styled = out.isatty() and not os.environ.get("NO_COLOR")
    room = shutil.get_terminal_size().columns if out.isatty() else 80
    width = min(room, 100)
    # Rich draws into a buffer, whose encoding tells it whether the real output can take line drawing.
    with io.TextIOWrapper(io.BytesIO(), out.encoding or "utf-8") as canvas:
        console = Console(file=canvas, force_terminal=styled, color_system="auto" if styled else None)

        def show(item: RenderableType, columns: int) -> None:
            console.size = (columns, 25)
            with console.capture() as captured:
                console.print(item)
            out.writelines(line.rstrip() + "\n" for line in captured.get().splitlines())

        show(Text(printable(report.headline), style="bold"), width)
        for part in report.parts:
            out.write("\n")
            if isinstance(part, Drawing):
                out.writelines(printable(line).rstrip() + "\n" for line in part.lines)
            elif isinstance(part, str):
                show(Text(printable(part)), width)
            elif len(part.rows) > _MOST_RICH_ROWS:
                _write_plain(part, out)
            else:
                show(_rich_table(part), max(room, _narrowest(part)))


def _narrowest(table: Table) -> int:
    """The width below which a figure would have to be cut; words can wrap."""
    columns = zip([max(title.split() or [""], key=len) for title in table.header], *table.rows, strict=True)
    widths = [max(map(len, column)) for column in columns]
    return (
        sum(min(width, 16) for width in widths[: table.words]) + sum(widths[table.words :]) + 2 * len(widths)
    )


def _rich_table(table: Table) -> RichTable:
    rich = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for index, title in enumerate(table.header):
        if index < table.words:
            rich.add_column(Text(printable(title)), overflow="fold")
        else:
            figures = max(
                [len(word) for word in title.split()] + [len(row[index]) for row in table.rows] + [1]
            )
            wrap = len(table.header) > 4 and sum(len(title) + 2 for title in table.header) > 64
            rich.add_column(
                Text(printable(title)), justify="right", no_wrap=not wrap, width=figures if wrap else None
            )
    for row in table.rows:
        rich.add_row(*(Text(printable(cell)) for cell in row))
    return rich


def _write_plain(table: Table, out: TextIO) -> None:
    rows = [table.header, *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    layout = "  ".join(f"{{:{'<' if i < table.words else '>'}{width}}}" for i, width in enumerate(widths))
    out.writelines(printable(layout.format(*row)).rstrip() + "\n" for row in rows)
