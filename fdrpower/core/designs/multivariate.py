"""The general linear multivariate model, with the F approximations of Muller and Peterson (1984).

The hypothesis is C B U = theta0, with C `between` (a rows) and U `within` (b columns).
"""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
from scipy import special

from fdrpower.core.arrays import Floats
from fdrpower.core.designs.base import Design
from fdrpower.core.designs.counts import check_shares
from fdrpower.core.errors import KEY, InputError
from fdrpower.core.tails import Curve, Fisher, poisson_mixture

Matrix = tuple[tuple[float, ...], ...]


def _shaped(key: str, matrix: Matrix, rows: int | None, columns: int | None, need: str) -> Floats:
    array = np.array(matrix, dtype=float)
    if rows not in (None, array.shape[0]) or columns not in (None, array.shape[1]):
        shape = f"{rows or 'any'} x {columns or 'any'}"
        raise InputError(f"{KEY[key]} is {array.shape[0]} x {array.shape[1]}, but must be {shape}: {need}.")
    return array


def _independent(key: str, contrasts: Floats, what: str) -> None:
    lengths = np.linalg.norm(contrasts, axis=1, keepdims=True)
    if not lengths.all() or np.linalg.matrix_rank(contrasts / lengths, tol=1e-7) < len(contrasts):
        raise InputError(
            f"{KEY[key]} has dependent contrasts: one of its {what} is zero or follows from the others. "
            "Remove it."
        )


def _beta_moments(p: float, q: float, shift: Floats) -> tuple[Floats, Floats]:
    """The mean and variance of 1 - B for each noncentral beta B, which mixes Beta(p + j, q)."""
    mean = poisson_mixture(shift, lambda j: q / (p + q + j))
    square = poisson_mixture(shift, lambda j: q / (p + q + j) * (q + 1) / (p + q + j + 1))
    return mean, square - mean**2


def _leverage(noncentralities: Floats, df: float) -> Floats:
    """The mean of x' W^-1 x, for W a noncentral Wishart on `df` rows and x one of its central rows.

    There is one W to each row of `noncentralities`. This is the fixed point that random matrix theory
    gives for signal plus noise, and is exact when there is no signal.
    """
    size = noncentralities.shape[1]
    trace, rows = np.zeros((len(noncentralities), 1)), np.full((len(noncentralities), 1), df)
    for _ in range(200):
        rows = (df - size) / (1 + trace) + (1 / (1 + trace + noncentralities / rows)).sum(1, keepdims=True)
        before, trace = trace, (1 / (rows + noncentralities / (1 + trace))).sum(1, keepdims=True)
        if (np.abs(trace - before) <= 1e-7 * trace).all():
            break
    return (trace / (1 + trace))[:, 0]


@lru_cache(maxsize=256)  # A search for the threshold asks at many levels.
def _trace_beta(p: float, q: float, roots: tuple[float, ...]) -> tuple[float, float]:
    """The beta with the mean and variance of 1 - V / s, for V Pillai's trace of s roots (each times n).

    With no effect it is Beta(q, p). In a small study each root saturates by itself, which no single
    noncentral F can follow, so each gets its own noncentral beta. The roots also share one error matrix,
    which lowers the trace's mean, the more so the more there are.
    """
    s = len(roots)
    noncentralities, df = np.minimum(roots, 1e14), 2 * (p + q) / s
    means, variances = _beta_moments(p / s, q / s, np.sqrt(noncentralities))
    sharing = _leverage(noncentralities[None], df)[0] - _leverage(noncentralities[:, None], df).sum()
    mean, variance = means.mean() + 2 * q * sharing / s**2, variances.mean() / s
    size = mean * (1 - mean) / variance - 1
    return mean * size, (1 - mean) * size


