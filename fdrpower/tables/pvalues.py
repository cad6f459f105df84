"""Another tool's results file: finding the right column, and reading it with the columns that go with it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdrpower.core.arrays import Floats, Mask
from fdrpower.core.errors import KEY, InputError
from fdrpower.tables import names
from fdrpower.tables.arrays import ArrayTable
from fdrpower.tables.cells import Column, Labels, PValues
from fdrpower.tables.layout import is_number
from fdrpower.tables.reader import Table
from fdrpower.tables.source import Source


def open_table(data: Any, column: str | None, known: Sequence[str] | None, sheet: str | None = None) -> Table:
    """`data` is a path, or from Python a sequence or a mapping of columns. `known` None means p-values."""

    def wanted(name: str) -> bool:
        if column is not None and not column.isdecimal():
            return names.plain(name) == names.plain(column)
        return names.p_column(name) is not None if known is None else names.plain(name) in known

    if data is None:
        raise InputError("FILE is missing. Name a results file, or give - to read standard input.")
    if isinstance(data, str):
        return Table(Source(data), wanted, sheet=sheet)
    return ArrayTable(data)


def p_value_column(table: Table, column: str | None, scale: str | None) -> PValues:
    index = table.index(column, KEY.column) if column is not None else _best_p_column(table)
    rule = names.p_column(table.header[index])
    scale = scale or (rule.scale if rule else "p")
    if scale is None:
        raise InputError(
            f"Column {table.header[index]!r} of {table.name} holds logs, but its name does not say which. "
            f"Give {KEY.p_scale} neglog10, log10 or ln."
        )
    return PValues(table, index, scale)


def _best_p_column(table: Table) -> int:
    rules = {i: names.p_column(name) for i, name in enumerate(table.header) if not names.only_if_asked(name)}
    ranks = {i: rule.rank for i, rule in rules.items() if rule}
    best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        listed = ", ".join(repr(table.header[i][:50]) for i in best[:8])
        raise InputError(
            f"{table.name} has {len(best)} p-value columns: {listed}. Choose one with {KEY.column}."
        )
    if best:
        return best[0]
    if (only := _only_numbers(table)) in rules and (len(table.header) == 1 or not table.layout.named):
        return only or 0
    adjusted = (
        " Adjusted p-values are used only if named." if any(map(names.only_if_asked, table.header)) else ""
    )
    raise InputError(
        f"{table.name} has no p-value column among: {table.listing}.{adjusted} Name one with {KEY.column}."
    )


def _only_numbers(table: Table) -> int | None:
    """The one column that holds numbers, if there is just one."""
    if len(table.header) == 1:
        return 0
    for block in table.blocks():
        found = [
            i
            for i in range(len(table.header))
            if any(map(is_number, block.column(i, np.arange(min(len(block.lines), 50)))))
        ]
        return found[0] if len(found) == 1 else None
    return None


def other_column(table: Table, column: str | None, known: Sequence[str], what: str) -> int:
    """A column of statistics or likelihood ratios."""
    if column is not None:
        return table.index(column, KEY.column)
    found = [i for i, name in enumerate(table.header) if names.plain(name) in known]
    index = found[0] if len(found) == 1 else _only_numbers(table)
    if index is None:
        raise InputError(
            f"{table.name} does not show which column holds the {what}: {table.listing}. Name it with "
            f"{KEY.column}."
        )
    return index


@dataclass
class Tests:
    """One value to each row that is a test; NaN where it is missing."""

    table: Table
    column: str
    values: Floats
    logs: Floats
    """ln p; empty unless the values are p-values."""
    extra: dict[str, Any]
    labels: list[str]
    """The names of the codes in extra["group"]."""
    kept: Mask | None
    """Which of the table's rows these are, if some were left out."""
    notes: list[str]
    names: list[Callable[[], list[str]]]
    """The column of ids, packed block by block as it was read."""

    def ids(self) -> Any:
        """Each test's name, or its row number where it has none."""
        ids = self.table.row_labels
        if self.names:
            cells = enumerate((cell.strip() for unpack in self.names for cell in unpack()), 1)
            ids = np.array(
                [row if cell in ("", ".", "#NA", "NA") else cell for row, cell in cells], dtype=object
            )
        elif ids is None:
            ids = np.arange(1, len(self.values if self.kept is None else self.kept) + 1)
        return ids if self.kept is None else ids[self.kept]

    @property
    def present(self) -> Mask:
        return ~np.isnan(self.values)


