"""The features that will be tested."""

import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.numerics.arrays import Counts, Mask
from fdrpower.tables.matrix.grid import some
from fdrpower.tables.names import IDS, plain
from fdrpower.tables.source import Source


def kept_features(
    x: Any, scale: str, groups: Counts, least: float, cpm: float | None
) -> tuple[Mask, list[str]]:
    high, varied = np.ones(len(x), bool), np.zeros(len(x), bool)
    totals = np.nansum(x, axis=0, dtype=float) / 1e6 if cpm is not None and scale == "counts" else 1.0
    step = max(1_000_000 // x.shape[1], 1)
    for start in range(0, len(x), step):
        rows = slice(start, start + step)
        block = np.where(x[rows] > 0, x[rows], np.nan) if scale == "linear" else x[rows]
        if scale == "counts":
            means = np.nansum(block / totals, axis=1, dtype=float) / np.maximum((block >= 0).sum(axis=1), 1)
            high[rows] = means >= (least if cpm is None else cpm)
        for code in np.unique(groups):
            own = block[:, groups == code]
            varied[rows] |= np.fmax.reduce(own, axis=1) > np.fmin.reduce(own, axis=1)
    limit = f"count below {least:g}" if cpm is None else f"CPM below {cpm:g}"
    gone = {
        f"with a mean {limit}": (~high).sum(),
        "that have too few values or do not vary": (high & ~varied).sum(),
    }
    said = [f"{count:,} of the features, {why}" for why, count in gone.items() if count]
    if not (high & varied).any():
        remedy = (
            f"Lower {KEY.min_count if cpm is None else KEY.min_cpm}, or check" if not high.all() else "Check"
        )
        raise InputError(f"No feature is left without {'; '.join(said)}. {remedy} the matrix.")
    return high & varied, said


def _key(name: str) -> str:
    return re.sub(r"^(ens[a-z]*\d+)\.\d+", r"\1", name.strip().strip('"').lower())


def listed_features(raw: Any, ids: list[list[str]], kept: Mask, notes: list[str]) -> Mask:
    if isinstance(raw, str | os.PathLike):
        with Source(os.fspath(raw)).text() as (text, _):
            names = [
                re.split(r"[\t,;]", line)[0] if line.strip() not in ids[0][:1] else line
                for line in text
                if line[0] != "#"
            ]
    else:
        names = [str(name) for name in (next(iter(raw.values()), []) if isinstance(raw, Mapping) else raw)]
    names = [name.strip() for name in names if name.strip()]
    wanted = {_key(name): name for name in names}
    on, matched = np.zeros(len(kept), bool), set()
    for cells in ids:
        for row, cell in enumerate(cells):
            if hits := wanted.keys() & {_key(cell), *map(_key, re.split(r"[;|]", cell))}:
                on[row] = True
                matched |= hits
    if absent := [name for key, name in wanted.items() if key not in matched and plain(name) not in IDS]:
        notes.append(f"{len(absent):,} of the ids in {KEY.features} match no feature: {some(absent, 3)}.")
    if filtered := int((on & ~kept).sum()):
        notes.append(f"{filtered:,} of the listed features did not pass the filters, and are left out.")
    if not (on & kept).any():
        raise InputError(
            f"No id in {KEY.features} matches a feature that passes the filters. List ids like "
            f"{some(ids[0][:2])}."
        )
    return on & kept
