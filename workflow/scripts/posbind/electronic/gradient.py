"""The nuclear gradient of the density-fitted Hartree-Fock energy."""

from collections.abc import Callable

import numpy as np
from pyscf import gto, scf

from posbind.electronic.basis import build_mol
from posbind.electronic.fock import FittedRepulsion
from posbind.electronic.integrals import ThreeCentre, significant_shell_pairs
from posbind.electronic.scf import (
    DENSITY_TOLERANCE,
    DIFFERENCE_TOLERANCE,
    TIGHT_TOLERANCE,
    Orbitals,
    fitted_orbitals,
)
from posbind.geometry import Geometry
from posbind.settings import OrbitalBasis
from posbind.units import Array

# libcint skips products of primitives below exp(−this).
_EXPONENT_CUTOFF = 20


def sum_by_atom(mol: gto.Mole, by_function: Array) -> Array:
    return np.asarray(np.add.reduceat(by_function, mol.aoslice_by_atom()[:, 2], axis=1).T)


def _one_electron(mol: gto.Mole, orbitals: Orbitals, kept: np.ndarray) -> Array:
    """Pairs that are not `kept` have kinetic energy alone, as in the SCF."""
    stock = scf.RHF(mol).nuc_grad_method()
    core, dm = stock.hcore_generator(mol), orbitals.dm * kept
    kinetic = np.einsum("xij,ij->xi", mol.intor("int1e_ipkin"), orbitals.dm - dm)
    weighted = 2 * (orbitals.coefficients * orbitals.energies) @ orbitals.coefficients.T
    pulay = sum_by_atom(mol, np.einsum("xij,ij->xi", stock.get_ovlp(mol), weighted))
    core_terms = np.array([np.einsum("xij,ij->x", core(atom), dm) for atom in range(mol.natm)])
    return np.asarray(stock.grad_nuc() + core_terms - 2 * (pulay + sum_by_atom(mol, kinetic)))


def _two_electron(repulsion: FittedRepulsion, occupied: Array) -> Array:
    """Σ (μν|P)′ Γ_μνP − Σ (P|Q)′ Γ_PQ. The auxiliaries' share follows from translation symmetry."""
    mol, auxmol, tensor = repulsion.mol, repulsion.auxmol, repulsion.tensor
    count = occupied.shape[1]
    pairs = repulsion.fit_orbital_pairs(occupied, repulsion.half_transform(occupied))
    charge = 2 * np.einsum("iip->p", pairs)
    flat = pairs.reshape(count * count, -1)
    two_centre = np.outer(charge, charge) / 2 - flat.T @ flat
    on_auxiliaries = 2 * np.einsum("xpq,pq->xp", auxmol.intor("int2c2e_ip1"), two_centre)

    pairs *= -2
    pairs[np.arange(count), np.arange(count)] += 2 * charge
    gradient = np.zeros((mol.natm, 3))
    derivatives = ThreeCentre(mol, auxmol, "int3c2e_ip1", components=3)
    starts = mol.ao_loc_nr()
    for shell, partners in enumerate(tensor.shell_pairs):
        half = np.tensordot(occupied[starts[shell] : starts[shell + 1]], pairs, axes=1)
        for aux, span in tensor.blocks:
            for nu, values in derivatives.row(shell, partners, aux):
                weights = np.ascontiguousarray((occupied[nu] @ half[:, :, span]).T)
                terms = 2 * np.einsum("xpnm,pnm->xp", values, weights)
                on_auxiliaries[:, span] += terms
                gradient[mol.bas_atom(shell)] -= terms.sum(axis=1)
    return gradient + sum_by_atom(auxmol, on_auxiliaries)


def nuclear_gradient(repulsion: FittedRepulsion, orbitals: Orbitals) -> Array:
    """dE/dR for each atom."""
    one_electron = _one_electron(repulsion.mol, orbitals, repulsion.tensor.kept)
    return one_electron + _two_electron(repulsion, orbitals.coefficients)


def hartree_fock_gradient(
    geometry: Geometry, basis: OrbitalBasis, memory_mb: float, guess: Array | None = None
) -> tuple[Orbitals, Array]:
    """A tight SCF and its gradient. `guess` holds the orbitals of a nearby geometry."""
    mol = build_mol(geometry, basis.name, basis.cartesian)
    repulsion = FittedRepulsion(mol, memory_mb, precise=True)
    orbitals = fitted_orbitals(repulsion, memory_mb, TIGHT_TOLERANCE, guess)
    return orbitals, nuclear_gradient(repulsion, orbitals)


def nearby_gradient(
    geometry: Geometry, basis: OrbitalBasis, memory_mb: float, pair_threshold: float
) -> Callable[[Array], Array]:
    """The function that gives half the difference of the gradients at ± a small displacement."""
    centre = build_mol(geometry, basis.name, basis.cartesian)
    # A pair that dropped out on one side alone would show as a force constant.
    pairs = significant_shell_pairs(centre, pair_threshold)

    def solved(step: Array, guess: Array | None) -> tuple[FittedRepulsion, Orbitals]:
        mol = centre.set_geom_(geometry.coords + step, inplace=False)
        mol._env[gto.PTR_EXPCUTOFF] = _EXPONENT_CUTOFF
        repulsion = FittedRepulsion(mol, memory_mb, precise=True, shell_pairs=pairs)
        # The orbitals at rest serve only as a guess.
        tolerance = DENSITY_TOLERANCE if guess is None else DIFFERENCE_TOLERANCE
        is_near = guess is not None
        return repulsion, fitted_orbitals(repulsion, memory_mb, tolerance, guess, is_near)

    at_rest = solved(np.zeros(3), None)[1].coefficients
    projector = at_rest.T @ centre.intor("int1e_ovlp")

    def difference(step: Array) -> Array:
        repulsion, orbitals = solved(step, at_rest)
        forward = nuclear_gradient(repulsion, orbitals)
        del repulsion
        # The orbitals change by as much the other way, which leaves the SCF little to do.
        aligned = orbitals.coefficients @ np.linalg.inv(projector @ orbitals.coefficients)
        return (forward - nuclear_gradient(*solved(-step, 2 * at_rest - aligned))) / 2

    return difference
