"""One engine to a file. Each imports its numerics when it runs, for the sake of start-up."""

from fdrpower.core.engines.engine import Engine
from fdrpower.core.registry import Registry

ENGINES: Registry[type[Engine]] = Registry(__name__, __path__)
