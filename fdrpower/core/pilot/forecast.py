"""The study that a pilot foretells: each member of the fit is run at several factors of the study's own."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from fdrpower.core.arrays import Counts, Floats
from fdrpower.core.curve import SMALLEST_LEVEL, Curve
from fdrpower.core.factor.curves import Tables
from fdrpower.core.law import Family
from fdrpower.core.pilot.effects import Effects
from fdrpower.core.pilot.fit import MEMBERS, VARIANCES, factors, tails
from fdrpower.core.pilot.summary import critical
from fdrpower.core.procedure import SLACK, Procedure
from fdrpower.core.simulation.common import CommonDraws
from fdrpower.core.simulation.estimates import SampledLaw
from fdrpower.core.simulation.runs import Runs
from fdrpower.core.simulation.thinning import Draw, adapts, at_random, thin
from fdrpower.core.tails import Student

_FACTORS, _REPEATS = 16, 6
_RUNS = MEMBERS * _FACTORS * _REPEATS
_LEVEL_STEP = 0.15
_AS_A_Z = 1000


@dataclass(frozen=True, eq=False)
class Forecast:
    """The fitted effects, in a study of one size."""

    weights: Floats
    effects: Effects
    gain: float
    """Its information over the pilot's."""
    df: float
    rho: float

    @property
    def shares(self) -> Floats:
        """For each member, the share of tests with an effect that matters."""
        return np.minimum(self.weights @ self.effects.shares, 1.0)

    def chances(self, levels: Floats, factor: Floats) -> Floats:
        """P(p <= level) for the other tests and for those that matter: by class, member, factor and level."""
        whole = tails(self.df, levels, VARIANCES * self.gain, factor)
        needed = np.log(np.maximum(critical(self.df, levels), 1e-3) / factor[:, None])
        grid = np.linspace(needed.min(), needed.max() + 1e-9, min(int(np.ptp(needed) / 0.1) + 2, 40))
        matter = whole * np.stack([np.interp(needed, grid, row) for row in self._matter_beyond(grid)], axis=1)
        parts = np.einsum("mk,cfkl->cmfl", self.weights, np.stack([whole - matter, matter]), optimize=True)
        sizes = np.maximum(np.stack([1 - self.shares, self.shares]), 1e-300)
        return np.clip(parts / sizes[..., None, None], 0.0, 1.0)

    def _matter_beyond(self, logs: Floats) -> Floats:
        """Of each component's statistics beyond each value, the share from effects that matter."""
        effects, x = self.effects, np.exp(logs)
        shifts = effects.shifts[:, None] * math.sqrt(self.gain)
        if self.df > _AS_A_Z:
            power = special.ndtr(shifts - x) + special.ndtr(-shifts - x)
        else:  # Beside a large shift the numerator's noise is nothing.
            power, small = special.gammainc(self.df / 2, self.df / 2 * (shifts / x) ** 2), shifts[:, 0] < 30
            test = Student(shifts[small], 2, self.df)
            power[small] = test.power(np.maximum(test.p_value(x), SMALLEST_LEVEL))
        power += 1e-300
        return (effects.chances * effects.matters) @ power / (effects.chances @ power)


@dataclass(frozen=True)
class MeanCurve(Curve):
    """One class's curve over all the members, where the factor is 1."""

    forecast: Forecast
    matters: bool

    def _power(self, level: Floats) -> Floats:
        shares = self.forecast.shares if self.matters else 1 - self.forecast.shares
        chances = self.forecast.chances(level, np.ones(1))[int(self.matters), :, 0]
        return np.average(chances, axis=0, weights=shares + 1e-300)


@dataclass(frozen=True)
class PilotFamily(Family):
    """Its true effects are those that matter, and its nulls are all the other tests."""

    forecast: Forecast = field(kw_only=True)

    @classmethod
    def of(cls, forecast: Forecast, m: int | None) -> "PilotFamily":
        share = max(float(forecast.shares.mean()), 1e-15)
        return cls(MeanCurve(forecast, True), share, m, null=MeanCurve(forecast, False), forecast=forecast)

    @property
    def any_effect(self) -> float:
        return float(np.mean(1 - (1 - self.forecast.shares) ** self.size))


