"""One procedure to a file."""

from typing import TYPE_CHECKING

from fdrpower.core.registry import Registry

if TYPE_CHECKING:
    from fdrpower.core.model.procedure import Procedure

PROCEDURES: "Registry[type[Procedure]]" = Registry(__name__, __path__)
