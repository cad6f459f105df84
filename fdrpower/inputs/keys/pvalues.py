"""The inputs of hmp, adjust and dist."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from fdrpower.core.errors import KEY
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.keys.common import LEVEL, ConfigKeys, Path
from fdrpower.inputs.keys.simulation import SeedKeys
from fdrpower.inputs.keys.study import CONTROL, PROCEDURES, PowerKeys
from fdrpower.inputs.structures import Data, Points
from fdrpower.inputs.values import Choice, Count, Number, Switch, ValueType

READING, SETS, LAW = "Reading the file", "Groups and windows", "The law"
Column = str
Values = Path | Iterable[float | str | None] | Mapping[str, Any]


class _FileKeys(TypedDict, total=False):
    file: Annotated[
        Values,
        Input(
            Data(),
            "File",
            "A results table or a bare list, as text, gzip or .xlsx; - is standard input.",
            READING,
            positional=True,
        ),
    ]
    column: Annotated[
        Column,
        Input(
            ValueType("COL"),
            "Column",
            "The column to use, by name or number [default: found from the header].",
            READING,
        ),
    ]
    p_scale: Annotated[
        str,
        Input(
            Choice("p", "neglog10", "log10", "ln"),
            "Scale",
            "The column's scale, where its name does not tell.",
            READING,
        ),
    ]
    sheet: Annotated[
        str, Input(ValueType("NAME"), "Sheet", "The sheet, in a workbook with several.", READING)
    ]
    n_tests: Annotated[
        int,
        Input(
            Count(large=True),
            "Tests",
            "Number of tests in all, if the file lists only some of them.",
            CONTROL,
            aliases=("L",),
        ),
    ]
    fwer: Annotated[
        float,
        Input(
            LEVEL,
            "Family-wise level",
            "Family-wise error rate [default: 0.05].",
            CONTROL,
            excludes=("fdr", "fdf_prob"),
        ),
    ]
    by: Annotated[
        Column, Input(ValueType("COL"), "Groups from", "Treat each group in this column separately.", SETS)
    ]


class _HmpKeys(TypedDict, total=False):
    weights: Annotated[
        Column,
        Input(
            ValueType("COL"),
            "Weights from",
            "Column of weights, adding up to at most 1 [default: equal].",
            READING,
        ),
    ]
    standalone: Annotated[
        bool,
        Input(
            Switch(),
            "Stand-alone",
            "Test these p-values alone, not as part of a larger family.",
            CONTROL,
            excludes=("n_tests",),
        ),
    ]
    window: Annotated[
        int,
        Input(
            Count(), "Window (rows)", "Test sliding windows of this many rows.", SETS, excludes=("window_bp",)
        ),
    ]
    window_bp: Annotated[
        int,
        Input(
            Count(large=True, hint="For 1 Mb, write 1e6."),
            "Window (base pairs)",
            "Test windows of this many base pairs, within each chromosome.",
            SETS,
        ),
    ]
    step: Annotated[int, Input(Count(), "Step", "Distance between windows [default: their size].", SETS)]
    position: Annotated[
        Column,
        Input(
            ValueType("COL"),
            "Positions from",
            "Column of base-pair positions [default: found from the header].",
            SETS,
        ),
    ]
    mamml: Annotated[
        bool,
        Input(
            Switch(),
            "MAMML",
            "The column holds maximized likelihood ratios; test their mean.",
            "MAMML",
            excludes=("p_scale", "by", "window", "window_bp"),
        ),
    ]
    df: Annotated[
        float | Column,
        Input(
            ValueType("X|COL"),
            "Degrees of freedom",
            "The ratios' degrees of freedom: a number, or a column.",
            "MAMML",
            aliases=("nu",),
        ),
    ]


class HmpKeys(_FileKeys, _HmpKeys, ConfigKeys, total=False):
    pass


class _AdjustKeys(TypedDict, total=False):
    procedure: Annotated[
        str,
        Input(
            Choice(*PROCEDURES, "storey", aliases={"fdr": "bh"}),
            "Procedure",
            f"With {KEY.fdr}: bh (default), by or storey. With {KEY.fwer}: bonferroni (default), holm or "
            f"hochberg. With {KEY.fdf_bound}: lehmann-romano.",
            CONTROL,
        ),
    ]
    fdr: Annotated[float, Input(LEVEL, "FDR level", "False discovery rate [default: 0.05].", CONTROL)]
    fdf_bound: Annotated[
        float,
        Input(
            Number(0, 1, "[)"),
            "FDF bound",
            "lehmann-romano: the share of discoveries that may be false.",
            CONTROL,
        ),
    ]
    fdf_prob: Annotated[
        float,
        Input(
            LEVEL,
            "Allowed chance",
            "lehmann-romano: the chance of exceeding it [default: 0.05].",
            CONTROL,
            excludes=("fdr",),
        ),
    ]
    pi0: Annotated[
        float,
        Input(
            Number(1e-9, 1),
            "Share of true nulls",
            "Share of true nulls, for bh [default: 1; storey estimates it].",
            CONTROL,
        ),
    ]
    null_file: Annotated[
        Values,
        Input(
            Data(),
            "Background",
            "A background sample of statistics, such as from permutations. FILE's column then holds "
            "statistics too, large being extreme.",
            READING,
            excludes=("p_scale",),
        ),
    ]


class AdjustKeys(_FileKeys, _AdjustKeys, ConfigKeys, total=False):
    pass


class _LawKeys(TypedDict, total=False):
    law: Annotated[
        str,
        Input(
            Choice("landau", "hmp", "mamml", "pvalue", "pvalue-alt", "tpf", "fdf"),
            "Law",
            f"landau; hmp (with {KEY.n_tests}); mamml (with {KEY.n_tests} and {KEY.df}); or a study's "
            "pvalue, pvalue-alt (given a true effect), tpf or fdf.",
            LAW,
            positional=True,
        ),
    ]
    function: Annotated[
        str,
        Input(
            Choice("pdf", "cdf", "sf", "quantile", "sample"),
            "Function",
            "pdf, cdf, sf (the chance of exceeding), quantile or sample.",
            LAW,
            positional=True,
        ),
    ]
    at: Annotated[
        float | Sequence[float],
        Input(Points(), "At", "Where to evaluate it: a list or a range.", LAW, excludes=("count", "seed")),
    ]
    log: Annotated[
        bool, Input(Switch(), "In logs", f"Give natural logs; for quantile, {KEY.at} holds them.", LAW)
    ]
    count: Annotated[int, Input(Count(1, 1e7), "Draws", "sample: how many to draw [default: 10].", LAW)]
    location: Annotated[
        float, Input(Number(), "Location", "landau: location [default: ln(pi/2)].", LAW, aliases=("mu",))
    ]
    scale: Annotated[
        float, Input(Number(1e-15), "Scale", "landau: scale [default: pi/2].", LAW, aliases=("sigma",))
    ]


class DistKeys(_LawKeys, SeedKeys, PowerKeys, total=False):
    pass
