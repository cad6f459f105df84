"""Two Poisson rates, by the square root, which makes a count's variance 1/4."""

import math
from dataclasses import dataclass

from fdrpower.core.model.design import Sided
from fdrpower.core.model.units import Effect
from fdrpower.core.numerics.curve import Curve
from fdrpower.core.numerics.tails import Normal
from fdrpower.core.words import Citation


@dataclass(frozen=True, kw_only=True)
class Poisson(Sided):
    fold_change: float
    mean_count: float

    name, effect = "poisson", Effect.ratio("fold_change")
    phrases = {"fold_change": "a rate ratio of {}", "mean_count": "a control rate of {}"}
    citation = Citation("Anscombe", 1948, "Biometrika 35:246")

    def curve(self, n: float) -> Curve:
        gap = abs(math.sqrt(self.fold_change) - 1) * math.sqrt(self.mean_count)
        return Normal(gap * math.sqrt(2 * n), self.sides)

    @property
    def title(self) -> str:
        return self.sided("z test of two Poisson rates")
