"""One call from start to end: gather, check, answer, write."""

import sys
from collections.abc import Mapping
from typing import Any

from fdrpower import progress
from fdrpower.cli.messages import progress_bar, say
from fdrpower.commands.dispatch import answer, scenarios_of
from fdrpower.inputs.commands import Command
from fdrpower.inputs.gather import Layer, gather
from fdrpower.output.files import check_outputs


def execute(command: Command, flags: Mapping[str, Any]) -> int:
    given = gather(command.options, Layer(flags))
    check_outputs(given.outputs, given.sources)
    if sys.stderr.isatty():
        progress.display.set(progress_bar)
    (scenario,) = scenarios_of(command, given)
    result = answer(scenario)
    for warning in result.warnings:
        say("Warning", warning)
    if given.values.get("json") or given.values.get("format") == "json":
        from fdrpower.output.records import indented

        sys.stdout.writelines([*indented(result._record()), "\n"])
    elif given.values.get("format") in ("csv", "tsv"):
        from fdrpower.output.delimited import write_result

        write_result(result, sys.stdout, given.values["format"])
    else:
        from fdrpower.output.report import report_of
        from fdrpower.output.terminal import write_report

        write_report(report_of(result), sys.stdout)
    return 0
