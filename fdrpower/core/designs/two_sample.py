"""Two normal means."""

from dataclasses import dataclass

from fdrpower.core.design import TwoGroups
from fdrpower.core.designs._means import Means
from fdrpower.core.units import AUC, MEANS


@dataclass(frozen=True, kw_only=True)
class TwoSample(TwoGroups, Means):
    name = layout = "two-sample"
    analyses, units = ("t", "limma", "wilcoxon"), (*MEANS, AUC)
