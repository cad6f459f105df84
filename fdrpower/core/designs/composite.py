"""Designs made of others: unequal effects, and a fixed list of unlike tests."""

from collections.abc import Iterator
from dataclasses import dataclass

from fdrpower.core.designs.base import Design
from fdrpower.core.mixture import Interpolated, Mixture
from fdrpower.core.tails import Curve


@dataclass(frozen=True)
class Hypothesis:
    design: Design
    n: int | None
    """Its own sample size; None for the study's."""
    count: int


@dataclass(frozen=True, kw_only=True)
class FixedList(Design):
    """So many tests of each kind, all with a true effect."""

    hypotheses: tuple[Hypothesis, ...]

    def __post_init__(self) -> None:
        """Each member has checked itself."""

    def kinds(self, n: float) -> tuple[tuple[Curve, int], ...]:
        counts: dict[Curve, int] = {}
        for item in self.hypotheses:
            curve = item.design.curve(item.n or n)
            counts[curve] = counts.get(curve, 0) + item.count
        return tuple(counts.items())

    def curve(self, n: float) -> Curve:
        curves, counts = zip(*self.kinds(n), strict=True)
        return curves[0] if len(curves) == 1 else Interpolated(Mixture(curves, counts))

    @property
    def _sharing_n(self) -> list[Design]:
        return [item.design for item in self.hypotheses if item.n is None]

    @property
    def title(self) -> str:
        titles = list(dict.fromkeys(item.design.title for item in self.hypotheses))
        return "; ".join(titles) if len(titles) <= 3 else f"{len(titles)} kinds of test"

    @property
    def unit(self) -> str:
        units = {design.unit for design in self._sharing_n}
        return units.pop() if len(units) == 1 else "(as each design counts it)"

    @property
    def min_n(self) -> int:
        return max((design.min_n for design in self._sharing_n), default=2)

    def total(self, n: int) -> int:
        """The most that any one test needs."""
        return max(item.design.total(item.n or n) for item in self.hypotheses)

    def cautions(self, n: int, level: float) -> Iterator[str]:
        for item in self.hypotheses:
            yield from item.design.cautions(item.n or n, level)
