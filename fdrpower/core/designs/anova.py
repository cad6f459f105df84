"""Two means `effect_size` apart and the rest midway, which is the least favourable pattern."""

import math
from dataclasses import dataclass

from fdrpower.core.design import Design
from fdrpower.core.tails import Curve, Fisher


@dataclass(frozen=True, kw_only=True)
class Anova(Design):
    effect_size: float
    groups: int

    name = "anova"
    phrases = {
        "effect_size": (
            "a difference of {} standard deviations between the two extreme means, the others lying midway"
        )
    }

    def curve(self, n: float) -> Curve:
        return Fisher(abs(self.effect_size) * math.sqrt(n / 2), self.groups - 1, self.groups * (n - 1))

    @property
    def title(self) -> str:
        return f"one-way ANOVA F test of {self.groups} groups"

    @property
    def unit(self) -> str:
        return "per group"

    def total(self, n: int) -> int:
        return n * self.groups
