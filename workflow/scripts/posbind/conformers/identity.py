"""Whether a relaxed geometry is still the molecule, and the conformer, that it set out as."""

import numpy as np
from rdkit import Chem

from posbind.conformers.chains import backbone_angles, matches_label
from posbind.conformers.forcefield import placed
from posbind.conformers.labels import parse_label
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry
from posbind.molecules.bonding import MAY_BE_BONDED, SURELY_BONDED, relative_distances
from posbind.molecules.molecule import Molecule
from posbind.molecules.stereo import keeps_stereochemistry


def change_of_identity(mol: Chem.Mol, geometry: Geometry) -> str | None:
    """What this geometry has changed about the molecule, if anything."""
    moved = placed(mol, geometry)
    relative, bonded = relative_distances(moved), Chem.GetAdjacencyMatrix(mol) > 0
    for verb, pairs in (
        ("broke the bond", bonded & (relative > MAY_BE_BONDED)),
        ("made a bond", ~bonded & (relative < SURELY_BONDED)),
    ):
        for i, j in np.argwhere(pairs):
            return f"{verb} between {geometry.symbols[i]}{i + 1} and {geometry.symbols[j]}{j + 1}"
    return None if keeps_stereochemistry(mol, moved) else "changed the stereochemistry"


def check_identity(molecule: Molecule, label: str, geometry: Geometry, level: str) -> None:
    if change := change_of_identity(molecule.mol, geometry):
        raise ConvergenceError(
            f"{level} {change}, so this is no longer {molecule.smiles}. Check that the molecule "
            "is stable as a gas, and try another `geometry` or a `file`."
        )
    if molecule.is_chain and not matches_label(geometry, parse_label(label)):
        raise ConvergenceError(
            f"{level} moved the torsions to {backbone_angles(geometry).round().tolist()}, "
            "away from the label. Use `geometry: mmff`, or leave this conformer out."
        )
