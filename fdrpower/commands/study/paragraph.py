"""A study's paragraph for a protocol."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import median
from typing import Any

from fdrpower import __version__
from fdrpower.commands.study.cost_words import cost_sentences
from fdrpower.commands.study.report import (
    average_power_words,
    dropout_sentences,
    phrases_for,
    power_reached,
    same_effect,
    size_words,
    solved_words,
)
from fdrpower.commands.study.result import StudyResult
from fdrpower.commands.wording import control_sentence
from fdrpower.core.model.design import Design
from fdrpower.core.model.procedure import FDR, PER_TEST
from fdrpower.core.words import (
    Citation,
    input_text,
    listed,
    number,
    percent,
    rounded_up,
    scientific,
    stated_percent,
)
from fdrpower.inputs.design_names import scaled_unit

_OF_THE_ANALYSIS = ("covariates", "prior_df")
_METHODS = {
    "exact": "from the exact joint distribution of true and false rejections",
    "asymptotic": "from the limit for a large number of tests",
    "jung": "from the limit for a large number of tests, spending the whole FDR",
    "approximate": "as a lower bound",
    "simulation": "by Monte Carlo simulation",
}


def _summary(design: Design, rows: Sequence[Mapping[str, Any]]) -> str:
    """Each column of a long table, by its median and range."""
    columns = {key: sorted(row[key] for row in rows if isinstance(row.get(key), float)) for key in rows[0]}
    return listed(
        f"{phrase} (range {number(values[0], 3)} to {number(values[-1], 3)})"
        for key, values in columns.items()
        if values
        for phrase in phrases_for(design, {key: median(values)}, 3)
    )


def _effects(result: StudyResult, inputs: Mapping[str, Any]) -> Iterator[str]:
    design = result._study.design
    analysis = phrases_for(design, {key: inputs[key] for key in _OF_THE_ANALYSIS if key in inputs})
    shared = listed(phrases_for(design, {key: x for key, x in inputs.items() if key not in _OF_THE_ANALYSIS}))
    if analysis:
        yield f"It allows for {listed(analysis)}."
    if effects := inputs.get("effects"):
        rows = [row if isinstance(row, dict) else {design.members[0].effect_key: row} for row in effects]
        total = sum(row.get("weight", 1) for row in rows)
        if len(rows) > 6:
            yield (
                f"True effects are drawn from a table of {len(rows):,}, with a median of "
                f"{_summary(design, rows)}."
            )
        else:
            cases = (
                f"{row.get('weight', 1) / total:.0%} have {listed(phrases_for(design, row))}" for row in rows
            )
            yield f"Of the true effects, {'; '.join(cases)}."
        yield from [f"For all of them we assume {shared}."] if shared else []
    elif hypotheses := inputs.get("hypotheses"):
        if len(hypotheses) > 12:
            yield f"The true effects are of {len(hypotheses):,} kinds, which are listed with the inputs."
        else:
            yield f"Of those with an effect, {'; '.join(map(_hypothesis, design.members, hypotheses))}."
        yield from [f"Otherwise we assume {shared}."] if shared else []
    elif shared:
        same = same_effect(result)
        yield f"For each true effect we assume {shared}{f'; that is {same}' if same else ''}."


def _hypothesis(design: Design, own: Mapping[str, Any]) -> str:
    count = own.get("count", 1)
    words = phrases_for(design, own) + ([f"{own['n']:,} {design.unit}"] if "n" in own else [])
    return f"{'one has' if count == 1 else f'{count:,} have'} {listed(words) or 'the common effect'}"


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
        return (
            f"{tests}, each assumed to have a true effect with probability "
            f"{input_text(inputs['r1'], 4)}{about}"
        )
    return tests


def _cited(citations: Iterable[Citation | None]) -> str:
    text = "; ".join(dict.fromkeys(str(citation) for citation in citations if citation))
    return f" ({text})" if text else ""


def paragraph(result: StudyResult) -> Iterator[str]:
    results, study, solved = result.results, result._study, result._question.solved_key
    scaled = scaled_unit(type(study.design), result.inputs) if result._question.unknown == "effect" else None
    found = {
        key: float(rounded_up(results[key]))
        for key in [scaled.key if scaled else solved]
        if key and key != "n"
    }
    inputs = found | dict(result.inputs)
    sources = _cited(citation for member in study.design.members for citation in member.citations)
    if study.m is not None or study.knows_effects:
        yield f"We will test {_tests(inputs)}."
    yield f"The analysis is the {study.design.title}{sources}."
    yield from _effects(result, inputs)
    level = result.level if result._level_is_derived else None
    yield control_sentence(study.procedure, inputs, level, results.get("fdf_tail"))
    if study.procedure.error_rate is FDR and (real := result.false_discovery_rate or 0) > 1.05 * result.level:
        yield f"The test is liberal at this sample size, so the real rate is expected to be {real:.1%}."
    if (
        result.p_threshold
        and study.procedure.error_rate is not PER_TEST
        and (study.m or 100) >= (2 if study.procedure.single_step else 100)
    ):
        threshold = scientific(result.p_threshold, 3 if study.procedure.single_step else 2)
        yield (
            f"That {'is' if study.procedure.single_step else 'comes to about'} p < {threshold} for each test."
        )
    key, average = result._power_key, average_power_words(result)
    error = (
        f" (standard error {percent(results[key + '_se'])})" if results.get(f"{key}_se") is not None else ""
    )
    if not study.knows_effects:
        reached = f"the power to detect such an effect is {average}"
    elif key == "average_power":
        reached = f"average power, the expected share of true effects found, is {average}{error}"
    elif study.discoveries:
        reached = f"we {power_reached(result)}, and the expected share of true effects found is {average}"
    else:
        reached = f"{power_reached(result)}{error}, and the expected share found is {average}"
    subject = study.design.subject and f" {study.design.subject}"
    yield f"With {'a sample size of ' if result.n else ''}{size_words(result)}{subject}, {reached}."
    if solved:
        target = f"the target of {stated_percent(result._question.target)}"
        smallest = f"This is the smallest sample size that reaches {target}."
        yield smallest if solved == "n" else f"For {target}, {solved_words(result)}."
    yield from dropout_sentences(result)
    yield from cost_sentences(result)
    count = inputs.get("runs", result._runs)
    runs = f" of {count:,} studies" if count else ""
    method = _METHODS[str(result.method)] + _cited([study.procedure.method_citations.get(str(result.method))])
    dependence = study.dependence.words if study.dependence else "that the tests are independent"
    how = (
        f"{method}{runs}, assuming {dependence}"
        if study.knows_effects
        else "as that of a single test at that level"
    )
    yield f"Power was calculated with fdrpower {__version__} {how}."
    if result._rough:
        yield "The formula for this test is approximate, and at this sample size may be off by over 0.05."
