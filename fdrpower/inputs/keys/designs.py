"""The keys of the designs. Their defaults are those of the design classes."""

from typing import Annotated, TypedDict

from fdrpower.core.designs import DESIGNS
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.kinds import Choice, Count, Number, Switch

DESIGN = "Design"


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
            "Difference in means over the SD (Cohen's d).",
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


class DesignKeys(_MeansKeys, SidesKeys, total=False):
    pass
