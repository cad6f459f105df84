"""The command's steps."""

from fdrpower.commands.adjust.answer import answer, check
from fdrpower.commands.adjust.chart import chart
from fdrpower.commands.adjust.report import paragraph, report, table
from fdrpower.commands.adjust.result import AdjustResult
from fdrpower.commands.command import Steps

STEPS = Steps(
    check=check,
    answer=answer,
    result=AdjustResult,
    report=report,
    paragraph=paragraph,
    chart=chart,
    table=table,
)
