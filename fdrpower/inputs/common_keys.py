"""Inputs that every command takes."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

from fdrpower.core.errors import KEY
from fdrpower.inputs.declaration import Input
from fdrpower.inputs.values import Choice, File, Number, Switch, ValueType

if TYPE_CHECKING:
    from fdrpower.output.records import Record

Path = str | PathLike[str]
FILES = "Files and output"
FORMATS = ("table", "json", "jsonl", "csv", "tsv", "markdown", "latex")
# Far below any level in use, and far enough above underflow that every bound stays exact.
LEVEL = Number(1e-30, 1, "[)")


class ExplainKeys(TypedDict, total=False):
    explain: Annotated[
        bool,
        Input(Switch(), "Explain", "Add a paragraph for a protocol, and the command that repeats it.", FILES),
    ]


class ConfigKeys(ExplainKeys, total=False):
    config: Annotated[
        "Path | Mapping[str, Any] | Record",
        Input(
            File(),
            "Config",
            "Read inputs from YAML, or from the JSON that a command printed; - is standard input. "
            "Flags beat the file.",
            FILES,
        ),
    ]
    name: Annotated[str, Input(ValueType(), "Name", "A label, repeated in the output.", FILES)]


class OutputKeys(TypedDict, total=False):
    """These belong to the command line; the Python functions return their result instead."""

    format: Annotated[
        str,
        Input(Choice(*FORMATS), "Format", "Output format [default: table].", FILES),
    ]
    json: Annotated[bool, Input(Switch(), "JSON", f"Short for {KEY.format} json.", FILES)]
    output: Annotated[
        Path,
        Input(
            File(output=True),
            "Output",
            "Write to this file; its ending sets the format unless one is given.",
            FILES,
        ),
    ]
    plot: Annotated[
        Path,
        Input(File(output=True), "Plot", "Draw a figure: .png, .svg or .pdf (needs the plot extra).", FILES),
    ]
