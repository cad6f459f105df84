"""From checked values to a procedure and its level."""

from collections.abc import Mapping
from typing import Any

from fdrpower.core.errors import KEY, InputError

DEFAULT_LEVEL = 0.05
FAMILY_WISE = ("bonferroni", "holm", "hochberg")


def error_control(values: Mapping[str, Any]) -> dict[str, Any]:
    """The procedure and its levels, with the defaults filled in."""
    procedure = values.get("procedure", "bonferroni" if "fwer" in values else "bh")
    levels = {key: values[key] for key in ("fdr", "fwer", "fdf_prob") if key in values}
    for key in levels:
        if not takes(procedure, key):
            raise InputError(f"{KEY.procedure} {procedure} does not go with {KEY[key]}. {_PARTNERS[key]}")
    if procedure in FAMILY_WISE:
        return {"procedure": procedure, "fwer": DEFAULT_LEVEL} | levels
    if procedure == "lehmann-romano" and levels.setdefault("fdf_prob", DEFAULT_LEVEL) == "reduced":
        raise InputError(
            f"{KEY.fdf_prob} is reduced, but lehmann-romano has no reduced level. Give a number."
        )
    if not ("fdf_prob" in levels and "fdf_bound" in values):
        levels = {"fdr": DEFAULT_LEVEL} | levels
    elif levels["fdf_prob"] == "fdr" and "fdr" not in levels:
        raise InputError(
            f"{KEY.fdf_prob} fdr means (1-r1)*fdr, but there is no {KEY.fdr}. Give it, or a number."
        )
    return {"procedure": procedure} | levels


def level_of(control: Mapping[str, Any]) -> float:
    return control.get("fdr") or control.get("fwer") or control["fdf_prob"]


def takes(procedure: str, level_key: str) -> bool:
    if level_key == "fdf_prob":
        return procedure in ("bh", "lehmann-romano")
    return (procedure in FAMILY_WISE) == (level_key == "fwer")


_PARTNERS = {
    "fdr": f"Use {KEY.fwer} with it, or choose bh or by.",
    "fwer": f"Use {KEY.fdr} with it, or choose bonferroni, holm or hochberg.",
    "fdf_prob": "Choose bh or lehmann-romano to control the FDF.",
}
