"""Which of the fitted effects matter: those past a least size in SDs, or past a least fold change."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from fdrpower.core.arrays import Floats
from fdrpower.core.pilot.fit import VARIANCES, Fit
from fdrpower.core.pilot.summary import Pilot, critical

_RATIO, _SMALLEST, _LARGEST = 1.12, 0.02, 600.0
_DENOMINATORS = (np.arange(32) + 0.5) / 32


@dataclass(frozen=True, eq=False)
class Effects:
    """Sizes of effect on a grid, each as the mean that it gives the pilot's statistic."""

    shifts: Floats
    chances: Floats
    """By component and size."""
    matters: Floats
    """At each size, the share of the effects that matter."""

    @property
    def shares(self) -> Floats:
        """Of each component's effects, those that matter."""
        return self.chances @ self.matters


def _grid(through: float) -> tuple[Floats, Floats]:
    """One of its cells starts at `through`."""
    steps = (math.floor(math.log(end / through, _RATIO)) for end in (min(_SMALLEST, through), _LARGEST))
    edges = through * _RATIO ** np.arange(*steps)
    above = 2 * special.ndtr(-edges / np.sqrt(np.maximum(VARIANCES, 1e-200))[:, None])
    return np.append(0, edges * math.sqrt(_RATIO)), -np.diff(above, prepend=1, append=0)


@lru_cache(maxsize=16)
def past_a_size(shift: float) -> Effects:
    shifts, chances = _grid(min(shift, _LARGEST / 2))
    return Effects(shifts, chances, (shifts > shift).astype(float))


@lru_cache(maxsize=16)
def past_a_fold_change(pilot: Pilot, fit: Fit, df: float, moderated: bool, log2_change: float) -> Effects:
    """A feature's change is its shift times its true standard error. Each shift takes those of its bins.

    An observed error is the true one times D, the statistic's denominator, which is low in the far bins.
    Observed errors scatter more than the true ones by D's variance; moderated ones scatter less by it.
    """
    shifts, chances = _grid(1.0)
    edges, own = np.array(pilot.edges), min(df, 1e6)
    denominators = np.sqrt(special.gammaincinv(own / 2, _DENOMINATORS) * 2 / own)
    needed, column = denominators[:, None, None] * critical(df, edges), shifts[:, None]
    in_bins = -np.diff(special.ndtr(column - needed) + special.ndtr(-column - needed), append=0)
    joint = np.maximum(fit.weights.mean(axis=0) @ chances @ in_bins, 1e-300)
    middles = np.sqrt(edges * np.append(edges[1:], edges[-1]))
    logs = np.log(np.maximum(pilot.errors, 1e-300))
    centres = logs.mean(axis=1) + np.log(-special.ndtri(middles / 2) / critical(df, middles))
    centres -= np.log(denominators) @ joint / joint.sum(axis=0)
    noise = np.log(denominators).var() / np.maximum(logs.var(axis=1, keepdims=True), 1e-9)
    scatter = (logs - logs.mean(axis=1, keepdims=True)) * np.sqrt(
        np.maximum(1 + (noise if moderated else -noise), 0)
    )
    past = column[..., None] * np.exp(centres[:, None] + scatter) >= log2_change
    return Effects(shifts, chances, np.clip((in_bins.mean(axis=0) * past.mean(axis=-1)).sum(axis=-1), 0, 1))
