"""The Hartree-Fock iteration for a start whose occupation is known to be right."""

import logging
from collections import deque

import numpy as np
import scipy.linalg

from posbind.electronic.fock import FittedRepulsion
from posbind.units import Array

log = logging.getLogger(__name__)

NEARLY_CONVERGED = 2e-4
# As in PySCF.
_OVERLAP_CUTOFF, _HISTORY = 1e-6, 8
# One more step is trusted to shrink the residual as the last one did, but by no more than this.
_BEST_RATE = 0.25


def _extrapolated(focks: deque[Array], errors: deque[Array]) -> Array:
    """Pulay's DIIS: the mixture of Fock matrices with the least error."""
    products = np.array([[np.vdot(a, b) for a in errors] for b in errors])
    scale = (products.diagonal() + 1e-300) ** -0.5
    shares = scale * np.linalg.lstsq(products * np.outer(scale, scale), scale, rcond=1e-12)[0]
    return np.asarray(sum(s * fock for s, fock in zip(shares / shares.sum(), focks, strict=True)))


def iterate(
    repulsion: FittedRepulsion, start: Array, tolerance: float, cycles: int
) -> tuple[Array, Array, float] | None:
    """The occupied orbitals, their energies and the total energy, or None if they do not settle.

    PySCF's loop ends on a Fock matrix that only proves convergence. This one takes the step
    that the last matrix offers, which saves one build in seven. If single precision stalls
    above the tolerance, it goes on in double.
    """
    mol, core = repulsion.mol, repulsion.core_hamiltonian
    values, vectors = scipy.linalg.eigh(mol.intor("int1e_ovlp", hermi=1), driver="evd")
    kept = values > _OVERLAP_CUTOFF
    basis, duals = (vectors[:, kept] * values[kept] ** power for power in (-0.5, 0.5))
    occupied, previous = np.linalg.qr(duals.T @ start)[0], np.inf
    focks: deque[Array] = deque(maxlen=_HISTORY)
    errors: deque[Array] = deque(maxlen=_HISTORY)
    for cycle in range(1, cycles + 1):
        orbitals = basis @ occupied
        dm = 2 * orbitals @ orbitals.T
        fock = core + repulsion.coulomb(dm) - repulsion.exchange(orbitals) / 2
        energy = float(np.vdot(dm, core + fock) / 2 + mol.energy_nuc())
        fock = basis.T @ fock @ basis
        applied = fock @ occupied
        error = applied - occupied @ (occupied.T @ applied)
        residual = np.sqrt(np.mean((duals @ error) ** 2))
        log.info("SCF cycle %d: E = %.8f, residual %.1e", cycle, energy, residual)

        focks.append(fock)
        errors.append(error @ occupied.T)
        energies, vectors = scipy.linalg.eigh(_extrapolated(focks, errors), driver="evd")
        occupied = vectors[:, : start.shape[1]]
        rate = 1.0 if cycle == 1 else np.clip(residual / previous, _BEST_RATE, 1.0)
        if residual * rate < tolerance:
            return basis @ occupied, energies[: start.shape[1]], energy
        if not repulsion.precise and 0.7 * previous < residual < NEARLY_CONVERGED:
            log.info("Continuing in double precision")
            repulsion.make_precise()
            focks.clear()
            errors.clear()
        previous = residual
    return None
