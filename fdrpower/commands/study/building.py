"""From checked values to a study: the rules that tie one input to another."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fdrpower.commands.study.correlation import dependence_of
from fdrpower.commands.study.costs import COST_KEYS, prices_of
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.model.design import Design
from fdrpower.core.model.study import Study
from fdrpower.inputs.control import error_control
from fdrpower.inputs.design import build_design, build_list, check_n
from fdrpower.output.hints import shown


def build_study(values: Mapping[str, Any]) -> tuple[Study, dict[str, Any]]:
    """The study, and every input that it uses, defaults too."""
    design: Design
    m: int | None
    if "pilot" in values:
        from fdrpower.inputs.pilot import build_piloted

        design, inputs = build_piloted(values)
        non_null, m, needs_n, values = None, design.m, True, {**values, "n_tests": design.m}
    elif "hypotheses" in values:
        design, inputs = build_list(values)
        non_null = sum(item.get("count", 1) for item in values["hypotheses"])
        m = non_null + inputs["nulls"]
        needs_n = any("n" not in item for item in values["hypotheses"])
    elif "nulls" in values:
        raise InputError(
            f"nulls goes with a hypotheses list. Give one, or use {KEY.n_tests} and {KEY.non_null}."
        )
    else:
        design, inputs = build_design(values)
        non_null, m, needs_n = values.get("non_null"), values.get("n_tests"), True
    if "sheet" in values and "effects" not in values:
        raise InputError(
            f"{KEY.sheet} is {shown(values['sheet'])}, but no table is read. Name the workbook with "
            f"{KEY.effects} or {KEY.pilot}."
        )
    if needs_n:
        check_n(design, values.get("n"))
    control = error_control(values)
    study = Study(
        design=design,
        n=values["n"] if needs_n else 0,
        m=m,
        r1=values.get("r1"),
        non_null=non_null,
        procedure=control.procedure,
        level=control.levels.get("fdr") or control.levels.get("fwer") or control.levels.get("alpha"),
        fdf_bound=values.get("fdf_bound"),
        fdf_prob=control.levels.get("fdf_prob"),
        lambda_=values.get("lambda"),
        at_least=values.get("at_least"),
        dropout=values.get("dropout"),
        discoveries=values.get("discoveries"),
        assurance=values.get("assurance"),
        prices=prices_of(design, values),
        method=values.get("method", "auto"),
    )
    for key in ("dropout", "subject_cost"):
        if key in values and not study.n:
            raise InputError(
                f"{KEY[key]} applies to the study's n, but every hypothesis has its own. Leave one out."
            )
    _check_tests(study, values)
    _check_method(study, values)
    inputs |= {
        key: values[key] for key in ("sheet", "n", "n_tests", "r1", "non_null", "dropout") if key in values
    } | control.inputs
    if study.bound is not None:
        inputs["fdf_bound"] = study.bound
    inputs |= {
        key: values[key]
        for key in ("lambda", "at_least", "discoveries", "assurance", *COST_KEYS)
        if key in values
    }
    dependence, correlation = (None, {}) if study.pilot else dependence_of(study, values)
    inputs |= {"method": study.method} | correlation
    return replace(study, dependence=dependence) if dependence else study, inputs


def _check_tests(study: Study, values: Mapping[str, Any]) -> None:
    asks_more = any(key in values for key in _NEED_TESTS)
    if not study.knows_effects and (not study.procedure.single_step or asks_more):
        raise InputError(
            f"{KEY.r1} is missing. Give the share of tests that have a true effect (such as {KEY.r1} 0.05), "
            f"or their number with {KEY.non_null}. For one test alone, give {KEY.alpha} 0.05."
        )
    if study.assurance and not (study.pilot or study.discoveries):
        raise InputError(
            f"{KEY.assurance} needs {KEY.pilot} or {KEY.discoveries}. For the chance of finding a share of "
            f"stated effects, give {KEY.lambda_} with {KEY.power}."
        )
    if study.m is None:
        # Under a factor, the shares found and false vary from study to study however many tests there are.
        factor = values.get("rho") and "block_size" not in values
        needs = [
            KEY[key]
            for key in (("non_null", "at_least", "discoveries") if factor else _NEED_TESTS)
            if key in values
        ]
        if study.method in ("exact", "approximate") and study.knows_effects:
            needs.append(f"{KEY.method} {study.method}")
        if study.procedure.needs_m:
            needs.append(KEY.fwer if "fwer" in values else f"{KEY.procedure} {study.procedure.name}")
        if needs:
            or_else = (
                f" If {study.level:g} is each test's own threshold, use {KEY.alpha}."
                if "fwer" in values
                else ""
            )
            raise InputError(
                f"{KEY.n_tests} is missing, and {needs[0]} needs it. Give the number of tests.{or_else}"
            )
        return
    if study.non_null is not None and study.non_null > study.m:
        raise InputError(
            f"{KEY.non_null} is {study.non_null}, more than {KEY.n_tests} {study.m}. Give at most that."
        )
    if (study.discoveries or 0) > study.m:
        raise InputError(
            f"{KEY.discoveries} is {study.discoveries:,}, but there are only {study.m:,} tests. Give at "
            "most that."
        )
    if study.at_least is not None and study.at_least > (most := study.non_null or study.m):
        raise InputError(
            f"{KEY.at_least} is {study.at_least}, but there are at most {most} true effects. Give at most "
            "that."
        )


def _check_method(study: Study, values: Mapping[str, Any]) -> None:
    if study.pilot and (study.method != "auto" or values.get("correlation", "factor") != "factor"):
        key = "method" if study.method != "auto" else "correlation"
        raise InputError(
            f"{KEY[key]} is {values[key]}, but a forecast from {KEY.pilot} has its own. Remove it."
        )
    if study.method == "jung" and not study.procedure.reducible:
        raise InputError(f"{KEY.method} jung is for BH, not {study.procedure.name}. Use exact or asymptotic.")
    if study.method == "approximate" and ("hypotheses" in values or not study.procedure.step_up):
        raise InputError(
            f"{KEY.method} approximate is a lower bound only for a step-up procedure on like tests. "
            "Use exact or asymptotic."
        )


_NEED_TESTS = ("non_null", "lambda", "at_least", "discoveries", "fdf_bound", "fdf_prob")
