"""The simulated distributions of TPF and FDF."""

import numpy as np

from fdrpower.commands.simulate.result import SimulationResult
from fdrpower.commands.study.chart import beside_normal
from fdrpower.core.limit import LimitLaw
from fdrpower.core.plan import Plan
from fdrpower.output.panels import Panel, Series


def chart(result: SimulationResult) -> list[Panel]:
    study = result._study
    family, procedure = study.family(), study.procedure_at(result.level)
    plan = Plan(study, "asymptotic", family, procedure, LimitLaw(family, procedure))
    return [
        beside_normal(plan, name, [Series("simulated", edges, np.array(shares) / np.diff(edges), "bars")])
        for name, (edges, shares) in result._histograms.items()
    ]
