"""Inputs that every command takes."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Annotated, Any, TypedDict

from fdrpower.inputs.declaration import Input
from fdrpower.inputs.kinds import Choice, File, Kind, Number, Switch

if TYPE_CHECKING:
    from fdrpower.result import Result

Path = str | PathLike[str]
FILES = "Files and output"
FORMATS = ("table", "json", "csv", "tsv")
# Far below any level in use, and far enough above underflow that every bound stays exact.
LEVEL = Number(1e-30, 1, "[)")


class ConfigKeys(TypedDict, total=False):
    config: Annotated[
        "Path | Mapping[str, Any] | Result",
        Input(
            File(),
            "Config",
            "Read inputs from YAML, or from the JSON that a command printed; - is standard input. "
            "Flags beat the file.",
            FILES,
        ),
    ]
    name: Annotated[str, Input(Kind(), "Name", "A label, repeated in the output.", FILES)]


class OutputKeys(TypedDict, total=False):
    """These belong to the command line; the Python functions return their result instead."""

    format: Annotated[
        str,
        Input(Choice(*FORMATS), "Format", "Output format [default: table].", FILES, excludes=("json",)),
    ]
    json: Annotated[bool, Input(Switch(), "JSON", "Short for --format json.", FILES)]
