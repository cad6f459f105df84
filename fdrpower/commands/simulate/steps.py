"""The command's steps."""

from fdrpower.commands.command import Steps
from fdrpower.commands.simulate.answer import answer, check
from fdrpower.commands.simulate.chart import chart
from fdrpower.commands.simulate.report import report
from fdrpower.commands.simulate.result import SimulationResult
from fdrpower.commands.study.presets import Preset
from fdrpower.commands.study.steps import paragraph

STEPS = Steps(
    settle=Preset().settle,
    check=check,
    answer=answer,
    result=SimulationResult,
    report=report,
    paragraph=paragraph,
    chart=chart,
)
