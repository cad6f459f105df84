"""A batch's warnings and errors, each said once, with the first scenario that it is for."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from fdrpower.commands.result import Result
from fdrpower.core.words import shape

_MOST_OF_A_KIND = 10


@dataclass
class _Notice:
    text: str
    where: str
    count: int = 0
    varies: bool = False


class Notices:
    """Messages that differ only in their figures count as one."""

    def __init__(self, swept: Iterable[str] = ()) -> None:
        self.swept, self.seen, self.failures, self._unsaid = list(swept), 0, 0, 0
        self._notices: dict[tuple[str, str, int], _Notice] = {}

    def add(self, result: Result) -> None:
        self.seen, self.failures = self.seen + 1, self.failures + bool(result.error)
        earlier: Counter[str] = Counter()
        for kind, text in [*(("Warning", text) for text in result.warnings), ("Error", result.error)]:
            if text:
                earlier[own := shape(text)] += 1
                self._add((kind, own, earlier[own]), text, result)

    def _add(self, key: tuple[str, str, int], text: str, result: Result) -> None:
        if key not in self._notices:
            if self.seen > 1 and sum(other[0] == key[0] for other in self._notices) >= _MOST_OF_A_KIND:
                self._unsaid += 1
                return
            at = ", ".join(f"{name} = {result.inputs[name]}" for name in self.swept)
            self._notices[key] = _Notice(text, at or result.name or f"scenario {self.seen}")
        notice = self._notices[key]
        notice.count, notice.varies = notice.count + 1, notice.varies or text != notice.text

    def __iter__(self) -> Iterator[tuple[str, str]]:
        """Each one's kind and text."""
        for (kind, _, _), notice in self._notices.items():
            more = (
                f"{', and likewise' if notice.varies else ' and'} {notice.count - 1:,} more"
                if notice.count > 1
                else ""
            )
            everywhere = notice.count == self.seen and not notice.varies
            yield kind, notice.text if everywhere else f"({notice.where}{more}) {notice.text}"
        if self._unsaid:
            yield (
                "Warning",
                f"{self._unsaid:,} more messages are in the records: use --format csv or json to see them.",
            )
