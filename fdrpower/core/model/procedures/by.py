"""BH at a level low enough for any dependence."""

import numpy as np
from scipy import special

from fdrpower.core.model.procedure import Linear
from fdrpower.core.words import Citation


class BenjaminiYekutieli(Linear):
    name, title = "by", "Benjamini-Yekutieli"
    citation = Citation("Benjamini and Yekutieli", 2001, "Ann Stat 29:1165")

    @property
    def rate(self) -> float:
        return self.level / float(special.digamma(self.m + 1) + np.euler_gamma)
