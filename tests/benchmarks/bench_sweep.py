from harness import fdrpower, over_floor, race, report

SWEEP = "power --r1 0.05 --effect-size 0.3:1.29:0.01 --n 11:110:1 --format csv"


def main():
    seconds = over_floor("10,000 large-m scenarios to CSV", SWEEP, 4, repeats=5)
    (larger,) = race(fdrpower(f"{SWEEP} --fdr 0.02:0.2:0.02"), repeats=2)
    report("100,000 scenarios", larger / seconds, "x 10,000", at_most=10)
