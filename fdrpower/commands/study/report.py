"""The report of a planned study: the answer, the figures behind it, then the assumptions."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fdrpower.commands.result import Result
from fdrpower.commands.study.correlation import can_correlate
from fdrpower.commands.study.cost_words import choices_table, cost_sentence
from fdrpower.commands.study.result import WITH_ERRORS, Quantity, StudyResult, finding, quantities
from fdrpower.commands.wording import assumptions
from fdrpower.core.errors import spelled
from fdrpower.core.model.design import Design
from fdrpower.core.model.procedure import PER_TEST
from fdrpower.core.model.study import Study
from fdrpower.core.model.units import SCALE_PHRASES
from fdrpower.core.words import input_text, listed, percent, rounded_down, rounded_up, stated_percent
from fdrpower.inputs.design_names import scaled_unit
from fdrpower.output.report import Part, Report, Table

_IDLE = [("covariates", 0), ("depth", 1), ("paired", False)]
_LARGE_M = "Large-m is the limit for very many tests, which is what most other calculators report."
BRIEF = {"average_power": "Average power", "false_discovery_rate": "False discovery rate"}
METHODS = {
    "asymptotic": "asymptotic: the large-m limit",
    "jung": "jung: the large-m limit at level fdr/(1-r1)",
    "approximate": "approximate: a lower bound",
}


def report(result: StudyResult) -> Report:
    table = _figures(result)
    study = result._study
    remarks = [] if "cohen_f" in result.inputs else map(spelled, study.design.remarks())
    parts: list[Part] = [
        *choices_table(result),
        table,
        *([_LARGE_M] if "Large-m" in table.header else []),
        *([f"That effect is {same}."] if (same := same_effect(result)) else []),
        *remarks,
    ]
    return Report(headline(result), parts, assumed(result, study, ("solve_for",)), lead=result._lead)


def same_effect(result: StudyResult) -> str:
    """The effect in the forms that the headline and the inputs do not give."""
    design, keys = result._study.design, result._question.forms
    if result._question.unknown == "effect" and (scaled := scaled_unit(type(design), result.inputs)):
        keys = tuple(design.effect_key if key == scaled.key else key for key in keys)
    return listed(phrases_for(design, {key: result.results[key] for key in keys}, 4), "or")


def phrases_for(design: Design, values: Mapping[str, Any], digits: int = 6) -> list[str]:
    """Each design key's value in words. Those that the title covers, or that change nothing, are left out."""
    known: dict[str, str] = {}
    for member in reversed(design.members):
        known |= {**SCALE_PHRASES, **{unit.key: unit.phrase for unit in member.units}, **member.phrases}
    return [
        known[key].split("|")[0 if value == 1 else -1].format(input_text(value, digits))
        for key, value in values.items()
        if key in known and (key, value) not in _IDLE
    ]


def _limit_adds_something(result: StudyResult) -> bool:
    """Among few tests it does not apply, and among very many it only repeats the answer."""
    if (result._study.m or 0) < 100 or result._study.procedure.single_step:
        return False
    shares = [
        item.key for _, item in labelled(result) if item.show is percent and item.key in result._large_m
    ]
    return any(abs(result.results[key] - (result._large_m[key] or 0)) >= 0.005 for key in shares)


def _figures(result: StudyResult) -> Table:
    results, items = result.results, list(labelled(result))
    columns: dict[str, Mapping[str, Any]] = {"": results}
    if "independent_average_power" in results:
        errors = {key: results[f"{key}_se"] for key in WITH_ERRORS if results.get(f"{key}_se") is not None}
        beside = {
            item.key: results[key] for _, item in items if (key := f"independent_{item.key}") in results
        }
        columns = {"Correlated": results} | ({"SE": errors} if errors else {}) | {"Independent": beside}
    elif _limit_adds_something(result):
        columns = {str(result.method).capitalize(): results, "Large-m": result._large_m}
    rows = [
        [BRIEF.get(item.key, label) if len(columns) > 2 else label]
        + [
            (error_percent if title == "SE" else item.show)(column[item.key]) if item.key in column else ""
            for title, column in columns.items()
        ]
        for label, item in items
    ]
    return Table(("Result", *columns), rows)


def error_percent(error: float) -> str:
    return f"{100 * error:.2g}%" if error >= 1e-6 or error == 0 else "<0.0001%"


def _dependence(result: Result, study: Study, skip: Collection[str]) -> str:
    if study.dependence or "rho" in skip:
        if "block_size" in result.inputs:
            return "Blocks are independent of one another."
        ranks = any(member.curve(study.n or 10).likeness() for member in study.design.members[:50])
        borrowed = " For rank tests that is an approximation, good to about 0.02." if ranks else ""
        few = not ranks and 1 < (study.m or 0) <= 20
        endpoints = f" For endpoints that all move together, add --block-size {study.m}." if few else ""
        return f"One hidden factor correlates every pair of tests, with either sign.{borrowed}{endpoints}"
    tails = (study.lambda_, study.at_least, study.bound) != (None,) * 3 or result.inputs.get("law") in (
        "tpf",
        "fdf",
    )
    if tails and (study.m or 0) >= 100 and "rho" not in result.inputs and can_correlate(study):
        return (
            "Tests are taken as independent, which flatters these chances. Real data usually have a "
            "correlation of 0.15 to 0.35: try --rho 0.25."
        )
    return "Tests are independent."


