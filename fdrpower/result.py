"""What a command returns. Every output format is made from this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fdrpower import __version__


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
    _context: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)
    """What tables and prose need beyond the record, such as which inputs were defaults."""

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