class PilotSampler:
    """A cell is one member at one factor."""

    chunk, most_workers = 25_000, 32

    def __init__(self, family: PilotFamily, procedure: Procedure) -> None:
        self.family, self.procedure = family, procedure
        forecast = family.forecast
        ends = procedure.bound(1), 1.0 if procedure.estimates_pi0 else procedure.bound(procedure.m)
        first, last = special.logit(np.minimum(ends, 1 - 1e-4))
        logits = first + _LEVEL_STEP * np.arange(int((last - first) / _LEVEL_STEP) + 2)
        self.factors = factors(forecast.rho, special.ndtri((np.arange(_FACTORS) + 0.5) / _FACTORS))
        chances = forecast.chances(special.expit(logits), self.factors).reshape(2, -1, len(logits))
        self.tables = Tables(np.maximum.accumulate(chances, axis=2), first, _LEVEL_STEP)

    def thresholds(self, rejected: Floats, cells: Counts) -> Floats:
        """The bound at that many rejections, for a typical estimate of pi0."""
        bounds = self.procedure.bound(np.clip(rejected, 1, self.procedure.m))
        if not adapts(self.procedure):
            return bounds
        share = self.family.forecast.shares[cells // _FACTORS]
        other, matter = self.tables.below(np.full(len(cells), 0.5), cells)
        above = 1 - (1 - share) * other - share * matter
        return np.minimum(bounds / np.clip(2 * (above + 1 / self.procedure.m), 0, 1), 1.0)

    def runs(self, draw: Draw, cells: Counts) -> Runs:
        forecast, m, every = self.family.forecast, self.family.size, np.arange(len(cells))
        true = draw(np.full((1, len(cells)), m), forecast.shares[cells // _FACTORS], every)[0]
        runs = thin(
            draw, np.stack([m - true, true]), lambda t, at: self.tables.below(t, cells[at]), self.procedure
        )
        # Faint effects cannot be told from none. So every other test may be a null, and the false
        # discoveries are as many as that would give.
        t = self.thresholds(runs.rejected.astype(float), cells)
        null = 2 * special.stdtr(forecast.df, -critical(forecast.df, t) / self.factors[cells % _FACTORS])
        share = np.minimum(null / np.maximum(self.tables.below(t, cells)[0], 1e-300), 1.0)
        return replace(runs, lesser=runs.false - draw(runs.false[None], share, every)[0])

    def draw(self, rng: np.random.Generator, size: int) -> Runs:
        return self.runs(at_random(rng), rng.integers(MEMBERS * _FACTORS, size=size))


class ForecastLaw(SampledLaw):
    """Average power is the median over the cells, and chances are over all the runs."""

    def __init__(self, family: PilotFamily, procedure: Procedure) -> None:
        self.sampler, self.cells = PilotSampler(family, procedure), np.arange(_RUNS) // _REPEATS
        super().__init__(self.sampler.runs(CommonDraws(0), self.cells), random=False)
        self.effects = family.size * family.forecast.shares

    @cached_property
    def _powers(self) -> Floats:
        """A test is found if it is within the bound that counts it too."""
        sampler, rejected = self.sampler, self.runs.rejected + 1.0
        power = np.zeros(_RUNS)
        for _ in range(2):
            power = sampler.tables.below(sampler.thresholds(rejected - power, self.cells), self.cells)[1]
        return power

    def _assured(self, of_runs: Any, groups: int, assurance: float) -> float:
        """Over the members or the cells. A member that holds no effect that matters has no power."""
        means = of_runs.reshape(groups, -1).mean(axis=1) * np.repeat(self.effects >= 0.5, groups // MEMBERS)
        return float(np.quantile(means, 1 - assurance, method="hazen"))

    @property
    def average_power(self) -> float:
        return self.assured(0.5, None, None)

    def assured(self, assurance: float, share: float | None, count: int | None) -> float:
        """What is reached with that chance: the share found, or the chance of a given share or count."""
        if share is None and count is None:
            return self._assured(self._powers, MEMBERS * _FACTORS, assurance)
        needed = count or np.maximum((share or 0) * (1 - SLACK) * self.runs.effects, 1)
        return self._assured(self.runs.found >= needed, MEMBERS, assurance)

    @property
    def threshold(self) -> float:
        found = self.sampler.thresholds(self.runs.rejected.astype(float), self.cells)
        return float(np.median(found * ((self.runs.rejected > 0) | self.sampler.procedure.single_step)))

    @cached_property
    def _tpf(self) -> Floats:
        return self.runs.tpf if self.runs.effects.any() else np.zeros(1)
