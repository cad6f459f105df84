"""Independent tests, simulated as counts below a moving bound: a few binomial draws a run, whatever m is."""

import numpy as np

from fdrpower.core.arrays import Counts, Floats
from fdrpower.core.law import Family
from fdrpower.core.mixture import Interpolated
from fdrpower.core.procedure import Procedure
from fdrpower.core.simulation.runs import Runs


class Thinning:
    most_workers = 32

    def __init__(self, family: Family, procedure: Procedure) -> None:
        self.family, self.procedure = family, procedure
        curves = [curve for curve, _ in family.unlike] or [family.curve]
        # With many unlike tests the bounds in use are few, and interpolating each would cost more.
        self.curves = [Interpolated(curve) for curve in curves] if len(curves) <= 20 else curves
        self.chunk = min(25_000, 1_000_000 // len(curves))

    def _below(self, k: Counts) -> Floats:
        """P(p <= t_k) for a null (row 0) and for each kind of true effect."""
        least, most = int(k.min()), int(k.max())
        shared = most - least < len(k)
        t = self.procedure.bounds(np.arange(least, most + 1) if shared else k)
        below = np.stack([curve.power(t) for curve in (self.family.null, *self.curves)])
        return below[:, k - least] if shared else below

    def _tests(self, rng: np.random.Generator, size: int) -> Counts:
        family = self.family
        if family.non_null is None:
            true = rng.binomial(family.size, family.r1, (1, size))
        else:
            true = np.tile([[count] for _, count in family.unlike] or [[family.non_null]], size)
        return np.vstack([family.size - true.sum(axis=0), true])

    def draw(self, rng: np.random.Generator, size: int) -> Runs:
        """`ahead` counts the tests that the bound has not passed. A run ends when a move passes none."""
        m, up = self.procedure.m, self.procedure.step_up
        tests = self._tests(rng, size)
        ahead, final = tests, np.empty_like(tests)
        running, width = np.arange(size), np.ones(tests.shape)
        while len(running):
            left = ahead.sum(axis=0)
            narrower = self._below(left) if up else 1 - self._below(m - left + 1)
            staying = np.minimum(narrower / np.maximum(width, 1e-300), 1.0)
            ahead = rng.binomial(ahead, staying)
            going = ahead.sum(axis=0) < left
            final[:, running[~going]] = ahead[:, ~going]
            running, ahead, width = running[going], ahead[:, going], narrower[:, going]
        rejected = final if up else tests - final
        return Runs(tests[1:].sum(axis=0), rejected.sum(axis=0), rejected[1:].sum(axis=0))
