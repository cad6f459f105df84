"""A study's paragraph for a protocol."""

from collections.abc import Iterable, Iterator, Mapping
from statistics import median
from typing import Any

from fdrpower import __version__
from fdrpower.commands.study.report import average_power_words, power_reached, size_words, solved_words
from fdrpower.commands.study.result import StudyResult
from fdrpower.commands.wording import control_sentence
from fdrpower.core.design import Design
from fdrpower.core.words import Citation, input_text, listed, number, percent, stated_percent

_METHODS = {
    "exact": "from the exact joint distribution of true and false rejections",
    "asymptotic": "from the limit for a large number of tests",
    "jung": "from the limit for a large number of tests, spending the whole FDR",
    "approximate": "as a lower bound",
    "simulation": "by Monte Carlo simulation",
}


def _effect(design: Design, inputs: Mapping[str, Any]) -> str:
    phrases = {key: phrase for member in reversed(design.members) for key, phrase in member.phrases.items()}
    return listed(
        phrases[key].format(input_text(value))
        for key, value in inputs.items()
        if key in phrases and (key, value) != ("covariates", 0)
    )


def _summary(effects: list[Any]) -> str:
    rows = [row if isinstance(row, dict) else {"effect": row} for row in effects]
    columns = {
        key: sorted(row[key] for row in rows if isinstance(row.get(key), float))
        for key in rows[0]
        if key != "weight"
    }
    spreads = [
        f"{key.replace('_', ' ')} {number(values[0], 3)} to {number(values[-1], 3)}, median "
        f"{number(median(values), 3)}"
        for key, values in columns.items()
        if values
    ]
    return f"a table of {len(rows):,} ({'; '.join(spreads)})"


def _effects(design: Design, inputs: Mapping[str, Any]) -> str:
    shared, effects = _effect(design, inputs), inputs.get("effects")
    if effects:
        rows = "these: " + "; ".join(map(input_text, effects)) if len(effects) <= 6 else _summary(effects)
        return f"Each true effect is drawn at random from {rows}{f', with {shared}' if shared else ''}."
    if hypotheses := inputs.get("hypotheses"):
        rows = (
            "; ".join(map(input_text, hypotheses))
            if len(hypotheses) <= 12
            else f"{len(hypotheses):,} kinds, as listed"
        )
        return f"The tests with an effect are ({rows}){f', otherwise with {shared}' if shared else ''}."
    return f"For each true effect we assume {shared}." if shared else ""


def _tests(inputs: Mapping[str, Any]) -> str:
    if "hypotheses" in inputs:
        true = sum(item.get("count", 1) for item in inputs["hypotheses"])
        return f"{true + inputs['nulls']:,} hypotheses, of which {true:,} are assumed to have a true effect"
    count = inputs.get("n_tests")
    tests = (
        "a very large number of hypotheses"
        if count is None
        else "one hypothesis"
        if count == 1
        else f"{count:,} hypotheses"
    )
    if "non_null" in inputs:
        return f"{tests}, of which {inputs['non_null']:,} are assumed to have a true effect"
    if "r1" in inputs:
        about = f" (about {number(count * inputs['r1'])} in all)" if count else ""
        return f"{tests}, each assumed to have a true effect with probability {number(inputs['r1'])}{about}"
    return tests


def _cited(citations: Iterable[Citation | None]) -> str:
    text = "; ".join(dict.fromkeys(str(citation) for citation in citations if citation))
    return f" ({text})" if text else ""


def paragraph(result: StudyResult) -> Iterator[str]:
    results, study, solved = result.results, result._study, result._question.solved_key
    inputs = {**result.inputs, **({solved: results[solved]} if solved else {})}
    sources = _cited(member.citation for member in study.design.members)
    yield f"We will test {_tests(inputs)}. The analysis is the {study.design.title}{sources}."
    yield from filter(None, [_effects(study.design, inputs)])
    level = result.level if result._level_is_derived else None
    yield control_sentence(study.procedure, inputs, level, results.get("fdf_tail"))
    key, average = result._power_key, average_power_words(result)
    error = f" (standard error {percent(results[key + '_se'])})" if f"{key}_se" in results else ""
    if key == "average_power":
        reached = f"average power, the expected share of true effects found, is {average}{error}"
    else:
        reached = f"{power_reached(result)}{error}, and the expected share found is {average}"
    yield f"With {'a sample size of ' if result.n else ''}{size_words(result)}, {reached}."
    if solved:
        target = f"the target of {stated_percent(inputs['power'])}"
        smallest = f"This is the smallest sample size that reaches {target}."
        yield smallest if solved == "n" else f"For {target}, {solved_words(result)}."
    runs = f" of {inputs['runs']:,} studies" if "runs" in inputs else ""
    method = _METHODS[str(result.method)] + _cited([study.procedure.method_citations.get(str(result.method))])
    if not study.knows_effects:
        method = f"as that of a single test at the {study.procedure.title} level"
    dependence = study.dependence.words if study.dependence else "that the tests are independent"
    yield f"Power was calculated with fdrpower {__version__} {method}{runs}, assuming {dependence}."
    if result._rough:
        yield "The formula for this test is approximate, and at this sample size may be off by over 0.05."
