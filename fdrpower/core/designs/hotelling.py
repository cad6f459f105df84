"""The Hotelling-Lawley trace."""

from fdrpower.core.arrays import Floats
from fdrpower.core.designs._multivariate import Multivariate


class Hotelling(Multivariate):
    name = "hotelling"
    statistic = "Hotelling-Lawley trace"

    def denominator_df(self, error_df: float) -> float:
        return self.g * (error_df - self.b - 1) + 2

    def odds(self, roots: Floats) -> float:
        return float(roots.mean())
