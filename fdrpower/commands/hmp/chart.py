"""Groups or windows against their threshold."""

import math
from typing import Any

import numpy as np

from fdrpower.commands.command import Scenario
from fdrpower.commands.hmp.result import HmpResult
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.words import number
from fdrpower.output.panels import Guide, Panel, Series, neglog10

_MOST_LABELS = 40


def check_chart(scenario: Scenario[Any]) -> None:
    if "rows" not in scenario.keys:
        raise InputError(
            f"{KEY.plot} shows hmp's groups or windows. Add {KEY.by}, {KEY.window} or {KEY.window_bp}."
        )


def chart(result: HmpResult) -> list[Panel]:
    columns, alpha = result.rows.columns, result.inputs["fwer"]
    y, significant = neglog10(columns["p_adjusted"].logs), columns["significant"]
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
