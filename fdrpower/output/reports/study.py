"""The report of a planned study: the answer, the figures behind it, then the assumptions."""

from collections.abc import Callable, Iterator
from typing import Any

from fdrpower.core.words import input_text, number, percent, stated_percent
from fdrpower.inputs.commands import every_input
from fdrpower.output.report import Part, Report, Table, assumptions
from fdrpower.result import Result

METHODS = {
    "asymptotic": "asymptotic: the large-m limit",
    "jung": "jung: the large-m limit at level fdr/(1-r1)",
    "approximate": "approximate: a lower bound",
}
Figure = tuple[str, str, Callable[[Any], str]]


def report(result: Result) -> Report:
    large_m = result._context["large_m"]
    rows = [
        [label, show(result.results[key]), show(large_m[key]) if key in large_m else ""]
        for key, label, show in figures(result)
    ]
    if not large_m:
        table = Table(("Result", ""), [row[:2] for row in rows])
    else:
        table = Table(("Result", str(result.method).capitalize(), "Large-m"), rows)
    return Report(headline(result), [table, *_replicates(result), *assumed(result, ("solve_for",))])


def assumed(result: Result, skip: tuple[str, ...] = ()) -> list[Part]:
    """The table of inputs, and a line on what no input says."""
    blocks = "block_size" in result._context["given"] and (result.inputs.get("rho") or "rho" in skip)
    closing = "Blocks are independent of one another." if blocks else "Tests are independent."
    method = METHODS.get(str(result.method), str(result.method))
    worded = {
        "design": result._context["test"],
        "procedure": result._context.get("procedure", ""),
        "method": method,
    }
    if hypotheses := result.inputs.get("hypotheses"):
        short = len(hypotheses) <= 6
        worded["hypotheses"] = (
            "; ".join(map(input_text, hypotheses)) if short else f"a list of {len(hypotheses):,}"
        )
    if effects := result.inputs.get("effects"):
        worded["effects"] = effects_text(effects)
    if "n" in result.inputs:
        worded["n"] = f"{result.inputs['n']:,} {result._context['unit']}"
    if result.method == "asymptotic" and not {"n_tests", "hypotheses"} & result.inputs.keys():
        closing += " Their number is taken as very large."
    return [assumptions(result, worded, ("sides", "known_variance", *skip)), closing]


def effects_text(effects: Any) -> str:
    if effects.path is None and len(effects) <= 6:
        return "; ".join(map(input_text, effects))
    return f"{len(effects):,} rows" + (f" from {effects.path}" if effects.path else "")


def sample_size(result: Result) -> str:
    n, total = result.results["n"], result.results["n_total"]
    if n is None:
        return "the sample sizes listed"
    return f"{n:,} {result._context['unit']}" + (f" ({total:,} in total)" if total != n else "")


def finding(result: Result) -> str:
    """What lambda-power or k-power is the chance of."""
    if "lambda" in result.inputs:
        share = result.inputs["lambda"]
        return (
            "finding all the true effects"
            if share == 1
            else (f"finding at least {stated_percent(share)} of the true effects")
        )
    count = result.inputs["at_least"]
    return f"finding at least {count:,} true effect{'s' * (count > 1)}"


def power_key(result: Result) -> str:
    return next(key for key in ("lambda_power", "k_power", "average_power") if key in result.results)


def power_reached(result: Result) -> str:
    power = percent(result.results[power_key(result)])
    if power_key(result) == "average_power":
        return f"average power is {'at least ' * (result.method == 'approximate')}{power}"
    return f"the chance of {finding(result)} is {power}"


def solved_value(result: Result) -> str:
    key = str(result._context["solved"])
    value = result.results[key]
    if name := {"fdr": "FDR level", "r1": "share of true effects"}.get(key):
        return f"the smallest {name} that will do is {number(value)}"
    either_way = f" (or {number(1 / value)})" if key in ("fold_change", "hazard_ratio") else ""
    return f"the smallest detectable {every_input()[key].label.lower()} is {number(value)}{either_way}"


def _replicates(result: Result) -> list[str]:
    """What more replicates could still buy."""
    if result.results.get("design_effect") is None or "icc" not in result.inputs:
        return []
    count, icc, effect = result.inputs["replicates"], result.inputs["icc"], result.results["design_effect"]
    worth = (
        f"Design effect {number(effect)}: a subject's {count:,} replicates are worth "
        f"{number(count / effect, 3)} independent ones"
    )
    if icc == 0:
        return [f"{worth}."]
    saving = max(1 - icc * count / effect, 0.01)
    return [
        f"{worth}, and no number of them is worth more than {number(1 / icc, 3)}. More could save at "
        f"most {saving:.0%} of the subjects."
    ]


def headline(result: Result) -> str:
    results = result.results
    if result.command == "control-fdf":
        return (
            f"Run {result._context['procedure']} at level {number(results['level'])}. The chance that more "
            f"than {100 * results['fdf_bound']:.4g}% of discoveries are false is then "
            f"{percent(results['fdf_tail'])}, and {power_reached(result)}."
        )
    solved = result._context["solved"]
    if solved not in (None, "n"):
        return f"With {sample_size(result)}, {solved_value(result)}: {power_reached(result)}."
    if solved:
        floor = (
            " That is the smallest n allowed, and it is already enough."
            if result._context["at_floor"]
            else ""
        )
        return f"You need {sample_size(result)}: {power_reached(result)}.{floor}"
    return f"With {sample_size(result)}, {power_reached(result)}."


def figures(result: Result, *, brief: bool = False) -> Iterator[Figure]:
    results = result.results
    if power_key(result) != "average_power":
        yield power_key(result), f"Chance of {finding(result)}", percent
    yield "average_power", "Average power" + " (share of true effects found)" * (not brief), percent
    if "fdf_prob" in result.inputs or result.method == "jung":
        yield "level", "Level to run the procedure at", number
    if results["false_discovery_rate"] is not None:
        yield (
            "false_discovery_rate",
            "False discovery rate" if brief else "Expected share of discoveries that are false",
            percent,
        )
    if "fdf_tail" in results:
        yield "fdf_tail", f"Chance that over {100 * results['fdf_bound']:.4g}% are false", percent
    if "fdf_tail_uncontrolled" in results:
        yield "fdf_tail_uncontrolled", f"The same chance at FDR {number(result.inputs['fdr'])}", percent
    if results.get("n_fractional") not in (None, results["n"]):
        yield "n_fractional", "Subjects, before rounding up", number
    if "expected_true" in results:
        yield "expected_true", "Expected true discoveries", number
        yield "expected_false", "Expected false discoveries", number
