"""What the values are: counts, intensities, logs or betas."""

import re
from typing import Any

import numpy as np

from fdrpower.core.errors import KEY, InputError

_NOT_COUNTS = re.compile(r"tpm|[fr]pkm|cpm|norm|intensity|ibaq|abundance|lfq|quantity", re.IGNORECASE)


def _told(x: Any, seen: Any, unit: str, name: str) -> tuple[str, str]:
    low, high = seen.min(), seen.max()
    above = seen[seen != 0]
    whole = float(np.mean(np.abs(above - above.round()) < 0.002))
    gaps = np.isnan(x[:: max(len(x) // 2000, 1)])
    if unit.lower() == "npx":
        return "log2", "they are NPX"
    if low < 0 and (whole > 0.9 or high > 100):
        raise InputError(
            f"{name} has negative values, such as {low:g}, which counts and intensities cannot be. "
            "Give the raw "
            f"values, or if these are logs, give {KEY.scale} log2."
        )
    totals = np.nansum(x, axis=0, dtype=float) if x.size < 1e7 else x.sum(axis=0, dtype=float)
    even = bool(np.ptp(totals) < 0.002 * abs(totals.mean()))
    if low >= 0 and high <= 1:
        return (
            ("linear", "they are shares of each sample")
            if even and totals[0] < 1.01
            else ("beta", "all are from 0 to 1")
        )
    if even and low >= 0 and (abs(totals[0] / 1e6 - 1) < 0.01 or (whole < 0.9 and high > 40)):
        return "linear", "every sample has the same total, as with TPM or CPM"
    if low < 0 or (high < 40 and whole < 0.5):
        return "log2", "they are small, with fractions"
    if _NOT_COUNTS.search(unit):
        return "linear", f"the file marks them as {unit}"
    if whole > 0.99 and (np.quantile(above, 0.02) > 1000 or np.median(above) > 1e5):
        return "linear", "they are whole, but too large for counts"
    if whole > 0.99 and gaps[~gaps.all(axis=1)].mean() > 0.01 and low > 0:
        raise InputError(
            f"Are the values in {name} counts? They are whole, but some are missing and none is 0. "
            f"Give {KEY.scale} counts or linear."
        )
    if whole > 0.99:
        return "counts", "they are whole numbers"
    # Estimated counts are whole wherever no read is shared. Normalising leaves few so, or only in one sample.
    small = above[above < 100]
    if unit.lower().startswith("count") or (
        whole > 0.3 and (not len(small) or np.mean(small == small.round()) > 0.2)
    ):
        return "counts", "many are whole, as estimated counts are"
    if whole > 0.15 and low == 0:
        raise InputError(
            f"Are the values in {name} estimated counts, or normalised? Give {KEY.scale} counts or linear."
        )
    return "linear", "they are positive, with fractions"


def scale_of(x: Any, unit: str, name: str, given: str | None, notes: list[str]) -> tuple[str, str]:
    """The scale, and why."""
    low, high = np.fmin.reduce(x, axis=None), np.fmax.reduce(x, axis=None)
    if np.isinf(low) or np.isinf(high):
        raise InputError(f"{name} has infinite values, as from the log of 0. Write NA for them.")
    part = x[:: max(x.size // 100_000, 1)] if len(x) > 2000 else x
    seen = np.append(part[~np.isnan(part)], [low, high]).astype(float)
    scale, why = (given, "as given") if given else _told(x, seen, unit, name)
    if (scale != "log2" and low < 0) or (scale == "beta" and high > 1):
        odd = f"negative values, such as {low:g}" if low < 0 else f"values up to {high:g}"
        raise InputError(
            f"{KEY.scale} is {scale}, but {name} has {odd}. Give the raw values, or another scale."
        )
    if given == "counts" and np.mean(seen == seen.round()) < 0.15:
        notes.append(
            "Few values are whole. If they are TPM or normalised, the counting noise is wrong: give "
            "raw counts."
        )
    if scale == "log2":
        rows = part[~np.isnan(part).any(axis=1)]
        if (
            len(rows) > 5
            and np.mean((np.abs(rows.mean(axis=1)) < 0.02) & (np.abs(rows.std(axis=1) - 0.9) < 0.21)) > 0.9
        ):
            raise InputError(
                f"The features in {name} are scaled to z-scores, which hides their variability. Give the "
                "values before scaling."
            )
        if not given and unit.lower() != "npx":
            notes.append(
                "The values are taken as log2, but a log's base cannot be told. Convert other logs "
                f"first; {KEY.scale} says what they are."
            )
        if given and high > 100:
            notes.append(f"Values up to {high:g} are too large for log2. Check {KEY.scale}.")
    if scale == "counts" and np.mean(seen == 0) > 0.7:
        notes.append(
            f"{np.mean(seen == 0):.0%} of the counts are 0. Sparse counts, as from microbiomes or "
            "single cells, are beyond the RNA-seq model."
        )
    return scale, why
