"""Counts held by their characteristic function, at the few angles where it is not negligible."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fdrpower.core.numerics.arrays import SLACK, Complexes, Counts, Floats
from fdrpower.core.numerics.counting import DEPTH


@dataclass(frozen=True)
class FourierGrid:
    """Angles 2 pi l / period. They fix the law of a count that lies among `period` known neighbours."""

    period: int
    count: int

    @classmethod
    def covering(cls, width: int, variance: float) -> "FourierGrid":
        """For counts that span `width` values, and are bounded by binomials of at least this variance."""
        period = width | 1  # Odd, so that every angle but 0 pairs with its conjugate.
        return cls(period, cls(period, 0).needed(variance))

    def needed(self, variance: float) -> int:
        """A binomial's transform is below exp(-2 variance sin^2(angle / 2))."""
        if 2 * variance <= DEPTH:
            return self.period // 2 + 1
        return min(int(np.arcsin(np.sqrt(DEPTH / 2 / variance)) / np.pi * self.period), self.period // 2) + 1

    @property
    def angles(self) -> Floats:
        return 2 * np.pi * np.arange(self.count) / self.period

    def phases(self, values: Counts, count: int | None = None) -> Complexes:
        """exp(-i angle value), reduced in whole numbers so that large values lose no digits."""
        turns = np.arange(count or self.count)[:, None] * (values % self.period) % self.period
        return np.exp(turns * (-2j * np.pi / self.period))

    def invert(self, cf: Complexes, values: Counts) -> Floats:
        """The probabilities of `values`, one row to each column of `cf`, which are at the first angles."""
        basis = self.phases(values, len(cf)) * (2 / self.period)
        basis[0] /= 2
        return cf.real.T @ basis.real - cf.imag.T @ basis.imag


@dataclass(frozen=True)
class TpfLaw:
    """The law of TPF = S / (S + D) when the number of true effects is random; D are those missed.

    `cf` has a column to each S >= 1 in `found`: E[exp(i angle (D - least)); S], with D between
    `least` and `least + period`. It is already divided by P(M >= 1).
    """

    grid: FourierGrid
    found: Counts
    least: Counts
    cf: Complexes

    @cached_property
    def moments(self) -> tuple[float, float]:
        """The mean and standard deviation."""
        # With few angles the law of D is smooth, and a coarser grid sums it just as exactly.
        points = min(self.grid.period, 4 * self.grid.count + 1)
        chances = np.fft.irfft(self.cf.conj().T, points, axis=1)
        missed = self.least[:, None] + np.arange(points) * (self.grid.period / points)
        tpf = self.found[:, None] / (self.found[:, None] + missed)
        mean = float(np.sum(chances * tpf))
        variance = np.sum(chances * (tpf - mean) ** 2) + (1 - chances.sum()) * mean**2
        return mean, max(float(variance), 0.0) ** 0.5

    def above(self, share: float) -> float:
        """P(TPF > share): for each S, a geometric sum over the D that are small enough."""
        if share <= 0:
            return float(self.cf[0].real.sum()) if share == 0 else 1.0
        most = np.ceil(self.found / (max(share, 1e-18) * (1 + SLACK))) - 1 - self.found
        terms = np.clip(most - self.least + 1, 0, self.grid.period).astype(np.int64)
        sums = (1 - self.grid.phases(terms)[1:]) / (1 - np.exp(-1j * self.grid.angles[1:, None]))
        total = self.cf[0].real @ terms + 2 * np.sum(self.cf[1:] * sums).real
        return float(total) / self.grid.period
