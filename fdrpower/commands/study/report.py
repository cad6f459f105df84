"""The report of a planned study: the answer, the figures behind it, then the assumptions."""

from collections.abc import Collection, Iterator
from typing import Any

from fdrpower.commands.result import Result
from fdrpower.commands.study.result import Quantity, StudyResult, finding, quantities
from fdrpower.commands.wording import assumptions
from fdrpower.core.study import Study
from fdrpower.core.words import input_text, percent, rounded_down, rounded_up
from fdrpower.output.report import Part, Report, Table

METHODS = {
    "asymptotic": "asymptotic: the large-m limit",
    "jung": "jung: the large-m limit at level fdr/(1-r1)",
    "approximate": "approximate: a lower bound",
}


def report(result: StudyResult) -> Report:
    large_m = result._large_m
    rows = [
        [
            label,
            item.show(result.results[item.key]),
            item.show(large_m[item.key]) if item.key in large_m else "",
        ]
        for label, item in labelled(result)
    ]
    if large_m:
        table = Table(("Result", str(result.method).capitalize(), "Large-m"), rows)
    else:
        table = Table(("Result", ""), [row[:2] for row in rows])
    study = result._study
    return Report(headline(result), [table, *study.design.remarks(), *assumed(result, study, ("solve_for",))])


def labelled(result: StudyResult) -> Iterator[tuple[str, Quantity[Any]]]:
    """The rows of its table."""
    for item in sorted(quantities(type(result)).values(), key=lambda item: item.rank):
        if result.results.get(item.key) is not None and (label := item.label_in(result)):
            yield label, item


def assumed(result: Result, study: Study, skip: Collection[str] = (), **varying: str) -> list[Part]:
    """The table of inputs, and a line on what no input says. A sweep gives its own words for what varies."""
    inputs = result.inputs
    blocks = "block_size" in result._scenario.values and (study.dependence or "rho" in skip)
    closing = "Blocks are independent of one another." if blocks else "Tests are independent."
    method = varying.get("method", str(result.method))
    worded = {
        "design": varying.get("test", study.design.title),
        "procedure": study.procedure.title,
        "method": METHODS.get(method, method),
    }
    if hypotheses := inputs.get("hypotheses"):
        short = len(hypotheses) <= 6
        worded["hypotheses"] = (
            "; ".join(map(input_text, hypotheses)) if short else f"a list of {len(hypotheses):,}"
        )
    if effects := inputs.get("effects"):
        worded["effects"] = _effects_text(effects)
    if "n" in inputs:
        worded["n"] = f"{inputs['n']:,} {varying.get('unit', study.design.unit)}"
    if method == "asymptotic" and study.m is None:
        closing += " Their number is taken as very large."
    return [assumptions(result._scenario, worded, ("sides", "known_variance", *skip)), closing]


def _effects_text(effects: Any) -> str:
    if effects.path is None and len(effects) <= 6:
        return ("; " if isinstance(effects[0], dict) else ",").join(map(input_text, effects))
    return f"{len(effects):,} rows" + (f" from {effects.path}" if effects.path else "")


def size_words(result: StudyResult) -> str:
    n, total = result.n, result.n_total
    if n is None:
        return "the sample sizes listed"
    return f"{n:,} {result._study.design.unit}" + (f" ({total:,} in total)" if total != n else "")


def average_power_words(result: StudyResult) -> str:
    return ("at least " if result.method == "approximate" else "") + percent(result.average_power)


def power_reached(result: StudyResult) -> str:
    if result._power_key == "average_power":
        return f"average power is {average_power_words(result)}"
    return f"the chance of {finding(result._study)} is {percent(result.results[result._power_key])}"


def solved_words(result: StudyResult) -> str:
    key = str(result._question.solved_key)
    value = result.results[key]
    if name := {"fdr": "FDR level", "r1": "share of true effects"}.get(key):
        return f"the smallest {name} that will do is {rounded_up(value)}"
    either_way = f" (or {rounded_down(1 / value)})" if result._study.design.no_effect == 1 else ""
    label = result._scenario.command.inputs[key].label.lower()
    return f"the smallest detectable {label} is {rounded_up(value)}{either_way}"


def headline(result: StudyResult) -> str:
    solved, size, reached = result._question.solved_key, size_words(result), power_reached(result)
    if result._question.preset.main_key == "level":
        return (
            f"Run {result._study.procedure.title} at level {rounded_down(result.level)}. The chance that "
            f"more than {100 * result.fdf_bound:.4g}% of discoveries are false is then "
            f"{percent(result.fdf_tail)}, and {reached}."
        )
    if solved == "n":
        floor = " That is the smallest n allowed, and it is already enough." if result._at_floor else ""
        return f"You need {size}: {reached}.{floor}"
    return f"With {size}, {solved_words(result)}: {reached}." if solved else f"With {size}, {reached}."
