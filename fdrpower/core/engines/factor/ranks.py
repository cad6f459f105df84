"""Rank tests under the factor. Each p-value is taken to rise and fall with that of a like t or z test.

Every test then keeps its own distribution exactly, and only the dependence is borrowed.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from fdrpower.core.engines.factor.curves import Tables
from fdrpower.core.model.law import Family
from fdrpower.core.numerics.arrays import Counts, Floats
from fdrpower.core.numerics.curve import UNIFORM, Curve
from fdrpower.core.numerics.mixture import components, mean_curve
from fdrpower.core.numerics.work import spend

_STEP = 0.004
_MARGIN = 100.0


def efficiency(curve: Curve) -> float | None:
    """That of its rank tests, which is also near their correlation over that of the data."""
    found = [own[1] for part in components(curve)[0] if (own := part.likeness())]
    return max(found, default=None)


def _like(curve: Curve) -> Curve:
    curves, weights = components(curve)
    return mean_curve((own[0] if (own := part.likeness()) else part for part in curves), weights.tolist())


def like_family(family: Family) -> Family:
    unlike = tuple((_like(curve), count) for curve, count in family.unlike)
    return replace(family, curve=_like(family.curve), unlike=unlike, null=UNIFORM)


def widened(low: float, high: float) -> tuple[float, float]:
    """The like tests' levels that the rank tests' can come to."""
    return low / _MARGIN, min(3 * high, 1.0)


@dataclass(frozen=True)
class Levels:
    """For each class, the like test's level at which it has the rank test's chance, on a fine grid."""

    first: float
    like: Floats

    @classmethod
    def of(cls, family: Family, low: float, high: float) -> "Levels":
        first, last = special.logit([low, min(high, 1 - 1e-4)])
        fine = np.arange(first, last + 2 * _STEP, _STEP)
        spend(30_000 + 5 * len(fine) * (2 + len(family.unlike)))
        coarse = np.arange(first - math.log(_MARGIN), last + 2, 0.1)

        def classes(own: Family) -> list[Curve]:
            return [own.null, *([curve for curve, _ in own.unlike] or [own.curve])]

        rows = []
        for own, like in zip(classes(family), classes(like_family(family)), strict=True):
            chance = own.power(special.expit(fine))
            theirs = np.maximum.accumulate(np.log(like.power(special.expit(coarse)) + 1e-300))
            rows.append(special.expit(np.interp(np.log(chance + 1e-300), theirs, coarse)) * (chance > 0))
        return cls(first, np.array(rows))


@dataclass(frozen=True)
class RankTables(Tables):
    levels: Levels

    def below(self, t: Floats, factors: Counts) -> Floats:
        place = (special.logit(np.clip(t, 1e-300, 1 - 1e-16)) - self.levels.first) / _STEP
        like = self.levels.like[:, np.clip(place + 0.5, 0, self.levels.like.shape[1] - 1).astype(np.int64)]
        like[:, t <= 0], like[:, t >= 1] = 0.0, 1.0
        return np.concatenate(
            [
                Tables(self.chances[row : row + 1], self.first, self.step).below(own, factors)
                for row, own in enumerate(like)
            ]
        )