def labelled(result: StudyResult) -> Iterator[tuple[str, Quantity[Any]]]:
    """The rows of its table."""
    for item in sorted(quantities(type(result)).values(), key=lambda item: item.rank):
        if result.results.get(item.key) is not None and (label := item.label_in(result)):
            yield label, item


def assumed(result: Result, study: Study, skip: Collection[str] = (), **varying: str) -> list[Part]:
    """The table of inputs, and a line on what no input says. A sweep gives its own words for what varies."""
    inputs = result.inputs
    closing = _dependence(result, study, skip)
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
    if study.pilot:
        from fdrpower.commands.study import pilot_words

        worded |= pilot_words.pilot_inputs(study.pilot, inputs["pilot"])
        closing, skip = pilot_words.closing(study.pilot), (*skip, "method", "pilot_n2")
    if "n" in inputs and "n" not in skip:
        worded["n"] = f"{inputs['n']:,} {varying.get('unit', study.design.unit)}"
    if method == "asymptotic" and study.m is None:
        closing += " Their number is taken as very large."
    idle = [key for key, value in _IDLE if inputs.get(key) == value]
    return [
        assumptions(
            result._scenario, worded, ("sides", "known_variance", "analysis", "paired", *idle, *skip)
        ),
        closing,
    ]


def _effects_text(effects: Any) -> str:
    if effects.path is None and len(effects) <= 6:
        return ("; " if isinstance(effects[0], dict) else ",").join(map(input_text, effects))
    return f"{len(effects):,} rows" + (f" from {effects.path}" if effects.path else "")


def sizes_words(design: Design, n: int, n2: int | None, total: int) -> str:
    if n2 is None or design.unit == "per group":
        groups = f"{n:,} {design.unit}"
    else:
        first, second = design.members[0].group_words
        groups = f"{n:,} {first} and {n2:,} {second}"
    return f"{groups} ({total:,} in total)" if total != n else groups


def size_words(result: StudyResult) -> str:
    if result.n is None or result.n_total is None:
        return "the sample sizes listed"
    return sizes_words(result._study.design, result.n, result.results.get("n2"), result.n_total)


def enrol_words(result: StudyResult) -> str:
    n2 = result.results.get("n2")
    words = sizes_words(
        result._study.design, result.n_enrol, n2 and result._study.enrolled(n2), result.n_enrol_total
    )
    return f"enough for {words}" if result._study.design.unit == "events" else words


def enrol_sentence(result: StudyResult) -> str:
    dropout = result._study.dropout
    return f" Enrol {enrol_words(result)}, to allow for {stated_percent(dropout)} dropout." if dropout else ""


def dropout_sentences(result: StudyResult) -> Iterator[str]:
    """For a methods paragraph."""
    if dropout := result._study.dropout:
        yield f"To allow for {stated_percent(dropout)} dropout, we will enrol {enrol_words(result)}."


def average_power_words(result: StudyResult) -> str:
    return ("at least " if result.method == "approximate" else "") + percent(result.average_power)


def power_reached(result: StudyResult) -> str:
    if result._study.discoveries:
        from fdrpower.commands.study.pilot_words import discoveries_words

        return (
            f"expect {discoveries_words(result.results)}; the chance of {result._study.discoveries:,} or "
            f"more is {percent(result.discoveries_prob)}"
        )
    if result._power_key == "average_power":
        lone = result._study.procedure.error_rate is PER_TEST and not result._study.knows_effects
        return f"{'' if lone else 'average '}power is {average_power_words(result)}"
    return f"the chance of {finding(result._study)} is {percent(result.results[result._power_key])}"


def solved_words(result: StudyResult) -> str:
    key = str(result._question.solved_key)
    value = result.results[key]
    if name := {"fdr": "FDR level", "r1": "share of true effects"}.get(key):
        return f"the smallest {name} that will do is {rounded_up(value)}"
    either_way = f" (or {rounded_down(1 / value)})" if result._study.design.no_effect == 1 else ""
    if scaled := scaled_unit(type(result._study.design), result.inputs):
        key, value = scaled.key, result.results[scaled.key]
    label = result._scenario.command.inputs[key].label.lower()
    return f"the smallest detectable {label} is {rounded_up(value)}{either_way}"


def level_sentences(result: StudyResult) -> str:
    return (
        f"Run {result._study.procedure.title} at level {rounded_down(result.level)}. The chance that more "
        f"than {100 * result.fdf_bound:.4g}% of discoveries are false is then {percent(result.fdf_tail)}"
    )


def headline(result: StudyResult) -> str:
    solved, size, reached = result._question.solved_key, size_words(result), power_reached(result)
    if subject := result._study.design.subject:
        size += f" {subject}"
    enrol = cost_sentence(result) + enrol_sentence(result)
    if result._question.preset.main_key == "level":
        return (
            f"{level_sentences(result)}, and "
            f"{f'with {size} ' if result._study.prices else ''}{reached}.{enrol}"
        )
    if solved == "fdr" and result.fdr > 0.5:
        return (
            f"The study is too small: with {size}, {solved_words(result)}, and {reached} only there.{enrol}"
        )
    if solved == "n":
        floor = " That is the smallest n allowed, and it is already enough." if result._at_floor else ""
        return f"You need {size}: {reached}.{floor}{enrol}"
    return (
        f"With {size}, {solved_words(result)}: {reached}.{enrol}"
        if solved
        else f"With {size}, {reached}.{enrol}"
    )
