"""A layout: each group has n pools, and the subjects of a pool are measured as one."""

from dataclasses import dataclass

from fdrpower.core.model.layout import Layout


@dataclass(frozen=True, kw_only=True)
class Pooled(Layout):
    pool_size: int

    name, key, title = "pooled", "pool_size", "pooled-sample"
    phrases = {"pool_size": "pools of {}"}
    weights, unit = (-1, 1), "pools per group"

    def sizes(self, n):
        return n * self.pool_size, n * self.pool_size

    def error_df(self, n):
        return 2 * n - 2 - self.covariates
