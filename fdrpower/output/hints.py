"""What a user typed, as a message shows it, and what they may have meant."""

import re
from collections.abc import Collection
from difflib import get_close_matches

PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)


def squeeze(name: str) -> str:
    """A name without case or separators, so that r.1, R_1 and r1 are one."""
    return re.sub(r"[\s._-]", "", name).lower()


def shown(raw: object) -> str:
    """A user's value, short and printable enough for a message."""
    text = f"{raw:.10g}" if isinstance(raw, float) else str(raw)
    text = text.translate(str.maketrans("()", "[]")) if isinstance(raw, tuple) else text
    text = text if len(text) <= 40 else text[:37] + "..."
    return text if PLAIN_NUMBER.fullmatch(text) or not isinstance(raw, str) else repr(text)


def nearest(word: str, options: Collection[str], cutoff: float = 0.6) -> str | None:
    by_squeezed = {squeeze(option): option for option in options}
    close = get_close_matches(squeeze(word)[:60], by_squeezed, n=1, cutoff=cutoff)
    return by_squeezed[close[0]] if close else None
