"""What samplesize and lme solve for, and the rules that go with each unknown."""

from collections.abc import Mapping
from typing import Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.solving import MAX_N
from fdrpower.core.study import Study
from fdrpower.inputs.control import FAMILY_WISE
from fdrpower.inputs.design import effect_key, trial_effect
from fdrpower.inputs.gather import Given

_LME_UNKNOWNS = {"power": None, "n": "n", "slope": "effect"}


def unknown_of(command: str, values: Mapping[str, Any]) -> str | None:
    if command == "lme":
        return next(name for key, name in _LME_UNKNOWNS.items() if key not in _lme_given(values))
    return values.get("solve_for", "n") if command == "samplesize" else None


def key_of(unknown: str, values: Mapping[str, Any]) -> str:
    key = effect_key({"design": values.get("design")}) if unknown == "effect" else unknown
    if key is None:
        raise InputError(
            f"{KEY.solve_for} effect does not work with a design of your own, which keeps its effect to "
            "itself."
        )
    return key


def clear_unknown(given: Given) -> None:
    """For samplesize. A config may hold what is being solved for; a flag may not."""
    unknown = given.values.get("solve_for", "n")
    rivals = {"effect": ("effects", "null_cells", "alt_cells"), "r1": ("non_null",), "fdr": ("fwer",)}
    for key in (key_of(unknown, given.values), *rivals.get(unknown, ())):
        if not given.pass_over(key, f"samplesize is solving for {unknown}"):
            remedy = f"choose another {KEY.solve_for}" + ", or use power" * (key == "n")
            raise InputError(
                f"{KEY[key]} is given, but samplesize is solving for {unknown}. Remove it, or {remedy}."
            )


def _lme_given(values: Mapping[str, Any]) -> list[str]:
    return [
        key
        for key in _LME_UNKNOWNS
        if key in values or (key == "slope" and {"effects", "hypotheses"} & values.keys())
    ]


def leave_one_open(given: Given) -> None:
    """For lme. Of three, drop what a saved result had solved for, or else what a flag has displaced."""
    if len(_lme_given(given.values)) == 3:
        inherited = [key for key in _LME_UNKNOWNS if key in given.inherited]
        solved = [key for key in inherited if key in (given.inherited[key].solved or ())]
        spare = solved or (inherited if len(inherited) < 3 else [])
        if spare:
            given.pass_over(spare[0], "lme is solving for it")
    have = _lme_given(given.values)
    if len(have) != 2:
        listed = ", ".join(KEY[key] for key in have) or "none"
        raise InputError(
            f"lme needs exactly two of {KEY.slope}, {KEY.n} and {KEY.power}, and solves for the third. It "
            f"has {listed}."
        )


def stand_in(unknown: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """A value for the unknown, so that the rest of the study can be checked."""
    if unknown in ("effect", "r1") and "hypotheses" in values:
        raise InputError(
            f"{KEY.solve_for} {unknown} does not go with hypotheses, which fix it. Solve for n or fdr."
        )
    if unknown == "fdr" and values.get("procedure") in (*FAMILY_WISE, "lehmann-romano"):
        raise InputError(
            f"{KEY.solve_for} fdr does not go with {KEY.procedure} {values['procedure']}. Use bh or by."
        )
    return trial_effect(values) if unknown == "effect" else {unknown: MAX_N if unknown == "n" else 0.05}


def solved_value(key: str, study: Study) -> Any:
    return {"n": study.n, "fdr": study.level, "r1": study.r1}.get(key) or getattr(study.design, key)
