"""How the tests of a study depend on one another."""

from dataclasses import dataclass

from fdrpower.core.errors import KEY, InputError
from fdrpower.core.words import number


@dataclass(frozen=True)
class BlockCorrelation:
    rho: float
    block_size: int
    ar1: bool
    clustered: bool

    def __post_init__(self) -> None:
        if not self.ar1 and 1 + (self.block_size - 1) * self.rho < -1e-12:
            raise InputError(
                f"{KEY.rho} is {self.rho:g}, but {self.block_size:,} tests cannot all be correlated below "
                f"{-1 / (self.block_size - 1):.4g}. Raise it, or use smaller blocks or {KEY.correlation} ar1."
            )

    @property
    def words(self) -> str:
        pattern = "first-order autoregressive" if self.ar1 else "exchangeable"
        return (
            f"independent blocks of {self.block_size:,} tests with {pattern} correlation {number(self.rho)}, "
            f"and true effects placed {'together' if self.clustered else 'at random'}"
        )
