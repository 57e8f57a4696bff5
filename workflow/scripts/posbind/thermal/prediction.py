"""The conformers that a shortlist leaves out: predicted from the solved ones, with their errors.

The weighting energy and ε_b are each regressed on what the cheap levels know of a conformer. So
the cheap energies only ever serve to predict the one kind of energy that weights the gas.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from posbind.conformers.search import Found
from posbind.geometry import mean_radius
from posbind.thermal.ensemble import Conformer, state
from posbind.units import KELVIN, MEV, Array

# A prior that each descriptor's effect is about as large as what all of them leave unexplained.
_RIDGE = 1.0
_DRAWS = 400


def descriptors(conformer: Found) -> list[float]:
    """The force field's and GFN2-xTB's energies in meV, the dipole, the size, and who found it."""
    own = conformer.survey
    energies = [conformer.energy / MEV, own.energy / MEV]
    return [*energies, own.dipole, mean_radius(own.geometry), float(own.origin == "xtb")]


class Regression:
    """Bayesian linear regression. Arrays follow the conformers, of which some are solved."""

    def __init__(self, conformers: Sequence[Conformer]):
        self.solved = np.array([c.binding_meV is not None for c in conformers])
        raw = np.array([c.descriptors for c in conformers])
        raw -= raw.mean(axis=0)
        self.cheap_energies = raw[:, :2].mean(axis=1)
        design = np.column_stack([np.ones(len(raw)), raw / np.maximum(raw.std(axis=0), 1e-6)])
        seen = design[self.solved]
        precision = seen.T @ seen + _RIDGE * np.diag([0] + [1] * raw.shape[1])
        self._hat = design @ np.linalg.solve(precision, seen.T)
        self._loadings = design @ np.linalg.cholesky(np.linalg.inv(precision))
        self.degrees_of_freedom = len(seen) - float(np.trace(self._hat[self.solved]))

    @property
    def shares(self) -> Array:
        """How much each solved value counts in each conformer's, indexed [conformer, solved]."""
        shares = self._hat.copy()
        shares[self.solved] = np.eye(shares.shape[1])
        return shares

    def filled(self, values: Array) -> Array:
        """The solved conformers' values as they are, and predictions for the others."""
        return self.shares @ values[self.solved]

    def errors(self, values: Array, generator: np.random.Generator) -> Array:
        """Draws of what `filled` misses, indexed [draw, conformer]."""
        residuals = values[self.solved] - self._hat[self.solved] @ values[self.solved]
        scatter = np.sqrt(residuals @ residuals / self.degrees_of_freedom)
        shared = generator.normal(size=(_DRAWS, self._loadings.shape[1])) @ self._loadings.T
        return np.asarray(scatter * (shared + generator.normal(size=shared.shape)) * ~self.solved)


def predicted(conformers: Sequence[Conformer]) -> list[Conformer]:
    """With an energy and binding energies for each that is not solved."""
    fit = Regression(conformers)
    energies = np.array([c.energy_meV for c in conformers]) - fit.cheap_energies
    energies = fit.filled(energies) + fit.cheap_energies
    indices = range(max(1, *(len(c.binding_meV or []) for c in conformers)))
    states = [fit.filled(np.array([state(c.binding_meV, i) for c in conformers])) for i in indices]
    return [
        c
        if c.binding_meV is not None
        else replace(c, energy_meV=energy, cheap_binding_meV=[b for b in binding if b > 0])
        for c, energy, binding in zip(
            conformers, energies.tolist(), np.transpose(states).tolist(), strict=True
        )
    ]


def prediction_error(
    conformers: Sequence[Conformer], binding: Array, temperature: float, xi: float, index: int = 0
) -> tuple[float, float]:
    """The standard error of one state's mean, from both regressions, and its degrees of freedom.

    It is found by drawing the errors, since an energy's can exceed kT. For a state above the
    first, the mean is over the conformers that have it.
    """
    fit, generator = Regression(conformers), np.random.default_rng(0)
    energies = np.array([c.energy_meV for c in conformers])
    counted = (binding > 0) | (index == 0)
    degeneracies = np.array([c.degeneracy for c in conformers])[counted]

    def means(energies: Array, binding: Array) -> Array:
        own = xi * energies[:, counted] * MEV / KELVIN
        above = own - own.min(axis=1, keepdims=True)
        weights = degeneracies * np.exp(-above / max(temperature, 1e-6))
        return np.asarray((weights * binding[:, counted]).sum(axis=1) / weights.sum(axis=1))

    drawn = means(
        energies + fit.errors(energies - fit.cheap_energies, generator),
        np.maximum(binding + fit.errors(binding, generator), 0),
    )
    misses = drawn - means(energies[None], binding[None])
    return float(np.sqrt(np.mean(misses**2))), fit.degrees_of_freedom
