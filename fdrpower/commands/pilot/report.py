"""The ladder as a report, a paragraph and a chart."""

from collections.abc import Iterator
from typing import Any

from fdrpower.commands.pilot.result import PilotResult
from fdrpower.commands.study import pilot_words as words
from fdrpower.commands.study.pilot_chart import pilot_chart
from fdrpower.commands.study.report import assumed, sizes_words
from fdrpower.commands.wording import control_sentence
from fdrpower.core.words import listed, money, whole_percent
from fdrpower.output.panels import Panel
from fdrpower.output.report import Report, Table


def _size(result: PilotResult, row: dict[str, Any]) -> str:
    design = result._design
    return sizes_words(design, row["n"], design.second_group(row["n"]), row["n"])


def _headline(result: PilotResult) -> str:
    row = min(result.rows, key=lambda row: abs(row["n"] - 3 * result._design.pilot_n))
    if result.noise:
        return f"{words.NO_FIRM_NUMBER} With {_size(result, row)}, {words.plausible(row)}."
    return f"With {_size(result, row)}, expect {words.discoveries_words(row)}."


def report(result: PilotResult) -> Report:
    design = result._design
    columns = {
        design.unit.capitalize(): [f"{row['n']:,}" for row in result.rows],
        "Total": [f"{row['n_total']:,}" for row in result.rows],
        "Discoveries": [f"{row['discoveries']:,}" for row in result.rows],
        "80% range": [words.discoveries_range(row) for row in result.rows],
        "Share found": [whole_percent(row["average_power"]) for row in result.rows],
    }
    if result._study.prices:
        columns["Cost"] = [money(row["cost"]) for row in result.rows]
    notes = [words.what_it_shows(design, result.inputs["pilot"])]
    if result.noise:
        columns["Discoveries (80% range)"] = columns.pop("80% range")
        del columns["Discoveries"]
    if result.noise or result.rows[0]["average_power"] is None:
        del columns["Share found"]
    else:
        notes[0] += " The share found is of those."
    if design.total(design.pilot_n) == design.pilot_n:
        del columns["Total"]
    table = Table(list(columns), list(zip(*columns.values(), strict=True)), words=0)
    return Report(_headline(result), [*notes, table], assumed(result, result._study, ("n",)))


def paragraph(result: PilotResult) -> Iterator[str]:
    design, rows = result._design, result.rows
    yield from words.pilot_sentences(design, result.inputs["pilot"])
    yield control_sentence(result._study.procedure, result.inputs)
    shown = rows.pick(sorted({len(rows) // 3, 2 * len(rows) // 3, len(rows) - 1}))
    if result.noise:
        ranges = (f"{words.discoveries_range(row)} with {_size(result, row)}" for row in shown)
        yield f"The 80% range of the number of discoveries is {listed(ranges)}."
    else:
        yield (
            "We expect "
            f"{listed(f'{words.discoveries_words(row)} with {_size(result, row)}' for row in shown)}."
        )
        if shown[0]["average_power"] is not None:
            shares = listed(whole_percent(row["average_power"]) for row in shown)
            yield f"The expected share found of the {words.effects_that_matter(design)} is then {shares}."
    yield from words.method_sentences(design, rows[-1]["n"])


def chart(result: PilotResult) -> list[Panel]:
    return pilot_chart(result._study, result._design, result.inputs["pilot"], result.inputs["n"])
