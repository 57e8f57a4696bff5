"""Geometries by GFN2-xTB (Bannwarth, Ehlert and Grimme, J. Chem. Theory Comput. 15, 1652, 2019)."""

from collections.abc import Callable, Mapping

import numpy as np
import scipy
from rdkit import Chem
from tblite.exceptions import TBLiteRuntimeError
from tblite.interface import Calculator, Result
from threadpoolctl import ThreadpoolController

from posbind.conformers.forcefield import force_field_hessian, has_mmff_parameters
from posbind.conformers.saddles import Relaxed, downhill_from
from posbind.conformers.torsions import Dihedral, angles, torsion_gradient, wrapped
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry, internal_motions
from posbind.units import Array

# In hartree per bohr: what the optimizer aims at, and the most that it may leave.
FORCE_TOLERANCE, _FORCE_LIMIT = 1e-5, 1e-4
MAX_STEPS = 1500
_HESSIAN_STEP = 0.01
# In hartree per bohr²: a bond's stiffness, and the least that a first step may assume.
_STIFF, _SOFT = 0.7, 0.004
# In hartree per radian². A held torsion yields by less than a degree.
_HOLD = 1.0
_POOLS = ThreadpoolController()


class _Surface:
    """Energy and gradient, with each calculation started from the charges of the last."""

    def __init__(self, geometry: Geometry):
        self._calculator = Calculator("GFN2-xTB", geometry.charges.astype(int), geometry.coords)
        self._calculator.set("verbosity", 0)
        self._calculator.set("accuracy", 0.05)
        self._last: Result | None = None

    def __call__(self, coords: Array) -> tuple[float, Array]:
        try:
            self._calculator.update(coords.reshape(-1, 3))
            # tblite's threads gain nothing here, and cost tenfold while another program is busy.
            with _POOLS.limit(limits=1):
                self._last = last = self._calculator.singlepoint(self._last)
        except TBLiteRuntimeError as error:
            raise ConvergenceError(
                f"GFN2-xTB failed ({error}). Use `geometry: hf`, or give a structure as a `file`."
            ) from None
        return float(last.get("energy")), last.get("gradient").ravel()

    @property
    def dipole(self) -> Array:
        assert self._last is not None
        return np.asarray(self._last.get("dipole"))


def xtb_dipole(geometry: Geometry) -> float:
    """The size of the dipole moment."""
    surface = _Surface(geometry)
    surface(geometry.coords)
    return float(np.linalg.norm(surface.dipole))


def xtb_curvatures(geometry: Geometry) -> tuple[Array, Array]:
    """The Hessian's eigenvalues without rigid motions, ascending, and its vectors as columns."""
    surface, coords = _Surface(geometry), geometry.coords.ravel()
    motions = internal_motions(geometry)
    rows = [
        surface(coords + step)[1] - surface(coords - step)[1] for step in _HESSIAN_STEP * motions.T
    ]
    hessian = np.array(rows) @ motions / (2 * _HESSIAN_STEP)
    curvatures, vectors = np.linalg.eigh((hessian + hessian.T) / 2)
    return curvatures, motions @ vectors


def _first_inverse_hessian(mol: Chem.Mol, geometry: Geometry) -> Array:
    """MMFF94's, made positive, which spares most of the steps."""
    if not has_mmff_parameters(mol):
        return np.eye(geometry.coords.size) / _STIFF
    values, vectors = np.linalg.eigh(np.nan_to_num(force_field_hessian(mol, geometry)))
    inverse = vectors / (np.abs(values) + _SOFT) @ vectors.T
    return (inverse + inverse.T) / 2


def _relaxed(
    start: Geometry, surface: Callable[[Array], tuple[float, Array]], first_inverse: Array
) -> Relaxed:
    coords = start.coords.ravel()
    for inverse in (first_inverse, np.eye(len(coords)) / _STIFF):
        options = {"gtol": FORCE_TOLERANCE, "maxiter": MAX_STEPS, "hess_inv0": inverse}
        result = scipy.optimize.minimize(surface, coords, jac=True, method="BFGS", options=options)
        coords = result.x
        if np.abs(result.jac).max() < _FORCE_LIMIT:
            return Geometry(start.symbols, coords.reshape(-1, 3)), float(result.fun)
    raise ConvergenceError(
        "the GFN2-xTB geometry did not converge. Use `geometry: hf`, or give a `file`."
    )


def xtb_stationary(mol: Chem.Mol, start: Geometry) -> Relaxed:
    """The nearest point without forces, which may be a saddle."""
    return _relaxed(start, _Surface(start), _first_inverse_hessian(mol, start))


def xtb_held(mol: Chem.Mol, start: Geometry, held: Mapping[Dihedral, float]) -> Relaxed:
    """Relaxed with these dihedrals held at these angles, in degrees."""
    surface, dihedrals, targets = _Surface(start), list(held), np.array(list(held.values()))

    def misses(coords: Array) -> tuple[Array, Array]:
        """In radians, and the gradient of each."""
        here = Geometry(start.symbols, coords.reshape(-1, 3))
        slopes = np.zeros((len(held), *here.coords.shape))
        for slope, atoms in zip(slopes, map(list, dihedrals), strict=True):
            slope[atoms] = torsion_gradient(here.coords[atoms])
        return np.radians(wrapped(angles(here, dihedrals) - targets)), slopes.reshape(len(held), -1)

    def restrained(coords: Array) -> tuple[float, Array]:
        (energy, gradient), (miss, slopes) = surface(coords), misses(coords)
        return energy + _HOLD * float(miss @ miss) / 2, gradient + _HOLD * miss @ slopes

    _, slopes = misses(start.coords)
    hessian = np.linalg.inv(_first_inverse_hessian(mol, start)) + _HOLD * slopes.T @ slopes
    inverse = np.linalg.inv(hessian)
    geometry, _ = _relaxed(start, restrained, (inverse + inverse.T) / 2)
    return geometry, surface(geometry.coords)[0]


def _softest(geometry: Geometry) -> tuple[float, Array]:
    curvatures, directions = xtb_curvatures(geometry)
    return float(curvatures[0]), directions[:, 0]


def xtb_off_saddle(mol: Chem.Mol, stationary: Relaxed) -> Relaxed:
    """The same point if it is a minimum, or else the one downhill from it."""
    return downhill_from(stationary, lambda g: xtb_stationary(mol, g), _softest)


def xtb_minimum(mol: Chem.Mol, start: Geometry) -> Relaxed:
    """The nearest minimum, and its energy."""
    return xtb_off_saddle(mol, xtb_stationary(mol, start))
