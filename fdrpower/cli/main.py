"""The entry point, and the one place that turns a failure into a message and an exit code."""

import gc
import io
import os
import signal
import sys
import warnings
from typing import NoReturn

from fdrpower.core.errors import InputError, NoAnswerError, spelled
from fdrpower.output.files import CLOSED, OutputError


def main() -> NoReturn:
    # Matrices here are small and long work has its own workers, so BLAS threads only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # Imports make many objects and next to no garbage.
    if not sys.warnoptions:
        warnings.simplefilter("ignore")
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(CLOSED, "w"))  # noqa: SIM115 (it lasts as long as the process)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace", write_through=False)
    for number in (signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(number) is signal.SIG_DFL:  # Under nohup it is not.
            signal.signal(
                number, lambda number, _: sys.exit(128 + number)
            )  # So that a half-written file is removed.
    code = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        sys.stderr.flush()
    except OSError:  # Python would try again on the way out, and change the exit code.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    gc.freeze()  # Spares a last collection of everything that was imported.
    sys.exit(code)


def run(arguments: list[str]) -> int:
    try:
        from fdrpower.cli.app import invoke

        code = invoke(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _fail(spelled(error.message), 2)
    except NoAnswerError as error:
        return _fail(spelled(error.message), 3)
    except KeyboardInterrupt:
        return 130
    except OutputError as error:
        return _fail(str(error), 1)
    except OSError as error:
        # Python would otherwise try the same write again on the way out, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        return _fail(f"The output could not be written: {error.strerror or error}.", 1)
    except MemoryError:
        return _fail("This machine ran out of memory. Try a smaller request.", 1)
    except Exception as error:
        if os.environ.get("FDRPOWER_DEBUG"):
            raise
        return _fail(f"fdrpower has a fault ({error!r}). Please report it, with the command.", 1)
    return code


def _fail(message: str, code: int) -> int:
    from fdrpower.cli.messages import say

    say("Error", message)
    return code
