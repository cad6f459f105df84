"""Designs made of others: unequal effects, and a fixed list of unlike tests."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from fdrpower.core.model.design import Design
from fdrpower.core.numerics.curve import Curve
from fdrpower.core.numerics.mixture import Interpolated, Mixture, mean_curve
from fdrpower.core.numerics.work import spend

_TYPICAL, _MOST_COMPARED = 40, 1000


T = TypeVar("T")


def _shared(values: Iterable[T]) -> T | None:
    return found.pop() if len(found := set(values)) == 1 else None


def _evenly_by(weights: Sequence[float], count: int = _TYPICAL) -> list[int]:
    running = np.cumsum(weights)
    return np.searchsorted(running, (np.arange(count) + 0.5) / count * running[-1]).tolist()


@dataclass(frozen=True, kw_only=True)
class Unequal(Design):
    """Each true effect is one row, drawn at random by weight. The rows are of one design."""

    rows: tuple[Design, ...]
    weights: tuple[float, ...]

    def __post_init__(self) -> None:
        """Each row has checked itself."""

    def curve(self, n: float) -> Curve:
        return Interpolated(Mixture(*self._blend(n)))

    @cached_property
    def _blend(self) -> Callable[[float], tuple[Sequence[Curve], Sequence[float]]]:
        return self.rows[0].blend(self.rows, self.weights)

    def null_curve(self, n: float) -> Curve:
        """Where it depends on the row, the nulls are like the true effects; a long table gives a sample."""
        rows, weights = (
            (self.rows, self.weights) if len(self.rows) <= _TYPICAL else (self._typical, [1.0] * _TYPICAL)
        )
        return mean_curve((row.null_curve(n) for row in rows), weights)

    def second_group(self, n: float) -> int | None:
        return max((row.second_group(n) or 0 for row in self._layouts), default=0) or None

    @cached_property
    def _layouts(self) -> list[Design]:
        """One row of each shape of study."""
        shapes = {tuple(map(vars(row).get, ("ratio", "covariates", "groups"))): row for row in self.rows}
        return list(self.rows if "means" in vars(self.rows[0]) else shapes.values())

    def thinned(self, rows: int) -> "Unequal":
        if len(self.rows) <= rows:
            return self
        picked = _evenly_by(self.weights, rows)
        return Unequal(rows=tuple(self.rows[index] for index in picked), weights=(1.0,) * rows)

    def as_usually_run(self) -> Design | None:
        if self.rows[0].as_usually_run() is None:
            return None
        few = self.thinned(_MOST_COMPARED)
        return replace(few, rows=tuple(row.as_usually_run() or row for row in few.rows))

    def effort(self, key: str) -> float | None:
        return _shared(row.effort(key) for row in self.rows)

    def with_effort(self, key: str, value: float) -> Design:
        spend(12 * len(self.rows))
        return replace(self, rows=tuple(row.with_effort(key, value) for row in self.rows))

    @property
    def subject(self) -> str:
        return self.rows[0].subject

    @property
    def title(self) -> str:
        return self.rows[0].title

    @property
    def unit(self) -> str:
        return self.rows[0].unit

    @property
    def min_n(self) -> int:
        return max(row.min_n for row in self._layouts)

    def total(self, n: int) -> int:
        return max(row.total(n) for row in self._layouts)

    @property
    def members(self) -> Sequence[Design]:
        return self.rows[:1]

    def typical_tests(self, n: int) -> list[tuple[Design, int]]:
        return [(row, n) for row in self._typical]

    @cached_property
    def _typical(self) -> list[Design]:
        return [self.rows[index] for index in _evenly_by(self.weights)]

    def cautions(self, n: int) -> list[str]:
        """Those that hold for a fair share of the rows."""
        found = list(filter(None, (row.cautions(n) for row in self._typical)))
        return found[0] if len(found) >= _TYPICAL // 5 or (found and not self.rows[0].shift_error(n)) else []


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

    def null_curve(self, n: float) -> Curve:
        """The nulls are tested as the hypotheses are."""
        return mean_curve(
            (item.design.null_curve(item.n or n) for item in self.hypotheses),
            (item.count for item in self.hypotheses),
        )

    def second_group(self, n: float) -> int | None:
        return _shared(design.second_group(n) for design in self._sharing_n)

    def effort(self, key: str) -> float | None:
        return _shared(design.effort(key) for design in self.members)

    def with_effort(self, key: str, value: float) -> Design:
        changed = (replace(item, design=item.design.with_effort(key, value)) for item in self.hypotheses)
        return FixedList(hypotheses=tuple(changed))

    def as_usually_run(self) -> Design | None:
        usual = [
            replace(item, design=item.design.as_usually_run() or item.design) for item in self.hypotheses
        ]
        return None if usual == list(self.hypotheses) else FixedList(hypotheses=tuple(usual))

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
        return _shared(design.unit for design in self._sharing_n) or "(as each design counts it)"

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
