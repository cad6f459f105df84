import tempfile
from pathlib import Path

from harness import over_floor

DATA = Path(__file__).parents[2] / "configs/data"
PLANS = {
    "a stated effect": "--effect-size 0.79 --r1 0.05 --n-tests 20000",
    "a matrix": f"--data {DATA / 'counts.tsv'} --fold-change 2 --r1 0.1",
    "a pilot": f"--pilot {DATA / 'pilot.csv'} --pilot-n 4 --discoveries 500",
}


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, flags in PLANS.items():
            over_floor(f"a report from {name}", f"samplesize {flags} --report {folder}/a.html", 12, repeats=2)
