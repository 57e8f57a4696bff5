"""The γ line of a positron state: w(ε) ∝ Σ_i ∫_{P > 2|ε|/c} ⟨|A_i|²⟩ P dP.

A_i(P) = ∫ e^(−iP·r) √γ(r) ψ(r) φ_i(r) d³r, with γ(r) the enhancement in an electron gas.
"""

from collections.abc import Callable

import numpy as np
from scipy.integrate import cumulative_simpson
from scipy.optimize import brentq

from posbind.electronic.density import Density
from posbind.gamma.line import KEV_PER_MOMENTUM, STEP_KEV, GammaLine
from posbind.gamma.momentum import momentum_density
from posbind.gamma.quadrature import MARGIN, SPACING, Quadrature, quadrature_for
from posbind.positron.annihilation import RATE_PER_CONTACT_DENSITY, basis_values
from posbind.positron.basis import positron_mol
from posbind.positron.solution import Solution
from posbind.scattering.result import Scattering
from posbind.scattering.solve import thermal_amplitude
from posbind.units import EV, Array

# Orbitals bound more deeply are the core: lithium's 1s and bromine's 3d, but not neon's 2s.
CORE_IONIZATION = 55 * EV
_LAST_SHIFT_KEV = 50.0
# Cutting off the orbitals' tails widens the line, so the lattice grows until its last bohr holds
# less than this share of the pairs. The width is then too large by about twice that share.
RIM_SHARE, _WIDEST_MARGIN = 1.5e-3, 16.0


def gas_enhancement(rs: Array) -> Array:
    """γ = 1 + 1.23 r_s + 0.8295 r_s^1.5 − 1.26 r_s² + 0.3286 r_s^2.5 + r_s³/6.

    Boroński and Nieminen, Phys. Rev. B 34, 3820 (1986), for one positron in an electron gas.
    """
    root = np.sqrt(rs)
    return np.asarray(1 + rs * (1.23 + 0.8295 * root + rs * (-1.26 + 0.3286 * root + rs / 6)))


def cap_on_rs(rs: Array, pairs: Array, contact: float) -> float | None:
    """The cap at which ∫ γ n |ψ|² is `contact`, or None. `pairs` is n|ψ|² times the weights."""

    def excess(cap: float) -> float:
        return float(gas_enhancement(np.minimum(rs, cap)) @ pairs - contact)

    if excess(np.inf) < 0:
        return None
    if excess(0) >= 0:
        return 0.0
    return float(
        np.expm1(brentq(lambda x: excess(np.expm1(x)), 0, np.log(2 + rs.max()), xtol=1e-5))
    )


def doppler_line(quadrature: Quadrature, amplitudes: Array) -> Array:
    """w at each STEP_KEV from 0, for f_i given as [function, point]. Its area is Σ_i ∫ f_i²."""
    sizes = np.arange(0, _LAST_SHIFT_KEV + STEP_KEV / 2, STEP_KEV) / KEV_PER_MOMENTUM
    weighted = momentum_density(quadrature, amplitudes, sizes) * sizes
    above = cumulative_simpson(weighted[::-1], dx=sizes[1], initial=0)[::-1]
    return np.asarray(np.maximum(above, 0) / (4 * np.pi**2 * KEV_PER_MOMENTUM))


def orbitals_on(quadrature: Quadrature, density: Density) -> Array:
    """√2 φ_i, [orbital, point], so that the squares add up to n."""
    mol, grid = density.mol, quadrature.grid
    coefficients = np.sqrt(2) * density.orbitals.coefficients
    values = np.empty((coefficients.shape[1], len(grid.weights)), np.float32)
    for part in grid.parts():
        values[:, part] = coefficients.T @ basis_values(mol, grid.points[part]).T
    return values


def _pair_amplitudes(
    quadrature: Quadrature, density: Density, positron: Callable[[Array], Array], contact: float
) -> tuple[Array, float | None]:
    """√γ ψ √2 φ_i as [orbital, point], and the cap on r_s."""
    grid, amplitudes = quadrature.grid, orbitals_on(quadrature, density)
    psi = np.concatenate([positron(grid.points[part]) for part in grid.parts()])
    electrons = np.einsum("ip,ip->p", amplitudes, amplitudes).astype(float) + 1e-30
    rs = np.cbrt(3 / (4 * np.pi * electrons))
    cap = cap_on_rs(rs, grid.weights * electrons * psi**2, contact)
    amplitudes *= psi * np.sqrt(gas_enhancement(rs if cap is None else np.minimum(rs, cap)))
    return amplitudes, cap


def line_of_state(
    density: Density,
    positron: Callable[[Array], Array],
    contact: float,
    is_bound: bool,
    spacing: float = SPACING,
) -> GammaLine:
    """`positron` gives ψ at points, and `contact` is its Σ_i γ_i ∫ |φ_i|² |ψ|² d³r."""
    margin = MARGIN
    while True:
        quadrature = quadrature_for(density.geometry, spacing, margin)
        amplitudes, cap = _pair_amplitudes(quadrature, density, positron, contact)
        pairs = np.einsum("ip,ip->p", amplitudes, amplitudes) * quadrature.grid.weights
        # A tail that reaches further also falls more slowly, and leaves more beyond the rim.
        excess = pairs[quadrature.rim].sum() / pairs.sum() * margin / MARGIN / RIM_SHARE
        if excess < 1 or margin >= _WIDEST_MARGIN:
            break
        # The pairs thin out about threefold in a bohr.
        margin = min(margin + 0.5 + np.log(excess), _WIDEST_MARGIN)
    is_core, scale = (
        -density.orbitals.energies > CORE_IONIZATION,
        RATE_PER_CONTACT_DENSITY if is_bound else 1.0,
    )
    core, valence = (
        scale * doppler_line(quadrature, amplitudes[own]) for own in (is_core, ~is_core)
    )
    state = "bound" if is_bound else "scattering"
    return GammaLine(state, scale * contact, cap, STEP_KEV, core.tolist(), valence.tolist())


def compute_gamma(density: Density, solution: Solution, scattering: Scattering) -> GammaLine | None:
    """From the deepest bound state, or else the thermal wave. A polar molecule has no such wave."""
    mol = positron_mol(density.geometry, solution.positron_basis(), solution.cartesian)
    if solution.binding_meV:
        deepest, contact = (
            np.array(solution.coefficients[0]),
            solution.enhanced_contact_density_au[0],
        )
        return line_of_state(density, lambda at: basis_values(mol, at) @ deepest, contact, True)
    if (waves := scattering.waves) is None:
        return None
    amplitude = thermal_amplitude(density.geometry, mol, waves)
    return line_of_state(density, amplitude, waves.thermal_zeff, False)
