"""The figures that a plan yields, under their JSON keys."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from fdrpower.core.plan import Plan
from fdrpower.core.study import Study
from fdrpower.result import Context

FIGURES: dict[str, Callable[[Plan], Any]] = {
    "average_power": lambda plan: plan.law.average_power,
    "lambda_power": lambda plan: plan.power,
    "k_power": lambda plan: plan.power,
    "level": lambda plan: plan.procedure.level,
    "false_discovery_rate": lambda plan: plan.law.false_discovery_rate if plan.study.knows_effects else None,
    "n": lambda plan: plan.study.n or None,
    "n_total": lambda plan: plan.study.design.total(int(plan.study.n)) if plan.study.n else None,
    "expected_rejections": lambda plan: plan.law.expected_true + plan.law.expected_false,
    "expected_true": lambda plan: plan.law.expected_true,
    "expected_false": lambda plan: plan.law.expected_false,
    "no_effect_prob": lambda plan: 1 - plan.family.any_effect,
    "design_effect": lambda plan: getattr(plan.study.design, "design_effect", None),
    "tpf_sd": lambda plan: plan.law.tpf_sd,
    "fdf_sd": lambda plan: plan.law.fdf_sd,
    "fdf_bound": lambda plan: plan.study.bound,
    "fdf_tail": lambda plan: plan.law.fdf_tail(plan.study.bound or 0.0),
    "fdf_tail_uncontrolled": Plan.uncontrolled_tail,
}


def figure_keys(study: Study) -> list[str]:
    keys = ["average_power"]
    if study.lambda_ is not None or study.at_least is not None:
        keys.append("k_power" if study.lambda_ is None else "lambda_power")
    keys += ["level", "false_discovery_rate", "n", "n_total"]
    if study.m is not None and study.knows_effects:
        keys += ["expected_rejections", "expected_true", "expected_false"]
        if study.non_null is None:
            keys.append("no_effect_prob")
    return keys if study.bound is None else [*keys, "fdf_bound", "fdf_tail"]


def limit_figures(plan: Plan) -> dict[str, Any]:
    """BH's large-m values; empty for the other procedures."""
    if plan.study.procedure not in ("bh", "by"):
        return {}
    limit, curve, study = plan.limit, plan.family.curve, plan.study
    t = limit.threshold
    wrong_sign = curve.wrong_sign(t) if t else 0.0
    figures = {
        "average_power": limit.average_power,
        "p_threshold": t,
        "critical_value": curve.critical_at(t) if 0 < t < 1 else None,
        "rejected_share": limit.rejected_share,
        "wrong_sign_prob": None if wrong_sign is None else float(wrong_sign),
        "sigma_tpf": limit.sigma_tpf,
        "sigma_fdf": limit.sigma_fdf,
        "sigma_rejected": limit.sigma_rejected,
    }
    if study.m is not None:
        figures["lambda_eq"] = limit.lambda_eq
    if study.lambda_ is not None or study.at_least is not None:
        figures["k_power" if study.lambda_ is None else "lambda_power"] = study.power_of(limit)
    if study.bound is not None:
        figures["fdf_tail"] = limit.fdf_tail(study.bound)
    return figures


def describe(plan: Plan, compared: Collection[str]) -> Context:
    """What tables and prose need: some words, and the large-m values of the `compared` figures."""
    design = plan.study.design
    limit = replace(plan, law=plan.limit) if compared else plan
    return {
        "test": design.title,
        "unit": design.unit,
        "procedure": plan.procedure.title,
        "rough": bool(plan.design_cautions),
        "large_m": {key: FIGURES[key](limit) for key in compared},
    }
