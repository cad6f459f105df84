"""What a user typed, as a message shows it, and what they may have meant."""

import re
from collections.abc import Iterable

PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


def squeeze(name: str) -> str:
    """A name without case or separators, so that r.1, R_1 and r1 are one."""
    return re.sub(r"[\s._-]", "", name).lower()


def shown(raw: object) -> str:
    """A user's value, short and printable enough for a message."""
    text = f"{raw:.10g}" if isinstance(raw, float) else str(raw)
    text = text.translate(str.maketrans("()", "[]")) if isinstance(raw, tuple) else text
    text = text if len(text) <= 40 else text[:37] + "..."
    if PLAIN_NUMBER.fullmatch(text) or not isinstance(raw, str):
        return text
    return repr(text).replace("\\\\", "\\")


def _edits(a: str, b: str) -> int:
    """The letters to add, drop, change or swap (the optimal string alignment distance)."""
    rows = [list(range(len(b) + 1))]
    for i, x in enumerate(a, 1):
        row = [i]
        for j, y in enumerate(b, 1):
            row.append(min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (x != y)))
            if i > 1 and j > 1 and (x, a[i - 2]) == (b[j - 2], y):
                row[-1] = min(row[-1], rows[-2][j - 2] + 1)
        rows.append(row)
    return rows[-1][-1]


def nearest(word: str, options: Iterable[str]) -> str | None:
    """The one option that `word` is a slip of the fingers for.

    A looser match would lead to another question's answer: r2 is not r1, nor odds-ratio ratio.
    """
    typed = squeeze(word)[:60]

    def is_slip(name: str) -> bool:
        if re.findall(r"\d", name) != re.findall(r"\d", typed) or abs(len(name) - len(typed)) > 2:
            return False
        if (shorter := min(len(name), len(typed))) < 4:
            return shorter == 3 and set(name) == set(typed) and _edits(typed, name) == 1
        return _edits(typed, name) <= (1 if shorter < 9 else 2)

    slips = {option: _edits(typed, squeeze(option)) for option in options if is_slip(squeeze(option))}
    best = [option for option, edits in slips.items() if edits == min(slips.values())]
    return best[0] if len(best) == 1 else None
