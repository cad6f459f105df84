"""From a results file to adjusted p-values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fdrpower.commands.adjust.result import AdjustResult
from fdrpower.commands.command import Command, Scenario
from fdrpower.core.arrays import Floats
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.procedure import FDR, FDX, SLACK
from fdrpower.core.procedures.storey import FEWEST_FOR_PI0
from fdrpower.core.pvalues.adjusting import adjusted, empirical_p
from fdrpower.inputs.control import ErrorControl, error_control, named_rate
from fdrpower.output.rows import Deferred, Probabilities, Rows
from fdrpower.tables import names, pvalues
from fdrpower.tables.cells import Column, Labels


@dataclass(frozen=True)
class Adjustment:
    tests: pvalues.Tests
    """Their values are p-values, empirical ones if there is a background."""
    control: ErrorControl
    statistics: Floats | None = None
    background: Floats | None = None


def check(command: Command, values: Mapping[str, Any]) -> Scenario[Adjustment]:
    control = _control(values)
    if "by" in values and "n_tests" in values:
        raise InputError(
            f"{KEY.n_tests} cannot go with {KEY.by}, which makes each group a family of its own. Keep one."
        )
    empirical = "null_file" in values
    column = values.get("column")
    table = pvalues.open_table(
        values.get("file"), column, names.STATISTICS if empirical else None, values.get("sheet")
    )
    extra = {"group": Labels(table, table.index(values["by"], KEY.by))} if "by" in values else {}
    inputs: dict[str, Any] = {"file": pvalues.path_of(values["file"])}
    if empirical:
        index = pvalues.other_column(table, column, names.STATISTICS, "statistics")
        task = _against_background(
            pvalues.read_tests(Column(table, index), extra, ids=True), control, values["null_file"]
        )
        inputs |= {"column": table.label(index), "null_file": pvalues.path_of(values["null_file"])}
    else:
        main = pvalues.p_value_column(table, column, values.get("p_scale"))
        task = Adjustment(pvalues.read_tests(main, extra, ids=True), control)
        inputs |= {"column": table.label(main.index), "p_scale": main.scale}
    size = pvalues.family_size(values, int(task.tests.present.sum()))
    inputs |= {"by": table.label(extra["group"].index)} if extra else {"n_tests": size}
    inputs |= control.inputs | {key: values[key] for key in ("fdf_bound", "pi0") if key in values}
    return Scenario(command, values, inputs, task, ("n_significant", "n_used", "n_missing", "pi0", "rows"))


def _control(values: Mapping[str, Any]) -> ErrorControl:
    bounded = named_rate(values) is FDX
    if bounded != ("fdf_bound" in values) or ("fdf_prob" in values and not bounded):
        raise InputError(
            f"In adjust, {KEY.fdf_bound} and {KEY.procedure} {FDX.default} go together. Give both, or "
            "neither."
        )
    if bounded and "fdr" in values:
        raise InputError(
            f"{KEY.procedure} {values['procedure']} does not go with {KEY.fdr}. Give its level as "
            f"{KEY.fdf_prob}."
        )
    control = error_control(values)
    if "pi0" in values and not control.procedure.takes_pi0:
        raise InputError(
            f"{KEY.pi0} does not go with {control.procedure.name}. Remove it, or use {KEY.procedure} "
            f"{FDR.default}."
        )
    return control


def _against_background(tests: pvalues.Tests, control: ErrorControl, null_file: Any) -> Adjustment:
    table = pvalues.open_table(null_file, None, (names.plain(tests.column), *names.STATISTICS))
    named_alike = table.matches(tests.column) if table.layout.named and tests.table.layout.named else []
    index = (
        named_alike[0] if named_alike else pvalues.other_column(table, None, names.STATISTICS, "statistics")
    )
    null = pvalues.read_tests(Column(table, index))
    background, notes = null.values[null.present], tests.notes + null.notes
    if len(background) < len(null.values):
        notes.append(f"{len(null.values) - len(background):,} missing values in {table.name} are left out.")
    if np.mean(tests.values < 0) > 0.2:
        notes.append(
            "Many statistics are negative, and only large ones count as extreme. For two sides, give "
            "absolute values."
        )
    p = empirical_p(tests.values, background)
    return Adjustment(
        replace(tests, values=p, logs=np.log(p), notes=notes), control, tests.values, background
    )


def answer(scenario: Scenario[Adjustment]) -> AdjustResult:
    task, inputs = scenario.task, scenario.inputs
    tests, notes = task.tests, list(task.tests.notes)
    level = task.control.level
    q, log_q = np.full((2, len(tests.values)), np.nan)
    groups = []
    for label, rows in _families(tests):
        p = tests.values[rows]
        procedure = task.control.procedure(1.0, inputs.get("n_tests", len(p)), inputs.get("fdf_bound", 0.0))
        pi0 = inputs.get("pi0") or procedure.estimate_pi0(p)
        if pi0 is None:
            notes.append(
                f"pi0 is taken as 1{' for some groups' if tests.labels else ''}: it cannot be estimated "
                "from a list that is cut off "
                f"or has under {FEWEST_FOR_PI0} p-values. Give it with {KEY.pi0} if you know it."
            )
        q[rows], log_q[rows] = adjusted(p, tests.logs[rows], procedure, pi0 or 1.0)
        found = int(np.sum(q[rows] <= level * (1 + SLACK)))
        groups.append({"group": label, "n_used": len(p), "n_significant": found, "pi0": pi0 or 1.0})
    if "n_tests" not in scenario.values:
        notes += pvalues.cut_down_warning(tests)
    columns: dict[str, Any] = {"id": Deferred(tests.ids)}
    if tests.labels:
        columns["group"] = np.array(tests.labels, dtype=object)[tests.extra["group"]]
    if task.statistics is not None:
        columns["statistic"] = task.statistics
    columns |= {"p": Probabilities(tests.values, tests.logs), "q": Probabilities(q, log_q)}
    columns |= {"neglog10_q": np.abs(log_q) / math.log(10), "significant": q <= level * (1 + SLACK)}
    rows_ = Rows(len(q), columns)
    used, pi0s = int(tests.present.sum()), {group["pi0"] for group in groups}
    results = {
        "n_significant": int(columns["significant"].sum()),
        "n_used": used,
        "n_missing": len(q) - used,
        "pi0": pi0s.pop() if len(pi0s) == 1 else None,
    } | ({"groups": groups} if tests.labels else {})
    return AdjustResult._of(scenario, inputs["procedure"], results | {"rows": rows_}, notes)


def _families(tests: pvalues.Tests) -> Iterator[tuple[str | None, Any]]:
    rows = np.flatnonzero(tests.present)
    if not tests.labels:
        yield None, rows
        return
    codes = tests.extra["group"]
    rows = rows[np.argsort(codes[rows], kind="stable")]
    for part in np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1):
        yield tests.labels[codes[part[0]]], part
