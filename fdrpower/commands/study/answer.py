"""From a study command's values to its result."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from fdrpower.commands.command import Command, Scenario
from fdrpower.commands.study.building import build_study
from fdrpower.commands.study.presets import Preset, Question
from fdrpower.commands.study.result import QUANTITIES, StudyResult, keys_for, limit_figures
from fdrpower.commands.study.unknowns import key_of, solved_value, stand_in
from fdrpower.core.designs import DESIGNS
from fdrpower.core.errors import InputError
from fdrpower.core.plan import best_plan, by_best_method, make_plan
from fdrpower.core.procedure import FDX
from fdrpower.core.progress import tracking
from fdrpower.core.solving import UNKNOWNS, Solution, sample_size, solve

DEFAULT_POWER = 0.8


def check(preset: Preset, command: Command, values: Mapping[str, Any]) -> Scenario[Question]:
    filled = preset.defaults(values) | dict(values)
    unknown = preset.unknown(values)
    study, inputs = build_study(filled | stand_in(unknown, filled) if unknown else filled)
    named = DESIGNS.get(inputs["design"]) if isinstance(filled.get("design", ""), str) else None
    keys = keys_for(study, (*preset.own_keys(study), *(named.reports if named else ())))
    solved_key = key_of(unknown, filled) if unknown else None
    if solved_key:
        if solved_key == "n" and not study.n:
            raise InputError("Every hypothesis has its own n, so there is none to solve for. Leave one out.")
        del inputs[solved_key]
        inputs["power"] = values.get("power", DEFAULT_POWER)
        if solved_key != "n":
            keys = list(dict.fromkeys([solved_key, *keys]))
    if "solve_for" in command.inputs:
        inputs["solve_for"] = unknown
    return Scenario(command, values, inputs, Question(study, preset, unknown, solved_key), tuple(keys))


def check_work(scenario: Scenario[Question]) -> None:
    study = scenario.task.study
    if study.method in ("exact", "approximate") and scenario.task.unknown is None and study.fdf_prob is None:
        best_plan(study)  # A law is computed only when it is read.


def _solution(scenario: Scenario[Question], method: str) -> tuple[Solution, dict[str, Any]]:
    question, target = scenario.task, scenario.inputs.get("power", 0.0)
    study = question.study
    if question.unknown is None:
        solution = Solution(make_plan(study, method), 0, at_floor=False)
    else:
        solution = solve(study, UNKNOWNS[question.unknown](study), target, method)
    plan, own = solution.plan, {}
    if question.solved_key:
        own[question.solved_key] = solved_value(question.solved_key, plan.study)
    if question.unknown == "n" and "n_fractional" in scenario.keys and not solution.at_floor:
        own["n_fractional"] = solve(study, sample_size(study, within=plan.study.n), target, method).value
    return solution, {key: own[key] if key in own else QUANTITIES[key].of(plan) for key in scenario.keys}


def _notes(scenario: Scenario[Question], solution: Solution, results: Mapping[str, Any]) -> list[str]:
    study, key, notes = solution.plan.study, scenario.task.solved_key, []
    if "n" in scenario.values and not study.n:
        notes.append("n is not used: every hypothesis has its own.")
    if (
        study.procedure.error_rate is FDX
        and study.level
        and study.fdf_bound is not None
        and "fdf_tail_uncontrolled" not in results
        and study.fdf_prob != "fdr"
    ):
        notes.append(f"fdr is not used: {study.procedure.name} runs at fdf_prob.")
    if (
        study.procedure.reducible
        and study.fdf_prob is not None
        and solution.plan.procedure.level == study.level
    ):
        notes.append(f"The FDF target already holds at the FDR of {study.level:g}, which caps the level.")
    if scenario.inputs.get("power", 1) < 0.05:
        notes.append(
            f"The target power is only {100 * scenario.inputs['power']:g}%. For 80%, write 0.8 or 80%."
        )
    if key and solution.at_floor:
        notes.append(f"The smallest {key} allowed, {results[key]:g}, is already enough.")
    return notes


def answer(scenario: Scenario[Question]) -> StudyResult:
    with tracking("Computing"):
        (solution, results), notes = by_best_method(scenario.task.study, partial(_solution, scenario))
    plan = solution.plan
    if "fdf_bound" in scenario.inputs:  # Its default follows from fdr and r1, which may only now be known.
        scenario = replace(scenario, inputs={**scenario.inputs, "fdf_bound": plan.study.bound})
    beside = [key for key in results if key in QUANTITIES and QUANTITIES[key].per_run]
    return StudyResult._of(
        scenario,
        plan.method,
        results,
        [*notes, *_notes(scenario, solution, results), *plan.cautions()],
        limit=limit_figures(plan),
        _solved=plan.study,
        _solution=solution.value,
        _at_floor=solution.at_floor,
        _rough=bool(plan.design_cautions),
        _large_m={}
        if plan.law is plan.limit
        else {key: QUANTITIES[key].of(plan.in_the_limit) for key in beside},
    )
