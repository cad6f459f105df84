"""Each test at the level that is exact for independent tests."""

import math
from typing import Any

import numpy as np

from fdrpower.core.model.procedure import FWER, Procedure
from fdrpower.core.numerics.arrays import Floats
from fdrpower.core.words import Citation


class Sidak(Procedure):
    name, title, error_rate, single_step = "sidak", "Šidák", FWER, True
    citation = Citation("Šidák", 1967, "J Am Stat Assoc 62:626")

    def bound(self, k: Any) -> Any:
        return -math.expm1(math.log1p(-self.level) / self.m) + 0.0 * k

    def least_level(self, p: Floats, log_p: Floats) -> tuple[Floats, Floats]:
        level = -np.expm1(self.m * np.log1p(-p))
        return level, np.where(p < 1e-300, log_p + math.log(self.m), np.log(level))
