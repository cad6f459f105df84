"""The negative binomial fit under the null hypothesis of a contrast."""

import numpy as np

from fdrpower.core.numerics.arrays import Floats

_HALVINGS = 40


def constrained_means(means: Floats, dispersion: Floats, weights: Floats, shares: Floats) -> Floats:
    """The likeliest means m with sum(weights * ln m) = 0. A row is a group, and a column a gene.

    Each group's score, shares * (means - m) / (1 + dispersion * m), is one multiple of its weight. The
    contrast falls as that multiple rises, so it is found by bisection, in logs.
    """
    dispersion = np.maximum(dispersion, 1e-10)
    logs = (weights * np.log(means)).sum(axis=0)
    pulls = weights / shares * np.where(logs < 0, -1, 1)
    # At this multiple, some group's mean would reach 0 or infinity.
    most = 1 / np.maximum(pulls / means, -pulls * dispersion).max(axis=0)

    def fitted(logit: Floats) -> Floats:
        scores = pulls * most / (1 + np.exp(-logit))
        return np.maximum(means - scores, 1e-16 * means) / np.maximum(1 + dispersion * scores, 1e-16)

    logit, step = np.zeros_like(logs), 20.0
    for _ in range(_HALVINGS):
        logit += step * np.sign((pulls * shares * np.log(fitted(logit))).sum(axis=0))
        step /= 2
    return fitted(logit)
