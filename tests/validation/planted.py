"""python tests/validation/planted.py DATA_FOLDER [DRAWS]   Plans from real matrices, in docs/matrices.md.

With DRAWS it needs R, and gives the share of edgeR's and DESeq2's hits that are false when effects are
planted by thinning. Without, it gives how often six samples' range holds what the whole group says.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import fdrpower

GROUPS = {
    "yeast": "WT",
    "montpick": "YRI",
    "bottomly": "B6",
    "dendritic": "noninf",
    "gtex_cortex": "FC",
    "switchgrass": "drought",
    "tb_blood": "hiv",
    "tcga_kidney": "tumour",
}
SIZES, GENES = {3: 3.0, 5: 2.0}, 1000


def counts_of(folder, study):
    rows = np.loadtxt(next(folder.rglob(f"{study}.tsv.gz")), dtype=str, delimiter="\t", comments=None)
    x = rows[1:, [name.rsplit(".", 1)[0] == GROUPS[study] for name in rows[0]]].astype(float).astype(int)
    x = x[x.mean(axis=1) >= 30]
    return x[np.unique(np.linspace(0, len(x) - 1, GENES).astype(int))]


def saved(path, x):
    header = "\t".join(["gene", *(f"sample_{index}" for index in range(x.shape[1]))])
    np.savetxt(
        path, np.c_[np.arange(len(x)), x], ["g%d"] + ["%d"] * x.shape[1], "\t", header=header, comments=""
    )
    return str(path)


def planted(rng, x, n, fold):
    """Thinned to a third; in group 2, half of the first tenth of the genes less, and half more."""
    x = x[rng.permutation(len(x))][:, rng.permutation(x.shape[1])[: 2 * n]]
    keep = np.full(x.shape, 1 / 3)
    keep[: len(x) // 10, n:] *= np.resize([fold, 1 / fold], len(x) // 10)[:, None]
    return rng.binomial(x, keep)


def false_shares(studies, draws, scratch, rng):
    for n, fold in SIZES.items():
        rows = []
        for study, x in studies.items():
            paths = [scratch / f"{draw}.txt" for draw in range(draws)]
            for path in paths:
                np.savetxt(path, planted(rng, x, n, fold), "%d")
            text = subprocess.check_output(["Rscript", Path(__file__).with_suffix(".R"), *paths], text=True)
            plan = {"data": saved(scratch / f"{study}.tsv", x), "n": n, "fold_change": fold, "r1": 0.1}
            planned = fdrpower.power(**plan, analysis="deseq2", depth=1 / 3).false_discovery_rate
            rows.append([*np.loadtxt(text.splitlines()).mean(axis=0), planned])
            print(n, study, np.round(rows[-1], 2), flush=True)
        print(
            f"n = {n}: edgeR's power and FDR, DESeq2's, and its planned FDR", np.mean(rows, axis=0).round(3)
        )


def coverage(studies, scratch, rng):
    inside, widths = [], []
    for study, x in studies.items():
        parts = [x, *(x[:, rng.permutation(x.shape[1])[:6]] for _ in range(12))]
        plans = [
            fdrpower.samplesize(
                data=saved(scratch / f"{study}{index}.tsv", part), fold_change=1.2, r1=0.1, rho=0
            )
            for index, part in enumerate(parts)
        ]
        for plan in plans[1:]:
            widths.append(np.exp(1.28 * plan.inputs["data"]["error"]))
            inside.append(plan.n / widths[-1] <= plans[0].n <= plan.n * widths[-1])
        print(
            study,
            plans[0].n,
            sorted(plan.n for plan in plans[1:]),
            np.mean(inside[-12:]).round(2),
            flush=True,
        )
    print(
        f"inside the 80% range: {np.mean(inside):.2f}; its median width, {np.median(widths):.2f} either way"
    )


if __name__ == "__main__":
    studies = {study: counts_of(Path(sys.argv[1]), study) for study in GROUPS}
    with tempfile.TemporaryDirectory() as folder:
        if sys.argv[2:]:
            false_shares(studies, int(sys.argv[2]), Path(folder), np.random.default_rng(1))
        else:
            coverage(studies, Path(folder), np.random.default_rng(1))
