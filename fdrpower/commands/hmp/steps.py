"""The command's steps."""

from fdrpower.commands.command import Steps
from fdrpower.commands.hmp.answer import answer, check
from fdrpower.commands.hmp.chart import chart, check_chart
from fdrpower.commands.hmp.report import paragraph, report
from fdrpower.commands.hmp.result import HmpResult

STEPS = Steps(
    check_chart=check_chart,
    check=check,
    answer=answer,
    result=HmpResult,
    report=report,
    paragraph=paragraph,
    chart=chart,
)
