"""The study commands' steps. A plan from a pilot has words of its own, which are loaded only for it."""

from collections.abc import Iterator
from functools import partial

from fdrpower.commands.command import Steps
from fdrpower.commands.study import paragraph as stated_paragraph
from fdrpower.commands.study import report as stated_report
from fdrpower.commands.study.answer import answer, check, check_work
from fdrpower.commands.study.chart import chart
from fdrpower.commands.study.presets import ControlFdf, LPower, Preset, Question, SampleSize
from fdrpower.commands.study.result import StudyResult
from fdrpower.output.report import Report


def _report(result: StudyResult) -> Report:
    if design := result._study.pilot:
        from fdrpower.commands.study import pilot_report

        return pilot_report.report(result, design)
    return stated_report.report(result)


def paragraph(result: StudyResult) -> Iterator[str]:
    if design := result._study.pilot:
        from fdrpower.commands.study import pilot_report

        return pilot_report.paragraph(result, design)
    return stated_paragraph.paragraph(result)


def study_steps(preset: Preset) -> Steps[Question, StudyResult]:
    return Steps(
        settle=preset.settle,
        check=partial(check, preset),
        check_work=check_work,
        answer=answer,
        result=StudyResult,
        report=_report,
        paragraph=paragraph,
        chart=chart,
    )


POWER, LPOWER, SAMPLESIZE, CONTROL_FDF = map(study_steps, (Preset(), LPower(), SampleSize(), ControlFdf()))
