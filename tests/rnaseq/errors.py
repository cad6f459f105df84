"""Prints the table in docs/accuracy.md: each tool's model against grid.csv."""

import numpy as np
from fit import GRID, KEYS

import fdrpower


def compare(tool):
    """For each study: the miss in power, whether a warning called it rough, and the miss in the real FDR."""
    for row in GRID.to_dict("records"):
        keys = {key: row[key] for key in KEYS} | ({"paired": True, "n2": None} if row["paired"] else {})
        result = fdrpower.power(
            design="rnaseq", analysis=tool, n=row["n"], n_tests=6000, non_null=600, **keys
        )
        fdr = abs(result.false_discovery_rate - row[f"{tool}_fdr"]) if row[tool] > 0.2 else np.nan
        yield abs(result.average_power - row[tool]), any("rough" in note for note in result.warnings), fdr


if __name__ == "__main__":
    print(
        "| Tool | Studies with no warning | Mean miss | Worst | Over 0.1 | With a warning | Mean miss | "
        "Worst | Mean miss in FDR |"
    )
    print("|---|" + "--:|" * 8)
    for tool in ("edger", "voom", "deseq2"):
        misses, warned, fdr = map(np.array, zip(*compare(tool), strict=True))
        quiet, rough = misses[~warned], misses[warned]
        print(
            f"| `{tool}` | {len(quiet)} | {quiet.mean():.3f} | {quiet.max():.2f} | {np.sum(quiet > 0.1)} | "
            f"{len(rough)} | {rough.mean():.3f} | {rough.max():.2f} | {np.nanmean(fdr):.3f} |"
        )
