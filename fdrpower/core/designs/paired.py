"""The effect is in standard deviations of the differences within subjects."""

from fdrpower.core.designs.one_sample import OneSample


class Paired(OneSample):
    name = "paired"
    phrases = {"effect_size": "a mean difference of {} standard deviations of the differences"}

    @property
    def title(self) -> str:
        return self.named("paired {} test")
