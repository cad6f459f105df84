"""Designs made of others: unequal effects, and a fixed list of unlike tests."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fdrpower.core.designs.base import ERROR_TO_WARN, Design, approximation_warning
from fdrpower.core.mixture import Interpolated, Mixture
from fdrpower.core.tails import Curve

_ROWS_CHECKED = 40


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

    def cautions(self, n: int, level: float) -> Iterator[str]:
        """From rows spaced evenly by weight, since the closer figures are slow."""
        running = np.cumsum(self.weights)
        picks = np.searchsorted(running, (np.arange(_ROWS_CHECKED) + 0.5) / _ROWS_CHECKED * running[-1])
        rows = [self.rows[index] for index in picks]
        if not rows[0].real_test:
            yield from next(filter(None, (list(row.cautions(n, level)) for row in rows)), ())
            return
        pairs = {row: (row.curve(n).power_at(level), row.real_power(n, level)) for row in set(rows)}
        power, real = np.mean([(a, a if b is None else b) for a, b in map(pairs.__getitem__, rows)], axis=0)
        if abs(power - real) > ERROR_TO_WARN:
            yield approximation_warning(power, real, rows[0].real_test)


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
