"""Two normal means. The effect is in standard deviations."""

import math
from dataclasses import dataclass

from fdrpower.core.design import TTest
from fdrpower.core.tails import Curve


@dataclass(frozen=True, kw_only=True)
class TwoSample(TTest):
    effect_size: float
    ratio: float = 1.0

    name = "two-sample"
    phrases = {"effect_size": "a difference of {} standard deviations"}

    def _second_group(self, n: float) -> int:
        # A ratio that is printed to six digits can be typed back: 14 times 1.57143 is 22, not 23.
        size = self.ratio * n
        return round(size) if abs(size - round(size)) <= 1e-5 * size else math.ceil(size)

    def curve(self, n: float) -> Curve:
        n2 = self._second_group(n)
        return self.statistic(self.effect_size * math.sqrt(n * n2 / (n + n2)), n + n2 - 2)

    @property
    def title(self) -> str:
        return self.named("two-sample {} test")

    @property
    def unit(self) -> str:
        return "per group" if self.ratio == 1 else "in group 1"

    def total(self, n: int) -> int:
        return n + self._second_group(n)
