"""What the 1/r³ and 1/r⁴ tails add: beyond the grid, and in the partial waves that are left out."""

import math
from dataclasses import dataclass

import numpy as np

from posbind.positron.grid import Grid
from posbind.scattering.potential import Potential
from posbind.scattering.shells import Shells
from posbind.scattering.waves import free_waves, gauss_nodes, harmonics, momenta, sphere
from posbind.units import Array

# In radians of a wave. Beyond it, a product of two waves is replaced by its mean.
_FOLLOWED_FOR = 120.0
_LAST_MOMENTUM = 400


@dataclass(frozen=True, eq=False)
class Tails:
    """V = `cubic`/r³ + `quartic`/r⁴ beyond `start`, each a matrix between channels."""

    start: float
    cubic: Array
    quartic: Array
    quadrupole: Array

    @property
    def polarizability(self) -> float:
        """α, averaged over directions, in V = −α/2r⁴."""
        return float(-2 * self.quartic[0, 0])

    def between(self, k: float) -> Array:
        """⟨F|V|F⟩ beyond `start`, with every J before every G."""
        highest = math.isqrt(len(self.cubic)) - 1
        ls, edges = momenta(highest), [k * self.start]
        while edges[-1] < k * self.start + _FOLLOWED_FOR:
            edges.append(edges[-1] + min(edges[-1], 4.0))
        bounds = np.array(edges) / k
        r, weights = (own.ravel() for own in gauss_nodes(bounds[:-1], bounds[1:], 8))
        waves = np.hstack(list(free_waves(k, highest, r)[:, :, ls]))
        phases = np.concatenate([ls, ls - 1]) * np.pi / 2
        mean = np.cos(phases[:, None] - phases) / (2 * k**2)
        total = np.zeros_like(mean)
        for power, angular in ((3, self.cubic), (4, self.quartic)):
            radial = (waves.T * weights * r ** (2 - power)) @ waves
            total += np.tile(angular, (2, 2)) * (
                radial + mean / ((power - 1) * bounds[-1] ** (power - 1))
            )
        return total

    def phase_above(self, k: float, highest: int) -> float:
        """Σ_{l > L} (2l + 1) δ_l, with δ_l = παk²/[(2l − 1)(2l + 1)(2l + 3)]."""
        return (
            np.pi * self.polarizability * k**2 * (1 / (2 * highest + 1) + 1 / (2 * highest + 3)) / 4
        )

    def cross_section_above(self, k: float, highest: int) -> float:
        """Born's (4π/k²) Σ K² over the elements with an l above L.

        The quadrupole couples l to l and to l ± 2, with ∫ j_l j_l′ dr/r = 1/2l(l + 1) and
        1/6(l + 1)(l + 2).
        """
        n = np.arange(highest + 1.0, _LAST_MOMENTUM)
        odd = (2 * n - 1) * (2 * n + 1) * (2 * n + 3)
        polarization = 4 * np.pi**3 * (self.polarizability * k) ** 2 * ((2 * n + 1) / odd**2).sum()
        alike = (2 * n + 1) ** 2 / (odd * n * (n + 1))
        unlike = 1 / (3 * (2 * n - 1) * n * (n - 1))
        return float(polarization + (self.quadrupole**2).sum() * (alike + unlike).sum())


def tails_of(potential: Potential, shells: Shells, highest: int) -> Tails:
    """What the quadrupole leaves of V on the grid's last sphere is taken to fall as 1/r⁴."""
    directions, areas = sphere(2 * highest + 5)
    start, angular = float(shells.edges[-1]), harmonics(directions, highest)
    cubic = harmonics(directions, 2)[:, 4:] @ potential.quadrupole
    quartic = (
        start**4 * potential.on(Grid(shells.centre + start * directions, areas)) - start * cubic
    )
    cubic, quartic = ((angular.T * areas * own) @ angular for own in (cubic, quartic))
    return Tails(start, cubic, quartic, potential.quadrupole)
