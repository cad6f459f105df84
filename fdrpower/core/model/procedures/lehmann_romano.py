"""A step-down procedure that holds P(FDF > D) to its level."""

from typing import Any

import numpy as np

from fdrpower.core.model.procedure import FDX, Proportional
from fdrpower.core.numerics.arrays import SLACK
from fdrpower.core.words import Citation


class LehmannRomano(Proportional):
    name, title, error_rate, step_up = "lehmann-romano", "Lehmann-Romano", FDX, False
    citation = Citation("Lehmann and Romano", 2005, "Ann Stat 33:1138")

    def bound(self, k: Any) -> Any:
        allowed = np.floor(self.fdf_bound * k * (1 + SLACK)) + 1
        return self.level * allowed / (self.m + allowed - k)

    def slope(self, k: float) -> float:
        allowed = self.fdf_bound * k + 1
        return self.level * (self.fdf_bound * self.m + 1) / (self.m + allowed - k) ** 2
