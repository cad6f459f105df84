"""Multiple-testing procedures. Each is a rising list of bounds t_1 ... t_m and a direction.

Step-up rejects the largest k with p_(k) <= t_k; step-down stops at the first p_(k) > t_k.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy import special

from fdrpower.core.arrays import Counts, Floats

# Shares are compared with ratios of whole numbers: 8/10 is at least 0.8, and 1/10 is not above 0.1.
SLACK = 1e-13


@dataclass(frozen=True)
class Procedure(ABC):
    level: float
    m: int
    fdf_bound: float = 0.0

    title: ClassVar[str]
    step_up: ClassVar[bool] = True

    @abstractmethod
    def bound(self, k: Any) -> Any:
        """t_k, for k from 1 to m."""

    def slope(self, k: float) -> float:
        """dt/dk, for the large-m variances."""
        return 0.0

    def bounds(self, k: Counts) -> Floats:
        """t_k, with t_0 = 0 and t_(m+1) = 1."""
        return np.where(k < 1, 0.0, np.where(k > self.m, 1.0, self.bound(np.clip(k, 1, self.m))))


class BenjaminiHochberg(Procedure):
    title = "Benjamini-Hochberg"

    @property
    def rate(self) -> float:
        """The q of t_k = q k / m."""
        return self.level

    def bound(self, k: Any) -> Any:
        return self.rate * k / self.m

    def slope(self, k: float) -> float:
        return self.rate / self.m


class BenjaminiYekutieli(BenjaminiHochberg):
    title = "Benjamini-Yekutieli"

    @property
    def rate(self) -> float:
        return self.level / float(special.digamma(self.m + 1) + np.euler_gamma)


class Bonferroni(Procedure):
    title = "Bonferroni"

    def bound(self, k: Any) -> Any:
        return self.level / self.m + 0.0 * k


class Hochberg(Procedure):
    title = "Hochberg"

    def bound(self, k: Any) -> Any:
        return self.level / (self.m - k + 1)

    def slope(self, k: float) -> float:
        return self.level / (self.m - k + 1) ** 2


class Holm(Hochberg):
    title = "Holm"
    step_up = False


class LehmannRomano(Procedure):
    title = "Lehmann-Romano"
    step_up = False

    def bound(self, k: Any) -> Any:
        allowed = np.floor(self.fdf_bound * k * (1 + SLACK)) + 1
        return self.level * allowed / (self.m + allowed - k)

    def slope(self, k: float) -> float:
        allowed = self.fdf_bound * k + 1
        return self.level * (self.fdf_bound * self.m + 1) / (self.m + allowed - k) ** 2


PROCEDURES: dict[str, type[Procedure]] = {
    "bh": BenjaminiHochberg,
    "by": BenjaminiYekutieli,
    "bonferroni": Bonferroni,
    "holm": Holm,
    "hochberg": Hochberg,
    "lehmann-romano": LehmannRomano,
}
