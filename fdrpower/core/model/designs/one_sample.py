"""One normal mean."""

from fdrpower.core.model.designs._means import Means


class OneSample(Means):
    name = layout = "one-sample"
    summary = "One mean, against 0. n counts the subjects."
    example = {"effect_size": 0.8}
    analyses = ("t", "limma", "wilcoxon", "sign")
