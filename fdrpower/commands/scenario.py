"""A question that has passed every check, ready to be answered."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from fdrpower.core.errors import spelled
from fdrpower.result import Context, Result

T = TypeVar("T")


@dataclass(frozen=True)
class Scenario(Generic[T]):
    command: str
    values: Mapping[str, Any]
    """What the user gave."""
    inputs: Mapping[str, Any]
    """Every input used, defaults too."""
    task: T
    keys: tuple[str, ...] = ()
    """The keys that its results will have, so that a CSV header can be written before any is ready."""

    def result(
        self,
        method: str | None,
        results: Mapping[str, Any],
        warnings: Iterable[str] = (),
        *,
        limit: Mapping[str, Any] | None = None,
        inputs: Mapping[str, Any] | None = None,
        error: str | None = None,
        context: Context | None = None,
    ) -> Result:
        return Result(
            self.command,
            method,
            self.inputs if inputs is None else inputs,
            results,
            limit or {},
            tuple(dict.fromkeys(map(spelled, [*self.values.get("notes", ()), *warnings]))),
            self.values.get("name"),
            error=error and spelled(error),
            _context={
                "given": tuple(self.values),
                "own_design": not isinstance(self.values.get("design", ""), str),
                **(context or {}),
            },
        )
