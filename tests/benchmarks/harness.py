"""Timing of whole processes, always as a ratio to a baseline measured in the same run."""

import os
import subprocess
import sys
import time
from pathlib import Path

FDRPOWER = str(Path(sys.executable).with_name("fdrpower"))
FLOOR = [sys.executable, "-c", "import typer, rich.console, rich.table, numpy, scipy.special"]
# An installed package has its bytecode cached, so let a checkout cache its own.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
missed = []


def measure(command):
    """Seconds, and peak memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=ENVIRONMENT)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"exit {process.returncode}: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def fdrpower(line):
    return [FDRPOWER, *line.split()]


def race(*commands, repeats=7):
    """The best time of each command. They take turns, so that a busy moment slows all alike."""
    rounds = [[measure(command)[0] for command in commands] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def report(name, value, unit="", at_most=None, at_least=None):
    target = f"at most {at_most:g}" if at_most else f"at least {at_least:g}" if at_least else ""
    if (at_most and value > at_most) or (at_least and value < at_least):
        missed.append(name)
        target += "  MISSED"
    print(f"{name:<58}{value:>10,.2f} {unit:<10}{target}", flush=True)


def over_floor(name, line, at_most, repeats=7):
    floor, ours = race(FLOOR, fdrpower(line), repeats=repeats)
    report(name, ours / floor, "x floor", at_most=at_most)
    return ours
