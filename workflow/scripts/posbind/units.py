"""Conversion factors. The library holds atomic units and converts at its edges."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Indices = NDArray[np.integer[Any]]

# CODATA 2018. Each name is the size of that unit in atomic units: 40 * MEV is in hartree.
EV = 1 / 27.211386245988
MEV = EV / 1000
ANGSTROM = 1 / 0.529177210903
KELVIN = 3.166811563e-6
WAVENUMBER = 1 / 219474.6313632
KCAL_PER_MOL = 1 / 627.5094740631
DALTON = 1822.888486209
# An infrared intensity, as |∂μ/∂Q|²: 1 e²/Da is 974.88 km/mol.
KM_PER_MOL = 1 / (974.8801 * DALTON)
