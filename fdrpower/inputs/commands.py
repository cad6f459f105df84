"""The registry of commands: what each takes, how its help reads, and which module answers it."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from fdrpower.inputs.declaration import Inputs, declared
from fdrpower.inputs.keys import pvalues, simulation, study
from fdrpower.inputs.keys.common import OutputKeys, RunKeys


@dataclass(frozen=True)
class Command:
    name: str
    module: str
    """Its module in fdrpower.commands, and in fdrpower.output.reports."""
    keywords: Any
    summary: str
    example: str
    common: tuple[str, ...]
    """The keys that the help lists first."""

    @property
    def inputs(self) -> Inputs:
        return declared(self.keywords)

    @property
    def sweeps(self) -> bool:
        """Whether its numeric inputs take lists and ranges."""
        return self.module in ("study", "simulate")

    @cached_property
    def options(self) -> Inputs:
        """Its inputs, and the command line's options for output."""
        return Inputs(self.inputs | declared(OutputKeys))


_ALL = [
    Command(
        "power",
        "study",
        study.PowerKeys,
        "Average power: the share of true effects that a study finds.",
        "--effect-size 0.79 --n 46 --r1 0.05 --fdr 0.05 --n-tests 20000",
        ("effect_size", "n", "r1", "fdr", "n_tests"),
    ),
    Command(
        "samplesize",
        "study",
        study.SampleSizeKeys,
        "The smallest sample size that reaches a target power.",
        "--effect-size 0.79 --r1 0.05 --fdr 0.05 --power 0.8 --n-tests 20000",
        ("effect_size", "r1", "fdr", "power", "n_tests"),
    ),
    Command(
        "lpower",
        "study",
        study.LPowerKeys,
        "The chance of finding at least a given share of true effects.",
        "--effect-size 0.79 --n 56 --r1 0.1 --n-tests 200 --lambda 0.8",
        ("effect_size", "n", "r1", "fdr", "n_tests", "lambda"),
    ),
    Command(
        "control-fdf",
        "study",
        study.PowerKeys,
        "The lower level that makes many false discoveries unlikely.",
        "--effect-size 0.8 --n 46 --r1 0.05 --n-tests 1000 --fdf-bound 0.1",
        ("effect_size", "n", "r1", "n_tests", "fdf_bound", "fdf_prob"),
    ),
    Command(
        "lme",
        "study",
        study.LmeKeys,
        "Subjects with replicates: give two of --slope, --n and --power.",
        "--slope 0.5 --power 0.8 --sd 0.68 --replicates 5 --icc 0.8 --n-tests 20345",
        ("slope", "n", "power", "sd", "replicates", "icc", "n_tests"),
    ),
    Command(
        "simulate",
        "simulate",
        simulation.SimulateKeys,
        "Confirm a plan by simulation, and see what correlation does.",
        "--effect-size 0.79 --n 46 --r1 0.05 --n-tests 2000 --rho 0.5 --block-size 50",
        ("config", "effect_size", "n", "r1", "n_tests", "rho", "block_size"),
    ),
    Command(
        "hmp",
        "hmp",
        pvalues.HmpKeys,
        "Combine p-values by their harmonic mean, by group or window too.",
        "configs/data/gwas.regenie --by CHROM",
        ("file", "column", "by", "window_bp", "n_tests", "fwer"),
    ),
    Command(
        "adjust",
        "adjust",
        pvalues.AdjustKeys,
        "Adjust p-values for multiple testing, and add q-values.",
        "configs/data/deseq2.csv --fdr 0.1 --output adjusted.csv",
        ("file", "column", "procedure", "fdr", "n_tests"),
    ),
    Command(
        "dist",
        "dist",
        pvalues.DistKeys,
        "Densities, tails, quantiles and samples of the laws used here.",
        "hmp quantile --at 0.05,0.01 --n-tests 1000",
        ("law", "function", "at", "log", "n_tests"),
    ),
    Command(
        "run",
        "batch",
        RunKeys,
        "Run a batch of jobs from YAML or a spreadsheet.",
        "configs/batch.yaml --output results.csv",
        ("file", "output", "format"),
    ),
]
COMMANDS = {command.name: command for command in _ALL}


@cache
def every_input() -> Inputs:
    """The keys of all commands, so that a config can serve several."""
    return Inputs({key: item for command in reversed(_ALL) for key, item in command.options.items()})
