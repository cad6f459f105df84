"""From a study command's values to its result."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from fdrpower.commands.command import Command, Scenario
from fdrpower.commands.study.building import build_study
from fdrpower.commands.study.correlation import check_method
from fdrpower.commands.study.costs import stand_ins
from fdrpower.commands.study.presets import DEFAULT_POWER, Preset, Question
from fdrpower.commands.study.result import QUANTITIES, WITH_ERRORS, StudyResult, keys_for, limit_figures
from fdrpower.commands.study.unknowns import effect_in, key_of, other_forms, solved_value, stand_in
from fdrpower.core.errors import KEY, InputError, NoAnswerError, TooLargeError, spelled
from fdrpower.core.model.design import MAX_COUNT
from fdrpower.core.model.designs import DESIGNS
from fdrpower.core.model.procedure import FDX
from fdrpower.core.model.study import Study
from fdrpower.core.progress import tracking
from fdrpower.core.solve.cost import Choice, at_an_end, optimum, within_budget
from fdrpower.core.solve.plan import Plan, best_plan, by_best_method, make_plan
from fdrpower.core.solve.search import UNKNOWNS, Solution, sample_size, solve
from fdrpower.core.words import percent


def check(preset: Preset, command: Command, values: Mapping[str, Any]) -> Scenario[Question]:
    filled = preset.defaults(values) | dict(values)
    unknown = preset.unknown(values)
    trial = stand_ins(filled)
    trial |= stand_in(unknown, filled | trial) if unknown else {}
    study, inputs = build_study(filled | trial)
    check_method(study)
    inputs = {key: value for key, value in inputs.items() if key not in trial}
    named = (
        DESIGNS.get(inputs["design"])
        if isinstance(filled.get("design", ""), str) and not study.pilot
        else None
    )
    keys = keys_for(study, (*preset.own_keys(study), *(named.reports if named else ())))
    target = values.get("assurance", 0.5) if study.discoveries else values.get("power", DEFAULT_POWER)
    solved_key = key_of(unknown, filled) if unknown else None
    if solved_key:
        if solved_key == "n" and not study.n:
            raise InputError("Every hypothesis has its own n, so there is none to solve for. Leave one out.")
        if not study.discoveries:
            inputs["power"] = target
        if solved_key == "n" and study.pilot:
            keys += ["n_low", "n_high"]
        if solved_key != "n":
            keys = list(dict.fromkeys([solved_key, *keys]))
    if "optimize" in values:
        keys += [values["optimize"], "choices"]
    if "solve_for" in command.inputs:
        inputs["solve_for"] = unknown
    forms = other_forms(filled, solving=unknown == "effect")
    return Scenario(
        command,
        values,
        inputs,
        Question(study, preset, unknown, solved_key, forms, target),
        (*keys, *forms, *_correlated_keys(study, keys)),
    )


def _correlated_keys(study: Study, keys: Sequence[str]) -> Iterator[str]:
    if study.dependence and study.knows_effects:
        if study.method == "auto" and study.m:
            yield from (f"{key}_se" for key in keys if key in WITH_ERRORS)
        yield from (f"independent_{key}" for key in keys if _is_compared(key, study))


def _is_compared(key: str, study: Study) -> bool:
    return bool(key in QUANTITIES and QUANTITIES[key].per_run) or (
        key == "level" and study.fdf_prob is not None and study.dependence is not None
    )


def _beside_independent(plan: Plan, results: dict[str, Any], keys: Sequence[str]) -> Plan | None:
    """Adds the standard errors, and the figures for independent tests at the same sample size."""
    study, independent = replace(plan.study, dependence=None), None
    with suppress(NoAnswerError):
        independent = best_plan(study if study.m else replace(study, m=MAX_COUNT, method=plan.method), 0.4)[0]
    for key in keys:
        if key.endswith("_se"):
            error = plan.power_error if key == "average_power_se" else plan.law.error_of(results[key[:-3]])
            results[key] = error if plan.law.sample_size else None
        elif key.startswith("independent_"):
            results[key] = independent and QUANTITIES[key.removeprefix("independent_")].of(independent)
    return independent


def check_work(scenario: Scenario[Question]) -> None:
    study = scenario.task.study
    known = scenario.task.unknown is None and study.fdf_prob is None and "budget" not in scenario.inputs
    if known and study.method in ("exact", "approximate"):
        best_plan(study)  # A law is computed only when it is read.


def _solution(scenario: Scenario[Question], method: str) -> tuple[Solution, dict[str, Any]]:
    question, target = scenario.task, scenario.task.target
    study = question.study
    own: dict[str, Any] = {}
    if key := scenario.inputs.get("optimize"):
        solution, choices = optimum(study, method, target=target, budget=scenario.inputs.get("budget"))
        study = solution.plan.study
        own = {
            key: study.design.effort(key),
            "choices": [dict(zip((key, *Choice._fields[1:]), each, strict=True)) for each in choices],
        }
    else:
        study = within_budget(study, scenario.inputs["budget"]) if "budget" in scenario.inputs else study
        if question.unknown is None:
            solution = Solution(make_plan(study, method), 0, at_floor=False)
        else:
            solution = solve(study, UNKNOWNS[question.unknown](study), target, method)
    plan = solution.plan
    own |= {key: effect_in(key, plan.study.design, scenario.inputs) for key in question.forms}
    if question.solved_key:
        own[question.solved_key] = solved_value(question.solved_key, plan.study)
    if question.unknown == "n" and "n_fractional" in scenario.keys and not solution.at_floor:
        own["n_fractional"] = solve(study, sample_size(study, within=plan.study.n), target, method).value
    if "n_low" in scenario.keys:
        own |= _range_of_n(plan.study, target)
    return solution, {
        key: own[key] if key in own else QUANTITIES[key].of(plan)
        for key in scenario.keys
        if key in own or key in QUANTITIES
    }


def _range_of_n(study: Study, target: float) -> dict[str, Any]:
    """The sizes that have a 10% and a 90% chance of being enough."""
    ends: dict[str, Any] = {"n_high": None}
    noise = study.pilot is not None and study.pilot.is_noise
    for key, chance, step in [("n_low", 0.1, 0.7), *([] if noise else [("n_high", 0.9, 1.5)])]:
        own, unknown = replace(study, assurance=chance), sample_size(study)
        unknown = replace(unknown, start=min(max(round(study.n * step), unknown.low), unknown.high))
        try:
            ends[key] = solve(own, unknown, chance if study.discoveries else target, "pilot").value
        except NoAnswerError:
            ends[key] = None
    low, high, chance = ends["n_low"] or study.n, ends["n_high"], study.assurance or 0.5
    # Separate searches can differ by a step, which must not put n outside its own range.
    return {
        "n_low": min(low, study.n) if chance >= 0.1 else low,
        "n_high": high and (max(high, study.n) if chance <= 0.9 else high),
    }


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
    notes += scenario.task.preset.notes(scenario.values, study)
    if study.pilot:
        from fdrpower.commands.study.pilot_words import doubts

        notes += doubts(study.pilot)
    if key == "n" and solution.plan.family.curve.discrete:
        notes += _saw_teeth(solution.plan, scenario.task.target)
    if (chosen := scenario.inputs.get("optimize")) and at_an_end(chosen, results[chosen]):
        notes.append(
            f"The best {chosen} is at the end of the range that is searched, so check the two costs."
        )
    if key == "fdr" and results["fdr"] > 0.5:
        notes.append(
            f"The study is too small for that power: at an FDR of {results['fdr']:.2g}, most discoveries "
            f"could be false. Raise {KEY.n}, or lower {KEY.power}."
        )
    if scenario.inputs.get("power", 1) < 0.05:
        notes.append(
            f"The target power is only {100 * scenario.inputs['power']:g}%. For 80%, write 0.8 or 80%."
        )
    if key and solution.at_floor and not (study.pilot and study.pilot.is_noise):
        notes.append(f"The smallest {key} allowed, {results[key]:g}, is already enough.")
    return notes


def _saw_teeth(plan: Plan, target: float) -> Iterator[str]:
    for n in range(int(plan.study.n) + 1, int(plan.study.n) + 4):
        with suppress(NoAnswerError, TooLargeError):
            if (power := make_plan(replace(plan.study, n=n), plan.method).power) < target:
                yield (
                    f"A discrete test's power does not rise steadily: with {n:,} {plan.study.design.unit} "
                    f"it falls back to {percent(power)}."
                )
                return


def answer(scenario: Scenario[Question]) -> StudyResult:
    with tracking("Computing"):
        (solution, results), notes = by_best_method(scenario.task.study, partial(_solution, scenario))
        plan, usual, keys = solution.plan, None, scenario.keys
        correlated = plan.study.dependence is not None and plan.study.knows_effects
        plain = _beside_independent(plan, results, keys) if correlated else plan
        if plain and plain is not plan and plan.method == "simulation" and plain.method == "asymptotic":
            notes.append(
                "The figures for independent tests are the large-m limit's; exact ones would be slow."
            )
        if plain and any(member.usual_analysis for member in plan.study.design.members):
            from fdrpower.commands.study.usual import usual_analysis

            usual = usual_analysis(plain, scenario.task.target, correlated=correlated)
    cautions = [note for note in plan.cautions() if not (usual and note in plan.formula_error)]
    if "fdf_bound" in scenario.inputs:  # Its default follows from fdr and r1, which may only now be known.
        scenario = replace(scenario, inputs={**scenario.inputs, "fdf_bound": plan.study.bound})
    beside = [key for key in results if key in QUANTITIES and QUANTITIES[key].per_run]
    return StudyResult._of(
        scenario,
        plan.method,
        results,
        [*filter(None, [usual]), *notes, *_notes(scenario, solution, results), *cautions],
        limit=limit_figures(plan),
        _solved=plan.study,
        _solution=solution.value,
        _at_floor=solution.at_floor,
        _runs=plan.law.sample_size,
        _rough=bool(usual or plan.design_cautions),
        _lead=usual and spelled(usual),
        _large_m={}
        if plan.study.pilot or correlated or plan.law is plan.limit
        else {key: QUANTITIES[key].of(plan.in_the_limit) for key in beside},
    )
