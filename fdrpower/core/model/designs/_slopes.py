"""What the tests of a slope or a correlation share."""

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from fdrpower.core.model.design import TTest
from fdrpower.core.numerics.curve import Curve
from fdrpower.core.numerics.tails import Student

SLOPE_PHRASES = {
    "slope": "a slope of {}",
    "sd": "an outcome standard deviation of {}",
    "sd_x": "a covariate standard deviation of {}",
    "maf": "a minor allele frequency of {}",
}
_QUANTILES = (np.arange(12) + 0.5) / 12


def covariate_sd(sd_x: float | None, maf: float | None) -> float | None:
    return sd_x if maf is None else math.sqrt(2 * maf * (1 - maf))


def with_random_covariate(
    shift: float, sides: int, n: int, df: float, maf: float | None, level: float
) -> float:
    """The power of a t test of slope, over the chance spread of the covariate, taken as a gamma law."""
    kurtosis = 0.0 if maf is None else 1 / (2 * maf * (1 - maf)) - 3
    shape = 1 / (2 / (n - 1) + kurtosis / n)
    shifts = shift * np.sqrt(special.gammaincinv(shape, _QUANTILES) / shape)
    return float(Student(shifts[:, None], sides, df).power(np.array([level])).mean())


def below_one(strength: float) -> float:
    return min(strength / math.hypot(1, strength), 1 - 1e-12)


@dataclass(frozen=True, kw_only=True)
class LinearFit(TTest):
    confoundable = True
    real_test = "a t test with the covariate drawn at random"

    @abstractmethod
    def shift(self, n: float) -> float: ...

    def curve(self, n: float) -> Curve:
        return self.statistic(self.shift(n), n)

    def error_df(self, n: float) -> float:
        return self.layout.error_df(n) - 1
