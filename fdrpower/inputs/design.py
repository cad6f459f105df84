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
