"""A molecule's bonds, angles and torsions, as rows of Wilson's B matrix."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from geometric.internal import Angle, Dihedral, Distance, OutOfPlane

from posbind.geometry import Geometry
from posbind.molecules.bonding import bare_atoms, bonded_pairs
from posbind.molecules.molecule import Molecule
from posbind.units import ANGSTROM, Array

# A straighter angle has no direction to bend in, and no torsion about it.
_STRAIGHT = np.radians(165)


@dataclass(frozen=True, eq=False)
class Coordinate:
    """A stretch has two atoms, a bend three, and a torsion or an out-of-plane bend four."""

    motion: str
    atoms: tuple[int, ...]
    row: Array


def bonds_of(molecule: Molecule, geometry: Geometry) -> np.ndarray:
    """Bond orders between the atoms of this geometry. An n-alkane's may come in any order."""
    if molecule.is_n_alkane:
        numbers = geometry.charges.astype(int).tolist()
        return 1.0 * bonded_pairs(bare_atoms(numbers, geometry.coords / ANGSTROM))[0]
    orders = np.zeros((len(geometry.symbols),) * 2)
    for bond in molecule.mol.GetBonds():
        orders[bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()] = bond.GetBondTypeAsDouble()
    return orders + orders.T


def _primitives(bonded: np.ndarray, coords: Array) -> Iterator[tuple[str, Any, tuple[int, ...]]]:
    """Every one of each kind, so that the set has the molecule's symmetry."""
    neighbours = [np.flatnonzero(row).tolist() for row in bonded]

    def is_bent(*atoms: int) -> bool:
        return bool(Angle(*atoms).value(coords) < _STRAIGHT)

    for b, c in np.argwhere(np.triu(bonded)).tolist():
        yield "stretch", Distance, (b, c)
        for a, d in itertools.product(neighbours[b], neighbours[c]):
            if len({a, b, c, d}) == 4 and is_bent(a, b, c) and is_bent(b, c, d):
                yield "torsion", Dihedral, (a, b, c, d)
    for centre, around in enumerate(neighbours):
        bends = [(a, centre, c) for a, c in itertools.combinations(around, 2)]
        yield from (("bend", Angle, atoms) for atoms in bends if is_bent(*atoms))
        if len(around) == 3 and all(is_bent(*atoms) for atoms in bends):
            yield from (
                ("wag", OutOfPlane, (centre, *own)) for own in itertools.permutations(around)
            )


def internal_coordinates(geometry: Geometry, orders: np.ndarray) -> list[Coordinate]:
    coords = geometry.coords.ravel()
    return [
        Coordinate(motion, atoms, kind(*atoms).derivative(coords).ravel())
        for motion, kind, atoms in _primitives(orders > 0, coords)
    ]
