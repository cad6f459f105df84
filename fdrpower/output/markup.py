"""A report as Markdown, LaTeX or HTML, with every character of users' text escaped."""

import re
from collections.abc import Sequence
from html import escape

from fdrpower.core.words import printable
from fdrpower.output.report import Drawing, Report, Table

_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$#]")
_LATEX = str.maketrans(
    {char: "\\" + char for char in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "[": "{[}", "]": "{]}", "*": "{*}"}
)
_WIDEST_UNWRAPPED = 68


def _markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def markdown(report: Report) -> str:
    parts = [f"**{_markdown_text(report.headline)}**"]
    for part in report.parts:
        if isinstance(part, Table):
            rule = "|" + "|".join(":--" if i < part.words else "--:" for i in range(len(part.header))) + "|"
            head, *rows = (
                "| " + " | ".join(map(_markdown_text, row)) + " |" for row in [part.header, *part.rows]
            )
            parts.append("\n".join([head, rule, *rows]))
        elif isinstance(part, str):
            parts.append(_markdown_text(part))
        elif not part.chart:
            parts.append("\n".join(f"    {printable(line)}" for line in part.lines))
    return "\n\n".join(parts) + "\n"


def _latex_text(text: str) -> str:
    return printable(text).translate(_LATEX).replace("--", "-{}-")


def _tabular(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(table.header, *table.rows, strict=True)]
    words = ["l"] * table.words
    if sum(widths) > _WIDEST_UNWRAPPED:  # Share the line out, by the root of each column's length.
        room = max(0.9 - sum(widths[table.words :]) / _WIDEST_UNWRAPPED, 0.3)
        roots = [width**0.5 for width in widths[: table.words]]
        words = [rf"p{{{room * root / sum(roots):.2f}\linewidth}}" for root in roots]
    layout = "".join(words) + "r" * (len(table.header) - table.words)
    head, *rows = (" & ".join(map(_latex_text, row)) + r" \\" for row in [table.header, *table.rows])
    return "\n".join(
        [
            rf"\noindent\begin{{tabular}}{{{layout}}}",
            r"\hline",
            head,
            r"\hline",
            *rows,
            r"\hline",
            r"\end{tabular}",
        ]
    )


def latex(report: Report) -> str:
    """A fragment to \\input, which needs no package."""
    parts = [rf"\noindent\textbf{{{_latex_text(report.headline)}}}"]
    for part in report.parts:
        if isinstance(part, Table):
            parts.append(_tabular(part))
        elif not isinstance(part, Drawing):
            parts.append(rf"\noindent {_latex_text(part)}")
        elif not part.chart:
            parts.append(
                r"\begin{flushleft}\texttt{" + _latex_text(" ".join(part.lines)) + r"}\end{flushleft}"
            )
    return "\n\n\\medskip\n".join(parts) + "\n"


def html(report: Report) -> str:
    """For a notebook, which would also read $ as the start of a formula."""

    def element(tag: str, text: str, style: str = "") -> str:
        text = "\n".join(escape(printable(line)) for line in text.split("\n"))
        return f'<{tag} style="{style}">{text}</{tag}>' if style else f"<{tag}>{text}</{tag}>"

    def row(tag: str, cells: Sequence[str], words: int) -> str:
        sides = ["left" if index < words else "right" for index in range(len(cells))]
        return "".join(
            element(tag, cell, f"text-align:{side}") for cell, side in zip(cells, sides, strict=True)
        )

    parts = [element("p", report.headline, "font-weight:bold")]
    for part in report.parts:
        if isinstance(part, Table):
            rows = [
                row("th", part.header, part.words),
                *(row("td", cells, part.words) for cells in part.rows),
            ]
            parts.append(f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>")
        else:
            parts.append(
                element("p", part) if isinstance(part, str) else element("pre", "\n".join(part.lines))
            )
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"
