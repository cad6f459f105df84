"""Tests of a slope or a correlation."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from fdrpower.core.designs.base import Sided, TTest, ratio_of
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.tails import Curve, Normal, Student

_QUANTILES = (np.arange(12) + 0.5) / 12


def covariate_sd(sd_x: float | None, maf: float | None) -> float | None:
    return sd_x if maf is None else math.sqrt(2 * maf * (1 - maf))


def _with_random_covariate(shift: float, sides: int, n: int, maf: float | None, level: float) -> float:
    """The power of a t test of slope, over the chance spread of the covariate, taken as a gamma law."""
    kurtosis = 0.0 if maf is None else 1 / (2 * maf * (1 - maf)) - 3
    shape = 1 / (2 / (n - 1) + kurtosis / n)
    shifts = shift * np.sqrt(special.gammaincinv(shape, _QUANTILES) / shape)
    return float(Student(shifts[:, None], sides, n - 2).power(np.array([level])).mean())


def _below_one(strength: float) -> float:
    return min(strength / math.hypot(1, strength), 1 - 1e-12)


@dataclass(frozen=True, kw_only=True)
class MixedModel(Sided):
    """Subjects with replicates, and a random intercept (Dong et al. 2021)."""

    slope: float
    sd: float
    replicates: int
    icc: float = 0.8
    sd_x: float | None = None
    maf: float | None = None

    effect_key = "slope"
    real_test = "a t test on the subjects' means"

    @property
    def design_effect(self) -> float:
        return 1 + (self.replicates - 1) * self.icc

    def _shift(self, n: float) -> float:
        sd_x = covariate_sd(self.sd_x, self.maf)
        information = n if sd_x is None else (n - 1) * sd_x**2
        return abs(self.slope) / self.sd * math.sqrt(information * self.replicates / self.design_effect)

    def curve(self, n: float) -> Curve:
        return Normal(self._shift(n), self.sides)

    @property
    def title(self) -> str:
        tested = "a slope" if covariate_sd(self.sd_x, self.maf) else "one group's mean"
        return self.sided(f"mixed-model z test of {tested}")

    def real_power(self, n: int, level: float) -> float:
        if covariate_sd(self.sd_x, self.maf) is None:
            return Student(self._shift(n), self.sides, n - 1).power_at(level)
        return _with_random_covariate(self._shift(n), self.sides, n, self.maf, level) if n > 2 else 0.0

    def cautions(self, n: int) -> list[str]:
        if n >= 20:
            return []
        return [f"The z formula takes the variances as known, which flatters a study with {n} subjects."]


@dataclass(frozen=True, kw_only=True)
class _LinearFit(TTest):
    real_test = "a t test with the covariate drawn at random"

    @abstractmethod
    def shift(self, n: float) -> float: ...

    def curve(self, n: float) -> Curve:
        return self.statistic(self.shift(n), n - 2)

    @property
    def min_n(self) -> int:
        return 3


@dataclass(frozen=True, kw_only=True)
class Regression(_LinearFit):
    """`sd` is the outcome's total SD, so the slope's own share is taken out of the residual."""

    slope: float
    sd: float
    sd_x: float | None = None
    maf: float | None = None

    effect_key = "slope"

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self._explained) >= 1:
            raise InputError(
                f"{KEY.slope} is {self.slope:g}, which would explain all of the outcome's total {KEY.sd} of "
                f"{self.sd:g} "
                f"or more. Give a slope below {abs(self.slope / self._explained):.4g}."
            )

    @staticmethod
    def _steepest(keys: Mapping[str, Any]) -> float:
        sd_x = covariate_sd(keys["sd_x"], keys["maf"])
        if sd_x is None:
            raise InputError(
                f"The regression design needs {KEY.sd_x}, the covariate's SD, or {KEY.maf} for a genotype."
            )
        return keys["sd"] / sd_x

    @property
    def _explained(self) -> float:
        return self.slope / self._steepest(vars(self))

    def shift(self, n: float) -> float:
        return abs(self._explained) * math.sqrt((n - 1) / (1 - self._explained**2))

    @property
    def title(self) -> str:
        return self.named("{} test of a regression slope")

    def real_power(self, n: int, level: float) -> float:
        return _with_random_covariate(self.shift(n), self.sides, n, self.maf, level)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        return cls._steepest(keys) * _below_one(strength)


@dataclass(frozen=True, kw_only=True)
class Correlation(_LinearFit):
    effect_size: float

    def __post_init__(self) -> None:
        super().__post_init__()
        if abs(self.effect_size) >= 1:
            raise InputError(
                f"{KEY.effect_size} is {self.effect_size:g}, but a correlation must be between -1 and 1."
            )

    def shift(self, n: float) -> float:
        return abs(self.effect_size) * math.sqrt((n - 2) / (1 - self.effect_size**2))

    @property
    def title(self) -> str:
        return self.named("{} test of a correlation")

    def real_power(self, n: int, level: float) -> float:
        return _with_random_covariate(self.shift(n + 1), self.sides, n, None, level)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        return _below_one(strength)


@dataclass(frozen=True, kw_only=True)
class Survival(Sided):
    """Cox regression on one covariate (Hsieh and Lavori 2000)."""

    hazard_ratio: float
    sd_x: float = 1.0

    effect_key = "hazard_ratio"
    no_effect = 1.0
    real_test = "Cox's score test with a normal covariate"

    @property
    def _per_sd(self) -> float:
        return abs(math.log(self.hazard_ratio)) * self.sd_x

    def curve(self, n: float) -> Curve:
        return Normal(self._per_sd * math.sqrt(n), self.sides)

    @property
    def title(self) -> str:
        return self.sided("z test in Cox regression")

    @property
    def unit(self) -> str:
        return "events"

    def real_power(self, n: int, level: float) -> float:
        # The formula is for small effects and many events. These corrections are a rule of thumb,
        # checked against simulations.
        b = self._per_sd
        information = max(n - 1.2 * math.log(n), 0) / (1 + 0.5 * b * b)
        return Normal(b * math.sqrt(information), self.sides).power_at(level)

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        return ratio_of(strength)
