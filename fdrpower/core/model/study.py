"""A checked study: the design, the tests, the error control and the kind of power wanted."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, cast

from fdrpower.core.model.dependence import Dependence
from fdrpower.core.model.design import Design
from fdrpower.core.model.law import Family, Law
from fdrpower.core.model.procedure import Procedure
from fdrpower.core.words import counted

if TYPE_CHECKING:
    from fdrpower.core.model.pilot.design import Piloted
    from fdrpower.core.model.pilot.forecast import ForecastLaw


class Prices(NamedTuple):
    subject: float
    unit: float = 0.0
    effort_key: str | None = None
    """What a unit is one of: replicates or depth."""

    def each(self, effort: float) -> float:
        return self.subject + self.unit * effort


@dataclass(frozen=True, kw_only=True)
class Study:
    design: Design
    n: float
    """0 when every test of a fixed list has its own."""
    m: int | None = None
    r1: float | None = None
    """None when `non_null` is given, and for Bonferroni's average power, which needs neither."""
    non_null: int | None = None
    procedure: type[Procedure]
    level: float | None = 0.05
    """The FDR or family-wise level; None when only the FDF is controlled."""
    fdf_bound: float | None = None
    fdf_prob: float | str | None = None
    lambda_: float | None = None
    at_least: int | None = None
    method: str = "auto"
    dropout: float | None = None
    dependence: Dependence | None = None
    """None for independent tests, and with a pilot, which has its own."""
    discoveries: int | None = None
    """If given, its power is the chance of so many rejections."""
    assurance: float | None = None
    """With a pilot, the chance that its power is reached."""
    prices: Prices | None = None

    @property
    def cost_each(self) -> float:
        """Of a subject, with its replicates or depth."""
        assert self.prices is not None
        key = self.prices.effort_key
        return self.prices.each((key and self.design.effort(key)) or 0)

    @property
    def cost(self) -> float:
        return self.design.total(int(self.n)) * self.cost_each

    @property
    def pilot(self) -> "Piloted | None":
        return cast("Piloted", self.design) if self.design.from_pilot else None

    @property
    def knows_effects(self) -> bool:
        return self.r1 is not None or self.non_null is not None or self.pilot is not None

    @property
    def effect_share(self) -> float:
        if self.non_null is not None and self.m is not None:
            return self.non_null / self.m
        return self.pilot.effect_share if self.pilot else self.r1 or 1.0

    @property
    def bound(self) -> float | None:
        """The D of P(FDF > D)."""
        if self.fdf_bound is None and self.fdf_prob is not None and self.level is not None:
            return (1 - self.effect_share) * self.level
        return self.fdf_bound

    def allowed_tail(self, level: float) -> float:
        """The most that P(FDF > D) may be, when BH runs at `level`."""
        if isinstance(self.fdf_prob, float):
            return self.fdf_prob
        return (1 - self.effect_share) * (level if self.fdf_prob == "reduced" else self.level or 0.0)

    def enrolled(self, analysed: int) -> int:
        return math.ceil(analysed / (1 - (self.dropout or 0)) * (1 - 1e-12))

    @property
    def enrolled_total(self) -> int:
        n, n2 = int(self.n), self.design.second_group(self.n)
        return self.enrolled(n) + self.enrolled(n2) if n2 else self.design.total(self.enrolled(n))

    def family(self) -> Family:
        design, n = self.design, self.n
        if self.pilot:
            return self.pilot.family(n)
        unlike, null = design.unlike_tests(n), design.null_curve(n)
        return Family(design.curve(n), self.effect_share, self.m, self.non_null, unlike, null)

    def procedure_at(self, level: float) -> Procedure:
        # A procedure that runs without m has a limit that does not depend on it.
        return self.procedure(level, self.m or 1, self.bound or 0.0)

    @property
    def power_name(self) -> str:
        if self.discoveries is not None:
            return f"chance of {counted(self.discoveries, 'discovery')}"
        if self.lambda_ is not None:
            return "lambda-power"
        return "average power" if self.at_least is None else f"chance of finding {self.at_least:,} or more"

    def power_of(self, law: Law) -> float:
        """The kind of power that the study asks about."""
        if self.discoveries is not None:
            return law.rejections_at_least(self.discoveries)
        if self.assurance is not None:
            return cast("ForecastLaw", law).assured(self.assurance, self.lambda_, self.at_least)
        if self.lambda_ is not None:
            return law.lambda_power(self.lambda_)
        return law.average_power if self.at_least is None else law.k_power(self.at_least)
