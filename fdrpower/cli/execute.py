"""One call from start to end: gather, check, answer, write."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, nullcontext
from typing import Any

from fdrpower.cli.messages import progress_bar, say
from fdrpower.core import progress
from fdrpower.core.errors import InputError
from fdrpower.inputs.commands import Command
from fdrpower.inputs.gather import Given, Layer, gather
from fdrpower.output import formats
from fdrpower.output.files import ending, writing
from fdrpower.result import Result

_MOST_MESSAGES = 10


def execute(command: Command, flags: Mapping[str, Any]) -> int:
    given = gather(command.options, Layer(flags), sweeps=command.sweeps)
    if given.values.get("output") == "-":
        del given.values["output"], given.outputs["--output"]
    format, output, plot = _format(given), given.values.get("output"), given.values.get("plot")
    if plot:
        from fdrpower.output.plot import check_plot

        check_plot(plot)
    # Rows that stream to the terminal show progress themselves, and a bar would overwrite them.
    if sys.stderr.isatty() and not (
        format in ("json", "jsonl", "csv", "tsv") and not output and sys.stdout.isatty()
    ):
        progress.display.set(progress_bar)

    from fdrpower.commands.batch import prepare

    batch = prepare(command, given)
    if plot:
        from fdrpower.commands.charts.choose import choose_chart

        chart = choose_chart(batch)
    messages = _Messages(batch.swept)
    kept: list[Result] = []
    shape = formats.Shape(batch.many, batch.swept, batch.columns)
    with (
        closing(batch.answers(all_cores=True)) as answers,
        writing(output) if output else nullcontext(sys.stdout) as out,
    ):
        formats.write(messages.noting(answers, kept if plot else None), shape, format, out)
        out.flush()
        messages.say_all()
        if plot and messages.failures < batch.count:
            from fdrpower.output.plot import draw

            draw(chart(kept), plot)
    return 3 if messages.failures else 0


def _format(given: Given) -> str:
    named = given.values.get("format")
    if ending(given.values.get("output", "")) in ("xlsx", "xls"):
        raise InputError(
            "--output names a workbook, which fdrpower does not write. End it in .csv, which Excel opens."
        )
    if given.values.get("json"):
        if named not in (None, "json") and ("json" in given.inherited) == ("format" in given.inherited):
            raise InputError(f"--json and --format {named} cannot go together. Keep one.")
        return named if named and "json" in given.inherited else "json"
    return named or (formats.format_for(given.values["output"]) if "output" in given.values else "table")


class _Messages:
    """Each distinct warning is said once, after the results, with the first scenario that it is for."""

    def __init__(self, swept: Iterable[str]) -> None:
        self.swept, self.failures = list(swept), 0
        self.counts: dict[tuple[str, str], tuple[str, int]] = {}
        self.unsaid, self.seen = 0, 0

    def noting(self, results: Iterable[Result], kept: list[Result] | None) -> Iterator[Result]:
        for result in results:
            self.seen += 1
            for warning in result.warnings:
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

    def say_all(self) -> None:
        for (kind, text), (where, count) in self.counts.items():
            more = f" and {count - 1:,} more" * (count > 1)
            say(kind, text if count == self.seen else f"({where}{more}) {text}")
        if self.unsaid:
            say(
                "Warning",
                f"{self.unsaid:,} more messages are in the records: use --format csv or json to see them.",
            )
