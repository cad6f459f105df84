"""The p-values and their adjustment; or the statistics against their background."""

import math
from typing import Any

import numpy as np

from fdrpower.commands.adjust.result import AdjustResult
from fdrpower.core.words import number
from fdrpower.output.panels import Guide, Panel, Series, neglog10

_MOST_POINTS = 3000


def _thinned(order: Any) -> Any:
    """Points enough for a monotone curve, the first ones all kept."""
    return order[np.unique(np.geomspace(1, len(order), _MOST_POINTS).round().astype(int)) - 1]


def chart(result: AdjustResult) -> list[Panel]:
    inputs, task, columns = result.inputs, result._scenario.task, result.rows.columns
    level = task.control.level
    present = np.flatnonzero(task.tests.present)
    # Statistics that tie in their empirical p must still be drawn in order.
    ranked = task.tests.logs if task.statistics is None else -task.statistics
    order = _thinned(present[np.argsort(ranked[present], kind="stable")])
    style: Any = "points" if "by" in inputs or len(present) < 30 else "line"
    guide, q = Guide(f"level {number(level)}", level), columns["q"].values[order]
    if task.background is not None:
        both = np.concatenate([task.statistics[present], task.background])
        both = both[np.isfinite(both)]
        edges = np.histogram_bin_edges(both, 50)
        laws = [
            Series.histogram("observed", task.statistics[present], edges),
            Series.histogram("background", task.background, edges, "outline"),
        ]
        fdr = Series("", task.statistics[order], q, style)
        return [
            Panel("Statistic", "Density", laws),
            Panel("Statistic at the cut-off", "Empirical FDR", [fdr], [guide], y_is_chance=True),
        ]
    nulls = result.results["pi0"] or 1.0
    p_values = Series.histogram("", task.tests.values[present], np.linspace(0, 1, 21))
    return [
        Panel("p-value", "Density", [p_values], [Guide(f"true nulls, at pi0 = {number(nulls, 3)}", nulls)]),
        Panel(
            "-log10 p-value",
            "-log10 q-value" if "fdr" in inputs else "-log10 adjusted p-value",
            [Series("", neglog10(task.tests.logs[order]), neglog10(columns["q"].logs[order]), style)],
            [Guide(guide.label, -math.log10(level))],
        ),
    ]
