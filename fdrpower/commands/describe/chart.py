"""Variability against level, and the samples by group."""

import numpy as np

from fdrpower.commands.answer import Answer
from fdrpower.core.model.matrix.profile import SLICES
from fdrpower.core.model.matrix.samples import components
from fdrpower.core.numerics.arrays import Counts, Floats
from fdrpower.inputs.matrix_summary import MatrixSummary
from fdrpower.output.panels import Panel, Series

_MOST_GROUPS = 8


def spread_name(summary: MatrixSummary) -> str:
    return {"counts": "biological CV", "beta": "SD of beta"}.get(summary["scale"], "SD of log2 values")


def variability_panel(summary: MatrixSummary) -> Panel:
    profile, middles = summary.profile, np.cumsum(SLICES) - SLICES / 2
    levels = np.array(profile.bands.levels)
    low, median, high = np.array(
        [np.interp([0.1, 0.5, 0.9], middles, row) for row in profile.bands.spreads]
    ).T
    name = spread_name(summary)
    series = [
        Series("80% of features", levels, (low, high), "band"),
        Series(f"median {name}", levels, median),
    ]
    if not profile.is_counts:
        return Panel("Mean level", name, series)
    noise = Series("counting noise", levels, np.maximum(levels, 1e-3) ** -0.5)
    return Panel("Mean count", "Coefficient of variation", [*series, noise], log="x")


def _samples_panel(summary: MatrixSummary, values: Floats, codes: Counts) -> Panel:
    scores, shares = components(values)
    groups = [(row["group"], codes == code) for code, row in enumerate(summary["groups"])]
    if len(groups) > _MOST_GROUPS:
        groups = [(f"{len(groups):,} groups", codes >= 0)]
    across, up = (f"Component {i} ({share:.0%} of variance)" for i, share in enumerate(shares, 1))
    return Panel(
        across, up, [Series(name, scores[own, 0], scores[own, 1], "scatter") for name, own in groups]
    )


def matrix_panels(summary: MatrixSummary) -> list[Panel]:
    """A saved summary holds no samples, so it has the first panel alone."""
    own = summary.clearest
    return [variability_panel(summary), *([_samples_panel(summary, *own)] if own else [])]


def chart(result: Answer) -> list[Panel]:
    return matrix_panels(result.scenario.task)
