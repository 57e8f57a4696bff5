"""The positron's basis: uncontracted, even-tempered Gaussians on the atoms."""

from dataclasses import dataclass

import numpy as np
from pyscf import gto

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
    return not mol._bas[:, gto.ANG_OF].any()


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

    def matrix(self, averages: Array) -> Array:
        result = np.zeros_like(self.overlap)
        result[self.rows, self.columns] = result[self.columns, self.rows] = averages
        return result * self.overlap


def s_products(mol: gto.Mole) -> Products:
    overlap = mol.intor("int1e_ovlp", hermi=1)
    exponent = mol._env[mol._bas[:, gto.PTR_EXP]]
    weighted = exponent[:, None] * mol.atom_coords()[mol._bas[:, gto.ATOM_OF]]
    rows, columns = np.nonzero(np.tril(overlap) > NEGLIGIBLE_OVERLAP)
    total = exponent[rows] + exponent[columns]
    exponents, kinds = np.unique(total, return_inverse=True)
    centres = (weighted[rows] + weighted[columns]) / total[:, None]
    return Products(overlap, rows, columns, centres, exponents, kinds)
