"""What a design must say about itself."""

import math
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, ClassVar, Self

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.model.analyses import ANALYSES
from fdrpower.core.model.blend import Blend
from fdrpower.core.model.units import Unit
from fdrpower.core.numerics.curve import UNIFORM, Curve
from fdrpower.core.numerics.tails import Normal, Statistic, Student
from fdrpower.core.words import Citation, listed

COVARIATES = {"covariates": "{} covariate|{} covariates"}
PRIOR_DF = {
    "prior_df": "{} prior degree of freedom for the variances|{} prior degrees of freedom for the variances"
}


# An effect in SDs that is small enough for every design's shift to be in proportion to it.
FAINT = 1e-4
# Doubles count whole numbers exactly to here. It also stands in for an n that is not yet known.
MAX_COUNT = 10**15


@cache
def _moderated(analyses: tuple[str, ...]) -> str:
    return f"{KEY.analysis} {listed((name for name in analyses if ANALYSES[name].moderated), 'or')}"


def ratio_of(strength: float) -> float:
    """For effects that are ratios: above 1, and within what the inputs allow."""
    return min(1 + strength, 1e9)


@dataclass(frozen=True, kw_only=True)
class Design(ABC):
    """One test. The fields are the design's input keys, with their defaults; None means optional."""

    name: ClassVar[str]
    summary: ClassVar[str] = ""
    """For the help: what it tests, and what n counts."""
    example: ClassVar[Mapping[str, Any]] = {}
    """Keys for the help's example."""
    helps: ClassVar[Mapping[str, str]] = {}
    """What a key means here, where that differs among the designs."""
    effect_key: ClassVar[str] = "effect_size"
    phrases: ClassVar[Mapping[str, str]] = {}
    """How each key reads in a sentence, with {} for its value, and after a bar its plural if it has one."""
    citation: ClassVar[Citation | None] = None
    analyses: ClassVar[tuple[str, ...]] = ()
    """The values that its `analysis` can take, if it has that key."""
    usual_analysis: ClassVar[str | None] = None
    """What people really run, if the default is not that."""
    units: ClassVar[tuple[Unit, ...]] = ()
    """Other forms in which its effect can be given."""
    group_words: ClassVar[tuple[str, str]] = ("in group 1", "in group 2")
    reports: ClassVar[tuple[str, ...]] = ()
    """The keys of any reported quantities that are its own."""
    no_effect: ClassVar[float] = 0.0
    effort_key: ClassVar[str | None] = None
    """The key that says how much each subject is measured, which can be paid for and chosen."""
    from_pilot: ClassVar[bool] = False
    faint: ClassVar[Mapping[str, float]] = {}
    """Keys that give it an effect of FAINT SDs, if it has a t or z and so can be planned from a pilot."""
    real_test: ClassVar[str] = ""
    """The test that `real_power` is for."""

    def __post_init__(self) -> None:
        if self.analyses and (analysis := vars(self)["analysis"]) not in self.analyses:
            raise InputError(
                f"{KEY.analysis} is {analysis}, but the {self.name} design takes "
                f"{listed(self.analyses, 'or')}."
            )
        if getattr(self, self.effect_key) == self.no_effect:
            raise InputError(
                f"{KEY[self.effect_key]} is {self.no_effect:g}, which is no effect at all. "
                "Give the smallest effect that the study should find."
            )

    @abstractmethod
    def curve(self, n: float) -> Curve:
        """The power of one test at each level."""

    def unlike_tests(self, n: float) -> tuple[tuple[Curve, int], ...]:
        """For a fixed list of unlike tests, each kind's curve and count."""
        return ()

    @property
    @abstractmethod
    def title(self) -> str:
        """The test, in words."""

    @property
    def unit(self) -> str:
        """What n counts, as it reads after the number."""
        return "subjects"

    @property
    def subject(self) -> str:
        """What is tested, where the answer could be taken for that of another question."""
        return ""

    @property
    def citations(self) -> tuple[Citation | None, ...]:
        return self.citation, ANALYSES[vars(self)["analysis"]].citation if self.analyses else None

    @classmethod
    def idle_keys(cls, keys: Mapping[str, Any]) -> dict[str, str]:
        """Those of its keys that the others leave without a use, and what each needs."""
        if (
            "prior_df" in keys
            and keys["analysis"] in cls.analyses
            and not ANALYSES[keys["analysis"]].moderated
        ):
            return {"prior_df": _moderated(cls.analyses)}
        return {}

    def error_df(self, n: float) -> float:
        return math.inf

    @property
    def min_n(self) -> int:
        """The least n that leaves a degree of freedom for the error."""
        return 2 if self.error_df(2) >= 1 else bisect_left(range(10**13), 1.0, 3, key=self.error_df)

    @property
    def max_n(self) -> int:
        return MAX_COUNT

    def second_group(self, n: float) -> int | None:
        """Its size, in a design of two groups."""
        return None

    @classmethod
    def blend(
        cls, rows: Sequence[Self], weights: Sequence[float]
    ) -> Callable[[float], tuple[Sequence[Curve], Sequence[float]]]:
        """For unequal effects: from n to curves and weights whose mean is that of the rows."""
        return Blend(rows, weights)

    def as_usually_run(self) -> "Design | None":
        """The same study under `usual_analysis`, if it now has the default one."""
        if self.usual_analysis is None or vars(self)["analysis"] != self.analyses[0]:
            return None
        changes: dict[str, Any] = {"analysis": self.usual_analysis}
        return replace(
            self, **changes | ({"known_variance": False} if "known_variance" in vars(self) else {})
        )

    def effort(self, key: str) -> float | None:
        """Its replicates or depth; None if it has no one value of that key."""
        return vars(self)[key] if key == self.effort_key else None

    def with_effort(self, key: str, value: float) -> "Design":
        change: dict[str, Any] = {key: value}
        return replace(self, **change)

    def thinned(self, rows: int) -> "Design":
        """For a long table of effects, an even sample of its rows."""
        return self

    def shift_error(self, n: int) -> float:
        """Where the curve is fitted to a tool's behaviour, the relative error to allow on its shift."""
        return 0.0

    def total(self, n: int) -> int:
        return n + (self.second_group(n) or 0)

    def null_curve(self, n: float) -> Curve:
        """F0: the chance that a test with no effect is rejected, at each level."""
        return UNIFORM

    @property
    def members(self) -> "Sequence[Design]":
        """The designs that it is made of, for their words and citations."""
        return [self]

    def remarks(self) -> list[str]:
        """Sentences to go under the figures."""
        return []

    def real_power(self, n: int, level: float) -> float | None:
        """Where `curve` is an approximation, a closer but slower figure for one test, used only to warn."""
        return None

    def typical_tests(self, n: int) -> "list[tuple[Design, int]]":
        """A few tests, each with its n, that stand for those with an effect."""
        return [(self, n)]

    def cautions(self, n: int) -> list[str]:
        """Warnings that this n is too small for the design's approximations."""
        return []

    @classmethod
    def effect_of(cls, strength: float, keys: Mapping[str, Any]) -> float:
        """A rising map from (0, infinity) onto the effects in one direction, for the solver."""
        return strength


