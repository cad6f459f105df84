"""The report and paragraph of a study that is planned from a pilot."""

import re
from collections.abc import Iterator

from fdrpower.commands.study import pilot_words as words
from fdrpower.commands.study.cost_words import cost_sentence, cost_sentences
from fdrpower.commands.study.report import (
    assumed,
    dropout_sentences,
    enrol_sentence,
    labelled,
    level_sentences,
    size_words,
    solved_words,
)
from fdrpower.commands.study.result import StudyResult, finding
from fdrpower.commands.wording import control_sentence
from fdrpower.core.model.pilot.design import Piloted
from fdrpower.core.words import counted, percent, rounded_up, stated_percent, whole_percent
from fdrpower.output.report import Part, Report, Table

_ALSO_SHOWN = (
    "discoveries_prob",
    "lambda_power",
    "k_power",
    "level",
    "fdf_tail",
    "fdf_tail_uncontrolled",
    "p_threshold",
    "cost",
    "cost_enrol",
)


def _a_chance(percentage: str) -> str:
    return f"{'an' if re.match(r'8|1[18](?![0-9])', percentage) else 'a'} {percentage} chance"


def _reached(result: StudyResult, design: Piloted) -> str:
    study, matter = result._study, words.effects_that_matter(design)
    found = words.discoveries_words(result.results)
    if result.average_power is None:
        return found
    if study.lambda_ or study.at_least:
        chance = result.results["lambda_power" if study.lambda_ else "k_power"]
        return (
            f"{found}, and {_a_chance(whole_percent(chance))} of "
            f"{finding(study).replace('true effects', matter)}"
        )
    return f"{found}, and {whole_percent(result.average_power)} of the {matter}"


def _range_of_n(result: StudyResult) -> str:
    high = result.n_high
    return f"{result.n_low:,} to {high:,}" if high else f"{result.n_low:,} to no limit"


def _target(result: StudyResult) -> str:
    study = result._study
    chance = _a_chance(stated_percent(study.assurance)) if study.assurance else "an even chance"
    if study.discoveries:
        return f"{chance} of {finding(study)}"
    power = f"{stated_percent(result._question.target)} power"
    return f"{chance} of reaching {power}" if study.assurance else power


def _solved(result: StudyResult) -> str:
    if result._question.solved_key != "n":
        return f"With {size_words(result)}, {solved_words(result)}."
    unsure = f"the 80% range of the size needed is {_range_of_n(result)}"
    if not result.n_high:
        unsure = "but the pilot cannot rule out that no n is enough"
    return f"You need {size_words(result)} for {_target(result)}; {unsure}."


def _headline(result: StudyResult, design: Piloted) -> str:
    solved, noise = result._question.solved_key, design.is_noise
    if noise and solved == "n":
        return f"{words.NO_FIRM_NUMBER} It could take {result.n_low:,} {design.unit}, or no n may be enough."
    outlook = words.plausible(result.results) if noise else f"expect {_reached(result, design)}"
    outlook += f".{cost_sentence(result)}{enrol_sentence(result)}"
    text = (
        f"{_solved(result)} {outlook[0].upper()}{outlook[1:]}"
        if solved
        else f"With {size_words(result)}, {outlook}"
    )
    if result._question.preset.main_key == "level":
        text = f"{level_sentences(result)} at most. {text}"
    return f"{words.NO_FIRM_NUMBER} {text}" if noise else text


def _figures(result: StudyResult, design: Piloted) -> Table:
    results = result.results
    rows = (
        [[f"Sample size ({design.unit})", f"{result.n:,}", _range_of_n(result)]] if "n_low" in results else []
    )
    rows.append(["Discoveries", f"{result.discoveries:,}", words.discoveries_range(results)])
    if design.is_noise:
        return Table(("Result", "80% range"), [rows[0][::2]])
    if result.average_power is not None:
        ends = f"{whole_percent(result.average_power_low)} to {whole_percent(result.average_power_high)}"
        rows.append(
            [f"Share found of {words.effects_that_matter(design)}", whole_percent(result.average_power), ends]
        )
    rows += [
        [
            label.replace("true effects", "effects"),
            (whole_percent if item.show is percent else item.show)(results[item.key]),
            "",
        ]
        for label, item in labelled(result)
        if item.key in _ALSO_SHOWN
    ]
    return Table(("Result", "Forecast", "80% range"), rows)


def report(result: StudyResult, design: Piloted) -> Report:
    parts: list[Part] = [_figures(result, design), words.what_it_shows(design, result.inputs["pilot"])]
    return Report(_headline(result, design), parts, assumed(result, result._study, ("solve_for",)))


def paragraph(result: StudyResult, design: Piloted) -> Iterator[str]:
    study, solved = result._study, result._question.solved_key
    yield from words.pilot_sentences(design, result.inputs["pilot"])
    yield f"We will test {counted(study.m or 0, 'feature')}."
    level = result.level if result._level_is_derived else None
    inputs = {"fdr": float(rounded_up(result.level)), **result.inputs}
    yield control_sentence(study.procedure, inputs, level, result.results.get("fdf_tail"))
    yield f"With a sample size of {size_words(result)}, we expect {_reached(result, design)}."
    if solved == "n":
        ends = (
            f"from {_range_of_n(result)}"
            if result.n_high
            else f"{result.n_low:,} or more, with no upper limit"
        )
        yield (
            f"This is the smallest sample size for {_target(result)}. The 80% range of the size needed is "
            f"{ends}."
        )
    elif solved:
        yield f"For {_target(result)}, {solved_words(result)}."
    yield from dropout_sentences(result)
    yield from cost_sentences(result)
    yield from words.method_sentences(design, int(study.n))
