"""Released names that now live in another module still work under the old one."""

import importlib
from collections.abc import Callable
from typing import Any


def forwarding(module: str, **homes: str) -> Callable[[str], Any]:
    """A `__getattr__` for `module`, given each name's new home within posbind."""

    def lookup(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"posbind.{homes[name]}"), name)

    return lookup
