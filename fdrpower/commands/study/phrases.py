"""A design's inputs in words."""

from collections.abc import Mapping, Sequence
from typing import Any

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
    return [
        known[key].split("|")[0 if value == 1 else -1].format(input_text(value, digits))
        for key, value in values.items()
        if key in known and (key, value) not in IDLE
    ]


def discoveries_range(figures: Mapping[str, Any]) -> str:
    return f"{figures['discoveries_low']:,} to {figures['discoveries_high']:,}"


def discoveries_words(figures: Mapping[str, Any]) -> str:
    return f"{counted(figures['discoveries'], 'discovery')} (80% range {discoveries_range(figures)})"
