"""Comparisons of normal means. The effect is in standard deviations."""

import math
from dataclasses import dataclass

from fdrpower.core.designs.base import Design, TTest
from fdrpower.core.tails import Curve, Fisher


@dataclass(frozen=True, kw_only=True)
class TwoSample(TTest):
    effect_size: float
    ratio: float = 1.0

    def _second_group(self, n: float) -> int:
        # 1.1 * 10 is 11.000000000000002, which must not round up to 12.
        return math.ceil(self.ratio * n * (1 - 4e-16))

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


@dataclass(frozen=True, kw_only=True)
class OneSample(TTest):
    effect_size: float

    def curve(self, n: float) -> Curve:
        return self.statistic(self.effect_size * math.sqrt(n), n - 1)

    @property
    def title(self) -> str:
        return self.named("one-sample {} test")


class Paired(OneSample):
    """The effect is in standard deviations of the differences within subjects."""

    @property
    def title(self) -> str:
        return self.named("paired {} test")


@dataclass(frozen=True, kw_only=True)
class Anova(Design):
    """Two means `effect_size` apart and the rest midway, which is the least favourable pattern."""

    effect_size: float
    groups: int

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
