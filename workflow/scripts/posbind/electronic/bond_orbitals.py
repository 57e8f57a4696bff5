"""Where an alkane's SCF starts: ethane's core and bond orbitals, laid along the alkane's bonds."""

import numpy as np
import scipy.linalg
from pyscf import gto
from pyscf.symm.sph import real_sph_vec

from posbind.electronic.basis import LONGEST_ALKANE_BOND
from posbind.units import Array


def ethane_like(mol: gto.Mole) -> gto.Mole:
    """Staggered, in this molecule's basis. The third atom is bonded to the first."""
    angles = np.radians(60 * np.arange(6))
    ring = np.column_stack([1.02 * np.cos(angles), 1.02 * np.sin(angles), [1.16, -1.16] * 3])
    atoms = [("C", (0, 0, 0.765)), ("C", (0, 0, -0.765)), *(("H", place) for place in ring)]
    return gto.M(atom=atoms, basis=mol.basis, verbose=0)


def _axial_functions(mol: gto.Mole, first: int, second: int) -> Array:
    """A column for each radial function of two atoms: its part that is symmetric about their bond.

    One atom twice stands for its core, and gives its s functions.
    """
    starts, columns = mol.ao_loc_nr(cart=False), []
    for atom, other in {(first, second): None, (second, first): None}:
        shells = [s for s in mol.atom_shell_ids(atom) if atom != other or not mol.bas_angular(s)]
        axis = mol.atom_coord(other) - mol.atom_coord(atom) if atom != other else np.ones(3)
        harmonics = real_sph_vec(axis[None], max(map(mol.bas_angular, shells)), reorder_p=True)
        for shell in shells:
            pattern = harmonics[mol.bas_angular(shell)][:, 0]
            for start in range(starts[shell], starts[shell + 1], len(pattern)):
                columns.append(np.zeros(starts[-1]))
                columns[-1][start : start + len(pattern)] = pattern
    return np.transpose(columns)


def bond_orbitals(mol: gto.Mole, ethane: gto.Mole, occupied: Array) -> Array:
    """One orbital for each carbon and each bond, not orthogonal. `occupied` are ethane's own."""
    overlap = ethane.intor("int1e_ovlp")

    def most_occupied(atom: int, orbitals: Array) -> Array:
        functions = _axial_functions(ethane, 0, atom)
        within = functions.T @ overlap @ orbitals
        return scipy.linalg.eigh(within @ within.T, functions.T @ overlap @ functions)[1][:, -1]

    core = most_occupied(0, occupied[:, :2])
    bond_to = {"C": most_occupied(1, occupied[:, 2:]), "H": most_occupied(2, occupied[:, 2:])}
    elements, columns = mol.elements, []
    for first, second in np.argwhere(gto.inter_distance(mol) < LONGEST_ALKANE_BOND):
        if elements[first] == "C" and (elements[second] == "H" or first <= second):
            shape = core if first == second else bond_to[elements[second]]
            columns.append(_axial_functions(mol, first, second) @ shape)
    orbitals = np.transpose(columns)
    return np.asarray(mol.cart2sph_coeff() @ orbitals if mol.cart else orbitals)
