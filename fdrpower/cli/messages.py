"""Warnings, errors and progress, on standard error."""

import os
import shutil
import sys
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from fdrpower.core.progress import Update
from fdrpower.core.words import printable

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
    """A bar that appears only once the work has proved long, and leaves no trace.

    It pulses until it is given a share, which suits a search of unknown length.
    """
    # Imported here and not by the timer: a worker forked during an import would inherit its lock.
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn

    words = TextColumn("{task.description}", markup=False)  # It may hold a file's name.
    columns = (SpinnerColumn("line"), words, *Progress.get_default_columns()[1:])
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    task = bar.add_task(printable(label), total=None)
    timer = threading.Timer(_QUIET_SECONDS, bar.start)
    timer.start()
    try:
        yield lambda share: bar.update(task, total=1.0, completed=share)
    finally:
        timer.cancel()
        timer.join()
        if bar.live.is_started:
            bar.stop()
