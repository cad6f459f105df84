"""Adjusted p-values: for each test, the least level at which a procedure would reject it."""

import numpy as np

from fdrpower.core.arrays import Floats
from fdrpower.core.procedures import Procedure
from fdrpower.core.underflow import SMALLEST_PLAIN

# With fewer, the standard error of Storey's estimate passes 0.2.
FEWEST_FOR_PI0 = 20


def adjusted(p: Floats, log_p: Floats, procedure: Procedure, pi0: float) -> tuple[Floats, Floats]:
    """q and ln q. The tests of `procedure.m` that are not listed count as p = 1, as in R's p.adjust."""
    order = np.lexsort((p, log_p)) if p.min() < SMALLEST_PLAIN else np.argsort(p)
    # Every procedure's bounds are proportional to its level.
    factors = procedure.level / procedure.bound(np.arange(1.0, len(p) + 1))

    def monotone(raw: Floats, cap: float) -> Floats:
        result = np.empty(len(raw))
        result[order] = (
            np.minimum.accumulate(raw[::-1])[::-1] if procedure.step_up else np.maximum.accumulate(raw)
        )
        return np.minimum(result, cap, out=result)

    return pi0 * monotone(p[order] * factors, 1), np.log(pi0) + monotone(log_p[order] + np.log(factors), 0)


def storey_pi0(p: Floats, tests: int) -> float | None:
    """The share of true nulls, from the p-values above one half; None if the list cannot show it."""
    cut_off = tests > len(p) or p.max() <= (0.9 if len(p) >= 200 else 0.5)
    if cut_off or len(p) < FEWEST_FOR_PI0:
        return None
    return min(1.0, (int(np.sum(p > 0.5)) + 1) / (len(p) / 2))


def empirical_p(statistics: Floats, background: Floats) -> Floats:
    """The share of the background that is at least as large, counting at least one."""
    larger = len(background) - np.searchsorted(np.sort(background), statistics)
    return np.where(np.isnan(statistics), np.nan, np.maximum(larger, 1) / len(background))
