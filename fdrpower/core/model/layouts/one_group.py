"""n subjects, each with one value."""

from fdrpower.core.model.layout import Layout


class OneGroup(Layout):
    name = "one-group"

    def sizes(self, n: float) -> tuple[float]:
        return (n,)

    def information(self, n: float) -> float:
        return n * self.retained

    @property
    def unit(self) -> str:
        return "subjects"
