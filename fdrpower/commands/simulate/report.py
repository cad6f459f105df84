"""The report of a simulation: estimates beside the figures for independent tests, then their spread."""

from fdrpower.commands.simulate.result import SimulationResult
from fdrpower.commands.study.report import BRIEF, assumed, error_percent, labelled, power_reached, size_words
from fdrpower.core.words import number, percent
from fdrpower.output import text_charts
from fdrpower.output.report import Part, Report, Table

_SPREADS = {"tpf": "True effects found (TPF)", "fdf": "False share (FDF)"}

_QUANTILES = {"q05": "5%", "q25": "25%", "q50": "Median", "q75": "75%", "q95": "95%"}


def report(result: SimulationResult) -> Report:
    results = result.results
    exact = results["exact_average_power"] is not None
    rows = []
    for label, item in labelled(result):
        key, show = item.key, item.show
        row = [BRIEF.get(key, label), show(results[key]), "", "", ""]
        if f"{key}_se" in results:
            error = (
                error_percent(results[f"{key}_se"]) if show is percent else number(results[f"{key}_se"], 2)
            )
            row[2:] = error, show(results[f"exact_{key}"]), show(result._large_m[key])
        rows.append(row if exact else row[:3] + row[4:])
    header = ["Result", "Simulated", "SE", *(["Exact"] if exact else []), "Large-m"]
    beside = f"{'Exact and large-m' if exact else 'Large-m'} figures are for independent tests."
    if not exact and result.inputs["method"] == "auto":
        beside += " Exact ones are left out at this size."
    parts: list[Part] = [Table(header, rows), beside, _quantiles(result)]
    if result._kept < result.inputs["runs"]:
        parts.append(f"Quantiles and histograms are from the first {result._kept:,} runs.")
    parts += [
        text_charts.histogram(f"{title}, over the runs", *result._histograms[of])
        for of, title in _SPREADS.items()
    ]
    headline = (
        f"In {result.inputs['runs']:,} simulated studies with {size_words(result)}, {power_reached(result)} "
        f"(standard error {error_percent(results[result._power_key + '_se'])})."
    )
    return Report(headline, [*parts, *assumed(result, result._study, ("method", "detail", "example"))])


def _quantiles(result: SimulationResult) -> Table:
    rows = []
    for of, title in _SPREADS.items():
        rows.append([title, *(percent(result.results[f"{of}_{name}"]) for name in _QUANTILES)])
        rows.append(["  SE", *(error_percent(result.results[f"{of}_{name}_se"]) for name in _QUANTILES)])
    return Table(["Quantiles", *_QUANTILES.values()], rows)
