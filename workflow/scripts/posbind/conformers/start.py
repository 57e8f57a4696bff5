"""The first geometry of any conformer, before Hartree-Fock."""

from posbind.conformers.chains import relax_chain
from posbind.conformers.search import Found, pick, search_conformers
from posbind.geometry import Geometry
from posbind.molecules.molecule import Molecule
from posbind.settings import Search


def search_molecule(molecule: Molecule, search: Search) -> dict[str, Found]:
    """Its conformers by label, or none if it is an n-alkane or a given structure."""
    return search_conformers(molecule.mol, search) if molecule.is_searched else {}


def starting_geometry(
    molecule: Molecule, label: str, found: dict[str, Found]
) -> tuple[Geometry, float]:
    """The force field's minimum and energy, or a user's structure with an energy of zero."""
    if molecule.structure is not None:
        return molecule.given_geometry(), 0.0
    if molecule.is_chain:
        return relax_chain(molecule.carbons, label)
    conformer = pick(found, label)
    return conformer.geometry, conformer.energy
