"""An engine: only the tests that pass the procedure's first bound are counted."""

from fdrpower.core.engines.engine import Engine
from fdrpower.core.engines.exact.stepwise import stepwise_law
from fdrpower.core.model.procedures.none import Uncorrected


class Floor(Engine):
    name, how = "floor", "from the first bound alone"

    def laws(self, study, family):
        return lambda procedure, rough: stepwise_law(family, Uncorrected(procedure.bound(1), procedure.m))
