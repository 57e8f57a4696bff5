"""A molecule's Hartree-Fock minimum: the optimizer, helped by the force field and then checked."""

from pathlib import Path

import numpy as np

from posbind.conformers.forcefield import force_field_hessian, has_mmff_parameters, mmff_failure
from posbind.conformers.identity import check_identity
from posbind.conformers.saddles import downhill_from
from posbind.conformers.xtb import xtb_curvatures
from posbind.electronic.gradient import hartree_fock_gradient
from posbind.electronic.optimize import optimize_geometry
from posbind.geometry import Geometry
from posbind.molecules.molecule import Molecule
from posbind.settings import OrbitalBasis
from posbind.units import Array

_SOFT_MODES = 4
_STEP_BOHR = 0.02


def _softest(geometry: Geometry, basis: OrbitalBasis, memory_mb: float) -> tuple[float, Array]:
    """Hartree-Fock's lowest curvature among the few motions that GFN2-xTB finds softest."""
    directions = xtb_curvatures(geometry)[1][:, :_SOFT_MODES]
    orbitals, at_rest = hartree_fock_gradient(geometry, basis, memory_mb)
    rows = []
    for direction in directions.T:
        moved = Geometry(geometry.symbols, geometry.coords + _STEP_BOHR * direction.reshape(-1, 3))
        _, gradient = hartree_fock_gradient(moved, basis, memory_mb, orbitals.coefficients)
        rows.append((gradient - at_rest).ravel() @ directions / _STEP_BOHR)
    curvatures, vectors = np.linalg.eigh((np.array(rows) + np.transpose(rows)) / 2)
    return float(curvatures[0]), directions @ vectors[:, 0]


def hartree_fock_minimum(
    molecule: Molecule,
    label: str,
    start: Geometry,
    basis: OrbitalBasis,
    memory_mb: float,
    checkpoint: Path | None = None,
) -> tuple[Geometry, float]:
    """`start` is the conformer's starting geometry. It must end up as the same molecule.

    An alkane is not searched for saddles, as MMFF94 has its minima right.
    """
    mol = molecule.mol
    at_mmff_minimum = (
        molecule.structure is None and has_mmff_parameters(mol) and not mmff_failure(mol)
    )
    model = force_field_hessian(mol, start) if at_mmff_minimum else None
    relaxed = optimize_geometry(start, basis, memory_mb, model, checkpoint)
    if not molecule.is_alkane:
        relaxed = downhill_from(
            relaxed,
            relax=lambda geometry: optimize_geometry(geometry, basis, memory_mb),
            softest=lambda geometry: _softest(geometry, basis, memory_mb),
        )
    check_identity(molecule, label, relaxed[0], "Hartree-Fock")
    return relaxed
