"""Correlated t and z statistics.

The normal numerators are correlated within blocks, and each t has its own denominator, so every
marginal law is right. The bounds are moved to the statistics' scale, which spares the p-values.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from fdrpower.core.arrays import Counts, Mask
from fdrpower.core.dependence import BlockCorrelation
from fdrpower.core.law import Family
from fdrpower.core.procedure import Procedure
from fdrpower.core.simulation.effects import Effects
from fdrpower.core.simulation.runs import Runs
from fdrpower.core.tails import Normal, Student

# Statistics drawn at a time: few enough to stay in cache. Single precision halves them again.
_BATCH = 250_000
Singles = NDArray[np.float32]


def standard_normals(rng: np.random.Generator, count: int) -> Singles:
    """By Box and Muller's method, which vectorizes, and so takes half the time of NumPy's ziggurat."""
    pairs = -(-count // 2)
    bits = rng.bit_generator.random_raw(pairs).view(np.int32)
    # Fresh memory costs more than the arithmetic, so the work is done in place.
    z, radius = bits.astype(np.float32).reshape(2, pairs), bits[:pairs].view(np.float32)
    np.abs(z[0], out=radius)
    z[1] *= math.pi / 2**31
    # The smallest uniforms make the far tail, so they are drawn again at full resolution.
    coarse = np.flatnonzero(radius < 2**16)
    radius[coarse] = (2**16 - 0.5) * (1 - rng.random(len(coarse)))
    radius *= 2.0**-31
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    np.cos(z[1], out=z[0])
    np.sin(z[1], out=z[1])
    z *= radius
    return z.reshape(-1)[:count]


def correlated_normals(blocks: BlockCorrelation, rng: np.random.Generator, runs: int, m: int) -> Singles:
    """A short last block is a whole one cut off."""
    size = blocks.block_size
    z = standard_normals(rng, runs * -(-m // size) * size).reshape(-1, size)
    if blocks.ar1:
        z[:, 1:] *= math.sqrt(1 - blocks.rho**2)
        # z_i += rho z_(i-1), by doubling: each pass doubles the terms that have been summed.
        lag = 1
        while lag < size and abs(blocks.rho) ** lag > 1e-9:
            z[:, lag:] += blocks.rho**lag * z[:, :-lag]
            lag *= 2
    else:
        # The covariance has eigenvalue 1 + (size - 1) rho along the block's mean, and 1 - rho across.
        across, along = math.sqrt(1 - blocks.rho), math.sqrt(max(1 + (size - 1) * blocks.rho, 0))
        shared = np.einsum("ij->i", z) * ((along - across) / size)
        z *= across
        z += shared[:, None]
    return np.ascontiguousarray(z.reshape(runs, -1)[:, :m])


def count_rejected(passes: Mask, *, step_up: bool) -> Counts:
    """From whether each ordered p-value is within its bound, largest p first, the number rejected."""
    m = passes.shape[1]
    if step_up:
        first = passes.argmax(axis=1)
        return np.where(passes[np.arange(len(passes)), first], m - first, 0)
    return np.where(passes.all(axis=1), m, passes[:, ::-1].argmin(axis=1))


def correlatable(effects: Effects) -> bool:
    return all(isinstance(curve, Normal | Student) for curve in effects.curves)


class Blocks:
    def __init__(self, family: Family, procedure: Procedure, correlation: BlockCorrelation) -> None:
        self.procedure, self.correlation, self.m = procedure, correlation, family.size
        self.effects = Effects(family, clustered=correlation.clustered)
        self.batch = max(_BATCH // self.m, 1)
        self.chunk = min(8 * self.batch, 25_000) if self.m < 1e6 else 1
        self.most_workers = min(max(10_000_000 // self.m, 1), 32)
        self.shift, self.spread, self.df, self.sides = (
            np.array([getattr(curve, key, missing) for curve in self.effects.curves], dtype=float)
            for key, missing in (("shift", 0), ("spread", 1), ("df", np.inf), ("sides", 2))
        )
        self.alike = len(set(zip(self.df, self.sides, strict=True))) == 1

    def statistics(self, rng: np.random.Generator, runs: int) -> tuple[Singles, Counts, Any, Any]:
        """The statistics, the effects' positions, and the df and sides; nulls take the first kind's."""
        z = correlated_normals(self.correlation, rng, runs, self.m)
        positions, which = self.effects.place(rng, runs)
        flat = z.reshape(-1)
        flat[positions] = flat[positions] * self.spread[which] + self.shift[which]
        df, sides = self.df[0], self.sides[0]
        if not self.alike:
            every = np.zeros(z.size, dtype=np.int32)
            every[positions] = which
            df, sides = self.df[every].reshape(z.shape), self.sides[every].reshape(z.shape)
        if np.isfinite(self.df).any():
            half = np.minimum(df, 1e12).astype(np.float32) / 2
            z /= np.sqrt(np.maximum(rng.standard_gamma(half, z.shape, dtype=np.float32) / half, 1e-30))
        return z, positions, df, sides

    @staticmethod
    def p_values(statistics: Singles, df: Any, sides: Any) -> Any:
        return sides * special.stdtr(df, -np.where(sides == 2, np.abs(statistics), statistics).astype(float))

    @cached_property
    def _cutoffs(self) -> Any:
        """The score that each ordered test needs, largest p first; and one that none can reach."""
        bounds = self.procedure.bounds(np.arange(self.m, 0, -1))
        if not self.alike:
            return np.append(-bounds, np.inf)
        critical = self.effects.curves[0].critical(bounds)  # type: ignore[attr-defined]
        return np.append(np.clip(np.where(bounds < 1, critical, -np.inf), -1e38, 1e38), np.inf).astype(
            np.float32
        )

    def draw(self, rng: np.random.Generator, size: int) -> Runs:
        return Runs.joined(
            [self._batch(rng, min(self.batch, size - done)) for done in range(0, size, self.batch)]
        )

    def _batch(self, rng: np.random.Generator, runs: int) -> Runs:
        scores, positions, df, sides = self.statistics(rng, runs)
        if not self.alike:
            scores = -self.p_values(scores, df, sides)
        elif sides == 2:
            np.abs(scores, out=scores)
        true, run = scores.reshape(-1)[positions], positions // self.m
        # Only scores past the loosest cutoff can be rejected, so only that many need sorting.
        candidates = np.bitwise_count(np.packbits(scores >= self._cutoffs[0], axis=1)).sum(axis=1).max()
        rest = self.m - max(int(candidates), 1)
        scores.partition(rest, axis=1)
        passes = np.sort(scores[:, rest:], axis=1) >= self._cutoffs[rest:-1]
        rejected = count_rejected(passes, step_up=self.procedure.step_up)
        found = run[true >= self._cutoffs[self.m - rejected][run]]
        return Runs(np.bincount(run, minlength=runs), rejected, np.bincount(found, minlength=runs))
