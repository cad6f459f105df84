import time

import numpy as np
from harness import report
from scipy import stats

import fdrpower


def best(call):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def main():
    p = np.random.default_rng(0).random(1_000_000)
    ours, theirs = best(lambda: fdrpower.adjust(p)), best(lambda: stats.false_discovery_control(p))
    report("adjust, an array of a million p-values", ours / theirs, "x SciPy", at_most=3)
