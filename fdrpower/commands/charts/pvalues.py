"""Charts for hmp, adjust and dist."""

import math
from typing import Any

import numpy as np

from fdrpower.commands.dist import evaluate, law_of
from fdrpower.commands.scenario import Scenario
from fdrpower.core.arrays import Floats
from fdrpower.core.words import number
from fdrpower.inputs.control import level_of
from fdrpower.output.panels import Guide, Panel, Series
from fdrpower.output.reports.dist import titles
from fdrpower.result import Result

_MOST_POINTS = 3000
_MOST_LABELS = 40


def _neglog10(logs: Floats) -> Floats:
    """An exact zero is drawn just above the highest finite point."""
    heights = -logs / math.log(10)
    finite = np.isfinite(heights)
    return np.where(finite, heights, 1.05 * heights[finite].max(initial=2))


def _thinned(order: Any) -> Any:
    """Points enough for a monotone curve, the first ones all kept."""
    return order[np.unique(np.geomspace(1, len(order), _MOST_POINTS).round().astype(int)) - 1]


def _histogram(label: str, values: Floats, edges: Floats, style: Any = "bars") -> Series:
    return Series(label, edges, np.histogram(values, edges)[0] / len(values) / np.diff(edges), style)


def hmp(scenario: Scenario[Any], result: Result) -> list[Panel]:
    columns, alpha = result.results["rows"].columns, result.inputs["fwer"]
    y, significant = _neglog10(columns["p_adjusted"].logs), columns["significant"]
    x: Any = (columns["start"] + columns["end"]) / 2 if "start" in columns else np.arange(len(y), dtype=float)
    title, labels = result.inputs.get("by", "Row"), []
    if "group" in columns:
        starts = np.flatnonzero(np.append(True, columns["group"][1:] != columns["group"][:-1]))
        if "window_bp" in result.inputs and len(starts) == 1:
            title = f"Position on {title} {columns['group'][0]}"
        else:
            if "start" in columns:  # Lay the groups end to end.
                for start, end in zip(starts[1:], [*starts[2:], len(x)], strict=False):
                    x[start:end] += x[start - 1] + result.inputs["step"] - x[start]
            middles = (x[starts] + x[np.append(starts[1:], len(x)) - 1]) / 2
            labels = list(zip(middles.tolist(), columns["group"][starts], strict=True))[
                :: math.ceil(len(starts) / _MOST_LABELS)
            ]
    series = [
        Series("not significant", x[~significant], y[~significant], "points"),
        Series("significant", x[significant], y[significant], "marks"),
    ]
    guide = Guide(f"threshold, adjusted p = {number(alpha)}", -math.log10(alpha))
    return [
        Panel(
            title,
            "-log10 adjusted p-value",
            [item for item in series if len(item.x)],
            [guide],
            x_labels=labels,
        )
    ]


def adjust(scenario: Scenario[Any], result: Result) -> list[Panel]:
    inputs, task, columns = result.inputs, scenario.task, result.results["rows"].columns
    level = level_of(inputs)
    present = np.flatnonzero(task.tests.present)
    order = _thinned(present[np.argsort(task.tests.logs[present], kind="stable")])
    style: Any = "points" if "by" in inputs or len(present) < 30 else "line"
    guide, q = Guide(f"level {number(level)}", level), columns["q"].values[order]
    if task.background is not None:
        both = np.concatenate([task.statistics[present], task.background])
        both = both[np.isfinite(both)]
        edges = np.histogram_bin_edges(both, 50)
        laws = [
            _histogram("observed", task.statistics[present], edges),
            _histogram("background", task.background, edges, "outline"),
        ]
        fdr = Series("", task.statistics[order], q, style)
        return [
            Panel("Statistic", "Density", laws),
            Panel("Statistic at the cut-off", "Empirical FDR", [fdr], [guide], y_is_chance=True),
        ]
    nulls = result.results["pi0"] or 1.0
    p_values = _histogram("", task.tests.values[present], np.linspace(0, 1, 21))
    return [
        Panel("p-value", "Density", [p_values], [Guide(f"true nulls, at pi0 = {number(nulls, 3)}", nulls)]),
        Panel(
            "-log10 p-value",
            "-log10 q-value" if "fdr" in inputs else "-log10 adjusted p-value",
            [Series("", _neglog10(task.tests.logs[order]), _neglog10(columns["q"].logs[order]), style)],
            [Guide(guide.label, -math.log10(level))],
        ),
    ]


def dist(scenario: Scenario[Any], result: Result) -> list[Panel]:
    inputs, rows = result.inputs, result.results["rows"]
    title, x_title, y_title = titles(result)
    y = np.array(rows.column("value", slice(None)), dtype=float)
    if inputs["function"] == "sample":
        y = y[np.isfinite(y)]
        edges = np.histogram_bin_edges(y, 40, tuple(np.quantile(y, [0, 0.95])) if len(y) else None)
        return [Panel("Value (the largest 5% not shown)", "Density", [_histogram(title, y, edges)])]
    law, at, function = law_of(scenario)[0], np.array(inputs["at"]), inputs["function"]
    if len(at) >= 20:
        return [Panel(x_title, y_title, [Series(title, np.sort(at), y[np.argsort(at)])])]
    # With few points, show the body of the law around them.
    body = np.array([0.01, 0.99]) if function == "quantile" else law.quantile(np.log([0.005, 0.9]))
    ends = np.append(
        np.log(body) if function == "quantile" and inputs["log"] else body[np.isfinite(body)], at
    )
    x = np.linspace(ends.min(), ends.max(), 60 if function == "quantile" else 300)
    x = x[x != 0] if function == "pdf" else x
    curve = evaluate(law, function, x, log=inputs["log"])
    return [
        Panel(
            x_title,
            y_title,
            [Series(title, x, getattr(curve, "values", curve)), Series("asked for", at, y, "marks")],
        )
    ]
