"""The energy that decides between the cheap levels' shapes."""

from posbind.conformers.energies import dispersion_energy
from posbind.electronic.basis import build_mol
from posbind.electronic.fock import FittedRepulsion
from posbind.electronic.kohn_sham import kohn_sham
from posbind.geometry import Geometry

# The same under every model and basis, so that a label has one meaning.
BASIS = "def2-SVPD"


def pbe_d4_energy(geometry: Geometry, memory_mb: float) -> float:
    repulsion = FittedRepulsion(build_mol(geometry, BASIS), memory_mb, precise=False)
    solved = kohn_sham(repulsion, memory_mb, repulsion.spare_mb)
    return solved.occupied.total_energy + dispersion_energy(geometry, "pbe")
