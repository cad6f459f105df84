"""The effect is in standard deviations of the differences within subjects."""

from fdrpower.core.designs.one_sample import OneSample


class Paired(OneSample):
    name = layout = "paired"
    phrases = OneSample.phrases | {
        "effect_size": "a mean difference of {} times the standard deviation of the differences"
    }
