"""Bonds, their orders and formal charges, as the best Lewis structure of the atoms.

It is found by integer programming, so it does not depend on the order of the atoms.
"""

from collections.abc import Sequence

import numpy as np
import scipy
from rdkit import Chem

from posbind.units import Array

Pair = tuple[int, int]

# Distances as multiples of the sum of covalent radii. Between the two lie long bonds, as in F₂ and
# N₂O₄, and short contacts, as across a ring of four.
SURELY_BONDED, MAY_BE_BONDED = 1.12, 1.35
_LENGTH_BY_ORDER = {1: 1.0, 2: 0.88, 3: 0.79}
_BOND_TYPES = {1: Chem.BondType.SINGLE, 2: Chem.BondType.DOUBLE, 3: Chem.BondType.TRIPLE}

# By valence electrons, the cost of each (number of bonds, formal charge). A charge costs 10 and
# more on the wrong element; every cost here outweighs any that comes from the bonds' lengths.
_STATES = {
    1: {(1, 0): 0},
    2: {(2, 0): 0, (3, -1): 30},
    3: {(3, 0): 0, (4, -1): 10},
    4: {(4, 0): 0, (3, -1): 16, (3, 1): 18},
    5: {(3, 0): 0, (4, 1): 10, (2, -1): 12},
    6: {(2, 0): 0, (1, -1): 10, (3, 1): 13},
    7: {(1, 0): 0},
    8: {},
}
# Past neon, an atom can have more bonds than its octet allows. RDKit writes a halogen's with
# charges. The states that cost 30 serve only where nothing else does, as in HClO₃ and SiF₄·NH₃.
_EXPANDED = {
    4: {(5, -1): 30},
    5: {(5, 0): 2, (6, -1): 30},
    6: {(4, 0): 2, (6, 0): 4},
    7: {(2, 1): 30, (3, 2): 30, (4, 3): 30},
}
# An azide or diazo group keeps its negative charge, which any conjugated oxygen would otherwise
# take, with double bonds and cis/trans isomers that the molecule does not have.
_AZIDE_OR_DIAZO = Chem.MolFromSmarts("[#7D1]~[#7D2]~[!#8;!#16;!#34]")
_KEEPS_CHARGE = 3


def relative_distances(mol: Chem.Mol) -> Array:
    table = Chem.GetPeriodicTable()
    radii = np.array([table.GetRcovalent(atom.GetAtomicNum()) for atom in mol.GetAtoms()])
    # The tabulated radius of hydrogen is short for H₂ and for its bonds to halogens.
    radii = np.maximum(radii, 0.34)
    relative = scipy.spatial.distance.squareform(
        scipy.spatial.distance.pdist(mol.GetConformer().GetPositions())
    ) / (radii[:, None] + radii)
    np.fill_diagonal(relative, np.inf)
    return np.asarray(relative)


def _states(atom: Chem.Atom) -> dict[Pair, int]:
    electrons = Chem.GetPeriodicTable().GetNOuterElecs(atom.GetAtomicNum())
    return _STATES[electrons] | (_EXPANDED.get(electrons, {}) if atom.GetAtomicNum() > 10 else {})


def _charge_bias(graph: Chem.Mol) -> Array:
    """For each atom, what a positive charge costs beyond its state, and a negative one saves."""
    bias = np.zeros(graph.GetNumAtoms())
    for end, _, start in graph.GetSubstructMatches(_AZIDE_OR_DIAZO):
        nitrogens = [i for i in (end, start) if graph.GetAtomWithIdx(i).GetAtomicNum() == 7]
        bias[nitrogens] = _KEEPS_CHARGE
    return bias


