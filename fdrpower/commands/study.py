"""power, lpower, samplesize and control-fdf."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fdrpower.commands.figures import FIGURES, describe, figure_keys, limit_figures
from fdrpower.commands.scenario import Scenario
from fdrpower.core.errors import InputError
from fdrpower.core.plan import by_best_method, make_plan
from fdrpower.core.solving import MAX_N, Solution, Unknown, sample_size, solve
from fdrpower.core.study import Study
from fdrpower.inputs.control import DEFAULT_LEVEL
from fdrpower.inputs.gather import Given
from fdrpower.inputs.study import build_study
from fdrpower.result import Result

DEFAULT_POWER = 0.8
_COMPARED = (
    "average_power",
    "lambda_power",
    "k_power",
    "false_discovery_rate",
    "fdf_tail",
    "expected_true",
    "expected_false",
)


@dataclass(frozen=True)
class Question:
    study: Study
    unknown: Unknown | None = None
    target: float = DEFAULT_POWER


def settle(command: str, given: Given) -> None:
    if command == "samplesize" and not given.pass_over("n", "samplesize solves for it"):
        raise InputError("--n is what samplesize solves for. Remove it, or use power.")


def check(command: str, values: Mapping[str, Any]) -> Scenario[Question]:
    filled = dict(values)
    if command == "lpower" and "lambda" not in values and "at_least" not in values:
        raise InputError(
            "--lambda is missing. Give the share of true effects to find, or --at-least a number."
        )
    if command == "control-fdf":
        if "fwer" in values:
            raise InputError(
                "--fwer does not go with control-fdf, which controls the FDF. Remove it, or use power."
            )
        fixed = "fdf_bound" in values or values.get("procedure") == "lehmann-romano"
        filled.setdefault("fdf_prob", DEFAULT_LEVEL if fixed else "reduced")
    if command == "samplesize":
        filled["n"] = MAX_N
    study, inputs = build_study(filled)
    keys = figure_keys(study)
    if command == "control-fdf" and study.level is not None:
        keys.append("fdf_tail_uncontrolled")
    question = Question(study)
    if command == "samplesize":
        if not study.n:
            raise InputError("Every hypothesis has its own n, so there is none to solve for. Leave one out.")
        del inputs["n"]
        inputs["power"] = values.get("power", DEFAULT_POWER)
        question = Question(study, sample_size(study), inputs["power"])
    return Scenario(command, values, inputs, question, tuple(keys))


def answer(scenario: Scenario[Question]) -> Result:
    question = scenario.task

    def work(method: str) -> tuple[Solution, dict[str, Any]]:
        if question.unknown is None:
            solution = Solution(make_plan(question.study, method), 0, at_floor=False)
        else:
            solution = solve(question.study, question.unknown, question.target, method)
        return solution, {key: FIGURES[key](solution.plan) for key in scenario.keys}

    (solution, results), notes = by_best_method(question.study, work)
    plan = solution.plan
    if "n" in scenario.values and not plan.study.n:
        notes.append("n is not used: every hypothesis has its own.")
    if solution.at_floor:
        notes.append(f"The smallest n that the design allows, {solution.value:g}, is already enough.")
    compared = [] if plan.law is plan.limit else [key for key in scenario.keys if key in _COMPARED]
    return scenario.result(
        plan.method,
        results,
        [*notes, *plan.cautions()],
        limit=limit_figures(plan),
        **describe(plan, compared),
    )
