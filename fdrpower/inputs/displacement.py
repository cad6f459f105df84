"""Which keys of a config give way to the flags above it."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from fdrpower.inputs.declaration import Inputs


def displaced(
    inputs: Inputs, top: Mapping[str, Any], lower: Mapping[str, Any], lower_keys: Collection[str]
) -> set[str]:
    """`lower` lacks the keys that `top` replaces outright; `lower_keys` has them all."""
    pairs = [*inputs.conflicts, *((other, key) for key, other in inputs.conflicts)]
    gone = {other for key, other in pairs if key in top}
    return gone.union(_other_design(top, lower, lower_keys))


def _other_design(
    top: Mapping[str, Any], lower: Mapping[str, Any], lower_keys: Collection[str]
) -> Iterator[str]:
    """A change of design leaves behind the keys that only the old one uses."""
    if "groups" in top and top["groups"] != 2 and lower.get("design") == "two-sample":
        yield from ("design", "ratio", "sides", "known_variance")
    elif "design" in top and lower_keys:
        from fdrpower.inputs.design import unused_keys

        yield from unused_keys(top["design"], lower)
