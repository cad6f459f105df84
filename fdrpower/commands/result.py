"""What a command returns: a record that can also show, plot and explain itself."""

import io
import os
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, overload

from fdrpower.commands.command import Scenario, Steps
from fdrpower.core.errors import KEY, NoAnswerError, spelled
from fdrpower.inputs.common_keys import Path
from fdrpower.output.files import check_outputs
from fdrpower.output.formats import write_report
from fdrpower.output.records import Record
from fdrpower.output.report import Drawing, Part, Report

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from fdrpower.output.panels import Panel

T = TypeVar("T")


class Reported(Generic[T]):
    """A key of `results`, as a typed and documented attribute."""

    def __init__(self, doc: str) -> None:
        self.__doc__ = doc

    def __set_name__(self, owner: type, key: str) -> None:
        self.key = key

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: "Result", owner: type) -> T: ...
    def __get__(self, result: "Result | None", owner: type) -> Any:
        return self if result is None else result.__getattr__(self.key)


@dataclass(frozen=True, repr=False)
class Result(Record):
    """One answer. The keys of `results` are also attributes, as in `result.n`; print it for the table."""

    _scenario: Scenario[Any] = field(default=None, compare=False)  # type: ignore[arg-type]
    _lead: str | None = field(default=None, compare=False)
    """A warning that the report puts right under the answer."""

    @classmethod
    def _of(
        cls,
        scenario: Scenario[Any],
        method: str | None,
        results: Mapping[str, Any],
        warnings: Iterable[str] = (),
        **rest: Any,
    ) -> Self:
        notes = tuple(dict.fromkeys(map(spelled, [*scenario.values.get("notes", ()), *warnings])))
        rest |= {"warnings": notes, "name": scenario.values.get("name"), "_scenario": scenario}
        return cls(scenario.command.name, method, scenario.inputs, results, **rest)

    def __getattr__(self, key: str) -> Any:
        results = self.__dict__.get("results", {})
        if key not in results:
            raise AttributeError(f"This result has no {key!r}. It has: {', '.join(results)}.")
        return results[key]

    def __dir__(self) -> list[str]:
        return [name for name in {*super().__dir__(), *self.results} if hasattr(self, name)]

    def __repr__(self) -> str:
        answer = textwrap.shorten(self._report().headline, 140, placeholder="...")
        return f"<{type(self).__name__}: {answer}>"

    def __str__(self) -> str:
        return as_table(self._annotated())

    def _repr_html_(self) -> str:
        from fdrpower.output.markup import html

        return html(self._annotated())

    def _report(self) -> Report:
        if self.error or self._scenario is None:
            return Report(self.error or self.command, [])
        return self._scenario.command.steps.report(self)

    def _annotated(self, *, warnings: bool = True) -> Report:
        return annotated(
            self._report(), [self], self.name, self.warnings if warnings and not self.error else ()
        )

    def _answered(self) -> "Steps[Any, Self]":
        if self.error:
            raise NoAnswerError(self.error)
        return self._scenario.command.steps

    def paragraph(self) -> str:
        """A paragraph for a protocol or a grant."""
        return " ".join(self._answered().paragraph(self))

    def plot(self, path: Path | None = None, *, title: str | None = None) -> "Figure":
        """The command's figure, which is also saved if `path` is given: .png, .svg or .pdf."""
        self._answered().check_chart(self._scenario)
        return plotted(lambda: self._answered().chart(self), path, title, self._report())

    def to_frame(self) -> "DataFrame":
        """A pandas frame of its `rows`; or if it has none, of one row with its inputs and results."""
        return frame_of(self.results["rows"].arrays()) if "rows" in self.results else flat_frame([self])


def annotated(report: Report, results: Sequence[Result], name: str | None, notes: Iterable[str]) -> Report:
    """With the name in front, and the notes and paragraphs behind."""
    parts: list[Part] = [f"Note: {note}" for note in notes if note != report.lead]
    for result in results:
        if result.explanation:
            paragraph, _, command = result.explanation.partition("\n\n")
            parts += [paragraph, Drawing([command], chart=False)] if command else [paragraph]
    return replace(report, headline=f"{name}: {report.headline}" if name else report.headline, notes=parts)


def as_table(report: Report) -> str:
    write_report(report, "table", text := io.StringIO())
    return text.getvalue().rstrip()


def plotted(
    chart: Callable[[], "list[Panel]"], path: Path | None, title: str | None, report: Report
) -> "Figure":
    from fdrpower.output.plot import check_plot, draw

    name = None if path is None else os.path.expanduser(path)
    check_plot(name)
    check_outputs({KEY.plot: name} if name else {}, ())
    return draw(chart(), name, title, report.caption)


def frame_of(data: Any) -> "DataFrame":
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas. Install it with: pip install pandas") from None
    return pandas.DataFrame(data)


def flat_frame(results: Iterable[Result]) -> "DataFrame":
    return frame_of([{key: x for key, x in result._flat().items() if x is not None} for result in results])


def differing_inputs(results: Sequence[Result], keys: Iterable[str]) -> list[str]:
    """Those of the keys on which the results do not all agree."""
    return [
        key for key in keys if any(each.inputs.get(key) != results[0].inputs.get(key) for each in results)
    ]
