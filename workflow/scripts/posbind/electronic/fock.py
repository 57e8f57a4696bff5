"""Density-fitted Coulomb and exchange matrices, built with NumPy's BLAS."""

from concurrent.futures import ThreadPoolExecutor
from functools import cached_property

import numpy as np
import scipy.linalg
from pyscf import gto, lib
from threadpoolctl import ThreadpoolController

from posbind.electronic.basis import auxiliary_mol, geometry_of
from posbind.electronic.integrals import PairTensor
from posbind.electronic.memory import working_memory_mb
from posbind.errors import InputError
from posbind.moved import forwarding
from posbind.units import Array

# Looking for the loaded libraries takes longer than a small molecule's whole SCF cycle.
_POOLS = ThreadpoolController()


class FittedRepulsion:
    """J and K of a closed-shell density, 2 C Cᵀ.

    `exchange` is applied to the occupied orbitals alone (Manzer et al., J. Chem. Phys. 143,
    024113, 2015), so the metric never multiplies the whole tensor. The converged density and
    energy are those of ordinary density fitting; virtual orbital energies are not.
    Unless `precise`, its two large products run in single precision.
    """

    def __init__(
        self, mol: gto.Mole, memory_mb: float, precise: bool, shell_pairs: np.ndarray | None = None
    ):
        self.mol = mol
        self.auxmol = auxiliary_mol(geometry_of(mol))
        self._memory_mb = memory_mb
        self.precise = precise
        if (spare := self._spare_bytes()) < 0:
            raise InputError(
                f"This SCF needs at least {memory_mb - spare / 2**20:.0f} MB but may use only "
                f"{memory_mb:.0f} MB. Free some memory, raise mem_mb, or use a larger machine."
            )
        self.tensor = PairTensor(mol, self.auxmol, spare, shell_pairs)
        self.metric = self.auxmol.intor("int2c2e", hermi=1)
        self._cholesky = scipy.linalg.cho_factor(self.metric)

    @property
    def _dtype(self) -> type:
        return np.float64 if self.precise else np.float32

    def _spare_bytes(self) -> float:
        sizes = self.mol.nao, self.mol.nelectron // 2, self.auxmol.nao
        working = working_memory_mb(*sizes, self.precise)
        return (self._memory_mb - working) * 2**20

    @property
    def spare_mb(self) -> float:
        """What is left of the memory beside the stored tensor."""
        return (self._spare_bytes() - self.tensor.stored_bytes) / 2**20

    @cached_property
    def core_hamiltonian(self) -> Array:
        """A pair that feels no electrons must feel no nuclei either.

        Otherwise nearly dependent diffuse functions make spurious deep orbitals.
        """
        attraction = self.mol.intor("int1e_nuc", hermi=1) * self.tensor.kept
        return np.asarray(self.mol.intor("int1e_kin", hermi=1) + attraction)

    def make_precise(self) -> None:
        self.precise = True
        self.tensor.shrink(self._spare_bytes())

    def fit(self, projections: Array) -> Array:
        """The coefficients c of Σ_Q (P|Q) c_Q = (P|density)."""
        return np.asarray(scipy.linalg.cho_solve(self._cholesky, projections, check_finite=False))

    def coulomb(self, dm: Array) -> Array:
        return self.tensor.expand(self.fit(self.tensor.project(dm)))

    def half_transform(self, orbitals: Array, dtype: type | None = None) -> Array:
        """(μi|P), indexed [μ, i, P]."""
        tensor, dtype = self.tensor, dtype or self._dtype
        orbitals = orbitals.astype(dtype)
        result = np.empty((*orbitals.shape, self.auxmol.nao), dtype)
        threads = lib.num_threads()

        def fill(block: Array, span: slice, first: int) -> None:
            for mu in range(first, len(orbitals), threads):
                rows = block[tensor.rows[mu]].astype(dtype, copy=False)
                np.matmul(orbitals[tensor.partners[mu]].T, rows, out=result[mu, :, span])

        with ThreadPoolExecutor(threads) as pool, _POOLS.limit(limits=1, user_api="blas"):
            for index, (_, span) in enumerate(tensor.blocks):
                blocks = [tensor.block(index)] * threads
                list(pool.map(fill, blocks, [span] * threads, range(threads)))
                del blocks
        return result

    def fit_orbital_pairs(self, orbitals: Array, half: Array) -> Array:
        """The fitted coefficients of each product of occupied orbitals, indexed [i, j, P]."""
        count = orbitals.shape[1]
        pairs = orbitals.T.astype(self._dtype) @ half.reshape(len(half), -1)
        pairs = pairs.reshape(count, count, -1)
        i, j = np.tril_indices(count)
        pairs[i, j] = pairs[j, i] = self.fit(pairs[i, j].T.astype(float)).T
        return np.asarray(pairs)

    def exchange_on(self, orbitals: Array, half: Array) -> Array:
        """KC, given (μi|P)."""
        pairs = self.fit_orbital_pairs(orbitals, half)
        return 2.0 * (half.reshape(len(half), -1) @ pairs.reshape(len(pairs), -1).T).astype(float)

    def exchange(self, orbitals: Array) -> Array:
        """A matrix that acts on the occupied orbitals as K does: KC (CᵀKC)⁻¹ CᵀK."""
        applied = self.exchange_on(orbitals, self.half_transform(orbitals))
        within = orbitals.T @ applied
        return np.asarray(applied @ np.linalg.solve((within + within.T) / 2, applied.T))

    def whole_exchange(self, orbitals: Array) -> Array:
        """K itself, in double precision, from orbitals that need not be orthogonal."""
        factor, is_lower = self._cholesky
        matrix, at_once = np.zeros((len(orbitals), len(orbitals))), max(1, self.mol.nelectron // 8)
        for start in range(0, orbitals.shape[1], at_once):
            half = self.half_transform(orbitals[:, start : start + at_once], np.float64)
            fitted = scipy.linalg.solve_triangular(
                factor,
                half.reshape(-1, len(factor)).T,
                trans="T",
                lower=is_lower,
                overwrite_b=True,
                check_finite=False,
            ).T.reshape(len(orbitals), -1)
            matrix += 2 * (fitted @ fitted.T)
        return matrix


__getattr__ = forwarding(__name__, BASE_MEMORY_MB="electronic.memory")
