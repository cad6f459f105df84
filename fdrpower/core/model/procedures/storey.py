"""BH at the level over an estimate of the share of true nulls."""

import math
from typing import Any

import numpy as np

from fdrpower.core.model.law import Family
from fdrpower.core.model.procedure import FDR, Linear, Procedure
from fdrpower.core.model.procedures import PROCEDURES
from fdrpower.core.numerics.arrays import Floats
from fdrpower.core.words import Citation

# With fewer, the standard error of the estimate passes 0.2.
FEWEST_FOR_PI0 = 20


def cut_off_at(m: int) -> float:
    """A list with no p-value above this is taken as cut down, and gets pi0 = 1."""
    return 0.9 if m >= 200 else 0.5


def pi0_from(above_half: Any, m: int) -> Any:
    return np.minimum(1.0, (above_half + 1) / (m / 2))


class Storey(Linear):
    name, title = "storey", "Storey"
    citation = Citation("Storey, Taylor and Siegmund", 2004, "J R Stat Soc B 66:187")
    departure = (
        "Unlike theirs, this version caps the estimated share of true nulls at 1, and does not bar the "
        "rejection of p-values above 0.5."
    )
    needs_m, takes_pi0, estimates_pi0 = False, True, True

    def estimate_pi0(self, p: Floats) -> float | None:
        cut_off = self.m > len(p) or p.max() <= cut_off_at(len(p))
        if cut_off or len(p) < FEWEST_FOR_PI0:
            return None
        return float(pi0_from(np.sum(p > 0.5), len(p)))

    def in_the_limit(self, family: Family) -> Procedure:
        pi0 = min(2 * (1 - family.below_at(0.5)), 1.0) if (family.m or math.inf) >= FEWEST_FOR_PI0 else 1.0
        return PROCEDURES[FDR.default](min(self.level / pi0, 1.0) if pi0 else self.level, self.m)
