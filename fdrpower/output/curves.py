"""The figure that a sweep is about, as curves: for the terminal's chart and for plots."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fdrpower.core.words import input_text, number, percent
from fdrpower.inputs.commands import every_input
from fdrpower.output.reports.study import finding, power_key
from fdrpower.result import Result

Curves = dict[str, list[tuple[float, float]]]


def power_title(result: Result, swept: Sequence[str] = ()) -> str:
    if power_key(result) == "average_power":
        return "Average power"
    if "lambda" in swept or "at_least" in swept:
        return "Chance of finding " + (
            "at least lambda of the true effects" if "lambda" in swept else "at least so many true effects"
        )
    return f"Chance of {finding(result)}"


def axis_title(key: str, result: Result) -> str:
    return f"Sample size ({result._context['unit']})" if key == "n" else every_input()[key].label


def main_figure(result: Result, swept: Sequence[str]) -> tuple[str, str, Callable[[Any], str]]:
    """Its key, its title, and how it is written."""
    if solved := result._context.get("solved"):
        title = axis_title(solved, result)
        return solved, f"{title} needed", number
    if result.command == "control-fdf":
        return "level", "Level to run the procedure at", number
    return power_key(result), power_title(result, swept), percent


def x_input(sizes: Mapping[str, int]) -> str:
    """Of the swept inputs, the one with the most values, and n in a tie."""
    return max(sizes, key=lambda key: (sizes[key], key == "n"))


def describe_scenario(result: Result, keys: Sequence[str]) -> str:
    return ", ".join(f"{key.replace('_', ' ')} {input_text(result.inputs[key])}" for key in keys)


def along(results: Sequence[Result], swept: Sequence[str], figure: str) -> tuple[str, Curves]:
    """One swept input, and a curve of the figure along it for each setting of the others."""
    x = x_input({key: len({result.inputs[key] for result in results}) for key in swept})
    others = [key for key in swept if key != x]
    curves: Curves = {}
    for result in results:
        if result.error is None and not isinstance(result.inputs[x], str):
            curves.setdefault(describe_scenario(result, others), []).append(
                (result.inputs[x], result.results[figure])
            )
    return x, {label: sorted(points) for label, points in curves.items()}
