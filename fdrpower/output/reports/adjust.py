"""The report of adjusted p-values: a summary and the top rows."""

from typing import Any

import numpy as np

from fdrpower.core.words import number
from fdrpower.output.report import Part, Report, Table, assumptions
from fdrpower.output.reports.files import TOP_ROWS, counted, file_words, rest_note
from fdrpower.result import Result

_MOST_GROUPS = 30


def report(result: Result) -> Report:
    results, inputs = result.results, result.inputs
    rows: Any = results["rows"]
    procedure = "Storey" if inputs["procedure"] == "storey" else result._context["procedure"]
    control = next(f"{words} {number(inputs[key])}" for key, words in _LEVELS.items() if key in inputs)
    verb = "is" if results["n_significant"] == 1 else "are"
    tests = counted(results["n_used"], "test")
    headline = f"{results['n_significant']:,} of {tests} {verb} significant at {control} ({procedure})."
    summary = [
        ("Significant", results["n_significant"]),
        ("Values used", results["n_used"]),
        ("Values missing", results["n_missing"]),
    ]
    if results["pi0"] is not None and (inputs["procedure"] == "storey" or "pi0" in inputs):
        summary.append(("Share of true nulls (pi0)", results["pi0"]))
    parts: list[Part] = [Table(("Result", ""), [(label, number(value)) for label, value in summary])]
    if 0 < len(results.get("groups", ())) <= _MOST_GROUPS:
        groups = [[number(value) for value in group.values()] for group in results["groups"]]
        parts.append(Table((str(inputs["by"]), "Tests", "Significant", "pi0"), groups))
    order = np.argsort(rows.columns["p"].logs, kind="stable")[: min(TOP_ROWS, results["n_used"])]
    titles = {"id": "Test", "group": inputs.get("by"), "statistic": "Statistic", "p": "p"}
    titles |= {"q": "q" if "fdr" in inputs else "Adjusted p", "significant": "Significant"}
    keys = [key for key in titles if key in rows.columns]
    top = [[number(row[key]) for key in keys] for row in rows.pick(order)]
    parts += [
        Table([str(titles[key]) for key in keys], top, words=1 + ("group" in keys)),
        *rest_note(len(order), results["n_used"]),
    ]
    return Report(headline, [*parts, assumptions(result, file_words(result) | {"procedure": procedure})])


_LEVELS = {"fdr": "FDR", "fwer": "family-wise level", "fdf_prob": "level"}
