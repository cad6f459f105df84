"""Results in each output format."""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TextIO

from fdrpower.core.errors import InputError
from fdrpower.output.files import ending
from fdrpower.result import Result

_BY_ENDING = {"txt": "table", "md": "markdown", "tex": "latex", "ndjson": "jsonl"} | {
    name: name for name in ("json", "jsonl", "csv", "tsv")
}


@dataclass(frozen=True)
class Shape:
    """What a writer must know before the first result is ready."""

    many: bool
    swept: Sequence[str]
    columns: Sequence[str]


def format_for(path: str) -> str:
    if ending(path) not in _BY_ENDING:
        endings = ", ".join(f".{name}" for name in _BY_ENDING)
        raise InputError(
            f"--output is {path}, whose ending names no format. Use one of {endings}, or give --format."
        )
    return _BY_ENDING[ending(path)]


def write(results: Iterable[Result], shape: Shape, format: str, out: TextIO) -> None:
    if format in ("json", "jsonl"):
        from fdrpower.output.records import write_records

        write_records(results, out, lines=format == "jsonl", array=shape.many)
    elif format in ("csv", "tsv"):
        from fdrpower.output.delimited import write_results

        write_results(results, shape.columns, out, format, many=shape.many)
    else:
        from fdrpower.output.report import report_of

        # A saved report is read without its standard error, so it carries its own warnings.
        saved = format != "table" or out is not sys.stdout
        report = report_of(list(results), shape.swept, many=shape.many, with_warnings=saved)
        if format == "table":
            from fdrpower.output.terminal import write_report

            write_report(report, out)
        else:
            from fdrpower.output import markup

            out.write(markup.markdown(report) if format == "markdown" else markup.latex(report))
