"""power, lpower, samplesize, control-fdf and lme."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fdrpower.commands import unknowns
from fdrpower.commands.figures import FIGURES, describe, figure_keys, limit_figures
from fdrpower.commands.scenario import Scenario
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.plan import Plan, by_best_method, make_plan
from fdrpower.core.progress import tracking
from fdrpower.core.solving import UNKNOWNS, Solution, sample_size, solve
from fdrpower.core.study import Study
from fdrpower.inputs.control import DEFAULT_LEVEL, FAMILY_WISE
from fdrpower.inputs.gather import Given
from fdrpower.inputs.study import build_study
from fdrpower.result import Context, Result

DEFAULT_POWER = 0.8
_COMPARED = frozenset(
    [
        "average_power",
        "lambda_power",
        "k_power",
        "false_discovery_rate",
        "fdf_tail",
        "expected_true",
        "expected_false",
    ]
)


@dataclass(frozen=True)
class Question:
    study: Study
    unknown: str | None
    solved_key: str | None
    """The unknown's key, which for an effect depends on the design."""


def settle(command: str, given: Given) -> None:
    if command == "samplesize":
        unknowns.clear_unknown(given)
    elif command == "lme":
        unknowns.leave_one_open(given)
    elif command == "control-fdf" and not given.pass_over("fwer", "control-fdf controls the FDF"):
        raise InputError(
            f"{KEY.fwer} does not go with control-fdf, which controls the FDF. Remove it, or use power."
        )


def _defaults(command: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Those that belong to one command."""
    if command == "lpower" and "lambda" not in values and "at_least" not in values:
        raise InputError(
            f"{KEY.lambda_} is missing. Give the share of true effects to find, or {KEY.at_least} a number."
        )
    if command == "control-fdf":
        fixed = "fdf_bound" in values or values.get("procedure") == "lehmann-romano"
        return {"fdf_prob": DEFAULT_LEVEL if fixed else "reduced"}
    if command != "lme":
        return {}
    if {"fdr", "fdf_prob"} & values.keys() or values.get("procedure", "holm") not in FAMILY_WISE:
        return {"design": "lme"}
    return {"design": "lme", "fwer": DEFAULT_LEVEL} | ({} if "hypotheses" in values else {"n_tests": 1})


def check(command: str, values: Mapping[str, Any]) -> Scenario[Question]:
    filled = _defaults(command, values) | dict(values)
    unknown = unknowns.unknown_of(command, values)
    study, inputs = build_study(filled | unknowns.stand_in(unknown, filled) if unknown else filled)
    keys = figure_keys(study)
    solved_key = unknowns.key_of(unknown, filled) if unknown else None
    if solved_key:
        if solved_key == "n" and not study.n:
            raise InputError("Every hypothesis has its own n, so there is none to solve for. Leave one out.")
        del inputs[solved_key]
        inputs["power"] = values.get("power", DEFAULT_POWER)
        keys = [solved_key] * (solved_key not in keys) + keys
    if command == "samplesize":
        inputs["solve_for"] = unknown
    elif command == "lme":
        keys += ["slope"] * (solved_key != "slope") + ["n_fractional"]
    elif command == "control-fdf" and study.level is not None:
        keys.append("fdf_tail_uncontrolled")
    if inputs["design"] == "lme":
        keys.append("design_effect")
    return Scenario(command, values, inputs, Question(study, unknown, solved_key), tuple(keys))


def check_work(scenario: Scenario[Question]) -> None:
    study = scenario.task.study
    if study.method in ("exact", "approximate") and scenario.task.unknown is None and study.fdf_prob is None:
        by_best_method(
            study, lambda method: make_plan(study, method)
        )  # A law is computed only when it is read.


def _solution(scenario: Scenario[Question], method: str) -> tuple[Solution, dict[str, Any]]:
    question, target = scenario.task, scenario.inputs.get("power", 0.0)
    study = question.study
    if question.unknown is None:
        solution = Solution(make_plan(study, method), 0, at_floor=False)
    else:
        solution = solve(study, UNKNOWNS[question.unknown](study), target, method)
    plan = solution.plan
    own = {"slope": scenario.inputs.get("slope"), "n_fractional": float(plan.study.n) or None}
    if question.solved_key:
        own[question.solved_key] = unknowns.solved_value(question.solved_key, plan.study)
    if question.unknown == "n" and "n_fractional" in scenario.keys and not solution.at_floor:
        own["n_fractional"] = solve(study, sample_size(study, within=plan.study.n), target, method).value
    return solution, {key: own[key] if key in own else FIGURES[key](plan) for key in scenario.keys}


def _notes(scenario: Scenario[Question], solution: Solution, results: Mapping[str, Any]) -> list[str]:
    study, key, notes = solution.plan.study, scenario.task.solved_key, []
    if "n" in scenario.values and not study.n:
        notes.append("n is not used: every hypothesis has its own.")
    if (
        study.procedure == "lehmann-romano"
        and study.level
        and study.fdf_bound is not None
        and "fdf_tail_uncontrolled" not in results
        and study.fdf_prob != "fdr"
    ):
        notes.append("fdr is not used: lehmann-romano runs at fdf_prob.")
    if (
        study.procedure == "bh"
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


def _inputs(scenario: Scenario[Question], plan: Plan) -> Mapping[str, Any]:
    """The default FDF bound follows from fdr and r1, either of which may only now be known."""
    return (
        {**scenario.inputs, "fdf_bound": plan.study.bound}
        if "fdf_bound" in scenario.inputs
        else scenario.inputs
    )


def answer(scenario: Scenario[Question]) -> Result:
    with tracking("Computing"):
        (solution, results), notes = by_best_method(
            scenario.task.study, lambda method: _solution(scenario, method)
        )
    plan = solution.plan
    compared = [] if plan.law is plan.limit else [key for key in scenario.keys if key in _COMPARED]
    return scenario.result(
        plan.method,
        results,
        [*notes, *_notes(scenario, solution, results), *plan.cautions()],
        limit=limit_figures(plan),
        inputs=_inputs(scenario, plan),
        context=describe(plan, compared)
        | Context(
            solution=solution.value,
            at_floor=solution.at_floor,
            solved=scenario.task.solved_key,
        ),
    )
