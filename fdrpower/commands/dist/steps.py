"""The command's steps."""

from fdrpower.commands.command import Steps
from fdrpower.commands.dist.answer import answer, check, settle
from fdrpower.commands.dist.chart import chart
from fdrpower.commands.dist.report import paragraph, report
from fdrpower.commands.dist.result import DistResult

STEPS = Steps(
    settle=settle,
    check=check,
    answer=answer,
    result=DistResult,
    report=report,
    paragraph=paragraph,
    chart=chart,
)
