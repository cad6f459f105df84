from harness import over_floor


def main():
    for tests in (20_000, 1_000_000):
        study = f"--effect-size 1.3 --r1 0.05 --n-tests {tests} --rho 0.25"
        over_floor(
            f"one factor: lpower, {tests:,} tests", f"lpower {study} --n 20 --lambda 0.7", 4, repeats=3
        )
        over_floor("  samplesize", f"samplesize {study} --lambda 0.8", 10, repeats=3)
        over_floor("  control-fdf", f"control-fdf {study} --n 20 --fdf-bound 0.1", 10, repeats=3)
