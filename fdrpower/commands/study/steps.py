"""The study commands' steps."""

from functools import partial

from fdrpower.commands.command import Steps
from fdrpower.commands.study.answer import answer, check, check_work
from fdrpower.commands.study.chart import chart
from fdrpower.commands.study.paragraph import paragraph
from fdrpower.commands.study.presets import ControlFdf, LPower, Preset, Question, SampleSize
from fdrpower.commands.study.report import report
from fdrpower.commands.study.result import StudyResult


def study_steps(preset: Preset) -> Steps[Question, StudyResult]:
    return Steps(
        settle=preset.settle,
        check=partial(check, preset),
        check_work=check_work,
        answer=answer,
        result=StudyResult,
        report=report,
        paragraph=paragraph,
        chart=chart,
    )


POWER, LPOWER, SAMPLESIZE, CONTROL_FDF = map(study_steps, (Preset(), LPower(), SampleSize(), ControlFdf()))
