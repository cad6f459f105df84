"""The Hotelling-Lawley trace."""

from fdrpower.core.model.design import Help
from fdrpower.core.model.designs._multivariate import Multivariate
from fdrpower.core.numerics.arrays import Floats


class Hotelling(Multivariate):
    name = "hotelling"
    help = Help(
        "Several outcomes at once, by the Hotelling-Lawley trace. n counts all the subjects.",
        {"means": "0,0;0.8,0.5", "covariance": "1,0.3;0.3,1"},
    )
    statistic, few_df = "Hotelling-Lawley trace", 15

    def denominator_df(self, error_df: float) -> float:
        return self.g * (error_df - self.b - 1) + 2

    def odds(self, roots: Floats) -> float:
        return float(roots.mean())
