"""Subjects with replicates, and a random intercept (Dong et al. 2021)."""

import math
from dataclasses import dataclass

from fdrpower.core.design import Sided
from fdrpower.core.designs._slopes import SLOPE_PHRASES, covariate_sd, with_random_covariate
from fdrpower.core.tails import Curve, Normal, Student
from fdrpower.core.words import Citation, number


@dataclass(frozen=True, kw_only=True)
class MixedModel(Sided):
    slope: float
    sd: float
    replicates: int
    icc: float = 0.8
    sd_x: float | None = None
    maf: float | None = None

    name = "lme"
    phrases = SLOPE_PHRASES | {
        "replicates": "{} replicates per subject",
        "icc": "an intraclass correlation of {}",
    }
    citation = Citation("Dong et al.", 2021, "Bioinformatics 37:4269")
    reports = ("design_effect",)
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
        return with_random_covariate(self._shift(n), self.sides, n, self.maf, level) if n > 2 else 0.0

    def remarks(self) -> list[str]:
        """What more replicates could still buy."""
        effect = self.design_effect
        worth = (
            f"Design effect {number(effect)}: a subject's {self.replicates:,} replicates are worth "
            f"{number(self.replicates / effect, 3)} independent ones"
        )
        if self.icc == 0:
            return [f"{worth}."]
        saving = max(1 - self.icc * self.replicates / effect, 0.01)
        return [
            f"{worth}, and no number of them is worth more than {number(1 / self.icc, 3)}. More could save "
            f"at most {saving:.0%} of the subjects."
        ]

    def cautions(self, n: int) -> list[str]:
        if n >= 20:
            return []
        return [f"The z formula takes the variances as known, which flatters a study with {n} subjects."]
