"""The positron's basis: uncontracted, even-tempered Gaussians on the atoms."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from pyscf import gto
from scipy.spatial.distance import cdist

from posbind.electronic.basis import build_mol
from posbind.geometry import Geometry
from posbind.settings import PositronBasis
from posbind.units import Array, Indices

# Products of two functions that overlap less than this are left out of the s-only potentials.
NEGLIGIBLE_OVERLAP = 1e-14


def positron_mol(
    geometry: Geometry, basis: dict[str, PositronBasis], cartesian: bool = False
) -> gto.Mole:
    shells = {
        symbol: [[momentum, [exponent, 1.0]] for momentum, exponent in basis[symbol].shells()]
        for symbol in set(geometry.symbols)
    }
    # PySCF wants a shell on every atom, so an element without any gets one that is then removed.
    mol = build_mol(geometry, {s: own or [[0, [1.0, 1.0]]] for s, own in shells.items()}, cartesian)
    mol._bas = mol._bas[[bool(shells[geometry.symbols[a]]) for a in mol._bas[:, gto.ATOM_OF]]]
    return mol


def is_s_only(mol: gto.Mole) -> bool:
    """Uncontracted s functions alone."""
    return not mol._bas[:, gto.ANG_OF].any() and bool((mol._bas[:, gto.NPRIM_OF] == 1).all())


@dataclass(frozen=True, eq=False)
class Products:
    """Products of two s Gaussians: each is the overlap times one normalized Gaussian.

    A potential's matrix element is then the overlap times the potential averaged over that
    Gaussian, whose exponent is `exponents[kinds]`.
    """

    overlap: Array
    rows: Indices
    columns: Indices
    centres: Array
    exponents: Array
    kinds: Indices

    @cached_property
    def of_each_kind(self) -> list[Indices]:
        order = np.argsort(self.kinds.astype(np.int16), kind="stable")
        return np.split(order, np.cumsum(np.bincount(self.kinds))[:-1])

    def matrix(self, averages: Array) -> Array:
        result = np.zeros_like(self.overlap)
        result[self.rows, self.columns] = result[self.columns, self.rows] = averages
        return result * self.overlap


def _primitives(mol: gto.Mole) -> bytes:
    """Each function's centre and exponent, as a key: one solution asks for its products often."""
    exponents = mol._env[mol._bas[:, gto.PTR_EXP]]
    return np.column_stack([mol.atom_coords()[mol._bas[:, gto.ATOM_OF]], exponents]).tobytes()


@lru_cache(maxsize=1)
def _between_s_functions(primitives: bytes) -> tuple[Products, Array]:
    """The products of uncontracted s Gaussians and their kinetic energy, in closed form."""
    table = np.frombuffer(primitives).reshape(-1, 4)
    centres, exponent = table[:, :3], table[:, 3]
    total = np.add.outer(exponent, exponent)
    reduced = np.outer(exponent, exponent) / total
    decay = np.minimum(reduced * cdist(centres, centres, "sqeuclidean"), 100)
    overlap = (4 * reduced / total) ** 0.75 * np.exp(-decay)
    rows, columns = np.nonzero(np.tril(overlap) > NEGLIGIBLE_OVERLAP)
    exponents, kinds = np.unique(total[rows, columns], return_inverse=True)
    weighted = exponent[:, None] * centres
    between = (weighted[rows] + weighted[columns]) / total[rows, columns, None]
    products = Products(overlap, rows, columns, between, exponents, kinds)
    return products, overlap * reduced * (3 - 2 * decay)


def s_products(mol: gto.Mole) -> Products:
    return _between_s_functions(_primitives(mol))[0]


def overlap_matrix(mol: gto.Mole) -> Array:
    return s_products(mol).overlap if is_s_only(mol) else mol.intor("int1e_ovlp", hermi=1)


def kinetic_matrix(mol: gto.Mole) -> Array:
    if is_s_only(mol):
        return _between_s_functions(_primitives(mol))[1]
    return np.asarray(mol.intor("int1e_kin", hermi=1))
