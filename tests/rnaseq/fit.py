"""Prints the weights of fdrpower/core/rnaseq/corrections.py, refitted to grid.csv, which tools.R wrote."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize

from fdrpower.core.model.designs import DESIGNS
from fdrpower.core.numerics.rnaseq.corrections import DESEQ2_NULL, EFFECT

GRID = pd.read_csv(Path(__file__).with_name("grid.csv"))
KEYS = ["n2", "covariates", "mean_count", "cv", "fold_change", "prior_df"]
LEVELS = np.array([1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03])
# BH's threshold is near the middle levels. The ridge keeps the weights small.
EMPHASIS, RIDGE = np.array([0.5, 0.8, 1.3, 1.6, 1, 0.5]), 0.12


def studies(tool):
    for row in GRID.to_dict("records"):
        keys = {key: row[key] for key in KEYS} | ({"paired": True, "n2": None} if row["paired"] else {})
        yield DESIGNS["rnaseq"](analysis=tool, **keys), row["n"]


def refit(parts, errors):
    slots = [(terms, name) for terms in parts for name in terms]

    def residuals(weights):
        for (terms, name), weight in zip(slots, weights, strict=True):
            terms[name] = round(float(weight), 9)
        return np.append(errors(), RIDGE * weights)

    residuals(
        optimize.least_squares(
            residuals, [terms[name] for terms, name in slots], diff_step=1e-3, ftol=1e-4
        ).x.round(3)
    )


def observed(name):
    return GRID[[f"{name}_{level:g}" for level in LEVELS]].to_numpy()


if __name__ == "__main__":
    emphasis = np.where(GRID.mean_count * np.minimum(GRID.fold_change, 1) >= 5, 1, 0.5)[:, None] * EMPHASIS
    for tool, parts in EFFECT.items():
        cells, found = list(studies(tool)), observed(tool) / 600
        refit(
            parts,
            lambda cells=cells, found=found: (
                emphasis * ([gene.curve(n).power(LEVELS) for gene, n in cells] - found)
            ),
        )
    cells, sizes = list(studies("deseq2")), observed("null") / 5400
    refit(
        DESEQ2_NULL,
        lambda: 15 * (np.sqrt([gene.null_curve(n).power(LEVELS) for gene, n in cells]) - np.sqrt(sizes)),
    )
    print(f"EFFECT = {EFFECT}\nDESEQ2_NULL = {DESEQ2_NULL}")
