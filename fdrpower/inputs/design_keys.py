"""The keys of the designs. Their defaults are those of the design classes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, TypedDict

from fdrpower.core.designs import DESIGNS
from fdrpower.core.errors import KEY
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.structures import Matrix, Vector
from fdrpower.inputs.values import Count, DesignName, Number, Ratio, Switch

if TYPE_CHECKING:
    from fdrpower.core.custom import Design

POSITIVE = Number(1e-9, 1e9)
DESIGN, MULTIVARIATE = "Design", "Multivariate designs (wilks, pillai, hotelling)"
MatrixRows = Sequence[Sequence[float]]


class SidesKeys(TypedDict, total=False):
    sides: Annotated[
        int,
        Input(Count(1, 2), "Sides", "1 or 2, for t and z tests; 1 is the effect's side.", DESIGN, default=2),
    ]


class _MeansKeys(TypedDict, total=False):
    design: Annotated[
        "str | Design",
        Input(
            DesignName(*DESIGNS),
            "Design",
            f"The test; anova if {KEY.groups} is above 2.",
            DESIGN,
            default="two-sample",
        ),
    ]
    effect_size: Annotated[
        float,
        Input(
            Number(-1e9, 1e9),
            "Effect size",
            "Difference in means over the SD (Cohen's d). For correlation, r; for chi2, Cohen's w; for the "
            f"multivariate designs, a factor on {KEY.means} [default there: 1].",
            DESIGN,
        ),
    ]
    known_variance: Annotated[bool, Input(Switch(), "Known variance", "Use a z test in place of t.", DESIGN)]
    ratio: Annotated[
        float,
        Input(
            Number(1e-6, 1e6),
            "Group 2 / group 1",
            "two-sample: size of group 2 over group 1.",
            DESIGN,
            default=1,
        ),
    ]
    groups: Annotated[int, Input(Count(2, 1e6), "Groups", "anova: number of groups.", DESIGN)]


class _CountsKeys(TypedDict, total=False):
    df: Annotated[
        int, Input(Count(1, 1e6), "Degrees of freedom", "chi2: degrees of freedom.", DESIGN, default=1)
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
        MatrixRows,
        Input(
            Matrix(flat_is_column=True),
            "Means",
            "A row to each group and a column to each outcome: [[0, 0], [1, 0]], or '0,0;1,0'.",
            MULTIVARIATE,
        ),
    ]
    covariance: Annotated[
        MatrixRows, Input(Matrix(), "Covariance", "Covariance of the outcomes.", MULTIVARIATE)
    ]
    shares: Annotated[
        Sequence[float],
        Input(
            Vector(Number(1e-9, 1)), "Group shares", "Each group's share of n [default: equal].", MULTIVARIATE
        ),
    ]
    between: Annotated[
        MatrixRows,
        Input(
            Matrix(),
            "Between contrasts",
            "Contrasts of groups, one to a row [default: all equal].",
            MULTIVARIATE,
        ),
    ]
    within: Annotated[
        MatrixRows,
        Input(
            Matrix(flat_is_column=True),
            "Within contrasts",
            "Contrasts of outcomes, one to a column [default: identity].",
            MULTIVARIATE,
        ),
    ]
    theta0: Annotated[
        MatrixRows,
        Input(Matrix(), "Null contrasts", "The contrasts under the null.", MULTIVARIATE, default=0),
    ]
    covariates: Annotated[
        int, Input(Count(0, 1e6), "Covariates", "Number of covariates.", MULTIVARIATE, default=0)
    ]


class SlopeKeys(TypedDict, total=False):
    slope: Annotated[
        float,
        Input(
            Number(),
            "Slope",
            "lme, regression: the slope. For lme with no covariate, one group's mean against 0; for two "
            f"equal groups, their difference, with {KEY.sd_x} 0.5.",
            DESIGN,
        ),
    ]
    sd: Annotated[
        float,
        Input(
            POSITIVE, "Outcome SD", "lme, regression: the outcome's total SD.", DESIGN, aliases=("sigma.y",)
        ),
    ]
    replicates: Annotated[
        int,
        Input(
            Count(1, 1e9), "Replicates per subject", "lme: replicates (or cells) for each subject.", DESIGN
        ),
    ]
    icc: Annotated[
        float,
        Input(
            Number(0, 1),
            "Intraclass correlation",
            "lme: correlation of a subject's replicates.",
            DESIGN,
            default=0.8,
        ),
    ]
    sd_x: Annotated[
        float,
        Input(
            POSITIVE,
            "Covariate SD",
            "lme, regression, survival: the covariate's SD [default for survival: 1].",
            DESIGN,
            aliases=("sigma.x",),
            excludes=("maf",),
        ),
    ]
    maf: Annotated[
        float,
        Input(
            Number(1e-9, 0.5),
            "Minor allele frequency",
            f"Instead of {KEY.sd_x}: a genotype's minor allele frequency.",
            DESIGN,
        ),
    ]


class _RatioKeys(TypedDict, total=False):
    fold_change: Annotated[
        float,
        Input(
            Ratio(), "Fold change", "rnaseq: ratio of mean counts (not its log); below 1 for a fall.", DESIGN
        ),
    ]
    mean_count: Annotated[
        float, Input(POSITIVE, "Mean count", "rnaseq: a gene's mean read count in the control group.", DESIGN)
    ]
    cv: Annotated[
        float,
        Input(
            Number(0, 5),
            "Biological CV",
            "rnaseq: biological coefficient of variation, the root of the dispersion.",
            DESIGN,
            aliases=("bcv",),
        ),
    ]
    p1: Annotated[
        float,
        Input(Number(1e-15, 1, "[)"), "Proportion in group 1", "proportions: the share in group 1.", DESIGN),
    ]
    p2: Annotated[
        float,
        Input(Number(1e-15, 1, "[)"), "Proportion in group 2", "proportions: the share in group 2.", DESIGN),
    ]
    hazard_ratio: Annotated[
        float,
        Input(Ratio(), "Hazard ratio", "survival: hazard ratio for one unit of the covariate.", DESIGN),
    ]


class DesignKeys(_MeansKeys, SidesKeys, _RatioKeys, SlopeKeys, _CountsKeys, _MultivariateKeys, total=False):
    pass
