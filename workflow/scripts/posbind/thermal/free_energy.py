"""What a conformer's vibration and rotation add to its weight.

The vibrations are quantum and harmonic, with their zero-point energy; the rotor is rigid and
classical. The symmetry number is left out, as the degeneracy already holds it.
"""

from collections.abc import Sequence

import numpy as np

from posbind.conformers.sampling import boltzmann_factors
from posbind.thermal.ensemble import Conformer
from posbind.units import KELVIN, MEV, Array


def _zero_point(conformers: Sequence[Conformer]) -> Array:
    return np.array([sum(c.modes_meV) for c in conformers]) * MEV / 2


def _log_states(conformers: Sequence[Conformer], temperature: float) -> Array:
    """ln Z of vibration above the zero point and of rotation, less that of the first conformer."""
    modes = np.array([c.modes_meV for c in conformers]) * MEV
    logarithm = np.log([c.inertia_au for c in conformers]).sum(axis=1) / 2
    if np.isinf(temperature):
        logarithm -= np.log(modes).sum(axis=1)
    elif temperature > 0:
        logarithm -= np.log(-np.expm1(-modes / KELVIN / temperature)).sum(axis=1)
    return np.asarray(logarithm - logarithm[0])


def thermal_weights(conformers: Sequence[Conformer], temperature: float, xi: float) -> Array:
    """exp(−(ξE + F)/kT), up to a factor. F is zero for conformers that have no modes."""
    energies = xi * np.array([c.energy_meV for c in conformers]) * MEV + _zero_point(conformers)
    factors = boltzmann_factors(energies, temperature)
    return np.asarray(factors * np.exp(_log_states(conformers, temperature)))


def free_energies_mev(conformers: Sequence[Conformer], temperature: float, xi: float) -> Array:
    """ξE + F above the first conformer's, at a finite temperature."""
    motion = _zero_point(conformers) - KELVIN * temperature * _log_states(conformers, temperature)
    total = xi * np.array([c.energy_meV for c in conformers]) + motion / MEV
    return np.asarray(total - total[0])