@dataclass(frozen=True, kw_only=True)
class _Multivariate(Design):
    effect_size: float = 1.0
    means: Matrix
    covariance: Matrix
    shares: tuple[float, ...] | None = None
    between: Matrix | None = None
    within: Matrix | None = None
    theta0: Matrix | None = None
    covariates: int = 0

    statistic: ClassVar[str]
    real_test = "the test on normal data"

    def __post_init__(self) -> None:
        if self.roots.max() == 0:
            raise InputError(
                f"{KEY.means} (times {KEY.effect_size}) meets the null hypothesis, which is no effect at "
                "all. Give means that differ in the contrasts tested."
            )

    def _covariance(self) -> Floats:
        outcomes = len(self.means[0])
        sigma = _shaped(
            "covariance", self.covariance, outcomes, outcomes, "a row and a column to each outcome"
        )
        # Judged as correlations, so that outcomes on very different scales are fine.
        sd = np.sqrt(np.maximum(np.diag(sigma), 1e-100))
        correlation = sigma / np.outer(sd, sd)
        if np.abs(correlation - correlation.T).max() > 1e-9:
            raise InputError(f"{KEY.covariance} is not symmetric. Make entry i,j equal to entry j,i.")
        if np.linalg.eigvalsh(correlation)[0] < 1e-10:
            raise InputError(
                f"{KEY.covariance} is not positive definite. Check that each variance is above 0 and that "
                "the correlations are possible together."
            )
        return sigma

    @cached_property
    def _between(self) -> Floats:
        groups = len(self.means)
        if self.between is None:  # One group has no other to equal, so its means are tested.
            return np.eye(groups)[1:] - np.eye(groups)[0] if groups > 1 else np.ones((1, 1))
        between = _shaped(
            "between", self.between, None, groups, f"a column to each group (row of {KEY.means})"
        )
        _independent("between", between, "rows")
        return between

    @cached_property
    def _within(self) -> Floats:
        outcomes = len(self.means[0])
        if self.within is None:
            return np.eye(outcomes)
        within = _shaped(
            "within", self.within, outcomes, None, f"a row to each outcome (column of {KEY.means})"
        )
        _independent("within", within.T, "columns")
        return within

    @cached_property
    def _shares(self) -> Floats:
        groups = len(self.means)
        if self.shares is None:
            return np.full(groups, 1 / groups)
        if len(self.shares) != groups:
            raise InputError(
                f"{KEY.shares} has {len(self.shares)} values, but {KEY.means} has {groups} groups. Give one "
                "each."
            )
        check_shares("shares", self.shares)
        return np.array(self.shares)

    @property
    def a(self) -> int:
        return len(self._between)

    @property
    def b(self) -> int:
        return self._within.shape[1]

    @cached_property
    def roots(self) -> Floats:
        """The eigenvalues of H E^-1, less their factor n / (n - rank)."""
        c, u, sigma = self._between, self._within, self._covariance()
        means = self.effect_size * np.array(self.means)
        gap = c @ means @ u
        if self.theta0 is not None:
            gap -= _shaped(
                "theta0", self.theta0, self.a, self.b, f"{KEY.between}'s rows by {KEY.within}'s columns"
            )
        gap[np.abs(gap) <= 1e-14 * (np.abs(c) @ np.abs(means) @ np.abs(u))] = 0
        left, right = np.linalg.cholesky(c / self._shares @ c.T), np.linalg.cholesky(u.T @ sigma @ u)
        return np.linalg.svd(np.linalg.solve(right, np.linalg.solve(left, gap).T), compute_uv=False) ** 2

    @property
    def g(self) -> float:
        """What each error degree of freedom adds to the F's denominator."""
        return min(self.a, self.b)

    def _error_df(self, n: float) -> float:
        return n - len(self.means) - self.covariates

    @abstractmethod
    def denominator_df(self, error_df: float) -> float: ...

    @abstractmethod
    def odds(self, roots: Floats) -> float:
        """T / (1 - T), for T the statistic's measure of association."""

    def curve(self, n: float) -> Curve:
        error_df = self._error_df(n)
        df = self.denominator_df(error_df)
        return Fisher(math.sqrt(df * self.odds(self.roots * (n / error_df))), self.a * self.b, df)

    def real_power(self, n: int, level: float) -> float:
        """With a noncentrality in proportion to n, which is exact if C or U holds one contrast."""
        df = self.denominator_df(self._error_df(n))
        return Fisher(math.sqrt(n * self.g * self.odds(self.roots)), self.a * self.b, df).power_at(level)

    @property
    def min_n(self) -> int:
        # E is singular with fewer than b error degrees of freedom.
        error_df = self.b if self.denominator_df(self.b) >= 1 else self.b + 1
        return len(self.means) + self.covariates + error_df

    @property
    def title(self) -> str:
        return f"multivariate linear model, {self.statistic}"


class Wilks(_Multivariate):
    statistic = "Wilks' lambda"

    @property
    def g(self) -> float:
        squares = self.a**2 + self.b**2
        return 1.0 if squares == 5 else math.sqrt(((self.a * self.b) ** 2 - 4) / (squares - 5))

    def denominator_df(self, error_df: float) -> float:
        return self.g * (error_df - (self.b - self.a + 1) / 2) - (self.a * self.b - 2) / 2

    def odds(self, roots: Floats) -> float:
        return math.expm1(np.log1p(roots).sum() / self.g)


class Pillai(_Multivariate):
    statistic = "Pillai-Bartlett trace"

    def denominator_df(self, error_df: float) -> float:
        return self.g * (error_df - self.b + self.g)

    def odds(self, roots: Floats) -> float:
        return float(np.sum(roots / (1 + roots)) / np.sum(1 / (1 + roots)))

    def real_power(self, n: int, level: float) -> float:
        """In a large study the F serves, and the trace's variance would be lost to rounding."""
        if self.g == 1 or n > 10_000:
            return super().real_power(n, level)
        p, q = self.a * self.b / 2, self.denominator_df(self._error_df(n)) / 2
        shapes = _trace_beta(p, q, tuple((n * self.roots).tolist()))
        return float(special.betainc(*shapes, special.betaincinv(q, p, level)))


class Hotelling(_Multivariate):
    statistic = "Hotelling-Lawley trace"

    def denominator_df(self, error_df: float) -> float:
        return self.g * (error_df - self.b - 1) + 2

    def odds(self, roots: Floats) -> float:
        return float(roots.mean())
