"""A report as one web page. It holds its own pictures and styles, loads nothing, and has no script."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from dataclasses import replace
from html import escape
from importlib.resources import files
from itertools import groupby

from fdrpower import __version__
from fdrpower.core.words import in_a_sentence, printable
from fdrpower.output.panels import Panel
from fdrpower.output.plot import as_svg
from fdrpower.output.report import GIVEN, GUESS, Drawing, Part, Report, Section, Table

# Should anything ever get past the escaping, the browser still fetches and runs nothing.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_INCHES, _FOR_MANY_CURVES, _LONG_WORD = (4.4, 3.1), (7.5, 4.0), 24


def _element(tag: str, text: str, kind: str = "") -> str:
    return f"""<{tag}{kind and f' class="{kind}"'}>{escape(printable(text))}</{tag}>"""


def _row(tag: str, cells: Sequence[str], words: int) -> str:
    long = ["long" if max(map(len, cell.split()), default=0) > _LONG_WORD else "" for cell in cells]
    return "".join(
        _element(tag, cell, long[index] if index < words else "figure") for index, cell in enumerate(cells)
    )


def _marked(table: Table) -> Iterator[str]:
    yield _row("th", ["Input", "Value", "Source"], 3)
    for (label, text), mark in zip(table.rows, table.marks, strict=True):
        kind = mark if mark in (GIVEN, GUESS, "default") else "measured"
        source = _element("td", f"measured {mark}" if kind == "measured" else mark, kind)
        yield _row("td", [label, text.removesuffix(f" ({mark})")], 2) + source


def _table(table: Table) -> str:
    plain = [_row("th", table.header, table.words), *(_row("td", cells, table.words) for cells in table.rows)]
    head, *rows = (f"<tr>{row}</tr>" for row in (_marked(table) if table.marks else plain))
    return f'<div class="scroll"><table><thead>{head}</thead><tbody>{"".join(rows)}</tbody></table></div>'


def _parts(parts: Sequence[Part]) -> Iterator[str]:
    """Tables that follow one another stand side by side where there is room."""
    for tabular, run in groupby(parts, lambda part: isinstance(part, Table)):
        if tabular:
            tables = "".join(_table(part) for part in run if isinstance(part, Table))
            yield f'<div class="tables">{tables}</div>'
            continue
        for part in run:
            if isinstance(part, str):
                yield _element("p", part)
            elif isinstance(part, Drawing) and not part.chart:
                yield from (_element("pre", line) for line in part.lines)


def _picture(panel: Panel) -> str:
    words = escape(printable(f"{panel.y_title} against {in_a_sentence(panel.x_title)}"))
    wide = len(panel.answers) > 1 or sum(series.style == "curve" for series in panel.series) > 1
    svg = b64encode(as_svg(panel, _FOR_MANY_CURVES if wide else _INCHES)).decode()
    return f"""<img{' class="wide"' * wide} alt="{words}" src="data:image/svg+xml;base64,{svg}">"""


def page(report: Report, panels: Sequence[Panel], title: str) -> str:
    body = [
        _element("h1", title),
        _element("p", report.headline, "answer"),
        *(_element("p", notice.text, "warning") for notice in report.notices),
        f'<div class="figures">{"".join(map(_picture, panels))}</div>',
    ]
    # The warnings stand under the answer, so the notes are only the paragraphs.
    *sections, _ = replace(report, lead=None).sections
    for heading, parts in [*sections, Section("For the protocol", report.paragraphs)]:
        body += ["<section>", _element("h2", heading), *_parts(parts), "</section>"] if parts else []
    body.append(_element("footer", f"Made with fdrpower {__version__}."))
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        _element("title", title),
        f"<style>\n{files(__package__).joinpath('page.css').read_text(encoding='utf-8')}</style>",
    ]
    return "\n".join(
        ['<!DOCTYPE html>\n<html lang="en">\n<head>', *head, "</head>\n<body>", *body, "</body>\n</html>\n"]
    )
