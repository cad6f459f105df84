"""A pilot's results file: its p-values, and what its other columns tell of them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fdrpower.core.errors import InputError
from fdrpower.core.model.pilot.summary import Pilot, degrees_of_freedom, summarised
from fdrpower.core.numerics.arrays import Floats, Mask
from fdrpower.tables.blocks import Block
from fdrpower.tables.cells import Consulted, PValues
from fdrpower.tables.columns import adjusted_column
from fdrpower.tables.profiles import columns_named, profile_of
from fdrpower.tables.results_file import Tests, read_tests

_ALL_READ, _THEN_ONE_BLOCK_IN = 60_000, 20
# A list of at least so many p-values, with none above this, has been cut down.
_CUT = ((20, 0.1), (40, 0.25), (100, 0.5), (1000, 0.8))
_WHOLE = "A forecast needs all of the pilot's tests, so export the whole table."


@dataclass
class _Sampled(Consulted):
    """Of a long table, some blocks are enough."""

    rows: int = 0

    def add(self, block: Block, needed: Mask | None = None) -> None:
        if self.rows < _ALL_READ or len(self.parts) % _THEN_ONE_BLOCK_IN == 0:
            super().add(block)
        else:
            self.parts.append(np.full(len(block.lines), np.nan, np.float32))
        self.rows += len(block.lines)


def read_pilot(main: PValues, where: Sequence[str]) -> tuple[Pilot, Tests]:
    """Its warnings are among the tests' notes."""
    table, profile = main.table, profile_of(main.table.header)
    patterns = {key: getattr(profile, key) for key in ("effect", "slope", "error", "statistic", "square")}
    indices = {key: next(iter(columns_named(table.header, own)), None) for key, own in patterns.items()}
    indices["adjusted"] = adjusted_column(table, main.index)
    columns = {key: _Sampled(table, index) for key, index in indices.items() if index is not None}
    tests = read_tests(main, columns, where, exact=False)
    p, extra = tests.values[tests.present], {key: own[tests.present] for key, own in tests.extra.items()}
    tests.notes += _check_whole(table.name, p, extra)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        statistics = dict(_statistics(extra))
    found = {key: degrees_of_freedom(values, p) for key, values in statistics.items()}
    df = next(filter(None, found.values()), None)
    if df is None and (key := min(statistics.keys() - {"error"}, default=None)) and p.min() < 0.3:
        tests.notes.append(
            f"Column {columns[key].name!r} of {table.name} does not give its p-values as a two-sided t or z "
            "would, so it is ignored. The forecast holds only if each p-value is two-sided, for one contrast."
        )
    # Fold changes that do not go with their own standard errors have been shrunk.
    changes = None if found.get("error", True) is None else extra.get("effect")
    if changes is not None and (lacking := np.mean(~np.isfinite(changes[: _ALL_READ // 2]))) > 0.1:
        tests.notes.append(
            f"Column {columns['effect'].name!r} of {table.name} has no number for {lacking:.0%} of the "
            "tests. A least fold change goes by the others."
        )
    smallest = float(p[p > 0].min(initial=1))
    censored = main.bounded or (p == 0).any() or np.sum(p == smallest) >= 3
    return summarised(
        p, 2 * smallest if censored else 0, df or (math.inf if profile.wald else None), changes
    ), tests


def _statistics(extra: dict[str, Floats]) -> Iterator[tuple[str, Floats]]:
    """Each way in which the table may give a t or a z, the likeliest first."""
    if "statistic" in extra:
        yield "statistic", extra["statistic"]
    if "square" in extra:
        yield "square", np.sqrt(extra["square"])
    if "error" in extra and (key := min({"effect", "slope"} & extra.keys(), default=None)):
        yield "error", extra[key] / extra["error"]


def _check_whole(name: str, p: Floats, extra: dict[str, Floats]) -> list[str]:
    count, largest = len(p), float(p.max())
    # No adjustment multiplies a p-value by more than the number of tests and its harmonic sum.
    most = 1.5 * count * (1 + math.log(count))
    among_more = (
        largest <= 0.25 and "adjusted" in extra and np.mean((extra["adjusted"] > most * p) & (p > 0)) > 0.5
    )
    if among_more or any(count >= least and largest <= top for least, top in _CUT):
        raise InputError(
            f"{name} has no p-value above {largest:.3g} among its {count:,}, so it has been cut down to its "
            f"hits. {_WHOLE}"
        )
    changes = np.abs(extra.get("effect", p[:0]))
    changes = changes[np.isfinite(changes)]
    if len(changes) >= 50 and changes.max() > 2 * changes.min() > 0.6 * np.median(changes):
        raise InputError(
            f"{name} has no log2 fold change nearer 0 than {changes.min():.3g}, so it has been cut down to "
            f"its hits by fold change. {_WHOLE}"
        )
    if count >= 3 and largest <= 0.25:
        return [
            f"{name} has no p-value above {largest:.3g}. If it lists only the hits, this is far too hopeful."
        ]
    return []
