"""Positron binding energies and annihilation spectra of molecules, averaged over conformers."""

from typing import TYPE_CHECKING, Any

from posbind import _compat

if TYPE_CHECKING:
    from posbind.single import solve

__all__ = ["__version__", "solve"]
__version__ = "0.1.0"

_compat.install()


def __getattr__(name: str) -> Any:
    # PySCF takes a second to import, which the workflow's many small jobs should not pay.
    if name == "solve":
        from posbind.single import solve

        return solve
    raise AttributeError(f"module 'posbind' has no attribute {name!r}")
