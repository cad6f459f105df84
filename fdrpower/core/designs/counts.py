"""Tests on counts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from fdrpower.core.counting import binomial_rows, span
from fdrpower.core.designs.base import Design, Sided, TTest, ratio_of
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.tails import ChiSquare, Curve, Normal, Student

# Shares copied from a paper are rounded, so 1/3 may come as 0.333.
SUM_TOLERANCE = 0.0051


def check_shares(key: str, shares: tuple[float, ...]) -> None:
    if abs(sum(shares) - 1) > SUM_TOLERANCE:
        raise InputError(f"{KEY[key]} adds up to {sum(shares):g}. Give shares that add up to 1.")


@dataclass(frozen=True, kw_only=True)
class Chi2(Design):
    """Pearson's test, from Cohen's w or from a 2x2 table of shares under each hypothesis."""

    effect_size: float | None = None
    df: int = 1
    null_cells: tuple[float, ...] | None = None
    alt_cells: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.null_cells is None and self.alt_cells is None and self.effect_size is not None:
            return
        if self.null_cells is None or self.alt_cells is None or self.effect_size is not None:
            raise InputError(
                f"The chi2 design needs either {KEY.effect_size} (Cohen's w), or both {KEY.null_cells} and "
                f"{KEY.alt_cells}. Give one of the two."
            )
        for key, cells in (("null_cells", self.null_cells), ("alt_cells", self.alt_cells)):
            if len(cells) != 4:
                raise InputError(
                    f"{KEY[key]} has {len(cells)} shares, but a 2x2 table has 4. For a larger table "
                    f"give {KEY.effect_size} and {KEY.df}."
                )
            check_shares(key, cells)
        if self.df != 1:
            raise InputError(f"{KEY.df} is {self.df}, but a 2x2 table has 1. Remove it.")
        if self.w == 0:
            raise InputError(
                f"{KEY.alt_cells} equals {KEY.null_cells}, which is no effect at all. Change {KEY.alt_cells}."
            )

    @property
    def w(self) -> float:
        if self.null_cells is None or self.alt_cells is None:
            return abs(self.effect_size or 0.0)
        return math.sqrt(sum((a - b) ** 2 / a for a, b in zip(self.null_cells, self.alt_cells, strict=True)))

    def curve(self, n: float) -> Curve:
        return ChiSquare(self.w * math.sqrt(n), self.df)

    @property
    def title(self) -> str:
        return "Pearson chi-square test"

    def cautions(self, n: int) -> list[str]:
        # Without cells, the best case is df + 1 equal ones.
        least = (
            min(self.null_cells + self.alt_cells) if self.null_cells and self.alt_cells else 1 / (self.df + 1)
        )
        if n * least >= 5:
            return []
        return [
            f"An expected cell count is {n * least:.2g} at n = {n}, under 5, where the chi-square law "
            f"is a poor guide and power can be off by 0.1. Raise {KEY.n}, or plan an exact test."
        ]


class _TwoEqualGroups:
    @property
    def unit(self) -> str:
        return "per group"

    def total(self, n: int) -> int:
        return 2 * n


@dataclass(frozen=True, kw_only=True)
class RnaSeq(_TwoEqualGroups, TTest):
    """Negative binomial counts in two groups (Hart et al. 2013). `mean_count` is the control group's."""

    fold_change: float
    mean_count: float
    cv: float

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


@dataclass(frozen=True, kw_only=True)
class Proportions(_TwoEqualGroups, Sided):
    """The variance is pooled under the null, and not under the alternative."""

    p2: float
    p1: float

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
