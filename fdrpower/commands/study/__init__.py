"""The commands that plan a study."""

from fdrpower.commands.command import Command
from fdrpower.commands.study.keys import LmeKeys, LPowerKeys, PowerKeys, SampleSizeKeys

POWER = Command(
    "power",
    f"{__name__}.steps:POWER",
    PowerKeys,
    "Average power: the share of true effects that a study finds.",
    "--effect-size 0.79 --n 46 --r1 0.05 --fdr 0.05 --n-tests 20000",
    ("effect_size", "n", "r1", "fdr", "n_tests"),
    sweeps=True,
)
SAMPLESIZE = Command(
    "samplesize",
    f"{__name__}.steps:SAMPLESIZE",
    SampleSizeKeys,
    "The smallest sample size that reaches a target power.",
    "--effect-size 0.79 --r1 0.05 --fdr 0.05 --power 0.8 --n-tests 20000",
    ("effect_size", "r1", "fdr", "power", "n_tests"),
    sweeps=True,
)
LPOWER = Command(
    "lpower",
    f"{__name__}.steps:LPOWER",
    LPowerKeys,
    "The chance of finding at least a given share of true effects.",
    "--effect-size 0.79 --n 56 --r1 0.1 --n-tests 200 --lambda 0.8",
    ("effect_size", "n", "r1", "fdr", "n_tests", "lambda"),
    sweeps=True,
)
CONTROL_FDF = Command(
    "control-fdf",
    f"{__name__}.steps:CONTROL_FDF",
    PowerKeys,
    "The lower level that makes many false discoveries unlikely.",
    "--effect-size 0.8 --n 46 --r1 0.05 --n-tests 1000 --fdf-bound 0.1",
    ("effect_size", "n", "r1", "n_tests", "fdf_bound", "fdf_prob"),
    sweeps=True,
)
LME = Command(
    "lme",
    f"{__name__}.lme:STEPS",
    LmeKeys,
    "Subjects with replicates: give two of --slope, --n and --power.",
    "--analysis t --slope 0.5 --power 0.8 --sd 0.68 --replicates 5 --icc 0.8 --n-tests 20345",
    ("slope", "n", "power", "sd", "replicates", "icc", "n_tests"),
    sweeps=True,
    defaults=(("fdr", None), ("fwer", 0.05), ("n_tests", 1), ("power", None)),
)
