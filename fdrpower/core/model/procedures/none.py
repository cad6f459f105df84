"""Each test at the level itself."""

from typing import Any

from fdrpower.core.model.procedure import PER_TEST, Proportional


class Uncorrected(Proportional):
    name, title, error_rate = "none", "no correction", PER_TEST
    single_step, needs_m = True, False

    def bound(self, k: Any) -> Any:
        return self.level + 0.0 * k
