"""Warnings, errors and progress, on standard error."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from fdrpower.output.words import printable
from fdrpower.progress import Update

_COLOURS = {"Error": 31, "Warning": 33}
_QUIET_SECONDS = 0.5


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


@contextmanager
def progress_bar(label: str) -> Iterator[Update]:
    """A bar that appears only once the work has proved long, and leaves no trace."""
    start = time.monotonic()
    bar: Any = None

    def update(share: float) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - start > _QUIET_SECONDS:
            from rich.console import Console
            from rich.progress import Progress

            bar = stack.enter_context(
                Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
            )
            bar.add_task(label, total=1.0)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=share)

    with ExitStack() as stack:
        yield update
