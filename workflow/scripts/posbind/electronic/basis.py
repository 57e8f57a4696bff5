"""The electrons' orbital and auxiliary basis sets, as PySCF molecules."""

import json
import sys
import warnings
from collections.abc import Iterable
from functools import cache

import numpy as np
from pyscf import gto
from pyscf.lib.exceptions import BasisNotFoundError

from posbind.electronic.basis_sizes import AUXILIARY_BASIS as AUXILIARY_BASIS
from posbind.errors import InputError
from posbind.geometry import Geometry
from posbind.molecules.molecule import ELEMENTS

# The Pople sets with diffuse functions, and some small ones, stop before bromine.
BROMINE_FALLBACK = "def2-SVPD"


@cache
def basis_of_element(basis: str, symbol: str) -> str:
    """The name of the basis that this element gets when `basis` is asked for."""
    try:
        with warnings.catch_warnings(action="ignore"):
            gto.basis.load(basis, symbol)
    except (BasisNotFoundError, KeyError, OSError, ValueError, AssertionError):
        if symbol == "Br":
            basis_of_element(basis, "C")
            return BROMINE_FALLBACK
        raise InputError(
            f"PySCF has no basis {basis!r} for {symbol}. Use a name such as 6-311++G(d,p) or 6-31G."
        ) from None
    return basis


def basis_by_element(basis: str, symbols: Iterable[str]) -> dict[str, str]:
    return {symbol: basis_of_element(basis, symbol) for symbol in sorted(set(symbols))}


def build_mol(geometry: Geometry, basis: object, cartesian: bool = False) -> gto.Mole:
    """A silent PySCF molecule; `basis` is a name, or PySCF's shells by element."""
    if isinstance(basis, str):
        basis = basis_by_element(basis, geometry.symbols)
    atoms = list(zip(geometry.symbols, geometry.coords.tolist(), strict=True))
    return gto.M(atom=atoms, unit="bohr", basis=basis, cart=cartesian, spin=None, verbose=0)


def geometry_of(mol: gto.Mole) -> Geometry:
    return Geometry(tuple(mol.elements), mol.atom_coords())


def auxiliary_mol(geometry: Geometry) -> gto.Mole:
    """The basis in which the SCF fits its Coulomb and exchange terms."""
    return build_mol(geometry, AUXILIARY_BASIS)


def _softer_shells(symbol: str) -> list[object]:
    stock = gto.basis.load(AUXILIARY_BASIS, symbol)
    shells: list[object] = []
    for momentum, count in enumerate((1,) if symbol == "H" else (3, 2)):
        softest = min(row[0] for shell in stock if shell[0] == momentum for row in shell[1:])
        shells += [[momentum, [softest / 2.5**k, 1.0]] for k in range(1, count + 1)]
    return shells


def diffuse_auxiliary_mol(geometry: Geometry) -> gto.Mole:
    """Soft shells that span the region where the positron lives and the stock basis ends.

    Without those on the atoms, the fitted V_st moves a binding energy by more than 1 meV. Those
    at the centroid let the fit keep the total charge without shifting the potential inside.
    """
    atomic = build_mol(geometry, {symbol: _softer_shells(symbol) for symbol in geometry.symbols})
    halo = [[m, [3e-3 / 3**k, 1.0]] for m, count in enumerate((5, 2)) for k in range(count)]
    centroid = [("X", geometry.coords.mean(axis=0))]
    return gto.conc_mol(atomic, gto.M(atom=centroid, unit="bohr", basis={"X": halo}, verbose=0))


def sizes_by_element(basis: str) -> dict[str, int | str]:
    """For each element its number of functions, or else why it cannot have this basis."""
    sizes: dict[str, int | str] = {}
    for symbol in ELEMENTS:
        try:
            sizes[symbol] = int(build_mol(Geometry((symbol,), np.zeros((1, 3))), basis).nao)
        except InputError as error:
            sizes[symbol] = str(error)
    return sizes


if __name__ == "__main__":
    print(json.dumps(sizes_by_element(sys.argv[1])))
