"""Bracketed root finding. Importing scipy.optimize would add half again to every start-up."""

import math
from collections.abc import Callable

Point = tuple[float, float]


def crossing(f: Callable[[float], float], met: Point, unmet: Point, tolerance: float) -> float:
    """Where f changes sign between two (x, f(x)) points, by Chandrupatla's method.

    f is at least 0 at `met` and negative at `unmet`. The x returned always has f(x) >= 0, so a
    promise that is kept there is kept exactly, not just to within the tolerance.
    """
    (a, fa), (b, fb) = met, unmet
    step = min(max(fa / (fa - fb), 0.05), 0.95)
    tolerance = max(tolerance, 8 * math.ulp(max(abs(a), abs(b))))
    while abs(b - a) > tolerance:
        margin = 0.5 * tolerance / abs(b - a)
        x = a + min(max(step, margin), 1 - margin) * (b - a)
        fx = f(x)
        if (fx >= 0) == (fa >= 0):
            c, fc = a, fa
        else:
            c, fc, b, fb = b, fb, a, fa
        a, fa = x, fx
        # Interpolate only where the inverse parabola through the three points is monotone.
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:
            step = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            step = 0.5
    return a if fa >= 0 else b
