"""A design's inputs in words."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from fdrpower.commands.study.matrix_words import MATRIX_WORDS, list_words
from fdrpower.commands.study.question import StudyAnswer
from fdrpower.core.model.design import Design
from fdrpower.core.model.units import SCALE_PHRASES
from fdrpower.core.words import counted, input_text, listed
from fdrpower.inputs.design_names import scaled_unit

IDLE = [("covariates", 0), ("depth", 1), ("paired", False)]


def same_effect(result: StudyAnswer) -> str:
    """The effect in the forms that the headline and the inputs do not give."""
    design, keys = result.study.design, result.question.forms
    if result.question.unknown == "effect" and (scaled := scaled_unit(type(design), result.inputs)):
        keys = tuple(design.effect.key if key == scaled.key else key for key in keys)
    return listed(phrases_for([design], {key: result.results[key] for key in keys}, 4), "or")


def phrases_for(designs: Sequence[Design], values: Mapping[str, Any], digits: int = 6) -> list[str]:
    """Each design key's value in words. Those that the title covers, or that change nothing, are left out."""
    known: dict[str, str] = {}
    for member in reversed(designs):
        known |= {
            **SCALE_PHRASES,
            **{unit.key: unit.phrase for unit in member.effect.units},
            **member.layout.phrases,
            **member.phrases,
        }
    # DESeq2 has no prior degrees of freedom. Here they only say how widely the true dispersions scatter.
    if all(vars(member).get("analysis") == "deseq2" for member in designs):
        known.pop("prior_df", None)
    idle = [*IDLE, ("effect_size", 1)] if "covariance" in known else IDLE
    return [
        _phrase(key, known[key], value, digits)
        for key, value in values.items()
        if key in known and (key, value) not in idle
    ]


def _phrase(key: str, pattern: str, value: Any, digits: int) -> str:
    if not isinstance(value, list | tuple):
        return pattern.split("|")[0 if value == 1 else -1].format(input_text(value, digits))
    if isinstance(value[0], list | tuple):
        size = f"{len(value)} rows and {len(value[0])} columns"
        return MATRIX_WORDS[key](value) if key in MATRIX_WORDS else pattern.format(size)
    return pattern.format(list_words(value))


def discoveries_range(figures: Mapping[str, Any]) -> str:
    return f"{figures['discoveries_low']:,} to {figures['discoveries_high']:,}"


def discoveries_words(figures: Mapping[str, Any]) -> str:
    return f"{counted(figures['discoveries'], 'discovery')} (80% range {discoveries_range(figures)})"


def a_chance(percentage: str) -> str:
    return f"{'an' if re.match(r'8|1[18](?![0-9])', percentage) else 'a'} {percentage} chance"


def with_true_effects(count: int | None, true: int, tests: str) -> str:
    if true == count:
        return f"{tests}, {'' if count == 1 else 'all '}assumed to have a true effect"
    return f"{tests}, of which {true:,} {'is' if true == 1 else 'are'} assumed to have a true effect"
