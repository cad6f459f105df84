"""What a design must say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.tails import UNIFORM, Curve, Normal, Statistic, Student
from fdrpower.core.words import Citation


def ratio_of(strength: float) -> float:
    """For effects that are ratios: above 1, and within what the inputs allow."""
    return min(1 + strength, 1e9)


@dataclass(frozen=True, kw_only=True)
class Design(ABC):
    """One test. The fields are the design's input keys, with their defaults; None means optional."""

    name: ClassVar[str]
    effect_key: ClassVar[str] = "effect_size"
    phrases: ClassVar[Mapping[str, str]] = {}
    """How each key reads in a sentence, with {} for its value. The title speaks for those left out."""
    citation: ClassVar[Citation | None] = None
    reports: ClassVar[tuple[str, ...]] = ()
    """The keys of any reported quantities that are its own."""
    no_effect: ClassVar[float] = 0.0
    real_test: ClassVar[str] = ""
    """The test that `real_power` is for."""

    def __post_init__(self) -> None:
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
    def min_n(self) -> int:
        return 2

    def total(self, n: int) -> int:
        return n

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
class Sided(Design):
    """A t or z test. With one side, it is the side of the effect."""

    sides: int = 2

    def sided(self, test: str) -> str:
        return f"{'two' if self.sides == 2 else 'one'}-sided {test}"


@dataclass(frozen=True, kw_only=True)
class TTest(Sided):
    known_variance: bool = False

    def statistic(self, shift: float, df: float) -> Statistic:
        return Normal(abs(shift), self.sides) if self.known_variance else Student(abs(shift), self.sides, df)

    def named(self, test: str) -> str:
        """`test` with its sides, and t or z in place of {}."""
        return self.sided(test.format("z" if self.known_variance else "t"))


# Shares copied from a paper are rounded, so 1/3 may come as 0.333.
SUM_TOLERANCE = 0.0051


def check_shares(key: str, shares: tuple[float, ...]) -> None:
    if abs(sum(shares) - 1) > SUM_TOLERANCE:
        raise InputError(f"{KEY[key]} adds up to {sum(shares):g}. Give shares that add up to 1.")


class TwoEqualGroups:
    @property
    def unit(self) -> str:
        return "per group"

    def total(self, n: int) -> int:
        return 2 * n
