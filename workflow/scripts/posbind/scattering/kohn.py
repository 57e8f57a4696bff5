"""The complex form of Kohn's variational method, which has no false poles.

For each incoming channel, ψ = J + (G + iJ) T + Σ c_i χ_i, and T = K(1 − iK)⁻¹.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.linalg
from pyscf import gto

from posbind.geometry import Geometry
from posbind.positron.basis import kinetic_matrix
from posbind.positron.grid import Grid, positron_grid
from posbind.positron.states import orthonormal_basis
from posbind.scattering.potential import Potential
from posbind.scattering.result import Complex
from posbind.scattering.shells import Projected, centre_of, project, radius_of, shells_around
from posbind.scattering.tails import Tails, tails_of
from posbind.scattering.waves import (
    SOURCE_EXPONENT,
    centred_functions,
    free_waves,
    momenta,
    source_energies,
    source_strengths,
)
from posbind.units import Array

_SOFTEST, _RATIO = 1e-4, 3.0


def centred_shells(geometry: Geometry, highest: int) -> list[tuple[int, float]]:
    """The l and exponent of the Gaussians that carry each wave from the molecule outwards.

    The model's own basis lacks high l, and on hydrogen anything diffuse. Close to the atoms it is
    left alone, since the model's constants were fixed in it.
    """
    tightest = max(1.01 * SOURCE_EXPONENT, (radius_of(geometry) + 2) ** -2)
    return [
        (momentum, exponent)
        for momentum in range(highest + 1)
        for step in range(min(max(0, momentum - 2), 3), 10)
        if (exponent := _SOFTEST * _RATIO**step) < tightest
    ]


@dataclass(frozen=True, eq=False)
class System:
    """All that does not depend on the energy, in the eigenstates of H among the Gaussians."""

    highest: int
    radii: Array
    energies: Array
    states: Array
    potential: Projected
    electrons: Projected
    sources: Array
    tails: Tails


def scattering_mol(geometry: Geometry, mol: gto.Mole, highest: int) -> gto.Mole:
    """The model's positron basis `mol`, followed by the centred functions."""
    shells = centred_shells(geometry, highest)
    return gto.conc_mol(mol, centred_functions(centre_of(geometry), shells, mol.cart))


def build_system(
    geometry: Geometry,
    mol: gto.Mole,
    potential: Potential,
    electrons: Callable[[Grid], Array],
    highest: int,
    fineness: str = "normal",
) -> System:
    """`mol` is the model's positron basis, and `electrons` the density that Z_eff counts."""
    atomic, mol = positron_grid(mol, fineness), scattering_mol(geometry, mol, highest)
    softest = min(mol.bas_exp(shell).min() for shell in range(mol.nbas))
    shells = shells_around(geometry, atomic, highest, 4 / math.sqrt(softest))
    potentials, basis = (
        project(shells, mol, highest, potential.on(shells.grid)),
        orthonormal_basis(mol),
    )
    hamiltonian = basis.T @ (kinetic_matrix(mol) + potentials.bound) @ basis
    energies, vectors = scipy.linalg.eigh(hamiltonian, driver="evd")
    states = basis @ vectors
    each = [(momentum, SOURCE_EXPONENT) for momentum in range(highest + 1)]
    sources = centred_functions(shells.centre, each, mol.cart)
    overlaps = gto.intor_cross("int1e_ovlp", mol, sources)
    return System(
        highest=highest,
        radii=shells.radii.ravel(),
        energies=energies,
        states=states,
        potential=potentials.transformed(states),
        electrons=project(shells, mol, highest, electrons(shells.grid)).transformed(states),
        sources=states.T @ (overlaps @ sources.cart2sph_coeff() if mol.cart else overlaps),
        tails=tails_of(potential, shells, highest),
    )


@dataclass(frozen=True, eq=False)
class Wave:
    """The solution at one k. Each array has a column for each incoming channel.

    `amplitudes` multiply every J and then every G, and `coefficients` the system's `states`.
    """

    t_matrix: Complex
    amplitudes: Complex
    coefficients: Complex
    zeff_by_channel: Array

    @property
    def k_matrix(self) -> Array:
        """K = i(1 + S)⁻¹(1 − S), for the unitary S that is nearest to 1 + 2iT.

        Kohn's T conserves the flux only to second order. Taken as it is, it would lead a K that
        should diverge through zero instead, at the very top of a resonance.
        """
        one = np.eye(len(self.t_matrix))
        left, _, right = np.linalg.svd(one + 2j * self.t_matrix)
        unitary = left @ right
        return np.asarray(np.linalg.solve(one + unitary, 1j * (one - unitary)).real)


def solve_wave(system: System, k: float) -> Wave:
    """The scattering state of momentum k, for each incoming channel.

    With the χ eliminated, W is H − E between the J and G. For u = G + iJ, Kohn's stationary value
    is T = −2k (W_JJ − W_Ju W_uu⁻¹ W_uJ). Z_eff = 4π Σ_lm ⟨ψ_lm|Σ_i γ_i |φ_i|²|ψ_lm⟩.
    """
    highest, ls = system.highest, momenta(system.highest)
    count, waves = len(ls), free_waves(k, highest, system.radii)[:, :, ls]
    mixed, free = system.potential.between(waves)
    mixed[:, count:] += system.sources * source_strengths(k, highest)[ls]
    response = -mixed / (system.energies - k**2 / 2)[:, None]
    reduced = free + system.tails.between(k) + mixed.T @ response
    reduced[count:, count:] += np.diag(source_energies(k, highest)[ls])
    contact_mixed, contact = system.electrons.between(waves)
    crossed = response.T @ contact_mixed
    contact += crossed + crossed.T + response.T @ system.electrons.bound @ response
    regular, irregular = np.hsplit(np.eye(2 * count), 2)
    outgoing = irregular + 1j * regular
    # ⟨J|H − E|G⟩ exceeds ⟨G|H − E|J⟩ by the Wronskian, 1/2k.
    matrix = outgoing.T @ reduced @ outgoing + 0.5j / k * np.eye(count)
    # G grows as k^(−l−1), over many orders of magnitude.
    scale = np.abs(matrix.diagonal())[:, None] ** -0.5
    trial = np.linalg.solve(scale * matrix * scale.T, scale * outgoing.T @ reduced @ regular)
    amplitudes = regular - outgoing @ (scale * trial)
    return Wave(
        t_matrix=-2 * k * reduced[:count] @ amplitudes,
        amplitudes=amplitudes,
        coefficients=response @ amplitudes,
        zeff_by_channel=4 * np.pi * (amplitudes.conj() * (contact @ amplitudes)).sum(axis=0).real,
    )
