"""What the reader of an answer must know."""

from collections.abc import Iterable
from typing import NamedTuple


class Notice(NamedTuple):
    code: str
    """Its kind, which stays the same whatever the figures or the wording."""
    text: str
    """It may name inputs by KEY."""


def notices(code: str, texts: Iterable[str]) -> list[Notice]:
    return [Notice(code, text) for text in texts]
