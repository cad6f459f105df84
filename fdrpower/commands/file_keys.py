"""The inputs of the commands that read a results file."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypedDict

from fdrpower.commands.study.keys import CONTROL
from fdrpower.inputs.common_keys import LEVEL, Path
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.structures import Conditions, Data
from fdrpower.inputs.values import Choice, Count, ValueType

READING, SETS = "Reading the file", "Groups and windows"
Values = Path | Iterable[float | str | None] | Mapping[str, Any]


class FileKeys(TypedDict, total=False):
    file: Annotated[
        Values,
        Input(
            Data(),
            "File",
            "A results table or a bare list, as text, compressed or .xlsx; - is standard input.",
            READING,
            positional=True,
        ),
    ]
    column: Annotated[
        str,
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
            Choice(
                "p",
                "neglog10",
                "log10",
                "ln",
                aliases={
                    "pvalues": "p",
                    "minuslog10ofp": "neglog10",
                    "log10ofp": "log10",
                    "naturallogofp": "ln",
                },
            ),
            "Scale",
            "The column's scale, where its name does not tell.",
            READING,
        ),
    ]
    where: Annotated[
        str | Sequence[str],
        Input(
            Conditions("COL=X"),
            "Rows where",
            "Keep only the rows with COL=VALUE, or COL!=VALUE; NA is any missing value. It may be repeated.",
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
            "Number of tests in all, if the file lists only some; for adjust with groups, in each.",
            CONTROL,
            aliases=("L",),
        ),
    ]
    fwer: Annotated[
        float,
        Input(
            LEVEL,
            "Family-wise level",
            "Family-wise error rate.",
            CONTROL,
            default=0.05,
            excludes=("fdr", "fdf_prob"),
        ),
    ]
    by: Annotated[
        str, Input(ValueType("COL"), "Groups from", "Treat each group in this column separately.", SETS)
    ]
