"""From checked values to a study: the rules that tie one input to another."""

from collections.abc import Mapping
from typing import Any

from fdrpower.core.errors import InputError
from fdrpower.core.study import Study
from fdrpower.inputs.design import build_design

DEFAULT_LEVEL = 0.05


def build_study(values: Mapping[str, Any]) -> tuple[Study, dict[str, Any]]:
    """The study, and every input that it uses, defaults too."""
    design, inputs = build_design(values)
    if "n" not in values:
        raise InputError(f"--n is missing. Give the sample size ({design.unit}), or find it with samplesize.")
    if values["n"] < design.min_n:
        raise InputError(
            f"--n is {values['n']}, too small for this design: it leaves too few degrees of freedom. "
            f"Give at least {design.min_n}."
        )
    control = _control(values)
    study = Study(
        design=design,
        n=values["n"],
        m=values.get("n_tests"),
        r1=values.get("r1"),
        non_null=values.get("non_null"),
        procedure=control["procedure"],
        level=control.get("fdr", control.get("fwer")),
        fdf_bound=values.get("fdf_bound"),
        fdf_prob=control.get("fdf_prob"),
        lambda_=values.get("lambda"),
        at_least=values.get("at_least"),
        method=values.get("method", "auto"),
    )
    _check_tests(study, values)
    inputs |= {key: values[key] for key in ("n", "n_tests", "r1", "non_null") if key in values} | control
    if study.bound is not None:
        inputs["fdf_bound"] = study.bound
    inputs |= {key: values[key] for key in ("lambda", "at_least") if key in values}
    inputs["method"] = study.method
    return study, inputs


def _control(values: Mapping[str, Any]) -> dict[str, Any]:
    """The procedure and its levels."""
    control = {key: values[key] for key in ("fdr", "fdf_prob") if key in values}
    if not ("fdf_prob" in control and "fdf_bound" in values):
        control.setdefault("fdr", DEFAULT_LEVEL)
    elif control["fdf_prob"] == "fdr" and "fdr" not in control:
        raise InputError("--fdf-prob fdr means (1-r1)*fdr, but there is no --fdr. Give it, or a number.")
    return {"procedure": "bh"} | control


def _check_tests(study: Study, values: Mapping[str, Any]) -> None:
    if not study.knows_effects:
        raise InputError(
            "--r1 is missing. Give the share of tests that have a true effect (such as --r1 0.05), "
            "or their number with --non-null."
        )
    if study.m is None:
        needs = [f"--{key.replace('_', '-')}" for key in _NEED_TESTS if key in values]
        if study.method in ("exact", "approximate"):
            needs.append(f"--method {study.method}")
        if needs:
            raise InputError(f"--n-tests is missing, and {needs[0]} needs it. Give the number of tests.")
        return
    if study.non_null is not None and study.non_null > study.m:
        raise InputError(f"--non-null is {study.non_null}, more than --n-tests {study.m}. Give at most that.")
    if study.at_least is not None and study.at_least > (most := study.non_null or study.m):
        raise InputError(
            f"--at-least is {study.at_least}, but there are at most {most} true effects. Give at most that."
        )


_NEED_TESTS = ("non_null", "lambda", "at_least", "fdf_bound", "fdf_prob")
