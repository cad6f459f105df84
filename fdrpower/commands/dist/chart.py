"""A distribution's curve, or a histogram of its sample."""

import numpy as np

from fdrpower.commands.dist.answer import evaluate, law_of
from fdrpower.commands.dist.report import titles
from fdrpower.commands.dist.result import DistResult
from fdrpower.output.panels import Panel, Series


def chart(result: DistResult) -> list[Panel]:
    inputs, rows = result.inputs, result.results["rows"]
    title, x_title, y_title = titles(result)
    y = np.array(rows.column("value", slice(None)), dtype=float)
    if inputs["function"] == "sample":
        y = y[np.isfinite(y)]
        edges = np.histogram_bin_edges(y, 40, tuple(np.quantile(y, [0, 0.95])) if len(y) else None)
        return [Panel("Value (the largest 5% not shown)", "Density", [Series.histogram(title, y, edges)])]
    law, at, function = law_of(result._scenario)[0], np.array(inputs["at"]), inputs["function"]
    if len(at) >= 20:
        return [Panel(x_title, y_title, [Series(title, np.sort(at), y[np.argsort(at)])])]
    # With few points, show the body of the law around them.
    body = np.array([0.01, 0.99]) if function == "quantile" else law.quantile(np.log([0.005, 0.9]))
    ends = np.append(
        np.log(body) if function == "quantile" and inputs["log"] else body[np.isfinite(body)], at
    )
    x = np.linspace(ends.min(), ends.max(), 60 if function == "quantile" else 300)
    x = x[x != 0] if function == "pdf" else x
    curve = evaluate(law, function, x, log=inputs["log"])
    return [
        Panel(
            x_title,
            y_title,
            [Series(title, x, getattr(curve, "values", curve)), Series("asked for", at, y, "marks")],
        )
    ]
