"""The potential that binds a positron, made right out to any distance.

The density's fit leaves an error of about 10⁻⁵ hartree in V_st for hundreds of bohr. No bound state
feels that, but a slow wave does, so outside the molecule V_st is taken from the orbitals.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from posbind.electronic.density import Density
from posbind.positron.correlation import polarization
from posbind.positron.grid import Grid
from posbind.positron.response import response_potential
from posbind.positron.static import static_potential_at
from posbind.scattering.shells import HANDOVER, centre_of, radius_of
from posbind.scattering.waves import harmonics, momenta, sphere
from posbind.settings import PositronModel, ResponseModel
from posbind.units import Array

_HIGHEST_MULTIPOLE = 8
# With no more orbital functions than this, V_st comes from the orbitals everywhere. The fit is
# worst for the smallest targets, whose scattering lengths are also the smallest.
_FEW_FUNCTIONS = 45


@dataclass(frozen=True, eq=False)
class Potential:
    """V on any grid. Far out it is Σ_m `quadrupole`_m Y_2m/r³, and terms in 1/r⁴ or beyond."""

    on: Callable[[Grid], Array]
    quadrupole: Array


def dipole_moment(density: Density) -> Array:
    """μ = Σ_A Z_A R_A − ∫ n(r) r d³r."""
    geometry = density.geometry
    electrons = np.einsum("xij,ij->x", density.mol.intor("int1e_r"), density.orbitals.dm)
    return np.asarray(geometry.charges @ geometry.coords - electrons)


def exact_static_potential(points: Array, density: Density) -> Array:
    mol, dm, geometry = density.mol, density.orbitals.dm, density.geometry
    parts = np.array_split(points, 1 + len(points) * mol.nao**2 // 10_000_000)
    electrons = [
        np.einsum("pij,ij->p", mol.intor("int1e_grids", grids=part, hermi=1), dm) for part in parts
    ]
    return np.asarray(cdist(points, geometry.coords) ** -1 @ geometry.charges) - np.hstack(
        electrons
    )


def _atoms_correlation(points: Array, atoms: Array, model: PositronModel) -> Array:
    total = np.zeros(len(points))
    for atom, alpha, rho in zip(atoms, model.alpha_au, model.rho_bohr, strict=True):
        total += alpha * polarization(np.linalg.norm(points - atom, axis=1), rho)
    return total


def scattering_potential(density: Density, model: PositronModel | ResponseModel) -> Potential:
    """The model's V, with V_st continued by its multipoles from a sphere around every electron.

    A fixed dipole has no phase shifts, and a real one turns. So whatever small dipole there is
    fades beyond that sphere, over the sphere's own radius.
    """
    centre, radius = centre_of(density.geometry), radius_of(density.geometry) + HANDOVER[1]
    ls = momenta(_HIGHEST_MULTIPOLE)
    directions, areas = sphere(2 * _HIGHEST_MULTIPOLE + 7)
    on_sphere = exact_static_potential(centre + radius * directions, density)
    multipoles = (ls > 0) * ((areas * on_sphere) @ harmonics(directions, _HIGHEST_MULTIPOLE))
    is_exact = density.mol.nao <= _FEW_FUNCTIONS or not density.fit.size

    def on(grid: Grid) -> Array:
        offsets = grid.points - centre
        ratios = np.linalg.norm(offsets, axis=1) / radius
        static, far = np.empty(len(ratios)), ratios > 1
        if not far.all():
            inner = exact_static_potential if is_exact else static_potential_at
            static[~far] = inner(grid.points[~far], density)
        radial = ratios[far, None] ** -(ls + 1.0)
        radial[:, ls == 1] *= np.exp(-((ratios[far, None] - 1) ** 2))
        static[far] = (radial * harmonics(offsets[far], _HIGHEST_MULTIPOLE)) @ multipoles
        if isinstance(model, ResponseModel):
            return response_potential(density, model, grid, static)
        return static + _atoms_correlation(grid.points, density.geometry.coords, model)

    scale = model.static_scale if isinstance(model, ResponseModel) else 1.0
    return Potential(on, scale * multipoles[ls == 2] * radius**3)
