"""A result laid out for reading, in a form that the terminal, Markdown and LaTeX all render."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module

from fdrpower.core.words import input_text
from fdrpower.inputs.commands import COMMANDS, every_input
from fdrpower.result import Result

_MOST_NOTES = 10


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    """How many columns, from the left, hold words; the rest hold figures and align right."""


@dataclass(frozen=True)
class Drawing:
    """Lines that keep their spacing: a chart, or a command to paste."""

    lines: Sequence[str]
    chart: bool = True
    """Charts are for the terminal only."""


Part = Table | Drawing | str


@dataclass(frozen=True)
class Report:
    headline: str
    parts: Sequence[Part]


def single_report(result: Result) -> Report:
    return import_module(f"fdrpower.output.reports.{COMMANDS[result.command].module}").report(result)


def report_of(results: Sequence[Result], swept: Sequence[str], *, many: bool, with_warnings: bool) -> Report:
    if many:
        report = import_module("fdrpower.output.reports.batch").report(results, swept)
    else:
        report = single_report(results[0])
    parts = list(report.parts)
    if with_warnings:
        notes = list(
            dict.fromkeys(note for result in results for note in (result.error, *result.warnings) if note)
        )
        parts += [f"Note: {note}" for note in notes[:_MOST_NOTES]]
        if len(notes) > _MOST_NOTES:
            parts.append(f"{len(notes) - _MOST_NOTES:,} more notes are in the JSON and CSV output.")
    for result in results:
        if result.explanation:
            paragraph, _, command = result.explanation.partition("\n\n")
            parts += [paragraph, *[Drawing([command], chart=False)] * bool(command)]
    named = results[0].name if not many or swept else None
    return Report(f"{named}: {report.headline}" if named else report.headline, parts)


def assumptions(result: Result, worded: Mapping[str, str], skip: Collection[str] = ()) -> Table:
    """Every input used, with the defaults marked. `worded` has better text for some keys."""
    inputs = COMMANDS[result.command].inputs
    rows = []
    for key, value in result.inputs.items():
        if key not in skip:
            mark = "" if key in result._context["given"] else " (default)"
            label = (inputs.get(key) or every_input()[key]).label
            text = worded.get(key) or (str(value) if key == "seed" else input_text(value))
            rows.append((label, text + mark))
    return Table(("Assumed", ""), rows, words=2)