def read_tests(main: Column, extra: Mapping[str, Column] | None = None, *, ids: bool = False) -> Tests:
    table, extra = main.table, extra or {}
    at = table.find([names.TEST_COLUMN])
    row_types = (
        None
        if at is None or at in [main.index, *(item.index for item in extra.values())]
        else Labels(table, at)
    )
    named_by, packed = _id_column(table) if ids else None, []
    for block in table.blocks():
        main.add(block)
        if named_by is not None:
            packed.append(block.packed(named_by))
        for item in extra.values():
            item.add(block, ~np.isnan(main.parts[-1]))
        if row_types is not None:
            row_types.add(block)
            if len(row_types.names) > 10_000:  # These are names of tests, not PLINK's row_types of row.
                row_types = None
    if not main.parts:
        raise InputError(f"{table.name} has no rows below its header. Give at least one.")
    notes, kept = table.notes(), None
    if row_types is not None and (
        test := next((name for name in names.MAIN_TESTS if name in row_types.names), None)
    ):
        mask = row_types.take() == row_types.names[test]
        if not mask.all():
            kept = mask
            notes.append(
                f"{np.sum(~mask):,} rows whose {row_types.name} is not {test} (covariates, as a rule) are "
                "left out."
            )
    rows = slice(None) if kept is None else kept
    logs = np.concatenate(main.logs)[rows] if isinstance(main, PValues) else np.empty(0)
    group = extra.get("group")
    labels = list(group.names) if isinstance(group, Labels) else []
    tests = Tests(
        table,
        main.name,
        main.take()[rows],
        logs,
        {key: item.take()[rows] for key, item in extra.items()},
        labels,
        kept,
        notes,
        packed,
    )
    if not tests.present.any():
        raise InputError(
            f"Every value in column {main.name!r} of {table.name} is missing. Choose another {KEY.column}."
        )
    if group is not None:
        notes += _odd_groups(labels, group.name)
    if isinstance(main, PValues):
        notes += _odd_choice(main, tests)
        main.logs.clear()
        if table.layout.named and len(table.header) == 1 and names.p_column(main.name) is None:
            notes.append(f"{main.name!r}, above the values in {table.name}, is taken as their heading.")
        notes += _inexact(int(np.sum(logs == -np.inf)), main.bounded)
    return tests


def _odd_groups(labels: list[str], column: str) -> list[str]:
    notes = (
        [f"Rows with no value in column {column!r} form a group of their own, NA."] if "NA" in labels else []
    )
    known = set(labels)
    if twin := next(
        (label for label in labels if label.lower().startswith("chr") and label[3:] in known), None
    ):
        notes.append(
            f"{twin!r} and {twin[3:]!r} are taken as different groups. If they are one, spell them alike."
        )
    return notes


def _odd_choice(column: PValues, tests: Tests) -> list[str]:
    """Of a column or scale that the user has named."""
    rule = names.p_column(column.name)
    if names.ADJUSTED.search(column.name.lower()):
        return [
            f"Column {column.name!r} looks adjusted already, so this corrects twice. Use the raw p-values."
        ]
    if rule and rule.scale == "p" and column.scale == "neglog10" and np.nanmin(tests.values) >= 0.1:
        return [
            f"Column {column.name!r} has only values from 0 to 1, like plain p-values. Check {KEY.p_scale}."
        ]
    return []


def _inexact(zeros: int, bounded: int) -> list[str]:
    notes = []
    if zeros:
        notes.append(
            f"{zeros:,} p-value{'s are' if zeros > 1 else ' is'} exactly zero, so what follows from "
            "that is 0 too. It is usually underflow or rounding: use a log10 column if there is one."
        )
    if bounded:
        notes.append(
            f"{bounded:,} p-value{'s are' if bounded > 1 else ' is'} only an upper bound, written with <. "
            "The bound is used, which understates the evidence."
        )
    return notes


def cut_down_warning(tests: Tests) -> list[str]:
    """A whole list has large p-values too; the longer it is, the surer that is."""
    count, largest = int(tests.present.sum()), float(np.nanmax(tests.values))
    if not any(count >= least and largest <= most for least, most in ((5, 0.05), (20, 0.25), (100, 0.5))):
        return []
    return [
        f"No p-value is above {largest:.3g}, so the file looks cut down to its hits. If so, this result "
        f"is too good: give the full number of tests with {KEY.n_tests}."
    ]


def family_size(values: Mapping[str, Any], used: int) -> int:
    size = values.get("n_tests", used)
    if size < used:
        raise InputError(
            f"{KEY.n_tests} is {size:,}, but the file has {used:,} values. Give at least that, or leave it "
            "out."
        )
    return size


def path_of(data: Any) -> str | None:
    """None for values given from Python, which a config cannot name again."""
    return data if isinstance(data, str) else None


def _id_column(table: Table) -> int | None:
    """A column with a known name, or else a first one that is unnamed or holds words."""
    known, labels = table.find(names.IDS), table.row_labels
    # Whole numbers in an index are often only what is left of the row numbers after a filter.
    if len(table.header) == 1 or (labels is not None and (known is None or labels.dtype.kind == "O")):
        return None
    if known is not None or not table.header[0]:
        return known or 0
    first = next(table.blocks(), None)
    cells = first.column(0, np.arange(min(len(first.lines), 50))) if first else []
    return None if any(map(is_number, cells)) else 0
