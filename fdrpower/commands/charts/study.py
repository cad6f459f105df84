"""Charts of a study: its power curve, and the laws of its TPF and FDF."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from fdrpower.commands.charts.bins import bin_edges
from fdrpower.commands.scenario import Scenario
from fdrpower.commands.unknowns import solved_value
from fdrpower.core.errors import NoAnswerError
from fdrpower.core.limit import LimitLaw
from fdrpower.core.plan import Plan, by_best_method, make_plan
from fdrpower.core.progress import tracking
from fdrpower.core.solving import UNKNOWNS, Unknown
from fdrpower.core.study import Study
from fdrpower.core.words import number, percent, stated_percent
from fdrpower.output.curves import along, axis_title, describe_scenario, main_figure, power_title
from fdrpower.output.panels import Answer, Guide, Panel, Series
from fdrpower.result import Result

_POINTS = 21
_TITLES = {"tpf": "Share of true effects found (TPF)", "fdf": "Share of discoveries that are false (FDF)"}


def _plan(study: Study) -> Plan:
    return by_best_method(study, lambda method: make_plan(study, method))[0]


def _answered(scenario: Scenario[Any], result: Result) -> tuple[Study, float]:
    """The study at its answer, and the solver's value for the unknown (n if there is none)."""
    study, unknown = scenario.task.study, scenario.task.unknown
    if unknown is None:
        return study, study.n
    return UNKNOWNS[unknown](study).put(study, result._context["solution"]), result._context["solution"]


def _curve(study: Study, unknown: Unknown, key: str, grid: list[float]) -> list[tuple[float, float]]:
    """Power at each value of the unknown, with more values wherever it rises steeply."""
    found: dict[float, tuple[float, float]] = {}
    for _ in range(4):
        for value in {int(value) if unknown.whole else value for value in grid}.difference(found):
            there = unknown.put(study, value)
            with suppress(NoAnswerError):
                found[value] = solved_value(key, there), _plan(there).power
        grid = [(a + b) / 2 for a, b in pairwise(sorted(found)) if abs(found[b][1] - found[a][1]) > 0.05]
    return [found[value] for value in sorted(found)]


def power_curves(
    scenarios: Sequence[Scenario[Any]], results: Sequence[Result], swept: Sequence[str]
) -> Panel:
    """Against what was solved for if all solved for the same, and otherwise against n."""
    pairs = [
        (scenario, result) for scenario, result in zip(scenarios, results, strict=True) if not result.error
    ]
    keys = {scenario.task.solved_key or "n" for scenario, _ in pairs}
    key = keys.pop() if len(keys) == 1 else "n"
    answered = [_answered(*pair) for pair in pairs]
    places = [study.n if key == "n" else value for study, value in answered]
    wide = max(places) > 15 * min(places) or key in ("fdr", "r1")
    series, answers = [], []
    with tracking("Plotting") as update:
        for index, ((scenario, result), (study, _)) in enumerate(zip(pairs, answered, strict=True)):
            unknown = UNKNOWNS["n" if key == "n" else scenario.task.unknown](study)
            grid = (
                np.geomspace(min(places) / 10, max(places) * 4, _POINTS)
                if wide
                else np.linspace(0, 1.8 * max(places), _POINTS)[1:]
            )
            grid = np.unique(
                np.clip([*(grid.round() if key == "n" else grid), places[index]], unknown.low, unknown.high)
            )
            points = _curve(study, unknown, key, grid.tolist())
            update((index + 1) / len(pairs))
            label = describe_scenario(result, swept) or result.name or f"job {index + 1}" * (len(pairs) > 1)
            series.append(Series.through(label, points))
            x = solved_value(key, study)
            power = dict(points)[x]
            answers.append(
                Answer(number(x) if len(pairs) > 1 else f"{number(x)}: {percent(power)}", x, power)
            )
    targets = sorted({result.inputs["power"] for _, result in pairs if "power" in result.inputs})
    titles = [{power_title(result) for _, result in pairs}, {axis_title(key, result) for _, result in pairs}]
    y_title, x_title = (
        found.pop() if len(found) == 1 else plain
        for found, plain in zip(titles, ("Power", "Sample size"), strict=True)
    )
    guides = [Guide(f"target {stated_percent(target)}", target) for target in targets]
    return Panel(x_title, y_title, series, guides, answers, "x" * wide, y_is_chance=True)


def one_study(scenario: Scenario[Any], result: Result) -> list[Panel]:
    study, _ = _answered(scenario, result)
    panels = [power_curves([scenario], [result], ())] if study.n else []
    if study.knows_effects and (scenario.command in ("lpower", "control-fdf") or not panels):
        plan = _plan(study)
        panels += [_law(plan, name) for name in _TITLES if name == "tpf" or study.effect_share < 1]
    return panels


def sweep(results: Sequence[Result], swept: Sequence[str]) -> list[Panel]:
    first = next(result for result in results if result.error is None)
    key, title, show = main_figure(first, swept)
    x, curves = along(results, swept, key)
    series = [Series.through(label, points) for label, points in curves.items()]
    log = "".join(
        axis for axis in "xy" if _spans_decades([value for item in series for value in getattr(item, axis)])
    )
    chance = show is percent
    return [
        Panel(
            axis_title(x, first),
            title,
            series,
            log=log.replace("y", "") if chance else log,
            y_is_chance=chance,
        )
    ]


def _spans_decades(values: list[float]) -> bool:
    return bool(values) and min(values) > 0 and max(values) > 50 * min(values)


def _law(plan: Plan, name: str) -> Panel:
    if isinstance(plan.law, LimitLaw):
        return _beside_normal(plan, name, [])
    above = plan.law.tpf_above if name == "tpf" else plan.law.fdf_above
    low, high = 0.0, 1.0
    for _ in range(3):  # Close in on where all but the outer 0.05% lies.
        grid = np.linspace(low, high, 33)
        tail = above(grid)
        low, high = grid[max(int(np.sum(tail > 0.9995)) - 1, 0)], grid[min(int(np.sum(tail > 0.0005)), 32)]
    edges = bin_edges(low, high, plan.family.non_null if name == "tpf" else None)
    chances = -np.diff(above(np.where(edges <= 0, -1.0, np.minimum(edges, 1))))
    return _beside_normal(
        plan,
        name,
        [Series(plan.method.replace("simulation", "simulated"), edges, chances / np.diff(edges), "bars")],
    )


def _beside_normal(plan: Plan, name: str, series: list[Series]) -> Panel:
    limit, study = plan.limit, plan.study
    mean, sd = (limit.power, limit.tpf_sd) if name == "tpf" else (limit.false_discovery_rate, limit.fdf_sd)
    if sd:
        x = np.linspace(max(mean - 4 * sd, 0), min(mean + 4 * sd, 1), 200)
        density = np.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * math.sqrt(2 * math.pi))
        series.append(Series("normal approximation (independent tests)", x, density))
    word, bar = ("lambda", study.lambda_) if name == "tpf" else ("bound", study.bound)
    guides = [] if bar is None else [Guide(f"{word} {number(bar)}", bar, upright=True)]
    return Panel(_TITLES[name], "Density", series, guides)


def simulated_laws(scenario: Scenario[Any], result: Result) -> list[Panel]:
    study = scenario.task.study
    family, procedure = study.family(), study.procedure_at(result.results["level"])
    plan = Plan(study, "asymptotic", family, procedure, LimitLaw(family, procedure))
    return [
        _beside_normal(plan, name, [Series("simulated", edges, np.array(shares) / np.diff(edges), "bars")])
        for name, (edges, shares) in result._context["histograms"].items()
    ]
