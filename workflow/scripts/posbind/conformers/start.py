"""A molecule's conformers, and the geometry of each before Hartree-Fock."""

import numpy as np

from posbind.conformers.chains import relax_chain
from posbind.conformers.forcefield import mmff_failure
from posbind.conformers.identity import check_identity
from posbind.conformers.search import Found, pick, search_conformers
from posbind.conformers.xtb import xtb_minimum, xtb_stationary
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry
from posbind.molecules.molecule import Molecule
from posbind.settings import Search
from posbind.units import ANGSTROM

# Where both are sound, they agree on a bond's length within 0.06 Å.
_DOUBTFUL_BOND = 0.075 * ANGSTROM


def search_molecule(molecule: Molecule, search: Search) -> dict[str, Found]:
    """Its conformers by label, or none if it is an n-alkane or a given structure."""
    return search_conformers(molecule.mol, search) if molecule.is_searched else {}


def starting_geometry(
    molecule: Molecule, label: str, found: dict[str, Found], level: str = "mmff"
) -> tuple[Geometry, float]:
    """The minimum and energy at `mmff` or `xtb`, or a user's structure with an energy of zero."""
    if molecule.structure is not None:
        return molecule.given_geometry(), 0.0
    if molecule.is_chain:
        geometry, energy = relax_chain(molecule.carbons, label)
    else:
        conformer = pick(found, label)
        geometry, energy = conformer.geometry, conformer.energy
    if level == "xtb":
        geometry, energy = xtb_minimum(molecule.mol, geometry)
        check_identity(molecule, label, geometry, "GFN2-xTB")
    return geometry, energy


def mmff_warnings(molecule: Molecule, geometry: Geometry) -> list[str]:
    """For this MMFF94 geometry: a family that it fails on, or a bond that xTB belies."""
    if molecule.is_alkane:
        return []
    if family := mmff_failure(molecule.mol):
        return [f"MMFF94 is known to give wrong geometries for {family}: use geometry: xtb."]
    try:
        relaxed, _ = xtb_stationary(molecule.mol, geometry)
    except ConvergenceError:
        return []
    i, j = np.array([(b.GetBeginAtomIdx(), b.GetEndAtomIdx()) for b in molecule.mol.GetBonds()]).T
    ours, theirs = (np.linalg.norm(g.coords[i] - g.coords[j], axis=1) for g in (geometry, relaxed))
    if (worst := np.abs(ours - theirs).max()) < _DOUBTFUL_BOND:
        return []
    return [f"MMFF94 and GFN2-xTB differ by {worst / ANGSTROM:.2f} Å on a bond: use geometry: xtb."]
