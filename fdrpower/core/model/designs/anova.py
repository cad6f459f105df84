"""Two means `effect_size` apart and the rest midway, which is the least favourable pattern."""

import math
from dataclasses import dataclass

from fdrpower.core.errors import KEY
from fdrpower.core.model.design import COVARIATES, PRIOR_DF, Design
from fdrpower.core.model.units import COHEN_F, MEANS, MEANS_HELPS
from fdrpower.core.numerics.curve import Curve
from fdrpower.core.numerics.tails import Fisher
from fdrpower.core.words import number


@dataclass(frozen=True, kw_only=True)
class Anova(Design):
    effect_size: float
    groups: int
    analysis: str = "f"
    prior_df: float = 4.0
    covariates: int = 0

    name, analyses, units = "anova", ("f", "limma"), (*MEANS, COHEN_F)
    helps = MEANS_HELPS
    summary = "The means of several groups. n counts each group."
    example = {"groups": 4, "cohen_f": 0.4}
    phrases = (
        {
            "effect_size": (
                "two extreme means that differ by {} times the standard deviation (the others lying midway)"
            )
        }
        | COVARIATES
        | PRIOR_DF
    )

    def error_df(self, n: float) -> float:
        return self.groups * (n - 1) - self.covariates

    def curve(self, n: float) -> Curve:
        df = self.error_df(n) + (self.prior_df if self.analysis == "limma" else 0)
        return Fisher(abs(self.effect_size) * math.sqrt(n / 2), self.groups - 1, df)

    @property
    def title(self) -> str:
        test = "moderated F test of limma, for" if self.analysis == "limma" else "one-way ANOVA F test of"
        return f"{test} {self.groups} groups"

    @property
    def unit(self) -> str:
        return "per group"

    def total(self, n: int) -> int:
        return n * self.groups

    def remarks(self) -> list[str]:
        cohen_f = COHEN_F.from_effect(abs(self.effect_size), vars(self))
        return [
            f"The effect size of {number(self.effect_size)} is the gap between the two extreme means, in "
            f"SDs. It is not Cohen's f, which is {number(cohen_f)} here and has its own option, "
            f"{KEY.cohen_f}."
        ]
