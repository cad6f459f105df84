"""Simulated studies."""

from typing import Annotated, TypedDict

from fdrpower.commands.command import Command
from fdrpower.commands.study.keys import LPowerKeys
from fdrpower.inputs.common_keys import FILES, Path
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.values import Choice, Count, File, Number

SIMULATION = "Simulation"


class SeedKeys(TypedDict, total=False):
    seed: Annotated[
        int, Input(Count(0), "Seed", "Seed for the random numbers [default: drawn and reported].", SIMULATION)
    ]


class _SimulationKeys(TypedDict, total=False):
    runs: Annotated[
        int,
        Input(
            Count(2, 1e8, large=True),
            "Runs",
            "Number of studies to simulate.",
            SIMULATION,
            default=10_000,
            aliases=("n.sim",),
        ),
    ]
    rho: Annotated[
        float,
        Input(
            Number(-1, 1), "Correlation", "Correlation of the t or z statistics within a block.", SIMULATION
        ),
    ]
    block_size: Annotated[
        int,
        Input(
            Count(), "Block size", "Tests to a block; the last may be short.", SIMULATION, aliases=("n.WC",)
        ),
    ]
    correlation: Annotated[
        str,
        Input(
            Choice("exchangeable", "ar1"),
            "Pattern",
            "exchangeable (default): rho for every pair. ar1: rho to the power of their distance.",
            SIMULATION,
        ),
    ]
    placement: Annotated[
        str,
        Input(
            Choice("random", "clustered"),
            "True effects placed",
            "True effects at random (default), or clustered in the first blocks.",
            SIMULATION,
        ),
    ]
    detail: Annotated[
        Path, Input(File(output=True), "Detail", "Write M, R, S and V for each run, as CSV or TSV.", FILES)
    ]
    example: Annotated[
        Path, Input(File(output=True), "Example", "Write one whole simulated study, test by test.", FILES)
    ]


class SimulateKeys(_SimulationKeys, SeedKeys, LPowerKeys, total=False):
    pass


SIMULATE = Command(
    "simulate",
    f"{__name__}.steps:STEPS",
    SimulateKeys,
    "Confirm a plan by simulation, and see what correlation does.",
    "--effect-size 0.79 --n 46 --r1 0.05 --n-tests 2000 --rho 0.5 --block-size 50",
    ("config", "effect_size", "n", "r1", "n_tests", "rho", "block_size"),
    sweeps=True,
)
