"""From checked values to a design."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from fdrpower.core.design import Design
from fdrpower.core.designs import DESIGNS
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.words import listed
from fdrpower.inputs.declaration import declared
from fdrpower.inputs.design_keys import DesignKeys
from fdrpower.output.hints import shown

DESIGN_KEYS = frozenset(declared(DesignKeys)) - {"design"}


@cache
def keys_of(name: str) -> dict[str, Any]:
    """A design's keys with their defaults, the effect first."""
    cls = DESIGNS[name]
    found = {item.name: item.default for item in fields(cls) if item.init}
    last = {key: found.pop(key) for key in ("sides", "known_variance") if key in found}
    return {cls.effect_key: found[cls.effect_key]} | found | last


def unused_keys(name: Any, values: Mapping[str, Any]) -> list[str]:
    own = keys_of(name) if isinstance(name, str) else {}
    unused = [key for key in values if key in DESIGN_KEYS and key not in own]
    # R users state two groups for the two-sample test.
    return [key for key in unused if (name, key, values[key]) != ("two-sample", "groups", 2)]


def design_name(values: Mapping[str, Any]) -> Any:
    """A name, or a Python user's own design."""
    return values.get("design") or ("anova" if values.get("groups", 2) > 2 else "two-sample")


def _keys_for(name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The design's keys with their defaults, once `values` has none that it does not use."""
    if unused := unused_keys(name, values):
        key = unused[0]
        users = listed((other for other in DESIGNS if key in keys_of(other)), "or")
        advice = f"It is for {KEY.design} {users}."
        if key == "sd" and "effect_size" in values:
            advice = (
                f"{KEY.effect_size} is already in SDs: for a raw difference, give {KEY.difference} with "
                f"{KEY.sd}."
            )
        raise InputError(
            f"{KEY[key]} is {shown(values[key])}, but the {name} design does not use it. {advice}"
        )
    return {key: values.get(key, default) for key, default in keys_of(name).items()}


def _check_complete(name: str, keys: Mapping[str, Any]) -> None:
    if missing := [key for key, value in keys.items() if value is MISSING]:
        raise InputError(
            f"{KEY[missing[0]]} is missing. The {name} design needs "
            f"{', '.join(KEY[key] for key in missing)}; --help says what each means."
        )


def _echo(name: str, keys: Mapping[str, Any]) -> dict[str, Any]:
    return {"design": name} | {
        key: value for key, value in keys.items() if value is not None and value is not MISSING
    }


def build_design(values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    """The design, and its inputs with the defaults filled in."""
    name = design_name(values)
    if not isinstance(name, str):
        return _build_custom(name, values)
    keys = _keys_for(name, values)
    if "effects" in values:
        return _build_unequal(name, keys, values)
    _check_complete(name, keys)
    return DESIGNS[name](**keys), _echo(name, keys | {"groups": values.get("groups")})


def trial_effect(values: Mapping[str, Any]) -> dict[str, float]:
    """An effect to stand in while the real one is being solved for."""
    name = design_name(values)
    cls = DESIGNS[name]
    keys = _keys_for(name, values) | {cls.effect_key: None}
    _check_complete(name, keys)
    return {cls.effect_key: cls.effect_of(0.5, keys)}


def _build_custom(own: Any, values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    from fdrpower.core.custom import Custom

    if key := min((DESIGN_KEYS | {"effects"}).intersection(values), default=None):
        raise InputError(f"{KEY[key]} is not used by a design of your own. Keep it in that design.")
    design = Custom(own=own)
    return design, {"design": design.title}


def _build_unequal(
    name: str, keys: dict[str, Any], values: Mapping[str, Any]
) -> tuple[Design, dict[str, Any]]:
    """The top level gives what a row leaves out."""
    from fdrpower.core.composite import Unequal

    cls, effects = DESIGNS[name], values["effects"]
    rows = [row if isinstance(row, dict) else {cls.effect_key: row} for row in effects]
    everywhere, anywhere = set(rows[0]).intersection(*rows), set().union(*rows)
    if key := min(anywhere - keys.keys() - {"weight"}, default=None):
        raise InputError(
            f"{KEY.effects} gives {key}, which the {name} design does not use. Choose the {KEY.design} that "
            "it is for."
        )
    if key := min(everywhere.intersection(values), default=None):
        raise InputError(
            f"{KEY[key]} is given, but every row of {KEY.effects} has its own. Keep one or the other."
        )
    designs, weights = [], []
    for index, row in enumerate(rows):
        own = keys | row
        if (weight := own.pop("weight", 1.0)) == 0:
            continue
        try:
            _check_complete(name, own)
            _check_conflicts(own)
            designs.append(cls(**own))
        except InputError as error:
            raise error.at(effects.at(index)) from None
        weights.append(weight)
    if not designs:
        raise InputError(f"Every weight in {KEY.effects} is 0. Give some row a weight.")
    shared = {key: value for key, value in keys.items() if key not in everywhere}
    return Unequal(rows=tuple(designs), weights=tuple(weights)), _echo(
        name, shared | {"groups": values.get("groups")}
    ) | {"effects": effects}


def _check_conflicts(keys: Mapping[str, Any]) -> None:
    for key, other in declared(DesignKeys).conflicts:
        if keys.get(key) is not None and keys.get(other) is not None:
            raise InputError(f"{key} and {other} cannot go together. Keep one.")


def check_n(design: Design, n: int | None) -> None:
    if n is None:
        raise InputError(
            f"{KEY.n} is missing. Give the sample size ({design.unit}), or find it with samplesize."
        )
    if n < design.min_n:
        raise InputError(
            f"{KEY.n} is {n}, too small for this design: it leaves too few degrees of freedom. "
            f"Give at least {design.min_n}."
        )


def build_list(values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    """The design of a `hypotheses` list. The top level's keys are defaults for the entries that use them."""
    from fdrpower.core.composite import FixedList, Hypothesis

    shared = {key: value for key, value in values.items() if key in DESIGN_KEYS or key == "design"}
    unused, hypotheses = set(shared) - {"design"}, []
    for index, own in enumerate(values["hypotheses"], 1):
        name = design_name(shared | own)
        foreign = unused_keys(name, shared)
        unused.intersection_update(foreign)
        gone = {*foreign, *declared(DesignKeys).excluded_by(own)}
        try:
            design, _ = build_design(
                {key: value for key, value in shared.items() if key not in gone} | own | {"design": name}
            )
            _check_conflicts(own)
            if "n" in own:
                check_n(design, own["n"])
        except InputError as error:
            raise error.at(f"hypotheses, entry {index}") from None
        hypotheses.append(Hypothesis(design, own.get("n"), own.get("count", 1)))
    if unused:
        raise InputError(f"{KEY[min(unused)]} is not used by the design of any hypothesis. Remove it.")
    if sum(item.count for item in hypotheses) > 1e14:
        raise InputError("The counts of the hypotheses add up past the limit of 1e14. Lower them.")
    inputs = shared | {"hypotheses": values["hypotheses"], "nulls": values.get("nulls", 0)}
    return FixedList(hypotheses=tuple(hypotheses)), {"design": design_name(shared)} | inputs


def effect_key(values: Mapping[str, Any]) -> str | None:
    name = design_name(values)
    return DESIGNS[name].effect_key if isinstance(name, str) else None