def _best_structure(
    mol: Chem.Mol, bond_costs: dict[Pair, dict[int, float]], bias: Array
) -> tuple[dict[Pair, int], list[int]] | None:
    """One order for each pair and one state for each atom, such that bonds and charges add up."""
    count = mol.GetNumAtoms()
    bonds = [(pair, order) for pair, costs in bond_costs.items() for order in costs]
    states = [(atom.GetIdx(), state) for atom in mol.GetAtoms() for state in _states(atom)]
    row_of = {pair: 2 * count + 1 + row for row, pair in enumerate(bond_costs)}
    matrix = np.zeros((2 * count + 1 + len(row_of), len(bonds) + len(states)))
    costs = [bond_costs[pair][order] for pair, order in bonds]
    for column, (pair, order) in enumerate(bonds):
        matrix[[*pair, row_of[pair]], column] = order, order, 1
    for column, (index, (valence, charge)) in enumerate(states, len(bonds)):
        matrix[[index, count + 1 + index, count], column] = -valence, 1, charge
        costs.append(_states(mol.GetAtomWithIdx(index))[valence, charge] + bias[index] * charge)
    sums = np.arange(len(matrix)) > count
    result = scipy.optimize.milp(
        costs,
        constraints=scipy.optimize.LinearConstraint(matrix, sums, sums),
        integrality=1,
        bounds=scipy.optimize.Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    if not result.success:
        return None
    chosen = np.flatnonzero(result.x > 0.5)
    orders = dict(bonds[i] for i in chosen if i < len(bonds))
    return orders, [states[i - len(bonds)][1][1] for i in chosen if i >= len(bonds)]


def _with_structure(mol: Chem.Mol, orders: dict[Pair, int], charges: list[int]) -> Chem.Mol:
    built = Chem.RWMol(mol)
    for pair, order in orders.items():
        if bond := built.GetBondBetweenAtoms(*pair):
            bond.SetBondType(_BOND_TYPES[order])
            bond.SetIsAromatic(False)
        elif order:
            built.AddBond(*pair, _BOND_TYPES[order])
    for atom, charge in zip(built.GetAtoms(), charges, strict=True):
        atom.SetFormalCharge(charge)
        atom.SetIsAromatic(False)
        atom.SetNoImplicit(True)
        atom.SetNumRadicalElectrons(0)
    result = built.GetMol()
    Chem.SanitizeMol(result)
    return result


def bonded_pairs(mol: Chem.Mol) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that must be bonded, by being close or to hold it together, and those that may."""
    relative = relative_distances(mol)
    possible = relative < MAY_BE_BONDED
    tree = scipy.sparse.csgraph.minimum_spanning_tree(np.where(possible, relative, 0)).toarray() > 0
    return (relative < SURELY_BONDED) | tree | tree.T, possible


def _across_rings_of_four(relative: Array, bonded: np.ndarray) -> np.ndarray:
    """The pairs that two other atoms bridge, each by shorter bonds."""
    legs = np.where(bonded, relative, np.inf)
    longer_leg = np.maximum(legs[:, None, :], legs[None, :, :])
    return np.asarray((longer_leg < relative[:, :, None]).sum(axis=2) > 1)


def perceived(mol: Chem.Mol) -> Chem.Mol | None:
    """The bonds of bare atoms in space, or None if they are no neutral closed-shell molecule."""
    relative, (close, possible) = relative_distances(mol), bonded_pairs(mol)
    bias = _charge_bias(graph_of([atom.GetSymbol() for atom in mol.GetAtoms()], close))
    # Two large atoms across a ring of four, as in (H₂SiO)₂, can be as close as bonded ones.
    for certain in (close, close & ~_across_rings_of_four(relative, close)):
        costs = {
            (int(i), int(j)): {
                order: (relative[i, j] - length) ** 2 for order, length in _LENGTH_BY_ORDER.items()
            }
            | ({} if certain[i, j] else {0: 0.0})
            for i, j in np.argwhere(np.triu(possible))
        }
        if structure := _best_structure(mol, costs, bias):
            return _with_structure(mol, *structure)
    return None


def least_charged(mol: Chem.Mol) -> Chem.Mol:
    """One resonance form for every way to write its formal charges. Hydrogens are explicit."""
    if not any(atom.GetFormalCharge() for atom in mol.GetAtoms()):
        return mol
    skeleton = Chem.RWMol(mol)
    Chem.RemoveStereochemistry(skeleton)
    for atom in skeleton.GetAtoms():
        atom.SetFormalCharge(0)
        atom.SetIsAromatic(False)
    for bond in skeleton.GetBonds():
        bond.SetBondType(Chem.BondType.SINGLE)
        bond.SetIsAromatic(False)
    # Forms that cost the same are told apart by the atoms' ranks, which no spelling changes.
    ranks = np.sqrt(1.0 + np.array(Chem.CanonicalRankAtoms(skeleton))) / skeleton.GetNumAtoms()
    pairs = [(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in mol.GetBonds()]
    costs = {
        (i, j): {order: 0.1 * order**2 * ranks[i] * ranks[j] for order in _BOND_TYPES}
        for i, j in pairs
    }
    structure = _best_structure(mol, costs, 0.1 * ranks + _charge_bias(mol))
    return _with_structure(mol, *structure) if structure else mol


def bare_atoms(numbers: Sequence[int], positions_angstrom: Array) -> Chem.Mol:
    mol, conformer = Chem.RWMol(), Chem.Conformer(len(numbers))
    for number in numbers:
        atom = Chem.Atom(number)
        atom.SetNoImplicit(True)
        mol.AddAtom(atom)
    conformer.SetPositions(np.ascontiguousarray(positions_angstrom, dtype=float))
    mol.AddConformer(conformer)
    return mol.GetMol()


def graph_of(symbols: Sequence[str], bonded: np.ndarray) -> Chem.Mol:
    """Elements and connections alone, for matching one atom order to another."""
    graph = Chem.RWMol()
    for symbol in symbols:
        graph.AddAtom(Chem.Atom(symbol))
    for i, j in np.argwhere(np.triu(bonded)).tolist():
        graph.AddBond(i, j, Chem.BondType.SINGLE)
    return graph.GetMol()
