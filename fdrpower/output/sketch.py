"""Small charts made of characters."""

import math
import sys
from collections.abc import Sequence

from fdrpower.output.report import Drawing


def _glyphs(fine: str, plain: str) -> str:
    """`fine`, if standard output can show it."""
    try:
        fine.encode(sys.stdout.encoding or "utf-8")
    except UnicodeError:
        return plain
    return fine


def _axis(low: str, high: str, width: int) -> str:
    return low + high.rjust(max(width - len(low), len(high) + 1))


def histogram(title: str, edges: Sequence[float], shares: Sequence[float], height: int = 4) -> Drawing:
    bars = _glyphs(" ▁▂▃▄▅▆▇█", " ...:::##")
    shares = [share for share in shares for _ in range(max(48 // len(shares), 1))]
    eighths = [math.ceil(8 * height * share / max(shares)) for share in shares]
    rows = [
        "".join(bars[min(max(top - 8 * row, 0), 8)] for top in eighths) for row in reversed(range(height))
    ]
    digits = max(1, math.ceil(-math.log10(edges[-1] - edges[0])))
    axis = _axis(f"{max(edges[0], 0):.{digits}%}", f"{min(edges[-1], 1):.{digits}%}", len(shares))
    return Drawing([title, *(f"  {line}" for line in [*rows, axis])])
