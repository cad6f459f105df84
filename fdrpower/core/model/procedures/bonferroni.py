"""Each test at the level over m."""

from typing import Any

from fdrpower.core.model.procedure import FWER, Proportional


class Bonferroni(Proportional):
    name, title, error_rate, single_step = "bonferroni", "Bonferroni", FWER, True

    def bound(self, k: Any) -> Any:
        return self.level / self.m + 0.0 * k
