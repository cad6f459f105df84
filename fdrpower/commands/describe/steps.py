"""The command's steps."""

from fdrpower.commands.command import Steps
from fdrpower.commands.describe import answer, chart, report
from fdrpower.commands.describe.result import DescribeResult

STEPS = Steps(
    settle=answer.settle,
    check=answer.check,
    answer=answer.answer,
    result=DescribeResult,
    report=report.report,
    paragraph=report.paragraph,
    chart=chart.chart,
)
