"""The command's steps."""

from fdrpower.commands.command import Steps
from fdrpower.commands.pilot.answer import answer, check, settle
from fdrpower.commands.pilot.report import chart, paragraph, report
from fdrpower.commands.pilot.result import PilotResult

STEPS = Steps(
    settle=settle,
    check=check,
    answer=answer,
    result=PilotResult,
    report=report,
    paragraph=paragraph,
    chart=chart,
)
