import tempfile
from pathlib import Path

import numpy as np
from harness import over_floor


def main():
    rng = np.random.default_rng(0)
    genes = np.exp(rng.normal([0, 4, -1], [0.8, 1.5, 0.4], (20_000, 3)))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "genes.csv")
        np.savetxt(path, genes, "%.8g", ",", header="fold_change,mean_count,cv", comments="")
        line = f"power --design rnaseq --effects {path} --n 20 --r1 0.1 --n-tests 20000"
        over_floor("exact power, 20,000 unequal effects", line, 3)
        over_floor("  as JSON", f"{line} --json", 3)
