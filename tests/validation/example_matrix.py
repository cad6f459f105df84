"""Writes configs/data/counts.tsv and samples.csv: simulated counts, 4 against 4 in two batches."""

from pathlib import Path

import numpy as np

GENES, FOLDER = 6000, Path(__file__).parents[2] / "configs/data"

if __name__ == "__main__":
    rng = np.random.default_rng(1)
    names = [f"{group}_{number}" for group in ("control", "treated") for number in range(1, 5)]
    means = np.exp(rng.normal(4.6, 1.9, (GENES, 1)))
    cvs = np.sqrt((0.04 + 0.5 / (means + 5)) * 5 / rng.chisquare(5, (GENES, 1))).clip(max=1.2)
    changes = rng.normal(0, 0.7, (GENES, 1)) * (rng.random((GENES, 1)) < 0.15)
    hidden = rng.choice([-1, 1], (GENES, 1)) * rng.standard_normal(8)
    noise = 0.2**0.5 * hidden + 0.8**0.5 * rng.standard_normal((GENES, 8))
    logs = changes * np.repeat([0, 1], 4) + cvs * noise + rng.normal(0, 0.08, (GENES, 1)) * np.tile([0, 1], 4)
    counts = rng.poisson(means * np.exp(logs) * rng.uniform(0.8, 1.25, 8))
    rows = ("\t".join([f"gene{index:04}", *map(str, row)]) for index, row in enumerate(counts, 1))
    (FOLDER / "counts.tsv").write_text("\n".join(["\t".join(["gene", *names]), *rows, ""]))
    sheet = (f"{name},{name[:-2]},{'AB'[index % 2]}" for index, name in enumerate(names))
    (FOLDER / "samples.csv").write_text("\n".join(["sample,condition,batch", *sheet, ""]))
