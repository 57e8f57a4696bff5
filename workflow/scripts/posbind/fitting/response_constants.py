"""Fit the response model's five constants to measured binding energies, and to nothing else.

λ and c are fitted by least squares, and σ, n₀ and p picked from a few values each. A molecule's
leave-one-out prediction repeats both steps without it.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.linalg
from scipy.optimize import least_squares

from posbind.electronic.density import Density
from posbind.fitting.molecules import is_scaled
from posbind.fitting.sensitivity import Sensitivity, ThermalSensitivity
from posbind.molecules.measured import measurements
from posbind.positron.basis import positron_mol
from posbind.positron.grid import positron_grid
from posbind.positron.response import polarization_potential, positronium_potential
from posbind.positron.states import orthonormal_basis
from posbind.positron.static import static_potential_at
from posbind.settings import ResponseModel
from posbind.storage import Record
from posbind.thermal.average import thermal_average
from posbind.thermal.ensemble import Ensemble, state
from posbind.units import MEV, Array

SIGMAS = (0.5, 0.8, 1.1)
SHAPES = tuple(itertools.product((3e-5, 1e-4, 3e-4), (0.0, 0.5, 1.0, 1.5)))
VARIANTS = tuple(itertools.product(SIGMAS, SHAPES))
TERMS = [f"polarization {s}" for s in SIGMAS] + [f"positronium {n0} {p}" for n0, p in SHAPES]
_START = np.array([1.0, 0.03])


def tabulate_variants(density: Density, model: ResponseModel) -> Sensitivity:
    """Every variant's terms, among the lowest states of the extreme variants."""
    mol = positron_mol(density.geometry, model.basis)
    basis, grid = orthonormal_basis(mol), positron_grid(mol, model.grid)
    polarization = polarization_potential(density, grid, SIGMAS)
    positronium = positronium_potential(density, grid, SHAPES)
    static = static_potential_at(grid.points, density)
    extremes = np.array([static, *polarization[[0, -1]], *positronium[[0, -1]]])
    fixed, narrow, wide, even, selective = grid.matrices(mol, basis, extremes)
    fixed += basis.T @ mol.intor("int1e_kin") @ basis
    trials = itertools.product(
        (0.8 * narrow, 1.1 * narrow, 1.1 * wide, 1.4 * wide), (0.018 * even, 0.05 * selective)
    )
    states = [scipy.linalg.eigh(fixed + a + b, subset_by_index=(0, 2))[1] for a, b in trials]
    space = scipy.linalg.orth(np.hstack(states), rcond=1e-5)
    terms = grid.matrices(mol, basis @ space, np.vstack([polarization, positronium]))
    return Sensitivity(TERMS, space.T @ fixed @ space, terms)


@dataclass(frozen=True, eq=False)
class _Variant:
    """All conformers of all molecules, and their weights [molecule, conformer]."""

    fixed: Array
    terms: Array
    weights: Array

    def predict(self, constants: Array) -> tuple[Array, Array]:
        """Each molecule's ε_b in meV, and its derivatives by λ and c (Hellmann-Feynman)."""
        energies, states = np.linalg.eigh(self.fixed + np.tensordot(constants, self.terms, axes=1))
        lowest, weights = states[:, :, 0], self.weights * (energies[:, 0] < 0) / -MEV
        slopes = np.einsum("ci,kcij,cj->ck", lowest, self.terms, lowest)
        return weights @ energies[:, 0], weights @ slopes

    def fit(self, measured: Array, used: np.ndarray, start: Array) -> tuple[float, Array]:
        """The sum of squared misses over the molecules `used`, and the best λ and c."""
        result = least_squares(
            lambda constants: (self.predict(constants)[0] - measured)[used],
            start,
            jac=lambda constants: self.predict(constants)[1][used],
            x_scale=_START,
            ftol=1e-6,
        )
        return 2 * result.cost, result.x


def _variants(sensitivities: Sequence[ThermalSensitivity]) -> list[_Variant]:
    conformers = [
        conformer for sensitivity in sensitivities for conformer in sensitivity.conformers
    ]
    size = max(len(conformer.fixed) for conformer in conformers)
    # Smaller subspaces are filled up with states far above the threshold.
    fixed = np.tile(np.eye(size), (len(conformers), 1, 1))
    terms = np.zeros((len(TERMS), *fixed.shape))
    for index, conformer in enumerate(conformers):
        own = slice(len(conformer.fixed))
        fixed[index, own, own], terms[:, index, own, own] = conformer.fixed, conformer.terms
    weights = scipy.linalg.block_diag(*(sensitivity.populations for sensitivity in sensitivities))
    return [
        _Variant(fixed, terms[[SIGMAS.index(sigma), len(SIGMAS) + SHAPES.index(shape)]], weights)
        for sigma, shape in VARIANTS
    ]


def fit_response(
    sensitivities: Mapping[str, ThermalSensitivity], measured_mev: Mapping[str, float]
) -> Record:
    """The constants, and each molecule's prediction with it and without it."""
    variants, names = _variants(list(sensitivities.values())), list(sensitivities)
    measured, everything = (
        np.array([measured_mev[name] for name in names]),
        np.full(len(names), True),
    )
    overall = [variant.fit(measured, everything, _START) for variant in variants]

    def best(used: np.ndarray) -> tuple[int, Array]:
        fits = [v.fit(measured, used, x) for v, (_, x) in zip(variants, overall, strict=True)]
        index = int(np.argmin([squares for squares, _ in fits]))
        return index, fits[index][1]

    def predicted(index: int, constants: Array) -> list[float]:
        return list(variants[index].predict(constants)[0].round(2).tolist())

    index, constants = best(everything)
    constants = np.array([round(constants[0], 4), round(constants[1], 5)])
    sigma, (n0, power) = VARIANTS[index]
    left_out = {
        name: predicted(*best(np.arange(len(names)) != i))[i] for i, name in enumerate(names)
    }
    return {
        "constants": {
            "scale": constants[0],
            "c_hartree": constants[1],
            "sigma_bohr": sigma,
            "n0_au": n0,
            "power": power,
        },
        "fitted_meV": dict(zip(names, predicted(index, constants), strict=True)),
        "leave_one_out_meV": left_out,
        "in_sample_rms_meV": {
            f"sigma {sigma}, n0 {n0}, p {power}": round(float(np.sqrt(squares / len(names))), 2)
            for (sigma, (n0, power)), (squares, _) in zip(VARIANTS, overall, strict=True)
        },
    }


def fit_to_measurements(
    sensitivities: Sequence[ThermalSensitivity], by_atoms: Sequence[Ensemble]
) -> Record:
    """Both follow `measurements`. A long chain is scaled by the atoms model's thermal ratio."""
    averaged = {}
    for measured, sensitivity, ensemble in zip(
        measurements(), sensitivities, by_atoms, strict=True
    ):
        ratio = 1.0
        if is_scaled(measured):
            ratio = thermal_average(ensemble).mean / state(ensemble.reference.binding_meV, 0)
        averaged[measured.name] = replace(sensitivity, populations=ratio * sensitivity.populations)
    return fit_response(averaged, {m.name: m.binding_meV for m in measurements()})
