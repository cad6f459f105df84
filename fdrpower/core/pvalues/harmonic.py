"""The null law of Y, the mean of L reciprocal p-values: the upper tail of a Landau law.

scipy.stats has this tail, but importing it takes longer than reading two million p-values, so it is
integrated here. The tests hold it to SciPy's.
"""

import math
from typing import Any

import numpy as np

from fdrpower.core.numerics.arrays import Floats
from fdrpower.core.numerics.roots import crossing

SCALE = math.pi / 2
# Past here the upper tail is 1/y to double precision.
_LOG_FAR = math.log(1e19)
_ROWS = 2000

# Zolotarev's integral, by the midpoint rule, which is exact to rounding because the integrand is periodic.
_ANGLES = (np.arange(200) + 0.5) * math.pi / 200
_LOG_V = np.minimum(np.log(_ANGLES / np.sin(_ANGLES)) - _ANGLES / np.tan(_ANGLES), 600)
# Landau's integral, by the trapezoid rule in s, where t is proportional to exp(s - exp(-s)).
_S = np.arange(-3.6, 4, 0.125)
_NODES, _WEIGHTS = np.exp(_S - np.exp(-_S)), 0.125 * (1 + np.exp(-_S)) / math.pi


def location_for(tests: Any) -> Any:
    """The location of Y's law, as scipy.stats.landau takes it with scale pi/2."""
    return np.log(tests) + 1 - np.euler_gamma + math.log(SCALE)


def _tail(x: Floats) -> Floats:
    """P(X > x) for Landau's own law. Below -5 it is 1 to rounding."""
    tail = np.ones(len(x))
    low, high = (x > -5) & (x < 1), x >= 1
    tail[low] = 1 - np.exp(-np.exp(_LOG_V - x[low, None])).mean(axis=1)
    t = _NODES / x[high, None]
    tail[high] = (np.exp(-t * np.log(t) - _NODES) * np.sin(math.pi * t)) @ _WEIGHTS
    return tail


def log_upper_tail(log_y: Floats, tests: Any) -> Floats:
    """ln P(Y > y)."""
    x = np.ravel(np.exp(np.minimum(log_y, _LOG_FAR)) - location_for(tests) + math.log(SCALE))
    tail = np.concatenate([_tail(x[start : start + _ROWS]) for start in range(0, len(x), _ROWS)])
    return np.where(log_y < _LOG_FAR, np.log(tail), -log_y)


def critical_mean(alpha: float, tests: Any) -> Any:
    """The y with P(Y > y) = alpha."""

    def margin(log: float) -> float:
        return math.log(alpha / _tail(np.array([math.exp(log) - 6]))[0])

    far = math.log(40 / alpha)
    x = math.exp(crossing(margin, (far, margin(far)), (0.0, margin(0.0)), 1e-14)) - 6
    return x + location_for(tests) - math.log(SCALE)
