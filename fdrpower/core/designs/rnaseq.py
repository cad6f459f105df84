"""Negative binomial counts in two groups (Hart et al. 2013). `mean_count` is the control group's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from fdrpower.core.design import TTest, TwoEqualGroups, ratio_of
from fdrpower.core.tails import Curve, Student
from fdrpower.core.words import Citation


@dataclass(frozen=True, kw_only=True)
class RnaSeq(TwoEqualGroups, TTest):
    fold_change: float
    mean_count: float
    cv: float

    name = "rnaseq"
    phrases = {
        "fold_change": "a fold change of {}",
        "mean_count": "a mean count of {}",
        "cv": "a biological coefficient of variation of {}",
    }
    citation = Citation("Hart et al.", 2013, "J Comput Biol 20:970")
    effect_key = "fold_change"
    no_effect = 1.0
    real_test = "a quasi-likelihood F test on the counts"

    def curve(self, n: float) -> Curve:
        variance = 2 * (1 / self.mean_count + self.cv**2)
        return self.statistic(math.log(self.fold_change) * math.sqrt(n / variance), 2 * n - 2)

    @property
    def title(self) -> str:
        return self.named("{} test of negative binomial counts")

    def real_power(self, n: int, level: float) -> float:
        """The noncentrality is the drop in deviance at the true means, over the mean deviance of a count."""
        size = 1 / max(self.cv**2, 1e-8)
        means = (self.mean_count, self.mean_count * self.fold_change)
        pooled = sum(means) / 2
        drop = sum(
            mu * math.log(mu / pooled) - (mu + size) * math.log1p((mu - pooled) / (pooled + size))
            for mu in means
        )
        scale = sum(_mean_deviance(mu, size) for mu in means) / 2
        return Student(math.sqrt(2 * n * max(drop, 0) / scale), self.sides, 2 * n - 2).power_at(level)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        return ratio_of(strength)


def _mean_deviance(mean: float, size: float) -> float:
    """Of a negative binomial count: summed for low counts, and as for a gamma law otherwise."""
    if mean > 20 or size < 0.05:
        return 2 * size * (math.log(size) - float(special.digamma(size))) if size < 1e6 else 1.0
    y = np.arange(int(mean + 12 * math.sqrt(mean + mean**2 / size)) + 12)
    ratios = (y[:-1] + size) / (y[:-1] + 1) * mean / (mean + size)
    chances = np.cumprod(np.concatenate([[math.exp(-size * math.log1p(mean / size))], ratios]))
    return 2 * float(
        chances @ (special.xlogy(y, y / mean) - (y + size) * np.log1p((y - mean) / (mean + size)))
    )
