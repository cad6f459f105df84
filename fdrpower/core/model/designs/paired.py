"""The effect is in standard deviations of the differences within subjects."""

from fdrpower.core.model.designs.one_sample import OneSample


class Paired(OneSample):
    name = layout = "paired"
    summary = "The mean difference within pairs, in SDs of the differences. n counts the pairs."
    example = {"effect_size": 0.8, "analysis": "limma"}
    phrases = OneSample.phrases | {
        "effect_size": "a mean difference of {} times the standard deviation of the differences"
    }
