"""A long all-trans chain's force constants, assembled from those of hexane.

Force constants are local, and each CH₂ is its neighbour turned half a turn about the chain's
axis, so one template serves odd and even chains alike.
"""

import itertools

import numpy as np

from posbind.electronic.vibrations import ForceConstants
from posbind.geometry import Geometry
from posbind.settings import TEMPLATE_CARBONS
from posbind.units import Array

_HALF_TURN = np.array([1.0, -1.0, -1.0])
# Each atom of a chain is (carbon, role). Roles: the carbon, the hydrogens above and below the
# backbone's plane, and a methyl group's hydrogen in that plane.
_CARBON, _ABOVE, _BELOW, _IN_PLANE = "C", "above", "below", "in plane"
_TURNED = {_ABOVE: _BELOW, _BELOW: _ABOVE}


def _standard_frame(template: ForceConstants) -> tuple[Array, Array]:
    """Positions and blocks [a, b, 3, 3] with x along the chain and z normal to its plane."""
    coords = template.geometry.coords - template.geometry.coords[2:4].mean(axis=0)
    along = coords[4] - coords[2] + coords[3] - coords[1]
    normal = np.cross(along, coords[2])
    axes = np.array([along, np.cross(normal, along), normal])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    blocks = template.hessian.reshape(len(coords), 3, len(coords), 3).transpose(0, 2, 1, 3)
    return coords @ axes.T, axes @ blocks @ axes.T


def _roles(coords: Array) -> dict[tuple[int, str], int]:
    index = {(carbon, _CARBON): carbon for carbon in range(TEMPLATE_CARBONS)}
    for atom in range(TEMPLATE_CARBONS, len(coords)):
        carbon = int(np.linalg.norm(coords[:TEMPLATE_CARBONS] - coords[atom], axis=1).argmin())
        height = coords[atom, 2]
        index[carbon, _IN_PLANE if abs(height) < 0.8 else _ABOVE if height > 0 else _BELOW] = atom
    return index


def assemble_chain(template: ForceConstants, carbons: int) -> ForceConstants:
    """Each pair of atoms takes its block from the six-carbon window that centres it best."""
    coords, blocks = _standard_frame(template)
    index = _roles(coords)
    atoms = [(carbon, _CARBON) for carbon in range(carbons)]
    atoms += [(carbon, role) for carbon in range(carbons) for role in (_ABOVE, _BELOW)]
    atoms += [(0, _IN_PLANE), (carbons - 1, _IN_PLANE)]

    def seen_in(window: int, atom: tuple[int, str]) -> int | None:
        carbon, role = atom
        return index.get((carbon - window, _TURNED.get(role, role) if window % 2 else role))

    def best_window(first: int, second: int) -> int:
        return min(
            max((first + second + 1 - TEMPLATE_CARBONS + 1) // 2, 0), carbons - TEMPLATE_CARBONS
        )

    pitch = np.array([coords[3, 0] - coords[2, 0], 0, 0])
    positions = []
    for atom in atoms:
        window = best_window(atom[0], atom[0])
        positions.append(coords[seen_in(window, atom)] * _HALF_TURN**window + window * pitch)

    assembled = np.zeros((len(atoms), len(atoms), 3, 3))
    for (i, first), (j, second) in itertools.product(enumerate(atoms), repeat=2):
        window = best_window(first[0], second[0])
        a, b = seen_in(window, first), seen_in(window, second)
        if a is not None and b is not None:
            assembled[i, j] = blocks[a, b] * np.outer(_HALF_TURN, _HALF_TURN) ** window
    symbols = tuple("C" if role == _CARBON else "H" for _, role in atoms)
    hessian = assembled.transpose(0, 2, 1, 3).reshape(3 * len(atoms), -1)
    return ForceConstants(Geometry(symbols, np.array(positions)), hessian)
