"""The cheap level for n-alkanes: spherical charges on atoms and bonds in place of the SCF.

It is only ever a control variate. Whatever it gets wrong costs precision, and not accuracy.
"""

import numpy as np
from pyscf import gto
from scipy.spatial.distance import cdist

from posbind.geometry import Geometry
from posbind.positron.basis import positron_mol, s_products
from posbind.positron.correlation import correlation_potential
from posbind.positron.states import bound_states
from posbind.positron.static import Charges, coulomb_matrix, nuclear_charges, spherical_charges
from posbind.settings import PositronBasis, Series
from posbind.units import ANGSTROM, Array

# Each kind of site, with the exponents of its Gaussian electron clouds.
CLOUDS = (
    *(("C", exponent) for exponent in (14.0, 2.0, 0.5, 0.18)),
    *(("H", exponent) for exponent in (1.5, 0.35, 0.12)),
    *((bond, exponent) for bond in ("CH", "CC") for exponent in (0.9, 0.3)),
    *(("methyl", exponent) for exponent in (0.5, 0.18)),
    ("beyond H", 0.5),
    ("HCH", 0.4),
    ("CCC", 0.4),
)
# The positron avoids the nuclei, so the tightest functions can go, and hydrogen's softest too.
_BASIS = {
    "C": PositronBasis(s=Series(first=0.0001, count=10)),
    "H": PositronBasis(s=Series(first=0.0729, count=4)),
}


def sites(geometry: Geometry) -> dict[str, Array]:
    """Atoms, points along the bonds, and the midpoints of two atoms that share a carbon."""
    coords, is_carbon = geometry.coords, np.array(geometry.symbols) == "C"
    distances, reach = cdist(coords, coords), np.where(is_carbon, 0.9, 0.45) * ANGSTROM
    bonded = (distances > 0) & (distances < np.add.outer(reach, reach))
    carbons_in_pair = np.add.outer(1 * is_carbon, 1 * is_carbon)
    geminal = (1 * bonded) @ bonded > 0

    def pairs(related: np.ndarray, carbons: int) -> Array:
        return coords[np.argwhere(np.triu(related & (carbons_in_pair == carbons), 1))]

    hydrogens = coords[~is_carbon]
    owners = coords[bonded[~is_carbon].argmax(axis=1)]
    return {
        "C": coords[is_carbon],
        "methyl": coords[is_carbon & (bonded @ (1 * is_carbon) == 1)],
        "H": hydrogens,
        "CH": (owners + hydrogens) / 2,
        "beyond H": hydrogens + 0.3 * (hydrogens - owners),
        "CC": pairs(bonded, 2).mean(axis=1),
        "HCH": pairs(geminal, 0).mean(axis=1),
        "CCC": pairs(geminal, 2).mean(axis=1),
    }


def model_electrons(geometry: Geometry, charges: Array) -> Charges:
    """`charges` gives the number of electrons in each of `CLOUDS`."""
    positions = sites(geometry)
    clouds = [
        (centre, exponent, charge)
        for site, centres in positions.items()
        for centre in centres
        for (kind, exponent), charge in zip(CLOUDS, charges, strict=True)
        if kind == site and charge
    ]
    return spherical_charges(*(np.array(column) for column in zip(*clouds, strict=True)))


def fixed_potential(geometry: Geometry, alpha: Array, rho: Array) -> tuple[gto.Mole, Array]:
    """The cheap level's basis, and in it the nuclei's potential plus V_cor."""
    mol = positron_mol(geometry, _BASIS)
    nuclei = coulomb_matrix(s_products(mol), nuclear_charges(geometry))
    return mol, nuclei + correlation_potential(mol, alpha, rho)


def cheap_binding(geometry: Geometry, alpha: Array, rho: Array, charges: Array) -> Array:
    mol, fixed = fixed_potential(geometry, alpha, rho)
    electrons = coulomb_matrix(s_products(mol), model_electrons(geometry, charges))
    return bound_states(mol, fixed - electrons).binding