@dataclass(frozen=True, kw_only=True)
class TwoGroups(Design):
    """n counts the first. The second is `ratio` times that, or of the fixed size `n2`."""

    ratio: float = 1.0
    n2: int | None = None

    @classmethod
    def idle_keys(cls, keys: Mapping[str, Any]) -> dict[str, str]:
        return super().idle_keys(keys) | ({"ratio": f"no {KEY.n2}"} if keys["n2"] else {})

    def sizes(self, n: float) -> tuple[float, int]:
        # A ratio that is printed to six digits can be typed back: 14 times 1.57143 is 22, not 23.
        size = self.ratio * n
        return n, self.n2 or (round(size) if abs(size - round(size)) <= 1e-5 * size else math.ceil(size))

    def second_group(self, n: float) -> int | None:
        return self.sizes(n)[1]

    @property
    def unit(self) -> str:
        return "per group" if self.ratio == 1 and self.n2 is None else self.group_words[0]


@dataclass(frozen=True, kw_only=True)
class Sided(Design):
    """A t or z test. With one side, it is the side of the effect."""

    sides: int = 2

    def sided(self, test: str) -> str:
        return f"{'two' if self.sides == 2 else 'one'}-sided {test}"


@dataclass(frozen=True, kw_only=True)
class TTest(Sided):
    known_variance: bool = False
    covariates: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        analysis = vars(self).get("analysis")
        if self.known_variance and self.analyses and analysis != self.analyses[0]:
            raise InputError(
                f"{KEY.known_variance} makes a plain z test, so it does not go with {KEY.analysis} "
                f"{analysis}. Keep one."
            )
        if self.known_variance and self.covariates:
            raise InputError(
                f"{KEY.covariates} take degrees of freedom from a t test, and {KEY.known_variance} makes it "
                "a z test. Keep one."
            )

    def statistic(self, shift: float, n: float, prior: float = 0.0) -> Statistic:
        if self.known_variance:
            return Normal(abs(shift), self.sides)
        return Student(abs(shift), self.sides, self.error_df(n) + prior, prior)

    def named(self, test: str) -> str:
        """`test` with its sides, and t or z in place of {}."""
        return self.sided(test.format("z" if self.known_variance else "t"))


# Shares copied from a paper are rounded, so 1/3 may come as 0.333.
SUM_TOLERANCE = 0.0051


def check_shares(key: str, shares: tuple[float, ...]) -> None:
    if abs(sum(shares) - 1) > SUM_TOLERANCE:
        raise InputError(f"{KEY[key]} adds up to {sum(shares):g}. Give shares that add up to 1.")
