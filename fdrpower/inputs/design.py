"""From checked values to a design."""

from collections.abc import Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from fdrpower.core.designs import DESIGNS, design_class
from fdrpower.core.designs.base import Design, flag
from fdrpower.core.errors import InputError
from fdrpower.inputs.declaration import declared
from fdrpower.inputs.keys.designs import DesignKeys
from fdrpower.inputs.kinds import shown

DESIGN_KEYS = frozenset(declared(DesignKeys)) - {"design"}


@cache
def keys_of(name: str) -> dict[str, Any]:
    """A design's keys with their defaults, the effect first."""
    cls = design_class(name)
    found = {item.name: item.default for item in fields(cls) if item.init}
    last = {key: found.pop(key) for key in ("sides", "known_variance") if key in found}
    return {cls.effect_key: found[cls.effect_key]} | found | last


def unused_keys(name: str, values: Mapping[str, Any]) -> list[str]:
    own = keys_of(name)
    unused = [key for key in values if key in DESIGN_KEYS and key not in own]
    # R users state two groups for the two-sample test.
    return [key for key in unused if (name, key, values[key]) != ("two-sample", "groups", 2)]


def design_name(values: Mapping[str, Any]) -> str:
    return values.get("design") or ("anova" if values.get("groups", 2) > 2 else "two-sample")


def build_design(values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    """The design, and its inputs with the defaults filled in."""
    name = design_name(values)
    own = keys_of(name)
    for key in unused_keys(name, values):
        users = ", ".join(other for other in DESIGNS if key in keys_of(other))
        raise InputError(
            f"{flag(key)} is {shown(values[key])}, but the {name} design does not use it. "
            f"Remove it, or choose a --design that does: {users}."
        )
    keys = {key: values.get(key, default) for key, default in own.items()}
    if missing := [key for key, value in keys.items() if value is MISSING]:
        raise InputError(
            f"The {name} design needs {' and '.join(map(flag, missing))}. {_meaning(missing[0])}"
        )
    design = design_class(name)(**keys)
    return design, {"design": name} | {key: value for key, value in keys.items() if value is not None}


def _meaning(key: str) -> str:
    return f"{flag(key)}: {declared(DesignKeys)[key].help}"


def check_n(design: Design, n: int | None) -> None:
    if n is None:
        raise InputError(f"--n is missing. Give the sample size ({design.unit}), or find it with samplesize.")
    if n < design.min_n:
        raise InputError(
            f"--n is {n}, too small for this design: it leaves too few degrees of freedom. "
            f"Give at least {design.min_n}."
        )


def build_list(values: Mapping[str, Any]) -> tuple[Design, dict[str, Any]]:
    """The design of a `hypotheses` list. The top level's keys are defaults for the entries that use them."""
    from fdrpower.core.designs.composite import FixedList, Hypothesis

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
            if "n" in own:
                check_n(design, own["n"])
        except InputError as error:
            raise InputError(f"hypotheses, entry {index}: {error}") from None
        hypotheses.append(Hypothesis(design, own.get("n"), own.get("count", 1)))
    if unused:
        raise InputError(f"{flag(min(unused))} is not used by the design of any hypothesis. Remove it.")
    if sum(item.count for item in hypotheses) > 1e14:
        raise InputError("The counts of the hypotheses add up past the limit of 1e14. Lower them.")
    inputs = shared | {"hypotheses": values["hypotheses"], "nulls": values.get("nulls", 0)}
    return FixedList(hypotheses=tuple(hypotheses)), {"design": design_name(shared)} | inputs
