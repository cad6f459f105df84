"""BH at the level over an estimate of the share of true nulls."""

import numpy as np

from fdrpower.core.arrays import Floats
from fdrpower.core.procedure import Linear
from fdrpower.core.words import Citation

# With fewer, the standard error of the estimate passes 0.2.
FEWEST_FOR_PI0 = 20


class Storey(Linear):
    name, title = "storey", "Storey"
    citation = Citation("Storey, Taylor and Siegmund", 2004, "J R Stat Soc B 66:187")
    takes_pi0 = estimates_pi0 = True

    def estimate_pi0(self, p: Floats) -> float | None:
        cut_off = self.m > len(p) or p.max() <= (0.9 if len(p) >= 200 else 0.5)
        if cut_off or len(p) < FEWEST_FOR_PI0:
            return None
        return min(1.0, (int(np.sum(p > 0.5)) + 1) / (len(p) / 2))
