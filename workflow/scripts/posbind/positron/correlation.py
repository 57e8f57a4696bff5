"""V_cor(r) = −Σ_A α_A/(2 r_A⁴) · [1 − exp(−r_A⁶/ρ_A⁶)] in the positron's basis."""

from functools import cache, lru_cache

import numpy as np
from pyscf import df, gto, lib

from posbind.positron.basis import is_s_only, s_products
from posbind.positron.kernels import radial_sum
from posbind.units import Array

_TABLE_STEP = 0.02


def polarization(r: Array, rho: float) -> Array:
    """One atom's V_cor for α = 1."""
    return np.asarray(np.expm1(-((r / rho) ** 6)) / (2 * r**4))


@cache
def _unit_expansion() -> tuple[Array, Array]:
    """Σ c_k exp(−a_k r²) for ρ = 1: dense exponents at the cutoff, sparse ones in the r⁻⁴ tail."""
    exponents = np.concatenate([np.geomspace(2e-6, 0.4, 22), np.geomspace(0.6, 40, 28)])
    r = np.geomspace(1e-3, 600, 3000)
    weights = 1 + r**4
    design = np.exp(-np.outer(r**2, exponents)) * weights[:, None]
    scale = np.linalg.norm(design, axis=0)
    scaled = np.linalg.lstsq(design / scale, polarization(r, 1.0) * weights, rcond=1e-11)[0]
    return exponents, scaled / scale


def gaussian_expansion(rho: float) -> tuple[Array, Array]:
    """The exponents and coefficients of `polarization` as a sum of Gaussians."""
    exponents, coefficients = _unit_expansion()
    return exponents / rho**2, coefficients / rho**4


@lru_cache(maxsize=8)
def _averages(rho: float, product_exponents: tuple[float, ...], reach: int) -> Array:
    """`polarization` averaged over a normalized Gaussian, against its distance from the atom."""
    exponents, coefficients = gaussian_expansion(rho)
    squared = np.arange(-2 * _TABLE_STEP, reach + 1, _TABLE_STEP) ** 2
    table = []
    for p in product_exponents:
        share = p / (p + exponents)
        table.append(np.exp(-np.outer(squared, share * exponents)) @ (coefficients * share**1.5))
    return np.array(table)


def _between_s_functions(mol: gto.Mole, alpha: Array, rho: float) -> Array:
    products, atoms = s_products(mol), mol.atom_coords()
    # Rounded up, so that the conformers of one molecule share a table.
    reach = 32 * int(np.linalg.norm(np.ptp(atoms, axis=0)) / 32 + 1)
    table = _averages(rho, tuple(products.exponents), reach)
    used = alpha != 0
    return products.matrix(
        radial_sum(products.centres, products.kinds, atoms[used], alpha[used], table, _TABLE_STEP)
    )


def _by_three_centre_overlaps(mol: gto.Mole, alpha: Array, rho: float) -> Array:
    exponents, coefficients = gaussian_expansion(rho)
    used = np.flatnonzero(alpha)
    atoms = [("X", position) for position in mol.atom_coords()[used]]
    shell = [0, *([exponent, 1.0] for exponent in exponents)]
    potential = gto.M(atom=atoms, unit="bohr", basis={"X": [shell]}, cart=mol.cart, verbose=0)
    # Overwrite the normalized contraction; libcint multiplies an s function by 1/√(4π).
    for pointer, values in (
        (gto.PTR_EXP, exponents),
        (gto.PTR_COEFF, coefficients * np.sqrt(4 * np.pi)),
    ):
        start = potential._bas[0, pointer]
        potential._env[start : start + len(values)] = values
    packed = df.incore.aux_e2(mol, potential, "int3c1e", aosym="s2ij") @ alpha[used]
    return np.asarray(lib.unpack_tril(packed))


def correlation_potential(mol: gto.Mole, alpha: Array, rho: Array) -> Array:
    """V_cor for each atom's polarizability α and cutoff radius ρ."""
    term = _between_s_functions if is_s_only(mol) else _by_three_centre_overlaps
    total = np.zeros((mol.nao, mol.nao))
    for radius in np.unique(rho[alpha != 0]):
        total += term(mol, alpha * (rho == radius), float(radius))
    return total
