"""Checks that a user's coordinates are those of a real, whole molecule in ångström."""

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdMolTransforms
from scipy.spatial.distance import pdist, squareform

from posbind.errors import InputError
from posbind.units import Array

# Bond lengths as multiples of the sum of covalent radii.
_SHORTEST, _LONGEST = 0.68, 1.3
_LONGEST_BY_ORDER = {2.0: 0.965, 3.0: 0.91}
# The bond lengths that drawing programs use.
_DRAWN_LENGTHS = (0.825, 1.0, 1.5)


def _relative_distances(mol: Chem.Mol) -> Array:
    table = Chem.GetPeriodicTable()
    radii = np.array([table.GetRcovalent(atom.GetAtomicNum()) for atom in mol.GetAtoms()])
    relative = squareform(pdist(mol.GetConformer().GetPositions())) / (radii[:, None] + radii)
    np.fill_diagonal(relative, np.inf)
    return np.asarray(relative)


def is_too_long(bond: Chem.Bond, angstrom: float) -> bool:
    """For a bond of this order."""
    ends = bond.GetBeginAtom(), bond.GetEndAtom()
    radii = sum(Chem.GetPeriodicTable().GetRcovalent(atom.GetAtomicNum()) for atom in ends)
    return bool(angstrom / radii > _LONGEST_BY_ORDER.get(bond.GetBondTypeAsDouble(), _LONGEST))


def check_distances(mol: Chem.Mol, source: str) -> None:
    relative = _relative_distances(mol)
    i, j = np.unravel_index(relative.argmin(), relative.shape)
    if relative[i, j] < _SHORTEST:
        raise InputError(
            f"{source} has overlapping atoms: numbers {i + 1} and {j + 1}. Remove the duplicate, "
            "or correct the coordinates, which must be in ångström."
        )
    if _LONGEST < relative[i, j] < 2.4:
        raise InputError(
            f"{source} has no two atoms within bonding distance, so it seems to be in bohr. "
            "Multiply the coordinates by 0.529177 to get ångström."
        )


def check_not_drawing(mol: Chem.Mol, source: str) -> None:
    """A flat structure is a drawing unless it is complete and has a planar molecule's bonds."""
    positions = mol.GetConformer().GetPositions()
    if np.ptp(positions[:, 2]) > 1e-3:
        return
    ends = [(bond.GetBeginAtom(), bond.GetEndAtom()) for bond in mol.GetBonds()]
    lengths = np.array(
        [np.linalg.norm(positions[a.GetIdx()] - positions[b.GetIdx()]) for a, b in ends]
    )
    kinds = {frozenset((a.GetSymbol(), b.GetSymbol())) for a, b in ends}
    relative = _relative_distances(mol)
    if (
        any(atom.GetTotalNumHs() or atom.GetDegree() > 3 for atom in mol.GetAtoms())
        or any(not _SHORTEST < relative[a.GetIdx(), b.GetIdx()] < _LONGEST for a, b in ends)
        or (len(kinds) > 1 and np.ptp(lengths) < 0.005)
        or any(np.allclose(lengths, drawn, atol=1e-3) for drawn in _DRAWN_LENGTHS)
    ):
        raise InputError(
            f"{source} is a 2-D drawing, not a geometry. Give the molecule's SMILES instead, or "
            "export 3-D coordinates with all hydrogens."
        )


def missing_hydrogens(source: str) -> InputError:
    return InputError(
        f"{source} is not a neutral closed-shell molecule: it has hydrogens missing, or is a "
        "radical or an ion. Add every hydrogen, or give the molecule's SMILES instead."
    )


def _is_bent_sp_carbon(atom: Chem.Atom) -> bool:
    if atom.GetSymbol() != "C" or atom.GetDegree() != 2:
        return False
    first, last = (neighbour.GetIdx() for neighbour in atom.GetNeighbors())
    conformer = atom.GetOwningMol().GetConformer()
    return bool(rdMolTransforms.GetAngleDeg(conformer, first, atom.GetIdx(), last) < 145)


def check_bonds(mol: Chem.Mol, source: str) -> None:
    """Bond perception hides missing hydrogens in multiple bonds, which the geometry then belies."""
    relative = _relative_distances(mol)
    for bond in mol.GetBonds():
        i, j = bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()
        if relative[i, j] > _LONGEST:
            raise InputError(
                f"{source} bonds atoms {i + 1} and {j + 1}, which are too far apart. "
                "Correct the coordinates, which must be in ångström."
            )
        if is_too_long(bond, rdMolTransforms.GetBondLength(mol.GetConformer(), i, j)):
            raise missing_hydrogens(source)
    for atom in mol.GetAtoms():
        carbanion = atom.GetSymbol() == "C" and atom.GetFormalCharge() and atom.GetDegree() > 1
        if atom.GetTotalNumHs() or carbanion or _is_bent_sp_carbon(atom):
            raise missing_hydrogens(source)
