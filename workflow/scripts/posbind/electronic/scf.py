"""Restricted Hartree-Fock that is either converged or an error."""

import logging
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscf import gto, lib, scf

from posbind.electronic.basis import AUXILIARY_BASIS, is_saturated_hydrocarbon
from posbind.electronic.bond_orbitals import bond_orbitals, ethane_like
from posbind.electronic.fock import FittedRepulsion
from posbind.electronic.iteration import NEARLY_CONVERGED, iterate
from posbind.errors import ConvergenceError
from posbind.units import Array

log = logging.getLogger(__name__)

MAX_CYCLES = 40
# Root-mean-square residuals. The loose one leaves 0.02 to 0.05 meV in ε_b.
DENSITY_TOLERANCE = 1.6e-6
TIGHT_TOLERANCE = 3e-7
DIFFERENCE_TOLERANCE = 3e-8
_LARGE_BASIS = 300


@dataclass(frozen=True, eq=False)
class Orbitals:
    """The occupied orbitals of a converged calculation, their energies and the total energy."""

    coefficients: Array
    energies: Array
    total_energy: float

    @property
    def dm(self) -> Array:
        return 2 * self.coefficients @ self.coefficients.T


class Progress:
    """PySCF's convergence test, replaced by one on the residual FC − SCε of the occupied orbitals.

    Its own uses orthonormal virtual orbitals, which magnify rounding a thousandfold. If
    `impatient`, the SCF also stops, unconverged, when a small residual no longer falls.
    """

    def __init__(self, tolerance: float, impatient: bool = False):
        self.tolerance, self.impatient, self.residual = tolerance, impatient, np.inf

    @property
    def converged(self) -> bool:
        return bool(self.residual < self.tolerance)

    def __call__(self, state: dict[str, Any]) -> bool:
        filled, orbitals, previous = state["mo_occ"] > 0, state["mo_coeff"], self.residual
        coupling = orbitals[:, ~filled].T @ state["fock"] @ orbitals[:, filled]
        self.residual = np.sqrt(np.mean((state["s1e"] @ orbitals[:, ~filled] @ coupling) ** 2))
        log.info(
            "SCF cycle %d: E = %.8f, residual %.1e",
            state["cycle"] + 1,
            state["e_tot"],
            self.residual,
        )
        return self.converged or bool(
            self.impatient and 0.7 * previous < self.residual < NEARLY_CONVERGED
        )


def bare_solver(mol: gto.Mole, memory_mb: float, method: Any = scf.RHF) -> Any:
    solver = method(mol)
    solver.chkfile = None
    solver.max_memory = memory_mb
    solver.max_cycle = MAX_CYCLES
    solver.conv_check = False
    return solver


def _occupied(solver: Any) -> Orbitals:
    filled = solver.mo_occ > 0
    return Orbitals(solver.mo_coeff[:, filled], solver.mo_energy[filled], float(solver.e_tot))


def converged_stock(make_solver: Callable[[], Any]) -> Any:
    """One of PySCF's own solvers, tightly converged: by DIIS, or else with a level shift."""
    for shift in (0.0, 0.3):
        solver = make_solver()
        solver.level_shift = shift
        solver.conv_check = bool(shift)
        solver.max_cycle *= 4 if shift else 1
        solver.check_convergence = Progress(TIGHT_TOLERANCE)
        solver.kernel()
        if solver.converged:
            return solver
        log.warning("The SCF did not converge with a level shift of %g", shift)
    raise ConvergenceError(
        "the SCF did not converge, even with a level shift. Check the geometry, or try a basis "
        "with fewer diffuse functions."
    )


def stock_scf(mol: gto.Mole, memory_mb: float, fitted: bool = False) -> Any:
    if fitted:
        return converged_stock(lambda: bare_solver(mol, memory_mb).density_fit(AUXILIARY_BASIS))
    return converged_stock(lambda: bare_solver(mol, memory_mb))


def _huckel_orbitals(mol: gto.Mole) -> Array:
    # PySCF's Hückel guess calls a function that it has deprecated itself.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        dm = scf.hf.init_guess_by_huckel(mol)
    return np.asarray(dm.mo_coeff)[:, dm.mo_occ > 0]


def _alkane_start(mol: gto.Mole, memory_mb: float) -> Array:
    """Ethane's orbitals save about two cycles, which pays for their own SCF in a large basis."""
    if mol.nao < _LARGE_BASIS:
        return _huckel_orbitals(mol)
    ethane = ethane_like(mol)
    solved = fitted_orbitals(
        FittedRepulsion(ethane, memory_mb, False), memory_mb, 1e-3, _huckel_orbitals(ethane)
    )
    start = bond_orbitals(mol, ethane, solved.coefficients)
    # Neighbours need not mean bonds in a distorted structure.
    return start if 2 * start.shape[1] == mol.nelectron else _huckel_orbitals(mol)


def _on_stock_path(
    repulsion: FittedRepulsion, memory_mb: float, tolerance: float, guess: Array | None
) -> Orbitals | None:
    solver = bare_solver(repulsion.mol, memory_mb)
    solver.direct_scf = False

    def get_jk(_mol: gto.Mole, dm: Any, *_: Any, **__: Any) -> tuple[Array, Array]:
        filled = dm.mo_occ > 0
        occupied = np.asarray(dm.mo_coeff)[:, filled] * np.sqrt(dm.mo_occ[filled] / 2)
        return repulsion.coulomb(np.asarray(dm)), repulsion.whole_exchange(occupied)

    solver.get_jk, solver.get_hcore = get_jk, lambda *_: repulsion.core_hamiltonian
    solver.check_convergence = Progress(tolerance)
    if guess is None:
        start = solver.get_init_guess(key="minao")
    else:
        values, vectors = np.linalg.eigh(guess.T @ solver.get_ovlp() @ guess)
        guess = guess @ (vectors / np.sqrt(values))
        start = lib.tag_array(2 * guess @ guess.T, mo_coeff=guess, mo_occ=np.full(len(values), 2))
    solver.kernel(start)
    return _occupied(solver) if solver.converged else None


def exact_orbitals(mol: gto.Mole, memory_mb: float) -> Orbitals:
    """Hartree-Fock on four-centre integrals."""
    return _occupied(stock_scf(mol, memory_mb))


def fitted_orbitals(
    repulsion: FittedRepulsion,
    memory_mb: float,
    tolerance: float,
    guess: Array | None = None,
    is_near: bool = False,
) -> Orbitals:
    """Density-fitted Hartree-Fock. `guess` holds the orbitals of a nearby geometry.

    Exchange on the occupied orbitals alone lifts the empty ones, so a wrong occupation in the
    guess would never right itself. An alkane's gap is too wide for that. Any other molecule
    starts from atomic densities and has the whole of K, and so takes stock PySCF's path, unless
    its guess `is_near` the answer.
    """
    mol = repulsion.mol
    with suppress(np.linalg.LinAlgError):
        if is_near or is_saturated_hydrocarbon(mol):
            start = _alkane_start(mol, memory_mb) if guess is None else guess
            if settled := iterate(repulsion, start, tolerance, MAX_CYCLES):
                return Orbitals(*settled)
        elif orbitals := _on_stock_path(repulsion, memory_mb, tolerance, guess):
            return orbitals
    log.warning("The fast SCF did not converge; trying PySCF's own")
    repulsion.tensor.shrink(0)
    return _occupied(stock_scf(mol, memory_mb, fitted=True))
