"""A pilot as a saved result holds it, so that the result repeats without the file."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fdrpower.core.errors import KEY, InputError, spelled
from fdrpower.core.model.pilot.summary import HISTOGRAM_BINS, Pilot
from fdrpower.core.model.procedure import ERROR_RATES, FDR, FDX
from fdrpower.core.model.procedures import PROCEDURES
from fdrpower.core.numerics.arrays import SLACK
from fdrpower.core.pvalues.adjusting import adjusted
from fdrpower.inputs.control import DEFAULT_LEVEL, error_control
from fdrpower.inputs.saved import BIN_COUNTS
from fdrpower.inputs.structures import Summary
from fdrpower.inputs.sweeps import swept_keys
from fdrpower.tables.columns import p_value_column
from fdrpower.tables.excel import Sheet
from fdrpower.tables.pilot_file import read_pilot
from fdrpower.tables.results_file import Tests, file_inputs, open_table

_MOST_BINS = 200


class PilotSummary(Summary):
    @property
    def notes(self) -> Sequence[str]:
        return self["warnings"]

    @cached_property
    def pilot(self) -> Pilot:
        return Pilot(
            tuple(map(float, self["bin_edges"])),
            tuple(map(int, self[BIN_COUNTS])),
            tuple(map(int, self["histogram"])),
            math.inf if self["statistic"] == "z" else self["df"] and float(self["df"]),
            tuple(tuple(map(float, row)) for row in self["errors"]),
        )


def from_file(values: Mapping[str, Any]) -> PilotSummary:
    table = open_table(values["pilot"], values.get("column"), None, Sheet(values.get("sheet")))
    main = p_value_column(table, values.get("column"), values.get("p_scale"))
    pilot, tests = read_pilot(main, values.get("where", ()))
    summary = PilotSummary(file_inputs({**values, "file": values["pilot"]}, main))
    summary.update(
        n_missing=len(tests.values) - pilot.size,
        significant=_significant(tests, values),
        statistic=None if pilot.df is None else "z" if pilot.df == math.inf else "t",
        df=None if pilot.df == math.inf else pilot.df,
        bin_edges=list(pilot.edges),
        **{BIN_COUNTS: list(pilot.counts)},
        histogram=list(pilot.histogram),
        errors=list(map(list, pilot.errors)),
        warnings=list(map(spelled, tests.notes)),
    )
    summary.path = None if summary["file"] == "-" else summary["file"]
    return summary


def _significant(tests: Tests, values: Mapping[str, Any]) -> dict[str, Any]:
    """By the plan's own procedure, if that has one level."""
    keys = {rate.key for rate in ERROR_RATES} & values.keys()
    procedure, level = PROCEDURES[FDR.default], DEFAULT_LEVEL
    if FDX.key not in keys and not keys.intersection(swept_keys(values)):
        control = error_control(values)
        if control.procedure.error_rate is not FDX:
            procedure, level = control.procedure, control.level
    p = tests.values[tests.present]
    run = procedure(level, len(p))
    pi0 = run.estimate_pi0(p) or 1.0
    small = np.flatnonzero(tests.values <= level / pi0)
    q = adjusted(tests.values[small], tests.logs[small], run, pi0)[0] if len(small) else p[:0]
    return {"procedure": procedure.name, "level": level, "count": int(np.sum(q <= level * (1 + SLACK)))}


def from_saved(raw: Mapping[str, Any]) -> PilotSummary:
    summary = PilotSummary(raw)
    try:
        pilot, hits = summary.pilot, summary["significant"]
        sound = (
            2 <= len(pilot.edges) == len(pilot.counts) <= _MOST_BINS
            and pilot.edges[0] == 1
            and all(high > low >= 1e-100 for high, low in pairwise(pilot.edges))
            and min(pilot.counts + pilot.histogram) >= 0
            and 0 < pilot.size == sum(pilot.histogram) <= 1e15
            and len(pilot.histogram) == HISTOGRAM_BINS
            and (pilot.df is None or pilot.df >= 0.5)
            and len(pilot.errors) in (0, len(pilot.edges))
            and all(
                0 < len(row) == len(pilot.errors[0]) <= _MOST_BINS and all(0 <= x < math.inf for x in row)
                for row in pilot.errors
            )
            and hits["procedure"] in PROCEDURES
            and 0 < hits["level"] < 1
            and all(isinstance(x, int) for x in (hits["count"], summary["n_missing"]))
            and all(isinstance(x, str) for x in (summary.source, summary["column"], *summary.notes))
        )
    except (KeyError, TypeError, ValueError, OverflowError):
        sound = False
    if not sound:
        raise InputError(
            f"{KEY.pilot} is a saved summary that has been damaged. Give the pilot's file again."
        )
    return summary
