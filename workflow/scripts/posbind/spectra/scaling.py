"""From force constants to the vibrational energies of the spectrum."""

import numpy as np

from posbind.electronic.assembly import assemble_chain
from posbind.electronic.vibrations import ForceConstants, is_ch_stretch, normal_modes
from posbind.spectra.modes import Modes


def scaled_modes(constants: ForceConstants, carbons: int, scale: float) -> Modes:
    """If the molecule has more `carbons` than `constants`, these are its chain's template."""
    if carbons > constants.geometry.symbols.count("C"):
        constants = assemble_chain(constants, carbons)
    # The Hessian was checked for saddles. What can still be negative is noise on the softest modes.
    return Modes(scale * np.abs(normal_modes(constants)[0]), is_ch_stretch(constants))
