"""Harmonic vibrations at a Hartree-Fock minimum."""

import logging
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from posbind.electronic.basis import build_mol
from posbind.electronic.memory import BASE_MEMORY_MB
from posbind.electronic.optimize import optimize_geometry
from posbind.electronic.scf import stock_scf
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry, internal_motions
from posbind.settings import OrbitalBasis
from posbind.storage import PathLike, Record, read_arrays, reader, write_arrays
from posbind.units import ANGSTROM, WAVENUMBER, Array

log = logging.getLogger(__name__)

# Below this, the sign of a curvature is numerical noise on a free rotor.
FREE_ROTOR = 25 * WAVENUMBER


@dataclass(frozen=True, eq=False)
class ForceConstants:
    """A minimum and its Cartesian Hessian, of shape (3N, 3N)."""

    geometry: Geometry
    hessian: Array


def normal_modes(constants: ForceConstants) -> tuple[Array, Array]:
    """Ascending frequencies, negative if imaginary, and displacements [mode, atom, axis]."""
    geometry = constants.geometry
    roots = np.repeat(np.sqrt(geometry.masses), 3)
    internal = internal_motions(geometry, geometry.masses)
    weighted = constants.hessian / np.outer(roots, roots)
    squares, vectors = np.linalg.eigh(internal.T @ weighted @ internal)
    displacements = ((internal @ vectors).T / roots).reshape(len(squares), -1, 3)
    return np.sign(squares) * np.sqrt(np.abs(squares)), displacements


def is_ch_stretch(constants: ForceConstants) -> np.ndarray:
    """For each mode, whether more than half of it lies in the stretching of C–H bonds."""
    geometry = constants.geometry
    symbols, coords = np.array(geometry.symbols), geometry.coords
    close = np.linalg.norm(coords[:, None] - coords, axis=2) < 1.3 * ANGSTROM
    bonds = np.argwhere(close & (symbols[:, None] == "C") & (symbols == "H"))
    roots = np.sqrt(geometry.masses)[:, None]
    modes = (normal_modes(constants)[1] * roots).reshape(-1, coords.size)
    if not len(bonds):
        return np.zeros(len(modes), dtype=bool)
    stretches = np.zeros((len(bonds), *coords.shape))
    for stretch, (carbon, hydrogen) in zip(stretches, bonds, strict=True):
        stretch[hydrogen] = coords[hydrogen] - coords[carbon]
        stretch[carbon] = -stretch[hydrogen]
    space = scipy.linalg.orth((stretches / roots).reshape(len(bonds), -1).T)
    return np.asarray(((modes @ space) ** 2).sum(axis=1) > 0.5)


def _analytic_hessian(geometry: Geometry, basis: OrbitalBasis, memory_mb: float) -> Array:
    # PySCF overshoots its own limit while it contracts the integrals' derivatives.
    allowance = max(BASE_MEMORY_MB, 0.6 * memory_mb)
    solver = stock_scf(build_mol(geometry, basis.name, basis.cartesian), allowance).Hessian()
    solver.max_memory = allowance
    log.info("Computing the Hessian")
    size = geometry.coords.size
    hessian = solver.kernel().transpose(0, 2, 1, 3).reshape(size, size)
    return np.asarray((hessian + hessian.T) / 2)


def force_constants(minimum: Geometry, basis: OrbitalBasis, memory_mb: float) -> ForceConstants:
    """At a geometry optimized in the same basis. A saddle is left downhill and optimized again."""
    for retries in (2, 1, 0):
        constants = ForceConstants(minimum, _analytic_hessian(minimum, basis, memory_mb))
        frequencies, displacements = normal_modes(constants)
        if frequencies[0] > -FREE_ROTOR:
            return constants
        log.warning("A saddle, with a frequency of %.0fi cm⁻¹", -frequencies[0] / WAVENUMBER)
        if retries:
            pushed = minimum.coords + 0.4 * displacements[0] / np.abs(displacements[0]).max()
            minimum, _ = optimize_geometry(Geometry(minimum.symbols, pushed), basis, memory_mb)
    raise ConvergenceError(
        "the geometry stays a saddle, with an imaginary frequency. Try another `frequency_basis`."
    )


def write_force_constants(
    path: PathLike, constants: ForceConstants, basis: OrbitalBasis, header: Record | None = None
) -> None:
    geometry = constants.geometry
    arrays = {
        "symbols": geometry.symbols,
        "coords_bohr": geometry.coords,
        "hessian_au": constants.hessian,
    }
    write_arrays(path, arrays, basis.model_dump() | (header or {}))


@reader
def read_force_constants(path: PathLike) -> ForceConstants:
    stored = read_arrays(path)
    geometry = Geometry(tuple(stored["symbols"].tolist()), stored["coords_bohr"])
    return ForceConstants(geometry, stored["hessian_au"])
