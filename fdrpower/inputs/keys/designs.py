"""The keys of the designs. Their defaults are those of the design classes."""

from collections.abc import Sequence
from typing import Annotated, TypedDict

from fdrpower.core.designs import DESIGNS
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.kinds import Choice, Count, Number, Switch
from fdrpower.inputs.structures import Matrix, Vector

DESIGN, MULTIVARIATE = "Design", "Multivariate designs (wilks, pillai, hotelling)"
Rows = Sequence[Sequence[float]]


class SidesKeys(TypedDict, total=False):
    sides: Annotated[
        int,
        Input(
            Count(1, 2), "Sides", "1 or 2, for t and z tests; 1 is the effect's side [default: 2].", DESIGN
        ),
    ]


class _MeansKeys(TypedDict, total=False):
    design: Annotated[
        str,
        Input(Choice(*DESIGNS), "Design", "The test [default: two-sample, or anova with --groups].", DESIGN),
    ]
    effect_size: Annotated[
        float,
        Input(
            Number(-1e9, 1e9),
            "Effect size",
            "Difference in means over the SD (Cohen's d). For chi2, Cohen's w; for the "
            "multivariate designs, a factor on --means [default there: 1].",
            DESIGN,
        ),
    ]
    known_variance: Annotated[bool, Input(Switch(), "Known variance", "Use a z test in place of t.", DESIGN)]
    ratio: Annotated[
        float,
        Input(
            Number(1e-6, 1e6),
            "Group 2 / group 1",
            "two-sample: size of group 2 over group 1 [default: 1].",
            DESIGN,
        ),
    ]
    groups: Annotated[int, Input(Count(2, 1e6), "Groups", "anova: number of groups.", DESIGN)]


class _CountsKeys(TypedDict, total=False):
    df: Annotated[
        int, Input(Count(1, 1e6), "Degrees of freedom", "chi2: degrees of freedom [default: 1].", DESIGN)
    ]
    null_cells: Annotated[
        Sequence[float],
        Input(
            Vector(Number(1e-15, 1)),
            "Cells under the null",
            "chi2: the four shares of a 2x2 table with no effect.",
            DESIGN,
            excludes=("effect_size",),
        ),
    ]
    alt_cells: Annotated[
        Sequence[float],
        Input(
            Vector(Number(0, 1)),
            "Cells with the effect",
            "chi2: the same four with the effect.",
            DESIGN,
            excludes=("effect_size",),
        ),
    ]


class _MultivariateKeys(TypedDict, total=False):
    means: Annotated[
        Rows,
        Input(
            Matrix(flat_is_column=True),
            "Means",
            "A row to each group and a column to each outcome: [[0, 0], [1, 0]], or '0,0;1,0'.",
            MULTIVARIATE,
        ),
    ]
    covariance: Annotated[Rows, Input(Matrix(), "Covariance", "Covariance of the outcomes.", MULTIVARIATE)]
    shares: Annotated[
        Sequence[float],
        Input(
            Vector(Number(1e-9, 1)), "Group shares", "Each group's share of n [default: equal].", MULTIVARIATE
        ),
    ]
    between: Annotated[
        Rows,
        Input(
            Matrix(),
            "Between contrasts",
            "Contrasts of groups, one to a row [default: all equal].",
            MULTIVARIATE,
        ),
    ]
    within: Annotated[
        Rows,
        Input(
            Matrix(flat_is_column=True),
            "Within contrasts",
            "Contrasts of outcomes, one to a column [default: identity].",
            MULTIVARIATE,
        ),
    ]
    theta0: Annotated[
        Rows, Input(Matrix(), "Null contrasts", "The contrasts under the null [default: 0].", MULTIVARIATE)
    ]
    covariates: Annotated[
        int, Input(Count(0, 1e6), "Covariates", "Number of covariates [default: 0].", MULTIVARIATE)
    ]


class DesignKeys(_MeansKeys, SidesKeys, _CountsKeys, _MultivariateKeys, total=False):
    pass
