"""Three-centre integrals (μν|P) from libcint, over the orbital pairs that overlap."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from pyscf import gto
from pyscf.gto import moleintor

from posbind.units import Array

PAIR_THRESHOLD = 1e-6
BLOCK_WIDTH = 480


def significant_shell_pairs(mol: gto.Mole, threshold: float = PAIR_THRESHOLD) -> np.ndarray:
    """Which products of two shells carry any charge, by the overlap of their envelopes.

    The envelopes are s functions, so the choice does not depend on the orientation.
    """
    envelopes = mol.copy()
    envelopes._bas[:, gto.ANG_OF] = 0
    overlap = np.abs(envelopes.intor("int1e_ovlp_sph"))
    norm = np.sqrt(overlap.diagonal())
    starts = envelopes.ao_loc_nr(cart=False)[:-1]
    overlap /= np.outer(norm, norm)
    overlap = np.maximum.reduceat(np.maximum.reduceat(overlap, starts, 0), starts, 1)
    return np.asarray(np.maximum(overlap, overlap.T) > threshold)


def runs(mask: np.ndarray) -> list[tuple[int, int]]:
    """The half-open ranges in which `mask` is true."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def auxiliary_blocks(auxmol: gto.Mole) -> list[tuple[range, slice]]:
    """The auxiliary basis in pieces of similar width, each as its shells and its functions."""
    starts = auxmol.ao_loc_nr()
    count = -(-auxmol.nao // BLOCK_WIDTH)
    edges = np.unique(np.searchsorted(starts, np.linspace(0, auxmol.nao, count + 1)))
    return [(range(a, b), slice(starts[a], starts[b])) for a, b in pairwise(edges)]


class ThreeCentre:
    """One libcint operator between two orbital shells and spherical auxiliary shells."""

    def __init__(self, mol: gto.Mole, auxmol: gto.Mole, operator: str, components: int = 1):
        self._name = mol._add_suffix(operator)
        self._tables = gto.conc_env(
            mol._atm, mol._bas, mol._env, auxmol._atm, auxmol._bas, auxmol._env
        )
        atm, bas, env = self._tables
        self._optimizer = moleintor.make_cintopt(atm, bas[: mol.nbas], env, self._name)
        self._starts = moleintor.make_loc(bas, self._name)
        self._offset = mol.nbas
        self._components = components
        self._auxmol = auxmol
        self._to_spherical = auxmol.cart2sph_coeff() if mol.cart else None

    def row(self, shell: int, partners: np.ndarray, aux: range) -> Iterator[tuple[slice, Array]]:
        """For each run of partner shells, its functions ν and the values [component, P, ν, μ]."""
        aux_shells = (self._offset + aux.start, self._offset + aux.stop)
        for first, last in runs(partners):
            values = moleintor.getints3c(
                self._name,
                *self._tables,
                (shell, shell + 1, first, last, *aux_shells),
                self._components,
                "s1",
                self._starts,
                self._optimizer,
            )
            values = values.T[None] if self._components == 1 else values.transpose(0, 3, 2, 1)
            yield slice(self._starts[first], self._starts[last]), self._spherical(values, aux)

    def _spherical(self, values: Array, aux: range) -> Array:
        if self._to_spherical is None:
            return values
        cart, pure = self._auxmol.ao_loc_nr(cart=True), self._auxmol.ao_loc_nr(cart=False)
        block = self._to_spherical[
            cart[aux.start] : cart[aux.stop], pure[aux.start] : pure[aux.stop]
        ]
        return np.einsum("pq,xpnm->xqnm", block, values, optimize=True)


class PairTensor:
    """(μν|P) with a row for each significant pair and a block for each piece of the auxiliaries.

    Blocks beyond `memory_bytes` are not kept, but computed again whenever they are needed.
    """

    def __init__(
        self,
        mol: gto.Mole,
        auxmol: gto.Mole,
        memory_bytes: float,
        shell_pairs: np.ndarray | None = None,
    ):
        self.blocks = auxiliary_blocks(auxmol)
        self.shell_pairs = significant_shell_pairs(mol) if shell_pairs is None else shell_pairs
        self._starts = mol.ao_loc_nr()
        self._integrals = ThreeCentre(mol, auxmol, "int3c2e")
        shell_of = np.repeat(np.arange(mol.nbas), np.diff(self._starts))
        self.kept = self.shell_pairs[np.ix_(shell_of, shell_of)]

        # Rows follow libcint's order: shell of μ, then ν, then μ within its shell.
        mu, nu = np.nonzero(self.kept & (shell_of[:, None] >= shell_of))
        order = np.lexsort((mu, nu, shell_of[mu]))
        self._mu, self._nu = mu[order], nu[order]
        self._multiplicity = np.where(shell_of[self._mu] == shell_of[self._nu], 1.0, 2.0)
        row_of = np.zeros(self.kept.shape, dtype=np.intp)
        row_of[self._nu, self._mu] = row_of[self._mu, self._nu] = np.arange(len(mu))
        self.partners = [np.flatnonzero(kept) for kept in self.kept]
        self.rows = [row_of[mu, partners] for mu, partners in enumerate(self.partners)]

        self._stored = [self._compute(index) for index in range(self._blocks_within(memory_bytes))]

    def _blocks_within(self, memory_bytes: float) -> int:
        sizes = [8 * len(self._mu) * (span.stop - span.start) for _, span in self.blocks]
        if sum(sizes) > memory_bytes:
            memory_bytes -= max(sizes)
        return int(np.searchsorted(np.cumsum(sizes), memory_bytes, side="right"))

    def _compute(self, index: int) -> Array:
        aux, span = self.blocks[index]
        width = span.stop - span.start
        block = np.empty((len(self._mu), width))
        done = 0
        for shell, partners in enumerate(self.shell_pairs):
            for _, values in self._integrals.row(shell, partners[: shell + 1], aux):
                rows = values.reshape(width, -1).T
                block[done : done + len(rows)] = rows
                done += len(rows)
        return block

    def block(self, index: int) -> Array:
        return self._stored[index] if index < len(self._stored) else self._compute(index)

    @property
    def stored_bytes(self) -> int:
        return sum(block.nbytes for block in self._stored)

    def shrink(self, memory_bytes: float) -> None:
        """Drop the stored blocks that no longer fit."""
        del self._stored[self._blocks_within(memory_bytes) :]

    def project(self, dm: Array) -> Array:
        """Σ_μν (P|μν) D_μν."""
        packed = dm[self._mu, self._nu] * self._multiplicity
        return np.concatenate([packed @ self.block(index) for index in range(len(self.blocks))])

    def expand(self, coefficients: Array) -> Array:
        """Σ_P (μν|P) c_P."""
        packed = sum(self.block(i) @ coefficients[span] for i, (_, span) in enumerate(self.blocks))
        matrix = np.zeros(self.kept.shape)
        matrix[self._mu, self._nu] = matrix[self._nu, self._mu] = packed
        return matrix
