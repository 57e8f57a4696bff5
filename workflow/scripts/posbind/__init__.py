"""Positron binding energies and annihilation spectra of molecules, averaged over conformers.

docs/api.md describes the names that are offered here. The rest of the package is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from posbind import _compat
from posbind.errors import ConvergenceError, InputError, IntegralError, PosbindError, StorageError
from posbind.installation import snakefile

if TYPE_CHECKING:
    from posbind.conformers.search import read_search
    from posbind.electronic.density import read_density
    from posbind.electronic.dipoles import read_dipoles
    from posbind.electronic.vibrations import read_force_constants
    from posbind.finished import ThermalAverage, load_average
    from posbind.positron.solution import read_solution
    from posbind.single import Result, solve
    from posbind.spectra.modes import read_modes
    from posbind.storage import read_geometry, read_header, read_table
    from posbind.thermal.ensemble import read_ensemble

__all__ = [
    "ConvergenceError",
    "InputError",
    "IntegralError",
    "PosbindError",
    "Result",
    "StorageError",
    "ThermalAverage",
    "__version__",
    "load_average",
    "read_density",
    "read_dipoles",
    "read_ensemble",
    "read_force_constants",
    "read_geometry",
    "read_header",
    "read_modes",
    "read_search",
    "read_solution",
    "read_table",
    "snakefile",
    "solve",
]
__version__ = "0.3.0"

# Imported when first used: PySCF takes a second, which the many small jobs should not pay.
_HOMES = {
    "conformers.search": ("read_search",),
    "electronic.density": ("read_density",),
    "electronic.dipoles": ("read_dipoles",),
    "electronic.vibrations": ("read_force_constants",),
    "finished": ("ThermalAverage", "load_average"),
    "positron.solution": ("read_solution",),
    "single": ("Result", "solve"),
    "spectra.modes": ("read_modes",),
    "storage": ("read_geometry", "read_header", "read_table"),
    "thermal.ensemble": ("read_ensemble",),
}

_compat.install()


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"posbind.{home}"), name)
    raise AttributeError(f"module 'posbind' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
