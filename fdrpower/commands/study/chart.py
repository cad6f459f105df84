"""Charts of a study: its power curve, and the laws of its TPF and FDF."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from fdrpower.commands.study.bins import bin_edges
from fdrpower.commands.study.curves import along, axis_title, describe_scenario, main_figure, power_title
from fdrpower.commands.study.result import StudyResult
from fdrpower.commands.study.unknowns import solved_value
from fdrpower.core.errors import NoAnswerError
from fdrpower.core.limit import LimitLaw
from fdrpower.core.plan import Plan, best_plan, by_best_method, make_plan
from fdrpower.core.progress import tracking
from fdrpower.core.solving import UNKNOWNS, Unknown
from fdrpower.core.study import Study
from fdrpower.core.words import number, percent, stated_percent
from fdrpower.output.panels import Answer, Guide, Panel, Series

_POINTS = 21
_TITLES = {"tpf": "Share of true effects found (TPF)", "fdf": "Share of discoveries that are false (FDF)"}


def _curve(study: Study, unknown: Unknown, key: str, grid: list[float]) -> list[tuple[float, float]]:
    """Power at each value of the unknown, with more values wherever it rises steeply."""
    found: dict[float, tuple[float, float]] = {}
    for _ in range(4):
        for value in {int(value) if unknown.whole else value for value in grid}.difference(found):
            there = unknown.put(study, value)
            with suppress(NoAnswerError):
                found[value] = (
                    solved_value(key, there),
                    by_best_method(there, partial(make_plan, there, rough=True))[0].power,
                )
        grid = [(a + b) / 2 for a, b in pairwise(sorted(found)) if abs(found[b][1] - found[a][1]) > 0.05]
    return [found[value] for value in sorted(found)]


def power_curves(results: Sequence[StudyResult], swept: Sequence[str]) -> Panel:
    """Against what was solved for if all solved for the same, and otherwise against n."""
    results = [result for result in results if not result.error]
    keys = {result._question.solved_key or "n" for result in results}
    key = keys.pop() if len(keys) == 1 else "n"
    places = [result._study.n if key == "n" else result._solution for result in results]
    wide = max(places) > 15 * min(places) or key in ("fdr", "r1")
    if wide:
        grid = np.geomspace(min(places) / 10, max(places) * 4, _POINTS)
    else:
        grid = np.linspace(0, 1.8 * max(places), _POINTS)[1:]
    series, answers, several = [], [], len(results) > 1
    with tracking("Plotting") as update:
        for index, result in enumerate(results):
            study = result._study
            unknown = UNKNOWNS["n" if key == "n" else str(result._question.unknown)](study)
            own = np.clip([*(grid.round() if key == "n" else grid), places[index]], unknown.low, unknown.high)
            points = _curve(study, unknown, key, np.unique(own).tolist())
            update((index + 1) / len(results))
            label = describe_scenario(result, swept) or result.name or (f"job {index + 1}" if several else "")
            series.append(Series.through(label, points))
            x = solved_value(key, study)
            power = result.results[result._power_key] or 0.0
            answers.append(Answer(number(x) if several else f"{number(x)}: {percent(power)}", x, power))
    targets = sorted({result._question.target for result in results if result._question.unknown})
    titles = [{power_title(result) for result in results}, {axis_title(key, result) for result in results}]
    y_title, x_title = (
        found.pop() if len(found) == 1 else plain
        for found, plain in zip(titles, ("Power", "Sample size"), strict=True)
    )
    guides = [Guide(f"target {stated_percent(target)}", target) for target in targets]
    return Panel(x_title, y_title, series, guides, answers, "x" if wide else "", y_is_chance=True)


def chart(result: StudyResult) -> list[Panel]:
    study = result._study
    if study.pilot:
        from fdrpower.commands.study.pilot_chart import pilot_chart

        fixed = replace(study, level=result.level, fdf_prob=None) if study.procedure.reducible else study
        answer = Answer(
            f"{study.n:,} {study.design.unit}: {result.discoveries:,}", study.n, result.discoveries
        )
        return pilot_chart(fixed, study.pilot, result.inputs["pilot"], [int(study.n)], [answer])
    panels = [power_curves([result], ())] if study.n else []
    if study.knows_effects and (result._question.preset.plots_spread or not panels):
        plan = best_plan(study)[0]
        panels += [_law(plan, name) for name in _TITLES if name == "tpf" or study.effect_share < 1]
    return panels


def sweep_chart(results: Sequence[StudyResult], swept: Sequence[str]) -> list[Panel]:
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
        return beside_normal(plan, name, [])
    above = plan.law.tpf_above if name == "tpf" else plan.law.fdf_above
    low, high = 0.0, 1.0
    for _ in range(3):  # Close in on where all but the outer 0.05% lies.
        grid = np.linspace(low, high, 33)
        tail = above(grid)
        low, high = grid[max(int(np.sum(tail > 0.9995)) - 1, 0)], grid[min(int(np.sum(tail > 0.0005)), 32)]
    edges = bin_edges(low, high, plan.family.non_null if name == "tpf" else None)
    chances = -np.diff(above(np.where(edges <= 0, -1.0, np.minimum(edges, 1))))
    return beside_normal(
        plan,
        name,
        [Series(plan.method.replace("simulation", "simulated"), edges, chances / np.diff(edges), "bars")],
    )


def beside_normal(plan: Plan, name: str, series: list[Series]) -> Panel:
    limit, study = plan.limit, plan.study
    mean, sd = (
        (0.0, None)
        if study.m is None or study.pilot
        else (limit.power, limit.tpf_sd)
        if name == "tpf"
        else (limit.false_discovery_rate, limit.fdf_sd)
    )
    if sd:
        x = np.linspace(max(mean - 4 * sd, 0), min(mean + 4 * sd, 1), 200)
        density = np.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * math.sqrt(2 * math.pi))
        series.append(Series("normal approximation (independent tests)", x, density))
    word, bar = ("lambda", study.lambda_) if name == "tpf" else ("bound", study.bound)
    guides = [] if bar is None else [Guide(f"{word} {number(bar)}", bar, upright=True)]
    return Panel(_TITLES[name], "Density", series, guides)
