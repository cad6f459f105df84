from harness import over_floor

STUDY = "samplesize --n-tests 20000 --r1 0.05 --fold-cutoff 1.5"


def main():
    over_floor("samplesize with a cutoff, t", f"{STUDY} --log2-fold-change 1 --sd 0.7", 3)
    counts = "--design rnaseq --analysis edger --fold-change 2 --mean-count 100 --cv 0.4"
    over_floor("samplesize with a cutoff, edgeR", f"{STUDY} {counts}", 3)
