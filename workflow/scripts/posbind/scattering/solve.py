"""From a density and a positron model to the eigenphase sum, the cross section and Z_eff."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from pyscf import gto
from pyscf.data.nist import AU2DEBYE
from scipy.interpolate import CubicSpline

from posbind.electronic.density import Density
from posbind.errors import ConvergenceError
from posbind.geometry import Geometry
from posbind.positron.annihilation import enhanced_density
from posbind.positron.basis import positron_mol
from posbind.positron.solution import Solution
from posbind.scattering.kohn import System, Wave, build_system, scattering_mol, solve_wave
from posbind.scattering.potential import dipole_moment, scattering_potential
from posbind.scattering.result import TABLE_RANGE_MEV, THERMAL_MOMENTUM, PartialWaves, Scattering
from posbind.scattering.shells import centre_of, radius_of
from posbind.scattering.waves import free_waves, harmonics, momenta
from posbind.settings import Enhancement, PositronModel, ResponseModel
from posbind.units import MEV, Array

# The table's energies, and those on either side that a Maxwellian or a beam reaches.
ENERGIES = MEV * np.concatenate(
    [np.geomspace(1e-3, 1, 10)[:-1], np.geomspace(*TABLE_RANGE_MEV, 45), [630, 800, 1000]]
)
_TOP = TABLE_RANGE_MEV[1] * MEV
# The last l may change no curve by more than this. All higher ones together then add less.
TOLERANCE = 0.01
_MOST_MOMENTUM = 14
# Between neighbouring energies: the change in the eigenphase sum or in ln Z_eff, and how often the
# step may be halved to get below it.
_LARGEST_STEP, _HALVINGS = 0.25, 10
_AT_REST = 1e-6
# At the thermal momentum, incoming waves above l = 2 do not reach the electrons.
_THERMAL_CHANNELS = 9


def molecular_system(
    density: Density, model: PositronModel | ResponseModel, enhancement: Enhancement, highest: int
) -> System:
    """What `solve_wave` needs to give the K matrix at any k, up to l = `highest`."""
    return build_system(
        density.geometry,
        positron_mol(density.geometry, model.basis, density.electrons.basis.cartesian),
        scattering_potential(density, model),
        lambda grid: enhanced_density(density, grid, enhancement),
        highest,
        model.grid if isinstance(model, ResponseModel) else "normal",
    )


def _observables(system: System, wave: Wave, k: float, limit: int) -> list[float]:
    """The eigenphase sum, σ, Z_eff and the sum of the eigenphases' sizes, up to l = `limit`.

    σ = (4π/k²) Σ |T|² = (4π/k²) Σ sin²δ. The tails stand for the higher l in the first two.
    """
    kept = slice((limit + 1) ** 2)
    phases = np.arctan(np.linalg.eigvalsh(wave.k_matrix[kept, kept]))
    elastic = 4 * np.pi / k**2 * (np.sin(phases) ** 2).sum()
    return [
        phases.sum() + system.tails.phase_above(k, limit),
        elastic + system.tails.cross_section_above(k, limit),
        wave.zeff_by_channel[kept].sum(),
        np.abs(phases).sum(),
    ]


def _modulo_pi(angles: Array) -> Array:
    return np.asarray((angles + np.pi / 2) % np.pi - np.pi / 2)


def _curves(system: System) -> tuple[Array, Array]:
    """Energies, closer across a shape resonance, and [energy, with the last l or not, value]."""
    limits = (system.highest, system.highest - 1)

    def at(energy: float) -> list[list[float]]:
        k = math.sqrt(2 * energy)
        wave = solve_wave(system, k)
        return [_observables(system, wave, k, limit) for limit in limits]

    energies, values = ENERGIES, np.array([at(energy) for energy in ENERGIES])
    for _ in range(_HALVINGS):
        steps = np.abs([_modulo_pi(np.diff(values[:, 0, 0])), np.diff(np.log(values[:, 0, 2]))])
        is_steep = steps.max(axis=0) > _LARGEST_STEP
        # A narrow resonance in the middle of a step leaves both ends alike, modulo π. Only the
        # steps on either side show it.
        steep = np.flatnonzero(np.convolve(is_steep, np.ones(3), "same"))
        if not len(steep):
            break
        middles = np.sqrt(energies[steep] * energies[steep + 1])
        values = np.insert(values, steep + 1, [at(energy) for energy in middles], axis=0)
        energies = np.insert(energies, steep + 1, middles)
    return energies, values


def partial_waves(system: System) -> PartialWaves:
    """The eigenphase sum is counted from 0 at zero energy, and a = −lim K/k."""
    energies, values = _curves(system)
    full, fewer = values[energies < 1.001 * _TOP].transpose(1, 2, 0)
    # The sum passes through zero, so its change is set against the eigenphases themselves.
    changes = [_modulo_pi(full[0] - fewer[0]) / full[3], *(fewer[1:3] / full[1:3] - 1)]
    at_rest, thermal = (solve_wave(system, k) for k in (_AT_REST, THERMAL_MOMENTUM))
    return PartialWaves(
        energies=energies,
        eigenphase_sum=np.unwrap(_modulo_pi(values[:, 0, 0]), period=np.pi),
        cross_section=values[:, 0, 1],
        zeff=values[:, 0, 2],
        scattering_length=float(-at_rest.k_matrix[0, 0] / _AT_REST),
        highest=system.highest,
        last_change=float(np.abs(changes).max()),
        thermal_zeff=float(thermal.zeff_by_channel.sum()),
        thermal_amplitudes=thermal.amplitudes[:, :_THERMAL_CHANNELS],
        thermal_coefficients=system.states @ thermal.coefficients[:, :_THERMAL_CHANNELS],
    )


def converged_waves(
    density: Density, model: PositronModel | ResponseModel, enhancement: Enhancement
) -> PartialWaves:
    """With as many partial waves as it takes, starting from 2 more than kR."""
    first = 2 + math.ceil(math.sqrt(2 * _TOP) * (radius_of(density.geometry) + 4))
    for highest in range(first, _MOST_MOMENTUM + 1, 2):
        waves = partial_waves(molecular_system(density, model, enhancement, highest))
        if waves.last_change < TOLERANCE:
            return waves
    raise ConvergenceError(
        f"This molecule is too long for scattering: partial waves up to l = {_MOST_MOMENTUM} do "
        "not converge at 0.5 eV. Ask for a shorter one."
    )


def without_waves(density: Density, solution: Solution) -> Scattering:
    """What decides the method, and all that the estimate from κ needs."""
    return Scattering(
        dipole_debye=float(np.linalg.norm(dipole_moment(density)) * AU2DEBYE),
        binding_meV=next(iter(solution.binding_meV), 0.0),
        contact_density_au=next(iter(solution.enhanced_contact_density_au), 0.0),
    )


def compute_scattering(
    density: Density,
    model: PositronModel | ResponseModel,
    solution: Solution,
    enhancement: Enhancement,
    always: bool = False,
) -> Scattering:
    """Solves partial waves where the direct Z_eff needs them, or `always` unless it is polar."""
    scattering = without_waves(density, solution)
    if scattering.method == "partial_waves" or (always and not scattering.is_polar):
        return replace(scattering, waves=converged_waves(density, model, enhancement))
    return scattering


def thermal_amplitude(
    geometry: Geometry, mol: gto.Mole, waves: PartialWaves
) -> Callable[[Array], Array]:
    """√⟨|ψ|²⟩ at points near the molecule, over the directions of a plane wave of k = 0.045.

    `mol` is the model's positron basis.
    """
    centre, mol = centre_of(geometry), scattering_mol(geometry, mol, waves.highest)
    radii = np.arange(1e-3, radius_of(geometry) + 30, 0.5)
    radial = CubicSpline(radii, free_waves(THERMAL_MOMENTUM, waves.highest, radii), axis=1)
    amplitudes, coefficients = (
        np.hstack([own.real, own.imag])
        for own in (waves.thermal_amplitudes, waves.thermal_coefficients)
    )

    def at(points: Array) -> Array:
        offsets = points - centre
        free = radial(np.linalg.norm(offsets, axis=1))[:, :, momenta(waves.highest)]
        values = np.hstack(list(free * harmonics(offsets, waves.highest))) @ amplitudes
        values += mol.eval_gto("GTOval", points) @ coefficients
        return np.asarray(np.sqrt(4 * np.pi * (values**2).sum(axis=1)))

    return at
