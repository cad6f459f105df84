import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import fdrpower, measure, race, report


def write_gwas(path, rows):
    rng = np.random.default_rng(0)
    tails = [
        f"A\tG\t{x:.4f}\t{x - 0.5:.5f}\t0.01234\t{x if x < 0.99 else 'NA':.6}\n"
        for x in rng.random(99_991).tolist()
    ]
    per_chromosome = rows // 20
    with open(path, "w") as file:
        file.write("CHR\tBP\tSNP\tA1\tA2\tFREQ\tBETA\tSE\tP\n")
        for chromosome in range(1, 21):
            file.writelines(
                f"{chromosome}\t{100 * i + 1}\trs{i}\t{tails[i % 99_991]}" for i in range(per_chromosome)
            )


def main():
    with tempfile.TemporaryDirectory() as folder:
        small, large, tiny = (Path(folder, name) for name in ("2m.tsv", "20m.tsv", "tiny.tsv"))
        for path, rows in ((small, 2_000_000), (large, 20_000_000), (tiny, 20)):
            write_gwas(path, rows)
        pandas = [
            sys.executable,
            "-c",
            f"import pandas; pandas.read_csv({str(small)!r}, sep='\\t', usecols=['P'])",
        ]
        windows = f"hmp {small} --window 40 --step 20"
        lines = (f"hmp {small}", windows, f"{windows} --json", f"hmp {small} --window-bp 4000 --step 2000")
        theirs, ours, *windowed = race(pandas, *map(fdrpower, lines), repeats=5)
        report(f"hmp, 2 million rows ({ours:.2f} s)", ours / theirs, "x pandas", at_most=2.5)
        for name, seconds in zip(("of rows", "of rows, as JSON", "of base pairs"), windowed, strict=True):
            report(f"100,000 windows {name} add", seconds - ours, "s", at_most=1)
        start_up, empty = measure(fdrpower(f"hmp {tiny}"))
        seconds, memory = measure(fdrpower(f"hmp {large}"))
        report(
            f"20 million rows ({seconds:.1f} s), less start-up",
            (seconds - start_up) / (ours - start_up),
            "x 2m",
        )
        report(f"  its memory ({memory:.0f} MB, {empty:.0f} at start-up)", memory / 20, "B/row", at_most=100)
        report(
            "  with base-pair windows",
            measure(fdrpower(f"hmp {large} --window-bp 1e5"))[1] / 20,
            "B/row",
            at_most=100,
        )
