"""Worker processes for a batch."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from fdrpower.core.cores import core_count, in_order

T = TypeVar("T")
R = TypeVar("R")


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def on_all_cores(work: Callable[[T], R], items: Iterable[T]) -> Iterator[R]:
    cores = min(core_count(), 32)
    if cores == 1:
        yield from map(work, items)
        return
    sys.stdout.flush()  # A forked worker would write what is buffered a second time.
    # Forking spares each worker the imports, but is safe only on Linux.
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    with ProcessPoolExecutor(cores, context, _start_worker) as pool:
        try:
            yield from in_order(pool, work, items, 3 * cores)
        except BaseException:
            for worker in multiprocessing.active_children():
                worker.terminate()
            raise
