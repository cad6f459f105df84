"""Bonferroni's bound among the tests that remain, step-up."""

from typing import Any

from fdrpower.core.model.procedure import FWER, Proportional
from fdrpower.core.words import Citation


class Hochberg(Proportional):
    name, title, error_rate = "hochberg", "Hochberg", FWER
    citation = Citation("Hochberg", 1988, "Biometrika 75:800")

    def bound(self, k: Any) -> Any:
        return self.level / (self.m - k + 1)

    def slope(self, k: float) -> float:
        return self.level / (self.m - k + 1) ** 2
