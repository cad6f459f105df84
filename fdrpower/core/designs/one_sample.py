"""One normal mean. The effect is in standard deviations."""

import math
from dataclasses import dataclass

from fdrpower.core.design import TTest
from fdrpower.core.tails import Curve


@dataclass(frozen=True, kw_only=True)
class OneSample(TTest):
    effect_size: float

    name = "one-sample"
    phrases = {"effect_size": "a difference of {} standard deviations"}

    def curve(self, n: float) -> Curve:
        return self.statistic(self.effect_size * math.sqrt(n), n - 1)

    @property
    def title(self) -> str:
        return self.named("one-sample {} test")
