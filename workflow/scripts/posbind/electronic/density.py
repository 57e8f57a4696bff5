"""The electron density of one geometry, and the Gaussian charges that stand for it."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg
from pyscf import gto

from posbind.electronic.basis import (
    auxiliary_mol,
    basis_by_element,
    build_mol,
    diffuse_auxiliary_mol,
)
from posbind.electronic.fock import FittedRepulsion
from posbind.electronic.integrals import PairTensor
from posbind.electronic.scf import DENSITY_TOLERANCE, Orbitals, exact_orbitals, fitted_orbitals
from posbind.geometry import Geometry
from posbind.settings import Electrons
from posbind.storage import PathLike, Record, read_arrays, reader, write_arrays
from posbind.units import Array

METRIC_RIDGE = 1e-9


@dataclass(frozen=True, eq=False)
class Density:
    """Hartree-Fock orbitals. `fit` expands n(r) in `fit_mol`; it is empty for exact integrals."""

    geometry: Geometry
    electrons: Electrons
    orbitals: Orbitals
    fit: Array

    @property
    def mol(self) -> gto.Mole:
        return build_mol(self.geometry, self.electrons.basis.name, self.electrons.basis.cartesian)


def fit_mol(geometry: Geometry) -> gto.Mole:
    """The auxiliary basis with its diffuse extension."""
    return gto.conc_mol(auxiliary_mol(geometry), diffuse_auxiliary_mol(geometry))


def _charges(auxmol: gto.Mole) -> Array:
    """∫ f(r) d³r of each auxiliary function; only s functions have any."""
    charges = np.zeros(auxmol.nao)
    for shell, start in enumerate(auxmol.ao_loc_nr()[:-1]):
        if auxmol.bas_angular(shell) == 0:
            primitives = (2 * np.pi / auxmol.bas_exp(shell)) ** 0.75
            charges[start : start + auxmol.bas_nctr(shell)] = primitives @ auxmol.bas_ctr_coeff(
                shell
            )
    return charges


def _fit_density(geometry: Geometry, mol: gto.Mole, dm: Array, projections: Array) -> Array:
    """The Coulomb fit of n(r) that keeps the number of electrons, so V_st has no 1/r tail."""
    diffuse = PairTensor(mol, diffuse_auxiliary_mol(geometry), memory_bytes=0).project(dm)
    auxmol = fit_mol(geometry)
    metric = auxmol.intor("int2c2e", hermi=1)
    metric[np.diag_indices_from(metric)] += METRIC_RIDGE
    charges = _charges(auxmol)
    sides = np.column_stack([np.concatenate([projections, diffuse]), charges])
    free, response = scipy.linalg.solve(metric, sides, assume_a="pos").T
    return np.asarray(free + response * (mol.nelectron - charges @ free) / (charges @ response))


def compute_density(geometry: Geometry, electrons: Electrons, memory_mb: float) -> Density:
    """Restricted Hartree-Fock at one geometry, within `memory_mb`."""
    mol = build_mol(geometry, electrons.basis.name, electrons.basis.cartesian)
    if electrons.integrals == "exact":
        return Density(geometry, electrons, exact_orbitals(mol, memory_mb), np.empty(0))
    repulsion = FittedRepulsion(mol, memory_mb, precise=False)
    orbitals = fitted_orbitals(repulsion, memory_mb, DENSITY_TOLERANCE)
    projections = repulsion.tensor.project(orbitals.dm)
    repulsion.tensor.shrink(0)
    return Density(
        geometry, electrons, orbitals, _fit_density(geometry, mol, orbitals.dm, projections)
    )


def write_density(path: PathLike, density: Density, header: Record | None = None) -> None:
    geometry, electrons = density.geometry, density.electrons
    arrays = {
        "symbols": geometry.symbols,
        "coords_bohr": geometry.coords,
        "electrons": electrons.model_dump_json(),
        "orbitals": density.orbitals.coefficients,
        "orbital_energies_hartree": density.orbitals.energies,
        "energy_hartree": density.orbitals.total_energy,
        "fit": density.fit,
    }
    by_element = basis_by_element(electrons.basis.name, geometry.symbols)
    settings = {**electrons.model_dump(), "basis_by_element": by_element, **(header or {})}
    write_arrays(path, arrays, settings)


@reader
def read_density(path: PathLike) -> Density:
    stored = read_arrays(path)
    return Density(
        Geometry(tuple(stored["symbols"].tolist()), stored["coords_bohr"]),
        Electrons.model_validate_json(str(stored["electrons"])),
        Orbitals(
            stored["orbitals"], stored["orbital_energies_hartree"], float(stored["energy_hartree"])
        ),
        stored["fit"],
    )
