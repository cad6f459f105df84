from harness import over_floor

RNASEQ = "--design rnaseq --fold-change 2 --mean-count 50 --cv 0.4"
# A study, its n, and how many times the usual allowance it has.
STUDIES = {
    **{tool: (f"{RNASEQ} --analysis {tool}", 10, 1) for tool in ("formula", "edger", "voom", "deseq2")},
    "limma": ("--analysis limma --effect-size 1.5", 12, 1),
    "storey": ("--procedure storey --effect-size 0.8", 40, 1),
    "case-control": ("--design case-control --odds-ratio 1.3 --maf 0.2", 1500, 1),
    "fisher": ("--design proportions --analysis fisher --p1 0.2 --p2 0.3", 600, 1),
    "sign": ("--design paired --analysis sign --effect-size 0.5", 90, 3),
    "wilcoxon": ("--analysis wilcoxon --effect-size 0.9", 40, 3),
    "signed-rank": ("--design paired --analysis wilcoxon --effect-size 0.5", 60, 3),
}


def main():
    course = "--design longitudinal --groups 2 --times 0:12:3 --slope 0.08 --sd 1 --icc 0.5 --slope-sd 0.05"
    over_floor(
        "times: samplesize, 20,000 tests", f"samplesize {course} --r1 0.1 --n-tests 20000", 2, repeats=3
    )
    for name, study in (("t", "--effect-size 1.5"), ("edger", f"{RNASEQ} --analysis edger")):
        line = f"samplesize {study} --contrast interaction --r1 0.1 --n-tests 20000"
        over_floor(f"{name}: samplesize for a contrast, 20,000 tests", line, 2, repeats=3)
    for name, (study, n, allowance) in STUDIES.items():
        study += " --r1 0.1 --n-tests 20000"
        over_floor(f"{name}: exact power, 20,000 tests", f"power {study} --n {n}", 2 * allowance, repeats=3)
        over_floor("  samplesize", f"samplesize {study}", 4 * allowance, repeats=3)
