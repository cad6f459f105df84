"""One design to a file."""

from typing import TYPE_CHECKING

from fdrpower.core.registry import Registry

if TYPE_CHECKING:
    from fdrpower.core.model.design import Design

DESIGNS: "Registry[type[Design]]" = Registry(__name__, __path__)
