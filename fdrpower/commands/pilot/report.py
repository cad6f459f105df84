"""The ladder as a report, a paragraph and a chart."""

from collections.abc import Iterator
from typing import Any

from fdrpower.commands.answer import Answer
from fdrpower.commands.pilot import words
from fdrpower.commands.pilot.chart import pilot_chart
from fdrpower.commands.study.phrases import discoveries_range, discoveries_words
from fdrpower.commands.study.report import assumed, sizes_words
from fdrpower.commands.wording import control_sentence
from fdrpower.core.words import listed, money, whole_percent
from fdrpower.output.panels import Panel
from fdrpower.output.report import Report, Table


def _size(result: Answer, row: dict[str, Any]) -> str:
    design = result.scenario.task.source
    return sizes_words(design.layout, row["n"], design.layout.second_group(row["n"]), row["n"])


def _headline(result: Answer) -> str:
    row = min(result.rows, key=lambda row: abs(row["n"] - 3 * result.scenario.task.source.pilot_n))
    if result.noise:
        return f"{words.NO_FIRM_NUMBER} With {_size(result, row)}, {words.plausible(row)}."
    return f"With {_size(result, row)}, expect {discoveries_words(row)}."


def report(result: Answer) -> Report:
    design = result.scenario.task.source
    columns = {
        design.layout.unit.capitalize(): [f"{row['n']:,}" for row in result.rows],
        "Total": [f"{row['n_total']:,}" for row in result.rows],
        "Discoveries": [f"{row['discoveries']:,}" for row in result.rows],
        "80% range": [discoveries_range(row) for row in result.rows],
        "Share found": [whole_percent(row["average_power"]) for row in result.rows],
    }
    if design.layout.subjects(1):
        columns["Subjects"] = [f"{row['n_subjects']:,}" for row in result.rows]
    if result.scenario.task.prices:
        columns["Cost"] = [money(row["cost"]) for row in result.rows]
    notes = [words.what_it_shows(design, result.inputs["pilot"])]
    if result.noise:
        columns["Discoveries (80% range)"] = columns.pop("80% range")
        del columns["Discoveries"]
    if result.noise or result.rows[0]["average_power"] is None:
        del columns["Share found"]
    else:
        notes[0] += " The share found is of those."
    if design.layout.total(design.pilot_n) == design.pilot_n:
        del columns["Total"]
    table = Table(list(columns), list(zip(*columns.values(), strict=True)), words=0)
    return Report(_headline(result), [*notes, table], assumed(result, result.scenario.task, ("n",)))


def paragraph(result: Answer) -> Iterator[str]:
    design, rows = result.scenario.task.source, result.rows
    yield from words.pilot_sentences(design, result.inputs["pilot"])
    yield control_sentence(result.scenario.task.procedure, result.inputs)
    shown = rows.pick(sorted({len(rows) // 3, 2 * len(rows) // 3, len(rows) - 1}))
    if result.noise:
        ranges = (f"{discoveries_range(row)} with {_size(result, row)}" for row in shown)
        yield f"The 80% range of the number of discoveries is {listed(ranges)}."
    else:
        yield (f"We expect {listed(f'{discoveries_words(row)} with {_size(result, row)}' for row in shown)}.")
        if shown[0]["average_power"] is not None:
            shares = listed(whole_percent(row["average_power"]) for row in shown)
            yield f"The expected share found of the {words.effects_that_matter(design)} is then {shares}."
    yield from words.method_sentences(design)


def chart(result: Answer) -> list[Panel]:
    return pilot_chart(
        result.scenario.task, result.scenario.task.source, result.inputs["pilot"], result.inputs["n"]
    )
