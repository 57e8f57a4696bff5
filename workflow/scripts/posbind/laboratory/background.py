"""What a scan holds besides the fundamentals: a smooth background, and further resonances.

The first stands for direct annihilation and for the shelf of many weak doorways. The second stands
for combination bands, and may lie anywhere. Neither is ever negative, but for a constant.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from posbind.laboratory.scan import Measured
from posbind.settings import Beam
from posbind.spectra.zeff import beam_profile
from posbind.units import MEV, Array

# The usual heights, as shares of the scan's own height at their place.
_STEP_SIZE, _RESONANCE_SIZE = 0.3, 0.1
# Beneath the highest fundamental, combination bands are so many times taller than above it.
_BENEATH = 2.0
# The share of their variance that may lie anywhere, and not only where two fundamentals add up.
_ANYWHERE = 0.25


@dataclass(frozen=True, eq=False)
class Background:
    """Each part is 1 high at most, and has a `size` that its height is expected to stay near."""

    beam: Beam
    span: tuple[float, float]
    steps: Array
    step_sizes: Array
    places: Array
    sizes: Array

    def beneath(self, highest: float) -> "Background":
        """For a highest fundamental whose resonance lies at this energy."""
        is_beneath = self.places < highest - 2 * self.beam.sigma_meV * MEV
        return replace(self, sizes=np.where(is_beneath, _BENEATH, 1) * self.sizes)

    def favouring(self, expected: Array) -> "Background":
        """With the resonances' sizes moved towards these places, and the same mean square factor.

        So a wrong assignment gains nothing merely by bringing more of the places into the scan.
        """
        distances = (self.places[:, None] - expected) / (self.beam.sigma_meV * MEV)
        # The small constant keeps the far tail of one place from drawing all to the scan's end.
        crowding = np.exp(-(distances**2) / 2).sum(axis=1) + 0.01
        variances = _ANYWHERE + (1 - _ANYWHERE) * crowding / crowding.mean()
        return replace(self, sizes=np.sqrt(variances) * self.sizes)

    def smooth(self, energies: Array) -> Array:
        """[energy, part]: soft steps that fall, and a slope that rises."""
        falling = ndtr((self.steps - energies[:, None]) / (2 * self.beam.sigma_meV * MEV))
        return np.column_stack([falling, (energies - self.span[0]) / np.ptp(self.span)])

    def resonances(self, energies: Array) -> Array:
        """[energy, resonance]."""
        return beam_profile(energies[:, None] - self.places, self.beam) / _summit(self.beam)[1]


def _summit(beam: Beam) -> tuple[float, float]:
    """Where the beam's profile is highest, and how high."""
    detunings = np.linspace(-3, 0, 61) * beam.sigma_meV * MEV
    profile = beam_profile(detunings, beam)
    return float(detunings[profile.argmax()]), float(profile.max())


def summit_shift(beam: Beam) -> float:
    """A peak's maximum lies this far from its resonance."""
    return _summit(beam)[0]


def _heights_at(places: Array, measured: Measured, beam: Beam) -> Array:
    """The smoothed scan above its lowest level, and at least its noise."""
    assert measured.errors is not None
    energies, sigma = measured.energies, beam.sigma_meV * MEV
    kernel = np.exp(-(((energies[:, None] - energies) / (0.7 * sigma)) ** 2) / 2)
    smoothed = kernel @ measured.zeff / kernel.sum(axis=1)
    return np.interp(places, energies, smoothed - smoothed.min() + measured.errors)


def background_of(measured: Measured, beam: Beam, is_local: bool) -> Background:
    """Sizes are the geometric mean of the scan's height there and that of its tallest peak.

    If `is_local`, peaks well below do not count, so that a weak peak above them stays distinct.
    """
    (low, high), sigma = measured.energies[[0, -1]], beam.sigma_meV * MEV
    reach = beam.theta_meV * MEV + 2 * sigma
    places = np.arange(max(low - 2 * sigma, 0), high + reach, sigma)
    heights = _heights_at(places + summit_shift(beam), measured, beam)
    counts = (places > places[:, None] - reach) | (not is_local)
    sizes = np.sqrt(heights * (counts * heights).max(axis=1))
    steps = np.append(_STEP_SIZE * sizes[::2], _STEP_SIZE * heights[-1])
    return Background(beam, (low, high), places[::2], steps, places, _RESONANCE_SIZE * sizes)
