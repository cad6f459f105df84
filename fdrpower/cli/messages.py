"""Warnings and errors, on standard error."""

import os
import shutil
import sys
import textwrap

from fdrpower.output.words import printable

_COLOURS = {"Error": 31, "Warning": 33}


def say(kind: str, message: str) -> None:
    """One line when piped, so that it can be searched; wrapped and coloured on a terminal."""
    line = f"{kind}: {printable(message)}"
    if sys.stderr.isatty():
        width = min(shutil.get_terminal_size().columns, 100)
        line = textwrap.fill(
            line, width, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False
        )
        if not os.environ.get("NO_COLOR"):
            line = f"\x1b[1;{_COLOURS[kind]}m{kind}\x1b[0m{line[len(kind) :]}"
    print(line, file=sys.stderr, flush=True)
