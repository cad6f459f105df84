"""Cox regression on one covariate (Hsieh and Lavori 2000)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fdrpower.core.model.design import FAINT, Sided, ratio_of
from fdrpower.core.model.designs._slopes import SLOPE_PHRASES
from fdrpower.core.numerics.curve import Curve
from fdrpower.core.numerics.tails import Normal
from fdrpower.core.words import Citation


@dataclass(frozen=True, kw_only=True)
class Survival(Sided):
    hazard_ratio: float
    sd_x: float = 1.0

    name = "survival"
    helps = {"sd_x": "The covariate's SD: 0.5 for two equal groups [default: 1]."}
    summary = "Cox regression on one covariate. n counts the events."
    example = {"hazard_ratio": 1.5}
    phrases = SLOPE_PHRASES | {"hazard_ratio": "a hazard ratio of {}"}
    citation = Citation("Hsieh and Lavori", 2000, "Control Clin Trials 21:552")
    effect_key = "hazard_ratio"
    no_effect = 1.0
    faint = {"hazard_ratio": math.exp(FAINT)}
    real_test = "Cox's score test, by a rule of thumb for a normal covariate,"

    @property
    def _per_sd(self) -> float:
        return abs(math.log(self.hazard_ratio)) * self.sd_x

    def curve(self, n: float) -> Curve:
        return Normal(self._per_sd * math.sqrt(n), self.sides)

    @property
    def title(self) -> str:
        return self.sided("z test in Cox regression")

    @property
    def unit(self) -> str:
        return "events"

    def real_power(self, n: int, level: float) -> float:
        # The formula is for small effects and many events. These corrections are a rule of thumb,
        # checked against simulations.
        b = self._per_sd
        information = max(n - 1.2 * math.log(n), 0) / (1 + 0.5 * b * b)
        return Normal(b * math.sqrt(information), self.sides).power_at(level)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        return ratio_of(strength)
