"""One normal mean."""

from fdrpower.core.model.design import Help
from fdrpower.core.model.designs._means import Means
from fdrpower.core.model.units import MEANS_HELPS


class OneSample(Means):
    name = "one-sample"
    help = Help("One mean, against 0. n counts the subjects.", {"effect_size": 0.8}, MEANS_HELPS)
    analyses = ("t", "limma", "wilcoxon", "sign")
