"""The page for a batch."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from fdrpower.commands.answer import Answer
from fdrpower.commands.page import TITLE, answer_page, saved
from fdrpower.commands.run.batch import Batch
from fdrpower.commands.run.chart import choose_chart
from fdrpower.core.errors import InputError
from fdrpower.core.notices import Notice
from fdrpower.output.page import page


def batch_page(batch: Batch, answers: Sequence[Answer], path: str | None, title: str | None) -> str:
    if not batch.many:
        return answer_page(answers[0], path, title)
    report, panels = batch.report(answers, warnings=True, explain=True), None
    with suppress(InputError):
        panels = choose_chart(batch)(answers)
    if panels is None:
        unplotted = Notice("no-chart", "These scenarios are too many or too unlike for one chart.")
        report = replace(report, notices=[*report.notices, unplotted])
    return saved(page(report, panels or [], title or TITLE), path)
