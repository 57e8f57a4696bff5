"""Geometries by GFN2-xTB (Bannwarth, Ehlert and Grimme, J. Chem. Theory Comput. 15, 1652, 2019)."""

import numpy as np
import scipy
from rdkit import Chem
from tblite.exceptions import TBLiteRuntimeError
from tblite.interface import Calculator, Result

from posbind.conformers.forcefield import force_field_hessian, has_mmff_parameters
from posbind.conformers.saddles import Relaxed, downhill_from
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry, internal_motions
from posbind.units import Array

# In hartree per bohr: what the optimizer aims at, and the most that it may leave.
FORCE_TOLERANCE, _FORCE_LIMIT = 1e-5, 1e-4
MAX_STEPS = 1500
_HESSIAN_STEP = 0.01
# In hartree per bohr²: a bond's stiffness, and the least that a first step may assume.
_STIFF, _SOFT = 0.7, 0.004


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
            self._last = last = self._calculator.singlepoint(self._last)
        except TBLiteRuntimeError as error:
            raise ConvergenceError(
                f"GFN2-xTB failed ({error}). Use `geometry: hf`, or give a structure as a `file`."
            ) from None
        return float(last.get("energy")), last.get("gradient").ravel()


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


def xtb_stationary(mol: Chem.Mol, start: Geometry) -> Relaxed:
    """The nearest point without forces, which may be a saddle."""
    surface, coords = _Surface(start), start.coords.ravel()
    for inverse in (_first_inverse_hessian(mol, start), np.eye(len(coords)) / _STIFF):
        options = {"gtol": FORCE_TOLERANCE, "maxiter": MAX_STEPS, "hess_inv0": inverse}
        result = scipy.optimize.minimize(surface, coords, jac=True, method="BFGS", options=options)
        coords = result.x
        if np.abs(result.jac).max() < _FORCE_LIMIT:
            return Geometry(start.symbols, coords.reshape(-1, 3)), float(result.fun)
    raise ConvergenceError(
        "the GFN2-xTB geometry did not converge. Use `geometry: hf`, or give a `file`."
    )


def _softest(geometry: Geometry) -> tuple[float, Array]:
    curvatures, directions = xtb_curvatures(geometry)
    return float(curvatures[0]), directions[:, 0]


def xtb_minimum(mol: Chem.Mol, start: Geometry) -> Relaxed:
    """The nearest minimum, and its energy."""
    return downhill_from(xtb_stationary(mol, start), lambda g: xtb_stationary(mol, g), _softest)
