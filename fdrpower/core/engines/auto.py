"""Which engine answers a study."""

from collections.abc import Callable
from functools import cache
from typing import TypeVar

from fdrpower.core.engines.engine import Engine
from fdrpower.core.engines.methods import ENGINES
from fdrpower.core.errors import KEY, TooLargeError
from fdrpower.core.model.source import Source
from fdrpower.core.model.study import Study
from fdrpower.core.notices import Notice
from fdrpower.core.numerics.work import allowance

T = TypeVar("T")
# The work, in seconds, past which `auto` turns to a quicker method.
ALLOWANCE = 1.8
AUTO = "auto"


@cache
def engine_named(name: str) -> Engine:
    return ENGINES[name]()


@cache
def _ranked() -> list[Engine]:
    return sorted(
        (engine_named(name) for name in ENGINES if ENGINES[name].rank), key=lambda each: each.rank or 0
    )


def method_of(source: Source, asked: str) -> str | None:
    return source.method or (None if asked == AUTO else asked)


def quickest(study: Study) -> Engine:
    return engine_named(study.source.method) if study.source.method else _ranked()[-1]


def engines_for(study: Study) -> list[Engine]:
    """The best first."""
    if study.method:
        return [engine_named(study.method)]
    if not study.knows_effects:  # Only one test's power is asked then, which any engine has exactly.
        return [next(engine for engine in _ranked() if engine.is_exact)]
    return [engine for engine in _ranked() if engine.can_answer(study)]


def by_best_engine(
    study: Study, work: Callable[[Engine], T], seconds: float = ALLOWANCE
) -> tuple[T, list[Notice]]:
    """Run `work` with the best engine that is quick enough. The last one takes as long as it needs."""
    *better, last = engines_for(study)
    setback, reason = None, ""

    def answered(engine: Engine) -> tuple[T, list[Notice]]:
        return work(engine), [Notice("fallback", f"{reason} {engine.excuse(study)}")] if reason else []

    for engine in better:
        if setback is None or engine.stands_in(study, setback):
            try:
                with allowance(seconds) as meter:
                    return answered(engine)
            except TooLargeError as error:
                setback, reason = error, reason or engine.reason(error)
                seconds = max(seconds - meter.spent / 1e6, seconds / 3)
    try:
        return answered(last)
    except TooLargeError as error:
        if study.method is None or study.source.method:
            raise
        raise TooLargeError(f"{error.message} Use {KEY.method} auto or asymptotic.") from None
