import time

import numpy as np
from harness import fdrpower as command
from harness import measure, race, report
from scipy import special

import fdrpower

STUDY = {"effect_size": 0.79, "n": 46, "r1": 2000 / 54675, "fdr": 0.15, "seed": 1}
SHIFT = 0.79 * 23**0.5
rng = np.random.default_rng(0)


def plain_t(m=54675):
    t = (rng.standard_normal(m) + SHIFT * (rng.random(m) < STUDY["r1"])) / np.sqrt(rng.chisquare(90, m) / 90)
    np.sort(2 * special.stdtr(90, -np.abs(t)))


def plain_z(m=10_000):
    z = 0.5**0.5 * (rng.standard_normal(m) + np.repeat(rng.standard_normal(m // 50), 50))
    np.sort(2 * special.ndtr(-np.abs(z + SHIFT * (rng.random(m) < STUDY["r1"]))))


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def speedup(plain, plain_runs, runs, **inputs):
    """Per run, with everything that a call to simulate does counted on our side."""
    rounds = [
        (
            seconds(lambda: [plain() for _ in range(plain_runs)]) / plain_runs,
            seconds(lambda: fdrpower.simulate(**STUDY, **inputs, runs=runs)) / runs,
        )
        for _ in range(3)
    ]
    theirs, ours = np.min(rounds, axis=0)
    report("  a run", ours * 1e6, "us")
    return theirs / ours


def main():
    report(
        "54,675 independent t tests", speedup(plain_t, 20, 10**6, n_tests=54675), "x faster", at_least=3000
    )
    blocks = {"n_tests": 10_000, "known_variance": True, "rho": 0.5, "block_size": 50}
    report(
        "10,000 z tests in blocks of 50", speedup(plain_z, 1000, 20_000, **blocks), "x faster", at_least=10
    )
    line = "simulate --effect-size 0.79 --n 46 --r1 0.05 --seed 1 --n-tests"
    thousand, billion = race(command(f"{line} 1e3"), command(f"{line} 1e9"), repeats=3)
    report("a billion tests, over a thousand", billion / thousand, "x")
    took, memory = measure(command(f"{line} 54675 --runs 1e7"))
    report(f"memory at 1e7 runs ({took:.1f} s)", memory, "MB", at_most=500)
