"""What to say where the comparison that is planned may not be the one that was meant."""

from collections.abc import Iterator, Mapping
from typing import Any

from fdrpower.core.errors import KEY
from fdrpower.core.model.layouts.contrast import INTERACTION
from fdrpower.core.model.study import Study
from fdrpower.core.notices import Notice
from fdrpower.core.words import number
from fdrpower.inputs.contrasts import TO_CONTRAST


def comparison_notices(values: Mapping[str, Any], study: Study) -> Iterator[Notice]:
    if study.design.name == "anova" and values.get("groups", 2) > 2 and not {"design", "cohen_f"} & {*values}:
        yield Notice(
            "any-difference",
            f"{KEY.groups} {values['groups']} alone tests for any difference among the groups. {TO_CONTRAST}",
        )
    weights = values.get("contrast")
    if isinstance(weights, tuple) and INTERACTION not in (weights, tuple(-weight for weight in weights)):
        size = sum(map(abs, weights)) / 2
        if abs(size - 1) > 0.01:
            yield Notice(
                "contrast-scale",
                f"With these weights the effect is {number(size, 3)} times the gap between the weighted "
                f"averages of the two sides. For the gap itself, divide {KEY.contrast} by {number(size, 3)}.",
            )
