"""Warnings of samples that stand apart from the rest."""

from collections.abc import Iterator, Sequence

import numpy as np

from fdrpower.core.model.matrix.measured import Measured
from fdrpower.core.model.matrix.samples import remoteness
from fdrpower.core.numerics.arrays import Floats, Mask
from fdrpower.core.words import listed, number
from fdrpower.output.hints import shown

_SHALLOW, _FAR, _MOST_NAMED = 0.2, 1.6, 4


def _named(names: Sequence[str], flagged: Mask, order: Floats) -> str:
    worst = [index for index in np.argsort(order).tolist() if flagged[index]]
    rest = [f"{len(worst) - _MOST_NAMED:,} more"] if len(worst) > _MOST_NAMED else []
    own = listed([*(shown(names[index]) for index in worst[:_MOST_NAMED]), *rest])
    return f"Samples {own} are" if len(worst) > 1 else f"Sample {own} is"


def stray_samples(matrix: Measured, names: Sequence[str]) -> Iterator[str]:
    if matrix.scale == "counts":
        depths = matrix.totals / np.median(matrix.totals)
        if (shallow := depths < _SHALLOW).any():
            yield (
                f"{_named(names, shallow, depths)} far shallower than the rest, with as little as "
                f"{number(100 * depths.min(), 2)}% of the median sample's reads. If a library failed, remove "
                "its column."
            )
    ratios = remoteness(matrix)
    if (far := ratios > _FAR).any():
        yield (
            f"{_named(names, far, -ratios)} far from the rest of the group, by up to {ratios.max():.1f} "
            "times the usual distance, which raises the variability. Check its label and its quality."
        )
