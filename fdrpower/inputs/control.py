"""From checked values to a procedure and its level."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.model.procedure import ERROR_RATES, FDR, FDX, FWER, PER_TEST, ErrorRate, Procedure
from fdrpower.core.model.procedures import PROCEDURES
from fdrpower.core.words import listed

DEFAULT_LEVEL = 0.05


@dataclass(frozen=True)
class ErrorControl:
    procedure: type[Procedure]
    levels: Mapping[str, Any]
    """Those of fdr, fwer, alpha and fdf_prob that are in force."""

    @property
    def level(self) -> float:
        return self.levels[self.procedure.error_rate.key]

    @property
    def inputs(self) -> dict[str, Any]:
        return {"procedure": self.procedure.name, **self.levels}


def error_control(values: Mapping[str, Any]) -> ErrorControl:
    """With the defaults filled in."""
    selected = next((rate for rate in (FWER, PER_TEST) if rate.key in values), FDR)
    procedure = PROCEDURES[values.get("procedure", selected.default)]
    levels = {rate.key: values[rate.key] for rate in ERROR_RATES if rate.key in values}
    for key in levels:
        if not procedure.takes(key):
            others = listed((name for name, other in PROCEDURES.items() if other.takes(key)), "or")
            raise InputError(
                f"{KEY.procedure} {procedure.name} does not go with {KEY[key]}. Use "
                f"{KEY[procedure.error_rate.key]} with it, or choose {others}."
            )
    if procedure.error_rate in (FWER, PER_TEST):
        return ErrorControl(procedure, {procedure.error_rate.key: DEFAULT_LEVEL} | levels)
    if procedure.error_rate is FDX and levels.setdefault("fdf_prob", DEFAULT_LEVEL) == "reduced":
        raise InputError(
            f"{KEY.fdf_prob} is reduced, but {procedure.name} has no reduced level. Give a number."
        )
    if not ("fdf_prob" in levels and "fdf_bound" in values):
        levels = {"fdr": DEFAULT_LEVEL} | levels
    elif levels["fdf_prob"] == "fdr" and "fdr" not in levels:
        raise InputError(
            f"{KEY.fdf_prob} fdr means (1-r1)*fdr, but there is no {KEY.fdr}. Give it, or a number."
        )
    return ErrorControl(procedure, levels)


def named_rate(values: Mapping[str, Any]) -> ErrorRate | None:
    """The error rate of the procedure that was named, if one was."""
    return PROCEDURES[values["procedure"]].error_rate if "procedure" in values else None
