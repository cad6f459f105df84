"""A matrix of features by samples, and what is left of it once groups, subjects and batches are taken out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from fdrpower.core.numerics.arrays import Counts, Floats, Mask

SCALES = ("counts", "linear", "log2", "beta")
# Among fewer features a real change can move the median, so samples are not evened out.
FEWEST_TO_NORMALISE = 50
_MOST_FOR_SIZES, _SWEEPS = 4000, 200


def evenly(rows: Counts, most: int) -> Counts:
    return rows if len(rows) <= most else rows[np.linspace(0, len(rows) - 1, most).round().astype(np.int64)]


def _row_means(x: Floats) -> Floats:
    """nanmean copies its array, so it is kept for the rows that need it."""
    means = x.mean(axis=1)
    means[np.isnan(means)] = np.nanmean(x[np.isnan(means)], axis=1)
    return means


def _indicators(codes: Counts) -> Floats:
    return (codes[:, None] == np.unique(codes)).astype(float)


@dataclass(frozen=True, eq=False)
class Measured:
    values: NDArray[np.floating]
    """By feature and sample, on the file's own scale. NaN is missing, and so is 0 on a linear scale."""
    scale: str
    groups: Counts
    """A code from 0 to each sample, as for subjects and batches."""
    kept: Mask
    """The features that pass the filters. They have two or more values in some group, which vary."""
    subjects: Counts | None = None
    batches: Counts | None = None

    @cached_property
    def factors(self) -> list[Floats]:
        return [
            _indicators(codes) for codes in (self.groups, self.subjects, self.batches) if codes is not None
        ]

    @cached_property
    def df(self) -> int:
        """For a feature with no missing value."""
        return len(self.groups) - int(np.linalg.matrix_rank(np.hstack(self.factors)))

    @cached_property
    def totals(self) -> Floats:
        """Of each sample, over all the features."""
        totals = self.values.sum(axis=0, dtype=np.float64)
        for column in np.flatnonzero(np.isnan(totals)):
            totals[column] = np.nansum(self.values[:, column], dtype=np.float64)
        return totals

    def missing_share(self, rows: Counts) -> float:
        x = self.values[rows]
        return float(np.mean(~(x > 0) if self.scale == "linear" else np.isnan(x)))

    def _logs(self, rows: Counts, sizes: Floats | float) -> Floats:
        x = self.values[rows].astype(float)
        if self.scale == "counts":
            return np.log(x / sizes + 0.5)
        return np.log2(np.where(x > 0, x, np.nan) / sizes) if self.scale == "linear" else x

    @cached_property
    def sizes(self) -> Floats:
        """Each sample's median ratio to the features' means, over the median one's; 1 for logs or betas."""
        rows = evenly(np.flatnonzero(self.kept), _MOST_FOR_SIZES)
        if self.scale in ("log2", "beta") or len(rows) < FEWEST_TO_NORMALISE:
            return np.ones(len(self.groups))
        # Counts start from their totals, so that the half added to each means the same in all.
        start = self.totals / np.median(self.totals) if self.scale == "counts" else 1.0
        logs = self._logs(rows, start)
        gaps = np.asfortranarray(logs - _row_means(logs)[:, None])
        gaps[:, np.isnan(gaps).all(axis=0)] = 0.0
        ratios = np.nanmedian(gaps, axis=0)
        sizes = start * (np.exp(ratios) if self.scale == "counts" else 2**ratios)
        return sizes / np.median(sizes)

    def analysed(self, rows: Counts) -> Floats:
        """Evened out, and logged: counts in natural logs, and intensities in binary ones."""
        return self._logs(rows, self.sizes)

    def levels(self, rows: Counts) -> Floats:
        """The mean count in a sample of the median size; or else the mean on the analysed scale."""
        return _row_means(self.values[rows] / self.sizes if self.scale == "counts" else self.analysed(rows))

    def residuals(self, rows: Counts) -> tuple[Floats, Floats]:
        """With 0 where a value is missing, and each feature's degrees of freedom."""
        y = self.analysed(rows)
        seen = np.isfinite(y)
        counts = [seen @ factor for factor in self.factors]
        basis = np.hstack(self.factors)
        left = np.where(seen, y, 0.0)
        left -= left @ (basis @ np.linalg.pinv(basis))
        # With gaps, the factors' means are taken out in turn until none is left.
        gaps = np.flatnonzero(~seen.all(axis=1))
        own = np.where(seen[gaps], y[gaps], 0.0)
        for _ in range(_SWEEPS if len(gaps) else 0):
            before = own.copy()
            for factor, count in zip(self.factors, counts, strict=True):
                own -= (own @ factor / np.maximum(count[gaps], 1)) @ factor.T * seen[gaps]
            if np.abs(own - before).max() < 1e-4:
                break
        left[gaps] = own
        lost = (~seen).sum(axis=1) - sum((count == 0).sum(axis=1) for count in counts)
        return left, np.maximum(self.df - lost, 0).astype(float)
