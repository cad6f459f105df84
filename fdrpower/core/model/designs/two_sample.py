"""Two normal means."""

from dataclasses import dataclass, replace

from fdrpower.core.model.design import Help
from fdrpower.core.model.designs._means import Means
from fdrpower.core.model.layout import Layout
from fdrpower.core.model.layouts.two_groups import TwoGroups
from fdrpower.core.model.units import AUC, MEANS, MEANS_HELPS


@dataclass(frozen=True, kw_only=True)
class TwoSample(Means):
    layout: Layout = TwoGroups()

    name, compares, confoundable = "two-sample", True, True
    help = Help("The means of two groups. n counts group 1.", {"difference": 0.5, "sd": 0.6}, MEANS_HELPS)
    analyses, effect = ("t", "limma", "wilcoxon"), replace(Means.effect, units=(*MEANS, AUC))
