"""What a multiple-testing procedure must say about itself: rising bounds t_1 ... t_m, and a direction.

Step-up rejects the largest k with p_(k) <= t_k; step-down stops at the first p_(k) > t_k.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from fdrpower.core.model.law import Family
from fdrpower.core.numerics.arrays import Counts, Floats
from fdrpower.core.words import Citation


class ErrorRate(NamedTuple):
    key: str
    """The input that gives its level."""
    words: str
    short: str
    default: str
    """The procedure that its key alone selects."""


FDR = ErrorRate("fdr", "false discovery rate", "FDR", "bh")
FWER = ErrorRate("fwer", "family-wise error rate", "family-wise level", "bonferroni")
PER_TEST = ErrorRate("alpha", "error rate of each test", "level", "none")
FDX = ErrorRate("fdf_prob", "false discovery exceedance", "level", "lehmann-romano")
ERROR_RATES = (FDR, FWER, PER_TEST, FDX)


@dataclass(frozen=True)
class Procedure(ABC):
    level: float
    m: int
    fdf_bound: float = 0.0

    name: ClassVar[str]
    title: ClassVar[str]
    error_rate: ClassVar[ErrorRate]
    citation: ClassVar[Citation | None] = None
    departure: ClassVar[str] = ""
    """How it differs from the procedure cited, in a sentence."""
    method_citations: ClassVar[Mapping[str, tuple[Citation, ...]]] = {}
    """Where a method's calculation of this procedure's power was published."""
    step_up: ClassVar[bool] = True
    single_step: ClassVar[bool] = False
    """Whether all its bounds are equal, so that average power does not depend on the other tests."""
    needs_m: ClassVar[bool] = True
    reducible: ClassVar[bool] = False
    """Whether its FDR is r0 times its level, which the reduced level and Jung's method rely on."""
    takes_pi0: ClassVar[bool] = False
    estimates_pi0: ClassVar[bool] = False

    @abstractmethod
    def bound(self, k: Any) -> Any:
        """t_k, for k from 1 to m."""

    @abstractmethod
    def least_level(self, p: Floats, log_p: Floats) -> tuple[Floats, Floats]:
        """For the smallest p-values in order, the level at which each meets its own bound; and its log."""

    def estimate_pi0(self, p: Floats) -> float | None:
        """The share of true nulls that it allows for; None if these p-values cannot show it."""
        return 1.0

    def in_the_limit(self, family: Family) -> "Procedure":
        """What it comes to among very many tests, if it adapts itself to the p-values."""
        return self

    @property
    def rate(self) -> float | None:
        """q, if t_k = q k / m. The large-m limit is then free of m."""
        return None

    def slope(self, k: float) -> float:
        """dt/dk, for the large-m variances."""
        return float(self.bound(k) - self.bound(k - 1e-3)) / 1e-3

    def bounds(self, k: Counts) -> Floats:
        """t_k, with t_0 = 0 and t_(m+1) = 1."""
        return np.where(k < 1, 0.0, np.where(k > self.m, 1.0, self.bound(np.clip(k, 1, self.m))))

    @classmethod
    def takes(cls, level_key: str) -> bool:
        if level_key == FDX.key:
            return cls.reducible or cls.error_rate is FDX
        # The FDR sets the default bound on the FDF.
        return level_key == (FDR if cls.error_rate is FDX else cls.error_rate).key


class Proportional(Procedure):
    """Its bounds are proportional to its level."""

    def least_level(self, p: Floats, log_p: Floats) -> tuple[Floats, Floats]:
        factors = self.level / self.bound(np.arange(1.0, len(p) + 1))
        return p * factors, log_p + np.log(factors)


class Linear(Proportional):
    """t_k = q k / m, step-up."""

    error_rate = FDR

    @property
    def rate(self) -> float:
        return self.level

    def bound(self, k: Any) -> Any:
        return self.rate * k / self.m
