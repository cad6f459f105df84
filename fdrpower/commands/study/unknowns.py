"""What a study can be solved for, and the rules that go with each unknown."""

from collections.abc import Mapping
from typing import Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.procedure import FDR
from fdrpower.core.solving import MAX_N
from fdrpower.core.study import Study
from fdrpower.inputs.control import named_rate
from fdrpower.inputs.design import effect_key, trial_effect


def key_of(unknown: str, values: Mapping[str, Any]) -> str:
    key = effect_key({"design": values.get("design")}) if unknown == "effect" else unknown
    if key is None:
        raise InputError(
            f"{KEY.solve_for} effect does not work with a design of your own, which keeps its effect to "
            "itself."
        )
    return key


def stand_in(unknown: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """A value for the unknown, so that the rest of the study can be checked."""
    if unknown in ("effect", "r1") and "hypotheses" in values:
        raise InputError(
            f"{KEY.solve_for} {unknown} does not go with hypotheses, which fix it. Solve for n or fdr."
        )
    if unknown == "fdr" and named_rate(values) not in (None, FDR):
        raise InputError(
            f"{KEY.solve_for} fdr does not go with {KEY.procedure} {values['procedure']}. Use bh or by."
        )
    return trial_effect(values) if unknown == "effect" else {unknown: MAX_N if unknown == "n" else 0.05}


def solved_value(key: str, study: Study) -> Any:
    return {"n": study.n, "fdr": study.level, "r1": study.r1}.get(key) or getattr(study.design, key)
