"""Two normal means."""

from dataclasses import dataclass

from fdrpower.core.model.design import TwoGroups
from fdrpower.core.model.designs._means import Means
from fdrpower.core.model.units import AUC, MEANS


@dataclass(frozen=True, kw_only=True)
class TwoSample(TwoGroups, Means):
    name = layout = "two-sample"
    summary = "The means of two groups. n counts group 1."
    example = {"difference": 0.5, "sd": 0.6}
    analyses, units = ("t", "limma", "wilcoxon"), (*MEANS, AUC)
