"""What a command returns. Every output format is made from this."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypedDict

from fdrpower import __version__


class Context(TypedDict, total=False):
    """What tables, prose and plots need beyond the record. Each command fills what applies to it."""

    given: tuple[str, ...]
    """The inputs that were not defaults."""
    own_design: bool
    test: str
    unit: str
    procedure: str
    """The design, what its n counts, and the procedure, in words."""
    rough: bool
    """Whether the design warned that its formula is off."""
    large_m: Mapping[str, Any]
    solved: str | None
    solution: float
    """The key that was solved for, and the solver's own value for it."""
    at_floor: bool
    histograms: Mapping[str, tuple[list[float], list[float]]]
    kept: int
    """A simulation's bin edges and shares, and the runs that they are from."""
    file: str
    title_lines: int
    own_table: Callable[[], tuple[list[str], Iterable[list[list[Any]]]]]
    """The header and blocks of the user's table, with adjust's columns added."""


@dataclass(frozen=True)
class Result:
    """One answer. The keys of `results` can also be read as attributes: `result.n`."""

    command: str
    method: str | None
    inputs: Mapping[str, Any]
    results: Mapping[str, Any]
    limit: Mapping[str, Any] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    name: str | None = None
    explanation: str | None = None
    error: str | None = None
    _context: Context = field(default_factory=lambda: Context(), repr=False, compare=False)

    def __getattr__(self, key: str) -> Any:
        results = self.__dict__.get("results", {})
        if key not in results:
            raise AttributeError(f"This result has no {key!r}. It has: {', '.join(results)}.")
        return results[key]

    def to_dict(self) -> dict[str, Any]:
        """The record that --json prints."""
        record = self._record()
        if "rows" in self.results:
            record["results"]["rows"] = list(self.results["rows"])
        return record

    def _record(self) -> dict[str, Any]:
        """The same, with its rows left as columns for the writers."""
        record = {
            "name": self.name,
            "command": self.command,
            "version": __version__,
            "method": self.method,
            "inputs": dict(self.inputs),
            "results": dict(self.results),
            "limit": dict(self.limit),
            "warnings": list(self.warnings),
            "explanation": self.explanation,
            "error": self.error,
        }
        return {key: value for key, value in record.items() if value is not None or key == "method"}
