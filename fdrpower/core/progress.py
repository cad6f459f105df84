"""How long work reports its progress. It is silent unless the command line has set a display."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Update = Callable[[float], None]
"""Takes the share of the work that is done."""
Display = Callable[[str], AbstractContextManager[Update]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def tracking(label: str) -> Iterator[Update]:
    """Only the outermost piece of work is shown."""
    show = display.get()
    if show is None:
        yield lambda share: None
        return
    display.set(None)
    try:
        with show(label) as update:
            yield update
    finally:
        display.set(show)
