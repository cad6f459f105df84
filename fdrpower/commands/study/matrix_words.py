"""Lists and matrices in words. The command that repeats a plan has their every entry."""

import math
from collections.abc import Callable, Iterable, Sequence

from fdrpower.core.words import counted, listed, number

Matrix = Sequence[Sequence[float]]
_MOST_LISTED = 8


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(number(float(end), 3) for end in (ordered[0], ordered[-1])))


def list_words(values: Sequence[float]) -> str:
    if len(values) > _MOST_LISTED:
        return f"{_span(values)} ({len(values):,} values)"
    return listed(number(float(value), 6) for value in values)


def _means(means: Matrix) -> str:
    groups, outcomes = len(means), len(means[0])
    span = _span(value for row in means for value in row)
    return f"means of {span} for {counted(outcomes, 'outcome')} in {counted(groups, 'group')}"


def _covariance(sigma: Matrix) -> str:
    sds = [math.sqrt(row[i]) for i, row in enumerate(sigma)]
    if len(sds) == 1:
        return f"a standard deviation of {_span(sds)}"
    correlations = (sigma[i][j] / (sds[i] * sds[j]) for i in range(len(sds)) for j in range(i))
    return f"standard deviations of {_span(sds)} with correlations of {_span(correlations)} among outcomes"


MATRIX_WORDS: dict[str, Callable[[Matrix], str]] = {
    "means": _means,
    "covariance": _covariance,
    "between": lambda rows: counted(len(rows), "between-group contrast"),
    "within": lambda rows: counted(len(rows[0]), "within-subject contrast"),
    "theta0": lambda rows: f"null values of {_span(x for row in rows for x in row)} for the contrasts",
}
