"""python tests/benchmarks/run.py [NAME]...   Exits 1 if a target is missed."""

import sys
from importlib import import_module
from pathlib import Path

import harness

if __name__ == "__main__":
    everything = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    for name in sys.argv[1:] or everything:
        print(f"\n{name}")
        import_module(f"bench_{name}").main()
    sys.exit(bool(harness.missed))
