"""What a simulation reports, beyond a study's quantities."""

from collections.abc import Mapping
from dataclasses import dataclass

from fdrpower.commands.result import Reported
from fdrpower.commands.study.question import StudyAnswer
from fdrpower.commands.study.result import Quantity, StudyResult, quantities
from fdrpower.core.words import percent


@dataclass(frozen=True, kw_only=True, repr=False)
class SimulationAnswer(StudyAnswer):
    histograms: Mapping[str, tuple[list[float], list[float]]]
    kept: int
    """The runs that the histograms are from."""


class SimulationResult(StudyResult):
    """Each estimate has its standard error under its key plus `_se`.

    The exact value for independent tests is under `exact_` plus its key, and the quantiles are
    `tpf_q05`, `tpf_q25`, `tpf_q50`, `tpf_q75` and `tpf_q95`, and the same for `fdf`.
    """

    tpf_sd = Quantity[float | None](
        "The standard deviation of TPF.",
        lambda plan: plan.law.tpf_sd,
        show=percent,
        label="SD of TPF",
        rank=20,
    )
    fdf_sd = Quantity[float | None](
        "The standard deviation of FDF.",
        lambda plan: plan.law.fdf_sd,
        show=percent,
        label="SD of FDF",
        rank=21,
    )
    average_power_se = Reported[float]("The standard error of `average_power`.")
    seed = Reported[int]("The seed, which repeats the simulation.")


SIMULATED = quantities(SimulationResult)
