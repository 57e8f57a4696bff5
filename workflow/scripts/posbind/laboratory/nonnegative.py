"""Linear least squares in which no amount may be negative."""

from contextlib import suppress

import numpy as np
from scipy.optimize import lsq_linear, nnls

from posbind.units import Array

# The slope of χ² that rounding may leave, as a share of the greatest that it could be.
_FLAT = 1e-10


def nonnegative(design: Array, values: Array) -> Array:
    """SciPy's `nnls` is quick, but at times misses the minimum in silence, or gives up.

    So its result is checked, and a slower method steps in.
    """
    with suppress(RuntimeError):
        amounts = nnls(design, values, maxiter=50 * design.shape[1])[0]
        slopes = (design @ amounts - values) @ design
        limits = _FLAT * np.linalg.norm(design, axis=0) * np.linalg.norm(values)
        if (np.where(amounts > 0, np.abs(slopes), -slopes) <= limits).all():
            return np.asarray(amounts)
    found = lsq_linear(design, values, (0, np.inf), method="bvls", tol=1e-13)
    # An amount on its bound must be exactly zero, or it would count as used.
    return np.where(found.active_mask == 0, found.x, 0.0)
