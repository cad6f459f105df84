"""From checked values to a design."""

from collections.abc import Collection, Mapping
from dataclasses import MISSING
from typing import Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.model.design import Design
from fdrpower.core.model.designs import DESIGNS
from fdrpower.core.words import listed
from fdrpower.inputs.declaration import declared
from fdrpower.inputs.design_keys import DesignKeys
from fdrpower.inputs.design_names import (
    DESIGN_KEYS,
    design_name,
    keys_of,
    scaled_unit,
    unit_keys,
    unused_keys,
)
from fdrpower.inputs.effects import pointing_to_pilot
from fdrpower.inputs.precedence import displaced
from fdrpower.output.hints import shown


def _keys_for(name: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The design's keys with their defaults, and any other form of its effect."""
    if unused := unused_keys(name, values):
        key = unused[0]
        users = listed((other for other in DESIGNS if key in (*keys_of(other), *unit_keys(other))), "or")
        advice = f"It is for {KEY.design} {users}."
        if key == "paired":
            advice = f"For a test of means, use {KEY.design} paired; the switch is for {KEY.design} {users}."
        elif key in ("ratio", "n2") and "sd_x" in keys_of(name):
            advice = f"For two groups with shares a and 1 - a, give {KEY.sd_x} as the root of a(1 - a)."
        raise InputError(
            f"{KEY[key]} is {shown(values[key])}, but the {name} design does not use it. {advice}"
        )
    keys = {key: values[key] for key in unit_keys(name) if key in values}
    keys |= {key: values.get(key, default) for key, default in keys_of(name).items()}
    for key, need in DESIGNS[name].idle_keys(keys).items():
        if key in values:
            raise InputError(f"{KEY[key]} is {shown(values[key])}, but has a meaning only with {need}.")
    return keys


def _made(name: str, keys: Mapping[str, Any]) -> Design:
    cls, own = DESIGNS[name], keys_of(name)
    if len(keys) > len(own):
        return _converted(name, keys)
    _check_complete(name, keys)
    return cls(**keys)


def _converted(name: str, keys: Mapping[str, Any]) -> Design:
    """The design, from keys that hold its effect in another form, or the scale for one."""
    cls, own = DESIGNS[name], {key: keys[key] for key in keys_of(name)}
    units = [unit for unit in cls.units if unit.key in keys]
    forms = [unit.key for unit in units] + ([] if keys[cls.effect_key] is MISSING else [cls.effect_key])
    if len(forms) > 1:
        raise InputError(f"{KEY[forms[0]]} and {KEY[forms[1]]} each give the effect. Keep one.")
    unit = units[0] if units else None
    for scale in {item.scale: None for item in cls.units if item.scale in keys}:
        if unit is None or unit.scale != scale:
            partners = listed((KEY[item.key] for item in cls.units if item.scale == scale), "or")
            already = (
                f"{KEY[forms[0]]} is given, which has no use for it" if forms else "the effect is missing"
            )
            raise InputError(
                f"{KEY[str(scale)]} is the scale of {partners}, but {already}. Give the effect as {partners}."
            )
    assert unit is not None
    if unit.scale and unit.scale not in keys:
        raise InputError(
            f"{KEY[unit.key]} needs {KEY[unit.scale]} for a test of means. Give it; or for counts, use "
            f"{KEY.design} rnaseq."
        )
    own |= {
        key: 1.0 for key in unit.fills if own[key] in (MISSING, None) and not (key == "sd_x" and own["maf"])
    }
    _check_complete(name, own | {cls.effect_key: None})
    effect = unit.to_effect(keys[unit.key], {**keys, **own})
    if effect in (cls.no_effect, own.get("p1")):
        raise InputError(
            f"{KEY[unit.key]} is {keys[unit.key]:g}, which is no effect at all. Give the smallest effect "
            "that the study should find."
        )
    if abs(effect) > 1e9:
        raise InputError(
            f"{KEY[unit.key]} is {keys[unit.key]:g}, which is over 1e9 SDs. Check it and its scale."
        )
    return cls(**own | {cls.effect_key: effect})


def _check_complete(name: str, keys: Mapping[str, Any]) -> None:
    if missing := [key for key, value in keys.items() if value is MISSING]:
        raise InputError(
            f"{KEY[missing[0]]} is missing. The {name} design needs "
            f"{', '.join(KEY[key] for key in missing)}; --design {name} --help says what each means."
        )


def _echo(name: str, keys: Mapping[str, Any], idle: Collection[str]) -> dict[str, Any]:
    return {"design": name} | {
        key: value
        for key, value in keys.items()
        if value is not None and value is not MISSING and key not in idle
    }


def build_design(values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    """The design, and its inputs with the defaults filled in."""
    name = design_name(values)
    if not isinstance(name, str):
        return _build_custom(name, values)
    keys = _keys_for(name, values)
    if "effects" in values:
        with pointing_to_pilot(values["effects"].are_results):
            return _build_unequal(name, keys, values)
    return _made(name, keys), _echo(
        name, keys | {"groups": values.get("groups")}, DESIGNS[name].idle_keys(keys)
    )


def trial_effect(values: Mapping[str, Any]) -> dict[str, float]:
    """An effect to stand in while the real one is being solved for, in the form that any scale calls for."""
    name = design_name(values)
    cls = DESIGNS[name]
    keys = _keys_for(name, values) | {cls.effect_key: None}
    _check_complete(name, keys)
    effect, unit = cls.effect_of(0.5, keys), scaled_unit(cls, values)
    return {unit.key: unit.from_effect(effect, keys)} if unit else {cls.effect_key: effect}


def _build_custom(own: Any, values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    from fdrpower.core.model.custom import Custom

    if key := min((DESIGN_KEYS | {"effects"}).intersection(values), default=None):
        raise InputError(f"{KEY[key]} is not used by a design of your own. Keep it in that design.")
    design = Custom(own=own)
    return design, {"design": design.title}


def _build_unequal(
    name: str, keys: dict[str, Any], values: Mapping[str, Any]
) -> tuple[Design, dict[str, Any]]:
    """The top level gives what a row leaves out."""
    from fdrpower.core.model.composite import Unequal

    cls, effects = DESIGNS[name], values["effects"]
    if effects.from_log2 and "sd" in values and "log2_fold_change" in unit_keys(name):
        effects = effects.in_log2()
    rows = [row if isinstance(row, dict) else {cls.effect_key: row} for row in effects]
    everywhere, anywhere = set(rows[0]).intersection(*rows), set().union(*rows)
    if key := min(anywhere - {*keys, *unit_keys(name), "weight"}, default=None):
        raise InputError(
            f"{KEY.effects} gives {key}, which the {name} design does not use. Choose the {KEY.design} that "
            "it is for."
        )
    if key := min(everywhere.intersection(values), default=None):
        raise InputError(
            f"{KEY[key]} is given, but every row of {KEY.effects} has its own. Keep one or the other."
        )
    designs, weights = [], []
    conflicting = any(anywhere.intersection(pair) for pair in declared(DesignKeys).conflicts)
    for index, row in enumerate(rows):
        own = keys | row
        if (weight := own.pop("weight", 1.0)) == 0:
            continue
        try:
            if conflicting:
                _check_conflicts(row | {key: x for key, x in values.items() if key in keys})
            designs.append(_made(name, own))
        except InputError as error:
            raise error.at(effects.at(index)) from None
        weights.append(weight)
    if not designs:
        raise InputError(f"Every weight in {KEY.effects} is 0. Give some row a weight.")
    shared = {key: value for key, value in keys.items() if key not in everywhere}
    return Unequal(rows=tuple(designs), weights=tuple(weights)), _echo(
        name, shared | {"groups": values.get("groups")}, cls.idle_keys(keys)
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
    from fdrpower.core.model.composite import FixedList, Hypothesis

    shared = {key: value for key, value in values.items() if key in DESIGN_KEYS or key == "design"}
    unused, hypotheses = set(shared) - {"design"}, []
    for index, own in enumerate(values["hypotheses"], 1):
        name = design_name(shared | own)
        foreign = unused_keys(name, shared)
        unused.intersection_update(foreign)
        gone = {*foreign, *declared(DesignKeys).excluded_by(own), *displaced(own | {"design": name}, shared)}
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
