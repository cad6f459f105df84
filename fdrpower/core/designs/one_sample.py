"""One normal mean."""

from fdrpower.core.designs._means import Means


class OneSample(Means):
    name = layout = "one-sample"
    analyses = ("t", "limma", "wilcoxon", "sign")
