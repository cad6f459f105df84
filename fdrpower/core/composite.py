"""Designs made of others: unequal effects, and a fixed list of unlike tests."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdrpower.core.design import Design
from fdrpower.core.mixture import Interpolated, Mixture
from fdrpower.core.tails import Curve

_TYPICAL = 40


def _evenly_by(weights: Sequence[float]) -> list[int]:
    running = np.cumsum(weights)
    return np.searchsorted(running, (np.arange(_TYPICAL) + 0.5) / _TYPICAL * running[-1]).tolist()


@dataclass(frozen=True, kw_only=True)
class Unequal(Design):
    """Each true effect is one row, drawn at random by weight. The rows are of one design."""

    rows: tuple[Design, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        """Each row has checked itself."""

    def curve(self, n: float) -> Curve:
        return Interpolated(Mixture([row.curve(n) for row in self.rows], self.weights))

    @property
    def title(self) -> str:
        return self.rows[0].title

    @property
    def unit(self) -> str:
        return self.rows[0].unit

    @property
    def min_n(self) -> int:
        return max(row.min_n for row in self.rows)

    def total(self, n: int) -> int:
        return max(row.total(n) for row in self.rows)

    @property
    def members(self) -> Sequence[Design]:
        return self.rows[:1]

    def typical_tests(self, n: int) -> list[tuple[Design, int]]:
        return [(row, n) for row in self._typical]

    @cached_property
    def _typical(self) -> list[Design]:
        return [self.rows[index] for index in _evenly_by(self.weights)]

    def cautions(self, n: int) -> list[str]:
        return next(filter(None, (row.cautions(n) for row in self._typical)), [])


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

    def unlike_tests(self, n: float) -> tuple[tuple[Curve, int], ...]:
        counts: dict[Curve, int] = {}
        for item in self.hypotheses:
            curve = item.design.curve(item.n or n)
            counts[curve] = counts.get(curve, 0) + item.count
        return tuple(counts.items())

    def curve(self, n: float) -> Curve:
        curves, counts = zip(*self.unlike_tests(n), strict=True)
        return curves[0] if len(curves) == 1 else Interpolated(Mixture(curves, counts))

    @property
    def members(self) -> Sequence[Design]:
        return [item.design for item in self.hypotheses]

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

    def typical_tests(self, n: int) -> list[tuple[Design, int]]:
        picked = (self.hypotheses[index] for index in _evenly_by([item.count for item in self.hypotheses]))
        return [(item.design, item.n or n) for item in picked]

    def cautions(self, n: int) -> list[str]:
        return [caution for item in self.hypotheses for caution in item.design.cautions(item.n or n)]
