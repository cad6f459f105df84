"""A paragraph for a protocol, and the command that repeats the result."""

import shlex
from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any

from fdrpower import __version__
from fdrpower.core.words import input_text, number, percent, stated_percent
from fdrpower.inputs.commands import COMMANDS
from fdrpower.inputs.declaration import declared
from fdrpower.inputs.keys.designs import DesignKeys
from fdrpower.output.records import compact
from fdrpower.output.reports.study import finding, power_key, sample_size, solved_value
from fdrpower.result import Result

_METHODS = {
    "exact": "from the exact joint distribution of true and false rejections "
    "(see Glueck et al. 2008, Int J Biostat 4:11)",
    "asymptotic": "from the limit for a large number of tests (Izmirlian 2018, arXiv:1801.03989)",
    "jung": "by the method of Jung (2005, Bioinformatics 21:3097), a limit for a large number of tests",
    "approximate": "as a lower bound (Izmirlian 2018, arXiv:1801.03989)",
    "simulation": "by Monte Carlo simulation",
}
_YEARS = {"bh": 1995, "by": 2001, "holm": 1979, "hochberg": 1988, "lehmann-romano": 2005}
# How each design key reads in a sentence. Others are given by their label.
_PHRASES = {
    "slope": "a slope of {}",
    "sd": "an outcome standard deviation of {}",
    "replicates": "{} replicates per subject",
    "icc": "an intraclass correlation of {}",
    "sd_x": "a covariate standard deviation of {}",
    "maf": "a minor allele frequency of {}",
    "fold_change": "a fold change of {}",
    "mean_count": "a mean count of {}",
    "cv": "a biological coefficient of variation of {}",
    "p1": "a proportion of {} in the first group",
    "p2": "a proportion of {} in the second group",
    "hazard_ratio": "a hazard ratio of {}",
    "df": "{} degree(s) of freedom",
    "covariates": "{} covariate(s)",
}
_EFFECT_SIZES = {
    "correlation": "a correlation of {}",
    "chi2": "Cohen's w = {}",
    "anova": "a difference of {} standard deviations between the two extreme means, the others lying midway",
    "paired": "a mean difference of {} standard deviations of the differences",
    **dict.fromkeys(("wilks", "pillai", "hotelling"), "a factor of {} on the means"),
}
_SAID_ELSEWHERE = ("design", "sides", "known_variance", "groups", "ratio")
_LONGEST_ECHO = 4000


def explain(result: Result) -> str:
    module = COMMANDS[result.command].module
    sentences = {"hmp": _hmp, "adjust": _adjust, "dist": _dist}.get(module, _study)(result)
    return "\n\n".join(filter(None, [" ".join(sentences), repeating_command(result)]))


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _effect(inputs: Mapping[str, Any]) -> str:
    declarations = declared(DesignKeys)
    phrases = _PHRASES | {
        "effect_size": _EFFECT_SIZES.get(inputs.get("design", ""), "a difference of {} standard deviations")
    }
    return _listed(
        [
            phrases.get(key, declarations[key].label.lower() + " {}").format(input_text(value))
            for key, value in inputs.items()
            if key in declarations and key not in _SAID_ELSEWHERE and (key, value) != ("covariates", 0)
        ]
    )


def _summary(effects: list[Any]) -> str:
    rows = [row if isinstance(row, dict) else {"effect": row} for row in effects]
    columns = {
        key: sorted(row[key] for row in rows if isinstance(row.get(key), float))
        for key in rows[0]
        if key != "weight"
    }
    spreads = [
        f"{key.replace('_', ' ')} {number(values[0], 3)} to {number(values[-1], 3)}, median "
        f"{number(median(values), 3)}"
        for key, values in columns.items()
        if values
    ]
    return f"a table of {len(rows):,} ({'; '.join(spreads)})"


def _effects(inputs: Mapping[str, Any]) -> str:
    shared, effects = _effect(inputs), inputs.get("effects")
    if effects:
        listed = "these: " + "; ".join(map(input_text, effects)) if len(effects) <= 6 else _summary(effects)
        return f"Each true effect is drawn at random from {listed}{f', with {shared}' if shared else ''}."
    if hypotheses := inputs.get("hypotheses"):
        listed = (
            "; ".join(map(input_text, hypotheses))
            if len(hypotheses) <= 12
            else f"{len(hypotheses):,} kinds, as listed"
        )
        return f"The tests with an effect are ({listed}){f', otherwise with {shared}' if shared else ''}."
    return f"For each true effect we assume {shared}." if shared else ""


def _tests(inputs: Mapping[str, Any]) -> str:
    if "hypotheses" in inputs:
        true = sum(item.get("count", 1) for item in inputs["hypotheses"])
        return f"{true + inputs['nulls']:,} hypotheses, of which {true:,} are assumed to have a true effect"
    count = inputs.get("n_tests")
    tests = (
        "a very large number of hypotheses"
        if count is None
        else "one hypothesis"
        if count == 1
        else f"{count:,} hypotheses"
    )
    if "non_null" in inputs:
        return f"{tests}, of which {inputs['non_null']:,} are assumed to have a true effect"
    if "r1" in inputs:
        about = f" (about {number(count * inputs['r1'])} in all)" if count else ""
        return f"{tests}, each assumed to have a true effect with probability {number(inputs['r1'])}{about}"
    return tests


