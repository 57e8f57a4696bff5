"""Pulay's scaled force field: each kind of internal coordinate has a factor of its own.

Pulay et al., J. Am. Chem. Soc. 105, 7037 (1983), in the redundant coordinates of Baker, Jarzecki
and Pulay, J. Phys. Chem. A 102, 1412 (1998).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from posbind.electronic.vibrations import ForceConstants
from posbind.molecules.molecule import Molecule
from posbind.spectra.internal import Coordinate, bonds_of, internal_coordinates
from posbind.units import Array

# Hartree-Fock overrates how much a neighbour beyond neon, such as chlorine, stiffens a C–H bond.
_CH_STRETCHES = ("ch_stretch", "ch_stretch_by_one_heavy", "ch_stretch_by_more_heavy")
KINDS = (
    *_CH_STRETCHES,
    "other_hydrogen_stretch",
    "single_stretch",
    "multiple_stretch",
    "heavy_stretch",
    "hydrogen_bend",
    "skeletal_bend",
    "out_of_plane",
)
# Motions that B leaves out, the bends of a straight chain, share this kind's factor.
_REMAINDER = "out_of_plane"
_NEON = 10


def _kind(coordinate: Coordinate, charges: Array, orders: np.ndarray) -> str:
    own = charges[list(coordinate.atoms)]
    if coordinate.motion == "bend":
        return "hydrogen_bend" if own.min() == 1 else "skeletal_bend"
    if coordinate.motion != "stretch":
        return "out_of_plane"
    if sorted(own) == [1, 6]:
        bonds = orders[coordinate.atoms[int(own.argmax())]]
        return _CH_STRETCHES[min(2, int((charges[bonds > 0] > _NEON).sum()))]
    if own.min() == 1:
        return "other_hydrogen_stretch"
    if orders[coordinate.atoms] > 1:
        return "multiple_stretch"
    return "heavy_stretch" if own.max() > _NEON else "single_stretch"


@dataclass(frozen=True, eq=False)
class ForceField:
    molecule: Molecule
    constants: ForceConstants

    @cached_property
    def orders(self) -> np.ndarray:
        return bonds_of(self.molecule, self.constants.geometry)

    @cached_property
    def coordinates(self) -> list[Coordinate]:
        return internal_coordinates(self.constants.geometry, self.orders)

    @cached_property
    def wilson(self) -> tuple[Array, Array]:
        """B, and its generalized inverse."""
        rows = np.array([coordinate.row for coordinate in self.coordinates])
        return rows, np.linalg.pinv(rows, rcond=1e-3)

    @cached_property
    def kinds(self) -> list[str]:
        charges = self.constants.geometry.charges
        return [_kind(coordinate, charges, self.orders) for coordinate in self.coordinates]

    def scaled(self, factors: Mapping[str, float]) -> ForceConstants:
        """F′_ij = s_i F_ij s_j in internal coordinates, with s the factor of a frequency."""
        (rows, inverse), remainder = self.wilson, factors[_REMAINDER]
        excess = np.array([factors[kind] - remainder for kind in self.kinds])
        change = remainder * np.eye(len(inverse)) + inverse * excess @ rows
        return ForceConstants(self.constants.geometry, change.T @ self.constants.hessian @ change)
