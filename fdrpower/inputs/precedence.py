"""Which keys of a config give way to the flags above it."""

from collections.abc import Iterator, Mapping
from typing import Any

from fdrpower.core.procedures import PROCEDURES
from fdrpower.inputs.declaration import Inputs
from fdrpower.inputs.effects import EFFECT

# A saved result holds its defaults too. These followed from the input before them, and go when it changes.
_FOLLOWERS = {
    "file": ("column", "p_scale"),
    "column": ("p_scale",),
    "window": ("step", "position"),
    "window_bp": ("step",),
}


def displaced_outright(inputs: Inputs, top: Mapping[str, Any], *, saved: bool) -> set[str]:
    """Those that go whatever their values are."""
    keys = [key for key, value in top.items() if value is not False]
    gone = inputs.excluded_by(keys)
    if saved:
        gone.update(follower for key in keys for follower in _FOLLOWERS.get(key, ()))
    return gone


def displaced(top: Mapping[str, Any], lower: Mapping[str, Any]) -> set[str]:
    return {*_other_design(top, lower), *_other_control(top, lower), *_other_effects(top, lower)}


def _other_effects(top: Mapping[str, Any], lower: Mapping[str, Any]) -> Iterator[str]:
    """One effect and a list of them exclude each other."""
    if "effects" in top or "effects" in lower:
        from fdrpower.inputs.design import effect_key

        # Only the design's name matters here, and `groups` may be a sweep.
        effect = effect_key({"design": top.get("design", lower.get("design"))})
        listed = top.get("effects", lower.get("effects")).columns_given
        listed = {effect if key == EFFECT else key for key in listed}
        if "effects" in top:
            yield from filter(None, listed)
        elif effect in top and (effect in listed or "design" in top):
            yield "effects"


def _other_control(top: Mapping[str, Any], lower: Mapping[str, Any]) -> Iterator[str]:
    """A procedure and a level that do not go together: the file's gives way."""
    for key in ("fdr", "fwer", "fdf_prob"):
        if "procedure" in top and not PROCEDURES[top["procedure"]].takes(key):
            yield key
        if "procedure" in lower and key in top and not PROCEDURES[lower["procedure"]].takes(key):
            yield "procedure"


def _other_design(top: Mapping[str, Any], lower: Mapping[str, Any]) -> Iterator[str]:
    """A change of design leaves behind the keys that only the old one uses."""
    if "groups" in top and top["groups"] != 2 and lower.get("design") == "two-sample":
        yield from ("design", "ratio", "sides", "known_variance")
    elif "design" in top and lower:
        from fdrpower.inputs.design import unused_keys

        yield from unused_keys(top["design"], lower)