def _control(result: Result, inputs: Mapping[str, Any]) -> str:
    year = _YEARS.get(inputs["procedure"])
    procedure = f"{result._context['procedure']}{f' ({year})' if year else ''} procedure"
    if "fdf_prob" in inputs:
        level = result.results.get("level", inputs["fdf_prob"])
        chance = (
            f", where it is {percent(result.results['fdf_tail'])}" if "fdf_tail" in result.results else ""
        )
        return (
            f"To limit the chance that more than {100 * inputs['fdf_bound']:.4g}% of discoveries are "
            "false, the "
            f"{procedure} is run at level {number(level)}{chance}."
        )
    rate, level = (
        ("false discovery", inputs["fdr"]) if "fdr" in inputs else ("family-wise error", inputs["fwer"])
    )
    at = f", run at level {number(result.results['level'])}" if result.method == "jung" else ""
    return f"The {rate} rate is controlled at {stated_percent(level)} by the {procedure}{at}."


def _study(result: Result) -> Iterator[str]:
    results, solved = result.results, result._context.get("solved")
    inputs = {**result.inputs, **({solved: results[solved]} if solved else {})}
    yield f"We will test {_tests(inputs)}. The analysis is the {result._context['test']}."
    yield from filter(None, [_effects(inputs)])
    yield _control(result, inputs)
    key, average = (
        power_key(result),
        "at least " * (result.method == "approximate") + percent(results["average_power"]),
    )
    error = f" (standard error {percent(results[key + '_se'])})" if f"{key}_se" in results else ""
    if key == "average_power":
        reached = f"average power, the expected share of true effects found, is {average}{error}"
    else:
        chance = f"{percent(results[key])}{error}"
        reached = f"the chance of {finding(result)} is {chance}, and the expected share found is {average}"
    yield f"With {'a sample size of ' * bool(results['n'])}{sample_size(result)}, {reached}."
    if solved:
        target = f"the target of {stated_percent(inputs['power'])}"
        smallest = f"This is the smallest sample size that reaches {target}."
        yield smallest if solved == "n" else f"For {target}, {solved_value(result)}."
    runs = f" of {inputs['runs']:,} studies" if "runs" in inputs else ""
    method = _METHODS[str(result.method)]
    if results["false_discovery_rate"] is None:
        method = "as that of a single test at the Bonferroni level"
    yield f"Power was calculated with fdrpower {__version__} {method}{runs}, {_dependence(inputs)}."
    if result._context["rough"]:
        yield "The formula for this test is approximate, and at this sample size may be off by over 0.05."


def _dependence(inputs: Mapping[str, Any]) -> str:
    if not inputs.get("rho"):
        return "assuming that the tests are independent"
    pattern = "first-order autoregressive" if inputs["correlation"] == "ar1" else "exchangeable"
    placed = "at random" if inputs["placement"] == "random" else "together"
    return (
        f"assuming independent blocks of {inputs['block_size']:,} tests with {pattern} correlation "
        f"{number(inputs['rho'])}, and true effects placed {placed}"
    )


def _hmp(result: Result) -> Iterator[str]:
    inputs, results = result.inputs, result.results
    what = (
        "likelihood ratios by their mean (MAMML"
        if result.method == "mamml"
        else "p-values by their harmonic mean (HMP"
    )
    family = f"in a family of {inputs['n_tests']:,} tests" if "n_tests" in inputs else "as a stand-alone test"
    yield (
        f"We combined {results['n_used']:,} {what}; Wilson 2019, PNAS 116:1195), "
        f"{'weighted, ' * ('weights' in inputs)}{family}, with fdrpower {__version__}."
    )
    yield (
        f"The adjusted p-value is {number(results['p_adjusted'])}, which is "
        f"{'' if results['significant'] else 'not '}"
        f"significant at level {number(inputs['fwer'])}."
    )
    if rows := results.get("rows"):
        sets, found = "windows" if "step" in inputs else "groups", int(rows.columns["significant"].sum())
        yield f"Significant {sets}: {found:,} of {len(rows):,}."


def _adjust(result: Result) -> Iterator[str]:
    inputs, results = result.inputs, result.results
    if "null_file" in inputs:
        yield "Each p-value is the share of a background sample at least as large as the statistic."
    yield _control(result, inputs)
    if inputs["procedure"] == "storey" or "pi0" in inputs:
        source = "taken" if "pi0" in inputs else "estimated by Storey's method"
        share = "in each group" if results["pi0"] is None else f"as {number(results['pi0'])}"
        yield f"The share of true nulls is {source} {share}."
    family = (
        f"in a family of {inputs['n_tests']:,} tests"
        if "n_tests" in inputs
        else f"adjusted within each {inputs['by']}"
    )
    found = f"{results['n_significant']:,} are significant"
    yield f"Of {results['n_used']:,} p-values, {family}, {found} (fdrpower {__version__})."


def _dist(result: Result) -> Iterator[str]:
    from fdrpower.output.reports.dist import titles

    yield f"{titles(result)[0]}, calculated with fdrpower {__version__}."


def repeating_command(result: Result) -> str:
    """What the user gave, and the defaults that matter most. Empty if Python objects were given."""
    declarations, given = COMMANDS[result.command].inputs, result._context["given"]
    if result._context.get("own_design") or None in result.inputs.values():
        return ""
    words, piped = ["fdrpower", result.command], {}
    for key, value in result.inputs.items():
        item = declarations[key]
        if (key not in given and key not in ("fdr", "fwer", "power", "seed")) or key in ("detail", "example"):
            continue
        value = getattr(value, "path", None) or value
        if not item.has_flag or (key == "effects" and not isinstance(value, str)):
            piped[key] = value
        elif isinstance(value, bool):
            words += [item.flag] * value
        else:
            words += [item.flag] * (not item.positional) + [
                value if isinstance(value, str) else compact(value).replace(" ", "")
            ]
    if not piped:
        return shlex.join(words)
    if len(compact(piped)) > _LONGEST_ECHO:
        return (
            f"fdrpower {result.command} --config result.json  # this result, saved with --output result.json"
        )
    return f"echo {shlex.quote(compact(piped))} | {shlex.join(words)} --config -"
