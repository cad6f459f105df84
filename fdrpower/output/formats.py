"""Results in each output format."""

from typing import TextIO

from fdrpower.core.errors import InputError
from fdrpower.output.files import ending
from fdrpower.output.report import Report

_BY_ENDING = {"txt": "table", "md": "markdown", "tex": "latex", "ndjson": "jsonl"} | {
    name: name for name in ("json", "jsonl", "csv", "tsv")
}


def format_for(path: str) -> str:
    if ending(path) not in _BY_ENDING:
        endings = ", ".join(f".{name}" for name in _BY_ENDING)
        raise InputError(
            f"--output is {path}, whose ending names no format. Use one of {endings}, or give --format."
        )
    return _BY_ENDING[ending(path)]


def write_report(report: Report, format: str, out: TextIO) -> None:
    if format == "table":
        from fdrpower.output.terminal import write_table

        write_table(report, out)
    else:
        from fdrpower.output.latex import latex
        from fdrpower.output.markup import markdown

        out.write(markdown(report) if format == "markdown" else latex(report))
