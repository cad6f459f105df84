"""Which keys each design takes."""

from collections.abc import Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from fdrpower.core.model.design import Design
from fdrpower.core.model.designs import DESIGNS
from fdrpower.core.model.units import Unit
from fdrpower.inputs.declaration import declared
from fdrpower.inputs.design_keys import DesignKeys, LayoutKeys

DESIGN_KEYS = frozenset(declared(DesignKeys)) - {"design"}
PILOT_REPLACES = DESIGN_KEYS - {"groups", *declared(LayoutKeys)}


_LAST = ("ratio", "sides", "known_variance", "n2", "covariates", "analysis", "prior_df")


@cache
def keys_of(name: str) -> dict[str, Any]:
    """A design's keys with their defaults, the effect first."""
    cls = DESIGNS[name]
    found = {item.name: item.default for item in fields(cls) if item.init}
    last = {key: found.pop(key) for key in _LAST if key in found}
    return {cls.effect_key: found[cls.effect_key]} | found | last


@cache
def unit_keys(name: str) -> tuple[str, ...]:
    """The other forms of its effect, and their scales."""
    units = DESIGNS[name].units
    return tuple(
        dict.fromkeys([*(unit.key for unit in units), *(unit.scale for unit in units if unit.scale)])
    )


def unused_keys(name: Any, values: Mapping[str, Any]) -> list[str]:
    own = (*keys_of(name), *unit_keys(name)) if isinstance(name, str) else ()
    unused = [key for key in values if key in DESIGN_KEYS and key not in own]
    # R users state two groups for the two-sample test.
    return [
        key
        for key in unused
        if (name, key, values[key]) != ("two-sample", "groups", 2) and (key, values[key]) != ("paired", False)
    ]


def design_name(values: Mapping[str, Any]) -> Any:
    """A name, or a Python user's own design."""
    return values.get("design") or ("anova" if values.get("groups", 2) > 2 else "two-sample")


def effect_key(values: Mapping[str, Any]) -> str | None:
    name = design_name(values)
    return DESIGNS[name].effect_key if isinstance(name, str) else None


def scaled_unit(cls: type[Design], values: Mapping[str, Any]) -> Unit | None:
    return next((unit for unit in cls.units if unit.scale in values), None)
