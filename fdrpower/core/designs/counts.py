"""Tests on counts."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from fdrpower.core.designs.base import Design, flag
from fdrpower.core.errors import InputError
from fdrpower.core.tails import ChiSquare, Curve

# Shares copied from a paper are rounded, so 1/3 may come as 0.333.
SUM_TOLERANCE = 0.0051


def check_shares(key: str, shares: tuple[float, ...]) -> None:
    if abs(sum(shares) - 1) > SUM_TOLERANCE:
        raise InputError(f"{flag(key)} adds up to {sum(shares):g}. Give shares that add up to 1.")


@dataclass(frozen=True, kw_only=True)
class Chi2(Design):
    """Pearson's test, from Cohen's w or from a 2x2 table of shares under each hypothesis."""

    effect_size: float | None = None
    df: int = 1
    null_cells: tuple[float, ...] | None = None
    alt_cells: tuple[float, ...] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.null_cells is None and self.alt_cells is None and self.effect_size is not None:
            return
        if self.null_cells is None or self.alt_cells is None or self.effect_size is not None:
            raise InputError(
                "The chi2 design needs either --effect-size (Cohen's w), or both --null-cells and "
                "--alt-cells. Give one of the two."
            )
        for key, cells in (("null_cells", self.null_cells), ("alt_cells", self.alt_cells)):
            if len(cells) != 4:
                raise InputError(
                    f"{flag(key)} has {len(cells)} shares, but a 2x2 table has 4. For a larger table "
                    "give --effect-size and --df."
                )
            check_shares(key, cells)
        if self.df != 1:
            raise InputError(f"--df is {self.df}, but a 2x2 table has 1. Remove it.")
        if self.w == 0:
            raise InputError(
                "--alt-cells equals --null-cells, which is no effect at all. Change --alt-cells."
            )

    @property
    def w(self) -> float:
        if self.null_cells is None or self.alt_cells is None:
            return abs(self.effect_size or 0.0)
        return math.sqrt(sum((a - b) ** 2 / a for a, b in zip(self.null_cells, self.alt_cells, strict=True)))

    def curve(self, n: float) -> Curve:
        return ChiSquare(self.w * math.sqrt(n), self.df)

    @property
    def title(self) -> str:
        return "Pearson chi-square test"

    def cautions(self, n: int, level: float) -> Iterator[str]:
        # Without cells, the best case is df + 1 equal ones.
        least = (
            min(self.null_cells + self.alt_cells) if self.null_cells and self.alt_cells else 1 / (self.df + 1)
        )
        if n * least < 5:
            yield (
                f"An expected cell count is {n * least:.2g} at n = {n}, under 5, where the chi-square law "
                "is a poor guide and power can be off by 0.1. Raise --n, or plan an exact test."
            )
