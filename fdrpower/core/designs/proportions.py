"""The variance is pooled under the null, and not under the alternative."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdrpower.core.counting import binomial_rows, span
from fdrpower.core.design import Sided, TwoEqualGroups
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.tails import Curve, Normal


@dataclass(frozen=True, kw_only=True)
class Proportions(TwoEqualGroups, Sided):
    p2: float
    p1: float

    name = "proportions"
    phrases = {
        "p1": "a proportion of {} in the first group",
        "p2": "a proportion of {} in the second group",
    }
    effect_key = "p2"
    real_test = "the same test on binomial counts"

    def __post_init__(self) -> None:
        if self.p1 == self.p2:
            raise InputError(
                f"{KEY.p2} is {self.p2:g}, the same as {KEY.p1}, which is no effect at all. Change one."
            )

    def curve(self, n: float) -> Curve:
        mean = (self.p1 + self.p2) / 2
        pooled, own = 2 * mean * (1 - mean), self.p1 * (1 - self.p1) + self.p2 * (1 - self.p2)
        return Normal(abs(self.p2 - self.p1) * math.sqrt(n / pooled), self.sides, math.sqrt(own / pooled))

    @property
    def title(self) -> str:
        return self.sided("z test of two proportions")

    def real_power(self, n: int, level: float) -> float | None:
        """By enumeration, unless the counts are so large that the formula is safe."""
        shares = np.sort([self.p1, self.p2])
        low, high = span(n, shares)
        if (high - low).max() > 400:
            return None
        a, b = (np.arange(first, last + 1) for first, last in zip(low, high, strict=True))
        mean = (a[:, None] + b) / (2 * n)
        z = (b - a[:, None]) / np.sqrt(np.maximum(2 * n * mean * (1 - mean), 1e-300))
        rejected = Normal(0.0, self.sides).p_value(z) <= level
        first, second = (binomial_rows(np.array([n]), shares[[i]], x)[0] for i, x in enumerate((a, b)))
        return float(first @ rejected @ second)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        """`strength` + 1 is the odds ratio."""
        odds = keys["p1"] / (1 - keys["p1"]) * (1 + strength)
        return min(max(odds / (1 + odds), math.nextafter(keys["p1"], 1)), math.nextafter(1, 0))
