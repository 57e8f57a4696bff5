"""The positron's bound states: the negative eigenvalues of −½∇² + V_st + V_cor."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from pyscf import gto

from posbind.electronic.density import Density
from posbind.positron.basis import kinetic_matrix, overlap_matrix, positron_mol
from posbind.positron.correlation import correlation_potential
from posbind.positron.grid import positron_grid
from posbind.positron.response import response_potential
from posbind.positron.static import static_potential
from posbind.settings import PositronModel, ResponseModel
from posbind.units import Array

OVERLAP_CUTOFF = 1e-7


@dataclass(frozen=True, eq=False)
class BoundStates:
    """Binding energies, deepest first, and a column of coefficients in `mol` for each."""

    mol: gto.Mole
    binding: Array
    coefficients: Array


def orthonormal_basis(mol: gto.Mole, cutoff: float = OVERLAP_CUTOFF) -> Array:
    """Canonical orthogonalization: the overlap is singular to machine precision."""
    overlap = overlap_matrix(mol)
    scale = overlap.diagonal() ** -0.5
    values, vectors = scipy.linalg.eigh(overlap * np.outer(scale, scale), driver="evd")
    kept = values > cutoff
    return np.asarray(scale[:, None] * vectors[:, kept] / np.sqrt(values[kept]))


def _below_zero(mol: gto.Mole, basis: Array, potential: Array) -> BoundStates:
    hamiltonian = basis.T @ kinetic_matrix(mol) @ basis + potential
    energies, vectors = scipy.linalg.eigh(hamiltonian, subset_by_value=(-np.inf, 0.0))
    return BoundStates(mol, -energies, basis @ vectors)


def bound_states(mol: gto.Mole, potential: Array, cutoff: float = OVERLAP_CUTOFF) -> BoundStates:
    basis = orthonormal_basis(mol, cutoff)
    return _below_zero(mol, basis, basis.T @ potential @ basis)


def solve_positron(
    density: Density, model: PositronModel | ResponseModel, exact: bool = False
) -> BoundStates:
    """Every bound state in the field of this density; `exact` forces the four-centre V_st."""
    mol = positron_mol(density.geometry, model.basis, density.electrons.basis.cartesian)
    if isinstance(model, ResponseModel):
        basis, grid = orthonormal_basis(mol), positron_grid(mol, model.grid)
        (potential,) = grid.matrices(mol, basis, response_potential(density, model, grid)[None])
        return _below_zero(mol, basis, potential)
    correlation = correlation_potential(mol, np.array(model.alpha_au), np.array(model.rho_bohr))
    return bound_states(mol, static_potential(mol, density, exact) + correlation)
