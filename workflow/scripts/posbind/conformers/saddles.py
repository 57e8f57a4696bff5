"""An optimizer stops wherever the forces vanish. This takes it on from a saddle to a minimum."""

import logging
from collections.abc import Callable

import numpy as np

from posbind.errors import ConvergenceError
from posbind.geometry import Geometry
from posbind.units import MEV, Array

log = logging.getLogger(__name__)

Relaxed = tuple[Geometry, float]
MAX_PUSHES = 6
# Hartree per bohr². Above this, a negative curvature is noise on a free rotor.
_SADDLE_CURVATURE = -2e-5
_PUSH_BOHR = 0.4
_LEAST_GAIN = 0.05 * MEV


def downhill_from(
    stationary: Relaxed,
    relax: Callable[[Geometry], Relaxed],
    softest: Callable[[Geometry], tuple[float, Array]],
) -> Relaxed:
    """`softest` gives the lowest curvature at a geometry, and its direction."""
    for _ in range(MAX_PUSHES):
        geometry, energy = stationary
        curvature, direction = softest(geometry)
        if curvature > _SADDLE_CURVATURE:
            return stationary
        log.info("A saddle, with a curvature of %.1e", curvature)
        step = _PUSH_BOHR * direction.reshape(-1, 3) / np.abs(direction).max()
        lower = relax(Geometry(geometry.symbols, geometry.coords + step))
        if lower[1] > energy - _LEAST_GAIN:
            return stationary
        stationary = lower
    raise ConvergenceError("the geometry stays a saddle. Give a structure as a `file`.")
