"""Bins for the laws of TPF and FDF."""

import math

import numpy as np

from fdrpower.core.numerics.arrays import Floats

_MOST_BINS = 48


def bin_edges(low: float, high: float, denominator: int | None) -> Floats:
    """Where the values are multiples of 1/denominator, each bin holds equally many of them."""
    if denominator is None:
        if high - low < 1e-12:
            low, high = max(low - 0.01, 0.0), min(high + 0.01, 1.0)
        return np.linspace(low, high, _MOST_BINS // 2 + 1)
    first = max(round(low * denominator) - 1, 0)
    values = min(round(high * denominator) + 1, denominator) - first + 1
    width = math.ceil(values / _MOST_BINS)
    return (first - 0.5 + width * np.arange(math.ceil(values / width) + 1)) / denominator
