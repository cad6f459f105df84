"""What the answers from a results file share."""

from typing import TYPE_CHECKING

from fdrpower.commands.result import Reported, Result
from fdrpower.core.words import counted

if TYPE_CHECKING:
    from fdrpower.tables.results_file import Tests

_SCALES = {"p": "p-values", "neglog10": "minus log10 of p", "log10": "log10 of p", "ln": "natural log of p"}


class FileResult(Result):
    n_used = Reported[int]("The values that were used.")
    n_missing = Reported[int]("The values that were missing.")

    @property
    def _tests(self) -> "Tests":
        return self._scenario.task.tests

    @property
    def _file_words(self) -> dict[str, str]:
        table = self._tests.table
        skipped = f", below {counted(table.title_lines, 'title line')}" if table.title_lines else ""
        return {
            "file": table.name + skipped,
            "where": "; ".join(self.inputs.get("where", ())),
            "p_scale": _SCALES.get(self.inputs.get("p_scale", ""), ""),
        }
