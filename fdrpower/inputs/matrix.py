"""From a file or a frame to a matrix."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdrpower.core.model.matrix.measured import Measured
from fdrpower.core.numerics.arrays import Mask


@dataclass(frozen=True, eq=False)
class Matrix:
    measured: Measured
    listed: Mask | None
    """The kept features that are on the user's list, if there is one."""
    samples: list[str]
    groups: list[str]
    """The name of each of its codes."""
    found: list[tuple[str, str]]
    """Labels and texts: what was taken for samples, groups and scale, and what was left out."""
    notes: list[str]
    """Warnings."""


def read_matrix(raw: Any, values: Mapping[str, Any]) -> Matrix:
    rows = np.loadtxt(raw, dtype=str, delimiter="\t", comments=None)
    x = rows[1:, 1:].astype(float)
    scale = values.get("scale") or "counts"
    kept = x.mean(axis=1) >= 10 if scale == "counts" else x.std(axis=1) > 0
    return Matrix(
        Measured(x, scale, np.zeros(x.shape[1], np.int64), kept), None, list(rows[0, 1:]), ["all"], [], []
    )
