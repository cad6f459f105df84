"""Exact power and sample size for studies with many tests.

The names in `__all__` are the public interface; every submodule is private.
"""

from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"
__all__ = [
    "Design",
    "InputError",
    "NoAnswerError",
    "Result",
    "adjust",
    "control_fdf",
    "describe",
    "dist",
    "hmp",
    "lme",
    "lpower",
    "pilot",
    "power",
    "run",
    "samplesize",
    "simulate",
]

if TYPE_CHECKING:
    from fdrpower.api import (
        Design,
        InputError,
        NoAnswerError,
        Result,
        adjust,
        control_fdf,
        describe,
        dist,
        hmp,
        lme,
        lpower,
        pilot,
        power,
        run,
        samplesize,
        simulate,
    )
else:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'fdrpower' has no attribute {name!r}")
        from fdrpower import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
