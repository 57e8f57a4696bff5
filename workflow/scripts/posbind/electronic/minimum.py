"""A molecule's Hartree-Fock minimum: the optimizer, helped by the force field and then checked."""

from pathlib import Path

from posbind.conformers.chains import backbone_angles, matches_label
from posbind.conformers.forcefield import force_field_hessian, has_mmff_parameters
from posbind.conformers.labels import parse_label
from posbind.electronic.optimize import optimize_geometry
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry
from posbind.molecules.molecule import Molecule
from posbind.settings import OrbitalBasis


def hartree_fock_minimum(
    molecule: Molecule,
    label: str,
    start: Geometry,
    basis: OrbitalBasis,
    memory_mb: float,
    checkpoint: Path | None = None,
) -> tuple[Geometry, float]:
    """`start` is the conformer's starting geometry. A chain must end up under its own label."""
    at_mmff_minimum = molecule.structure is None and has_mmff_parameters(molecule.mol)
    model = force_field_hessian(molecule.mol, start) if at_mmff_minimum else None
    geometry, energy = optimize_geometry(start, basis, memory_mb, model, checkpoint)
    if molecule.is_chain and not matches_label(geometry, parse_label(label)):
        raise ConvergenceError(
            f"Hartree-Fock moved the torsions to {backbone_angles(geometry).round().tolist()}, "
            "away from the label. Use `geometry: mmff`, or leave this conformer out."
        )
    return geometry, energy
