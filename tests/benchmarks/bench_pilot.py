import tempfile
from pathlib import Path

import numpy as np
from harness import fdrpower, over_floor, race, report
from scipy import special


def write_pilot(path, rows):
    rng = np.random.default_rng(0)
    t = np.where(rng.random(20_000) < 0.2, 2.5, 1) * rng.standard_t(8, 20_000)
    lines = [f"g\t{0.3 * x:.4g}\t{x:.4g}\t{2 * special.stdtr(8, -abs(x)):.4g}\n" for x in t]
    path.write_text("gene\tlogFC\tt\tP.Value\n" + "".join(lines) * (rows // 20_000))


def main():
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.tsv"), Path(folder, "large.tsv")
        write_pilot(small, 20_000)
        write_pilot(large, 2_000_000)
        over_floor("pilot, 20,000 rows", f"pilot {small} --pilot-n 3", 5, repeats=3)
        over_floor(
            "  samplesize", f"samplesize --pilot {small} --pilot-n 3 --min-fold-change 1.5", 8, repeats=3
        )
        cut = f"{small} --pilot-n 3 --fold-cutoff 1.5"
        over_floor("pilot, with a cutoff", f"pilot {cut}", 5, repeats=3)
        over_floor("  samplesize", f"samplesize --pilot {cut}", 8, repeats=3)
        reading, ours = race(fdrpower(f"hmp {large}"), fdrpower(f"pilot {large} --pilot-n 3"), repeats=3)
        report(f"pilot, 2 million rows ({ours:.1f} s)", ours / reading, "x hmp", at_most=2)
