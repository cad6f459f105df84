"""The page for one answer."""

from dataclasses import replace

from fdrpower.commands.answer import Answer, explained
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.progress import tracking
from fdrpower.output.files import ending, writing
from fdrpower.output.page import page
from fdrpower.output.plot import check_plot

MAX_SCENARIOS = 500
TITLE = "Power and sample size"


def check_page(path: str | None, scenarios: int = 1) -> None:
    if path is not None and (ending(path) not in ("html", "htm") or path.lower().endswith(".gz")):
        raise InputError(
            f"{KEY.report} is {path}, but must end in .html. For a PDF, print that page from a browser."
        )
    if scenarios > MAX_SCENARIOS:
        raise InputError(
            f"{KEY.report} would hold {scenarios:,} scenarios, past the limit of {MAX_SCENARIOS}. Sweep "
            f"fewer, or write them as CSV with {KEY.output}."
        )
    check_plot(None, KEY.report)


def saved(text: str, path: str | None) -> str:
    if path is not None:
        with writing(path) as file:
            file.write(text)
    return text


def answer_page(answer: Answer, path: str | None, title: str | None) -> str:
    steps = answer.scenario.command.steps
    what_if = steps.what_if(answer)
    with tracking("Drawing the report"):
        report = replace(replace(explained(answer), name=None).full_report(), what_if=what_if)
        panels = [*steps.chart(answer), *steps.pictures(answer)]
        return saved(page(report, panels, title or answer.name or TITLE), path)
