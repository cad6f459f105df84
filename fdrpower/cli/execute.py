"""One call from start to end: gather, check, answer, write."""

import io
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from typing import Any, TextIO

from fdrpower.cli.messages import progress_bar, say
from fdrpower.commands.command import Command
from fdrpower.commands.registry import settings_for
from fdrpower.commands.result import Result
from fdrpower.commands.run.batch import Batch, prepare
from fdrpower.core import progress
from fdrpower.core.errors import InputError
from fdrpower.inputs.gather import Layer, Settings
from fdrpower.output import formats
from fdrpower.output.delimited import write_results
from fdrpower.output.files import CLOSED, OutputError, ending, writing
from fdrpower.output.records import write_records

_MOST_MESSAGES = 10


def execute(command: Command, flags: Mapping[str, Any]) -> int:
    settings = settings_for(command, command.options, Layer(flags))
    if settings.values.get("output") == "-":
        del settings.values["output"], settings.outputs["--output"]
    format, output, plot = _format(settings), settings.values.get("output"), settings.values.get("plot")
    if plot:
        from fdrpower.output.plot import check_plot

        check_plot(plot)
    if not output and getattr(sys.stdout, "name", None) == CLOSED:
        raise OutputError("Standard output is closed, so the answer has nowhere to go. Give --output FILE.")
    if format != "table" and isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")  # Data, whatever the console's code page.
    # Rows that stream to the terminal show progress themselves, and a bar would overwrite them.
    if sys.stderr.isatty() and not (
        format in ("json", "jsonl", "csv", "tsv") and not output and sys.stdout.isatty()
    ):
        progress.display.set(progress_bar)

    batch = prepare(command, settings)
    if plot:
        from fdrpower.commands.run.chart import choose_chart

        chart = choose_chart(batch)
    # What the table itself says need not be said again on the same screen.
    one_screen = (
        format == "table" and not (output or batch.many) and sys.stdout.isatty() and sys.stderr.isatty()
    )
    messages = _Messages(batch.swept, skip_lead=one_screen)
    kept: list[Result] = []
    with (
        closing(batch.answers(all_cores=True)) as answers,
        writing(output) if output else nullcontext(sys.stdout) as out,
    ):
        _write(messages.noting(answers, kept if plot else None), batch, format, out)
        out.flush()
        messages.say_all(batch.notes)
    # The results are safe by now, whatever becomes of the plot.
    if plot and messages.failures < batch.count:
        from fdrpower.output.plot import draw

        draw(chart(kept), plot)
    return 3 if messages.failures else 0


def _write(results: Iterable[Result], batch: Batch, format: str, out: TextIO) -> None:
    if format in ("json", "jsonl"):
        write_records(results, out, lines=format == "jsonl", array=batch.many)
    elif format in ("csv", "tsv"):
        write_results(results, batch.columns, out, format, many=batch.many)
    else:
        # A saved report is read without its standard error, so it carries its own warnings.
        saved = format != "table" or out is not sys.stdout
        formats.write_report(batch.report(list(results), warnings=saved), format, out)


def _format(settings: Settings) -> str:
    named = settings.values.get("format")
    if ending(settings.values.get("output", "")) in ("xlsx", "xls"):
        raise InputError(
            "--output names a workbook, which fdrpower does not write. End it in .csv, which Excel opens."
        )
    if settings.values.get("json"):
        if named not in (None, "json") and ("json" in settings.inherited) == ("format" in settings.inherited):
            raise InputError(f"--json and --format {named} cannot go together. Keep one.")
        return named if named and "json" in settings.inherited else "json"
    return named or (
        formats.format_for(settings.values["output"]) if "output" in settings.values else "table"
    )


class _Messages:
    """Each distinct warning is said once, after the results, with the first scenario that it is for."""

    def __init__(self, swept: Iterable[str], *, skip_lead: bool) -> None:
        self.swept, self.failures, self.skip_lead = list(swept), 0, skip_lead
        self.counts: dict[tuple[str, str], tuple[str, int]] = {}
        self.unsaid, self.seen = 0, 0

    def noting(self, results: Iterable[Result], kept: list[Result] | None) -> Iterator[Result]:
        for result in results:
            self.seen += 1
            for warning in result.warnings:
                if not (self.skip_lead and warning == result._lead):
                    self._note("Warning", warning, result)
            if result.error:
                self.failures += 1
                self._note("Error", result.error, result)
            if kept is not None:
                kept.append(result)
            yield result

    def _note(self, kind: str, text: str, result: Result) -> None:
        if (kind, text) in self.counts:
            where, count = self.counts[kind, text]
            self.counts[kind, text] = where, count + 1
        elif sum(other == kind for other, _ in self.counts) < _MOST_MESSAGES:
            at = ", ".join(f"{key} = {result.inputs[key]}" for key in self.swept)
            self.counts[kind, text] = at or result.name or f"scenario {self.seen}", 1
        else:
            self.unsaid += 1

    def say_all(self, notes: Iterable[str]) -> None:
        for note in notes:
            say("Warning", note)
        for (kind, text), (where, count) in self.counts.items():
            more = f" and {count - 1:,} more" if count > 1 else ""
            say(kind, text if count == self.seen else f"({where}{more}) {text}")
        if self.unsaid:
            say(
                "Warning",
                f"{self.unsaid:,} more messages are in the records: use --format csv or json to see them.",
            )
