"""The rotations and reflections that lay a geometry on itself."""

import itertools
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from scipy.spatial.distance import cdist

from posbind.geometry import Geometry
from posbind.units import Array, Indices

# In bohr. An optimizer leaves a symmetric molecule this close to its symmetry.
TOLERANCE = 0.02


@dataclass(frozen=True, eq=False)
class Operation:
    """It takes atom i to the place of atom `order[i]`."""

    rotation: Array
    order: Indices

    def __call__(self, vectors: Array) -> Array:
        """The image of one vector on each atom."""
        image = np.empty((len(self.order), 3))
        image[self.order] = vectors.reshape(-1, 3) @ self.rotation
        return image.reshape(vectors.shape)


def _frame(first: Array, second: Array, handedness: int) -> Array:
    return np.array([first, second, handedness * np.cross(first, second)])


def symmetry_operations(geometry: Geometry) -> list[Operation]:
    """The whole point group, or the identity alone for a linear molecule."""
    coords, charges = geometry.coords - geometry.coords.mean(axis=0), geometry.charges
    identity, radii = Operation(np.eye(3), np.arange(len(coords))), np.linalg.norm(coords, axis=1)
    first = int(radii.argmax())
    off_axis = np.linalg.norm(np.cross(coords, coords[first]), axis=1) / radii[first]
    second = int(off_axis.argmax())
    if off_axis[second] < 10 * TOLERANCE:
        return [identity]
    # An operation is fixed by where it takes two atoms, and by whether it mirrors.
    firsts, seconds = (
        np.flatnonzero((charges == charges[i]) & (np.abs(radii - radii[i]) < TOLERANCE))
        for i in (first, second)
    )
    found: dict[tuple[int, ...], Operation] = {}
    for i, j, handedness in itertools.product(firsts, seconds, (1, -1)):
        own, image = (
            _frame(coords[first], coords[second], 1),
            _frame(coords[i], coords[j], handedness),
        )
        order = cdist(coords @ scipy.linalg.orthogonal_procrustes(own, image)[0], coords).argmin(
            axis=1
        )
        rotation, _ = scipy.linalg.orthogonal_procrustes(
            np.vstack([coords, 1e-3 * own]), np.vstack([coords[order], 1e-3 * image])
        )
        misfit = np.linalg.norm(coords @ rotation - coords[order], axis=1).max()
        if misfit < TOLERANCE and (charges[order] == charges).all():
            found[*order, round(np.linalg.det(rotation))] = Operation(rotation, order)
    # Near the tolerance some members of a group can pass and their products fail.
    is_group = all(
        (*b[:-1][a[:-1]], a[-1] * b[-1]) in found
        for a, b in itertools.product(np.array([*found]), repeat=2)
    )
    return list(found.values()) if is_group else [identity]


def symmetrized(geometry: Geometry) -> Geometry:
    """With its symmetry made exact."""
    coords = geometry.coords - geometry.coords.mean(axis=0)
    for _ in range(3):
        operations = symmetry_operations(Geometry(geometry.symbols, coords))
        coords = np.mean([operation(coords) for operation in operations], axis=0)
    return Geometry(geometry.symbols, coords)
