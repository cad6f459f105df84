"""adjust: q-values and other adjusted p-values, from p-values or against a background sample."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any

import numpy as np

from fdrpower.commands.scenario import Scenario
from fdrpower.core.arrays import Floats
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.procedures import PROCEDURES, SLACK
from fdrpower.core.pvalues.adjusting import FEWEST_FOR_PI0, adjusted, empirical_p, storey_pi0
from fdrpower.inputs.control import error_control, level_of
from fdrpower.output.rows import Deferred, Probabilities, Rows
from fdrpower.result import Context, Result
from fdrpower.tables import names, pvalues
from fdrpower.tables.cells import Column, Labels


@dataclass(frozen=True)
class Adjustment:
    tests: pvalues.Tests
    """Their values are p-values, empirical ones if there is a background."""
    statistics: Floats | None
    background: Floats | None


def check(command: str, values: Mapping[str, Any]) -> Scenario[Adjustment]:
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
        task = _against_background(pvalues.read_tests(Column(table, index), extra), values["null_file"])
        inputs |= {"column": table.label(index), "null_file": pvalues.path_of(values["null_file"])}
    else:
        main = pvalues.p_value_column(table, column, values.get("p_scale"))
        task = Adjustment(pvalues.read_tests(main, extra), None, None)
        inputs |= {"column": table.label(main.index), "p_scale": main.scale}
    size = pvalues.family_size(values, int(task.tests.present.sum()))
    inputs |= {"by": table.label(extra["group"].index)} if extra else {"n_tests": size}
    return Scenario(
        command, values, inputs | control, task, ("n_significant", "n_used", "n_missing", "pi0", "rows")
    )


def _control(values: Mapping[str, Any]) -> dict[str, Any]:
    stepping_down = values.get("procedure") == "lehmann-romano"
    if stepping_down != ("fdf_bound" in values) or ("fdf_prob" in values and not stepping_down):
        raise InputError(
            f"In adjust, {KEY.fdf_bound} and {KEY.procedure} lehmann-romano go together. Give both, or "
            "neither."
        )
    if stepping_down and "fdr" in values:
        raise InputError(
            f"{KEY.procedure} lehmann-romano does not go with {KEY.fdr}. Give its level as {KEY.fdf_prob}."
        )
    control = error_control(values)
    if "pi0" in values and control["procedure"] not in ("bh", "storey"):
        raise InputError(
            f"{KEY.pi0} does not go with {control['procedure']}. Remove it, or use {KEY.procedure} bh."
        )
    return control | {key: values[key] for key in ("fdf_bound", "pi0") if key in values}


def _against_background(tests: pvalues.Tests, null_file: Any) -> Adjustment:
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
    return Adjustment(replace(tests, values=p, logs=np.log(p), notes=notes), tests.values, background)


def answer(scenario: Scenario[Adjustment]) -> Result:
    task, inputs = scenario.task, scenario.inputs
    tests, notes = task.tests, list(task.tests.notes)
    level = level_of(inputs)
    kind = PROCEDURES["bh" if inputs["procedure"] == "storey" else inputs["procedure"]]
    q, log_q = np.full((2, len(tests.values)), np.nan)
    groups = []
    for label, rows in _families(tests):
        p = tests.values[rows]
        size = inputs.get("n_tests", len(p))
        pi0 = inputs.get("pi0", storey_pi0(p, size) if inputs["procedure"] == "storey" else 1.0)
        if pi0 is None:
            notes.append(
                f"pi0 is taken as 1{' for some groups' if tests.labels else ''}: it cannot be estimated "
                "from a list that is cut off "
                f"or has under {FEWEST_FOR_PI0} p-values. Give it with {KEY.pi0} if you know it."
            )
        procedure = kind(1.0, size, inputs.get("fdf_bound", 0.0))
        q[rows], log_q[rows] = adjusted(p, tests.logs[rows], procedure, pi0 or 1.0)
        found = int(np.sum(q[rows] <= level * (1 + SLACK)))
        groups.append({"group": label, "n_used": len(p), "n_significant": found, "pi0": pi0 or 1.0})
    if "n_tests" not in scenario.values:
        notes += pvalues.cut_down_warning(tests)
    columns: dict[str, Any] = {"id": Deferred(partial(pvalues.ids_of, tests))}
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
    added = ["p", "q", "significant"] if task.background is not None else ["q", "significant"]
    return scenario.result(
        inputs["procedure"],
        results | {"rows": rows_},
        notes,
        context=pvalues.describe(tests)
        | Context(
            procedure=kind.title,
            own_table=partial(_own_table, tests, rows_, added),
        ),
    )


def _families(tests: pvalues.Tests) -> Iterator[tuple[str | None, Any]]:
    rows = np.flatnonzero(tests.present)
    if not tests.labels:
        yield None, rows
        return
    codes = tests.extra["group"]
    rows = rows[np.argsort(codes[rows], kind="stable")]
    for part in np.split(rows, np.flatnonzero(np.diff(codes[rows])) + 1):
        yield tests.labels[codes[part[0]]], part


def _own_table(
    tests: pvalues.Tests, rows: Rows, added: list[str]
) -> tuple[list[str], Iterator[list[list[Any]]]]:
    """The user's table with the new columns, in blocks of columns. Rows that are no test get empty cells."""
    table = tests.table
    header = list(table.header) if table.layout.named or len(table.header) > 1 else ["value"]
    for name in added:
        while name.lower() in map(str.lower, header):
            name += "_new"
        header.append(name)

    def blocks() -> Iterator[list[list[Any]]]:
        row = test = 0
        for block in table.blocks():
            size = len(block.lines)
            kept = np.ones(size, dtype=bool) if tests.kept is None else tests.kept[row : row + size]
            span = slice(test, test + int(kept.sum()))
            new = np.full((len(added), size), None, dtype=object)
            present = ~np.isnan(tests.values[span])
            for cells, name in zip(new, added, strict=True):
                cells[np.flatnonzero(kept)[present]] = list(compress(rows.column(name, span), present))
            yield [*map(block.column, range(len(table.header))), *new.tolist()]
            row, test = row + size, span.stop

    return header, blocks()
