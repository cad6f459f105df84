"""One layout to a file."""

from typing import TYPE_CHECKING

from fdrpower.core.registry import Registry

if TYPE_CHECKING:
    from fdrpower.core.model.layout import Layout

LAYOUTS: "Registry[type[Layout]]" = Registry(__name__, __path__)
