"""Times of reading and planning from a matrix, as ratios to the import floor and to pandas."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

PLAN = ["--fold-change", "2", "--r1", "0.1"]


def write(path: Path, features: int, samples: int) -> str:
    rng = np.random.default_rng(0)
    counts = rng.poisson(np.exp(rng.normal(5, 2, (2000, 1))) * rng.gamma(10, 0.1, (2000, samples)))
    rows = ["\t".join(map(str, row)) for row in counts.tolist()]
    with path.open("w") as file:
        print("gene", *(f"{'ab'[i % 2]}_{i}" for i in range(samples)), sep="\t", file=file)
        file.writelines(f"g{i}\t{rows[i % len(rows)]}\n" for i in range(features))
    return str(path)


def run(*arguments: str) -> tuple[float, float]:
    """Seconds of processor time, and gigabytes."""
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(child.pid, 0)
    return used.ru_utime + used.ru_stime if status == 0 else float("inf"), used.ru_maxrss / 1e6


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        small, large = write(Path(folder, "s.tsv"), 20_000, 12), write(Path(folder, "l.tsv"), 60_000, 500)
        floor = run("-c", "import numpy, scipy.special, typer, rich, yaml")[0]
        pandas = run("-c", f"import pandas; pandas.read_csv({large!r}, sep='\\t')")[0]
        missed = False
        for label, arguments, baseline, target in [
            ("describe", ["describe", small], floor, 2),
            ("samplesize", ["samplesize", "--data", small, *PLAN], floor, 4),
            ("60,000 by 500", ["power", "--data", large, *PLAN, "--n", "5"], pandas, 2),
        ]:
            seconds, memory = run("-m", "fdrpower", *arguments)
            print(f"{label}: {seconds / baseline:.2f}x (target {target}x), {memory:.2f} GB", flush=True)
            missed |= seconds > target * baseline or memory > 1
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
